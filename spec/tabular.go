package spec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec/internal/exact"
)

// A Transition is one entry of P(·|s,a).
type Transition struct {
	Next int
	Prob Number
}

// A Pair is what one action does in one state. With no transitions, the action
// is unavailable there.
type Pair struct {
	Reward      Number
	Transitions []Transition
}

// DensePair returns the pair that leads to state s' with probability row[s'].
func DensePair(reward Number, row []Number) Pair {
	transitions := make([]Transition, len(row))
	for next, p := range row {
		transitions[next] = Transition{Next: next, Prob: p}
	}
	return Pair{Reward: reward, Transitions: transitions}
}

// NewTabular returns the model in which action a in state s does pairs[s][a].
// Repeated next states add up. A row that is off 1 by rounding is normalized.
// It keeps no reference to its arguments.
func NewTabular(pairs [][]Pair, labels Labels) (*MDP, error) {
	actions, count := shapeOf(pairs)
	if err := checkSize(len(pairs), actions); err != nil {
		return nil, err
	}
	b, err := NewBuilder(len(pairs), actions, labels)
	if err != nil {
		return nil, err
	}
	b.Grow(count)
	for s := range pairs {
		for a, pair := range pairs[s] {
			if err := b.Add(s, a, pair, nil); err != nil {
				return nil, err
			}
		}
	}
	return b.Finish()
}

// A Builder makes a tabular model from its pairs, given one at a time and in
// any order. Its memory follows the transitions, however large S·A is.
type Builder struct {
	// AcceptSum, if set, is asked about each row whose sum is further from 1
	// than [NewTabular] allows. If it returns true, the row is normalized.
	AcceptSum func(s, a int, row []Transition, sum float64) bool

	pairs   *pairList
	table   table
	scratch []Transition
	mean    exact.Mean
}

// NewBuilder starts a model with so many states and actions.
func NewBuilder(states, actions int, labels Labels) (*Builder, error) {
	pairs, err := newPairList(states, actions, labels)
	if err != nil {
		return nil, err
	}
	return &Builder{pairs: pairs}, nil
}

// Grow makes room for so many more pairs. Calling it is optional.
func (b *Builder) Grow(pairs int) {
	pairs = max(0, min(pairs, MaxPairs))
	b.pairs.grow(pairs)
	b.table.rows = slices.Grow(b.table.rows, pairs)
}

// Add sets what action a does in state s, and keeps no reference to its slices.
// If rewards is not nil, it has a further reward for each transition, and their
// exact mean, weighted by probability, is added to pair.Reward.
func (b *Builder) Add(s, a int, pair Pair, rewards []Number) error {
	if err := b.check(s, a); err != nil || len(pair.Transitions) == 0 {
		return err
	}
	if err := b.add(s, a, pair, rewards); err != nil {
		return fmt.Errorf("%s: %w", b.pairs.labels.pair(s, a), err)
	}
	return nil
}

// AddDense is [Builder.Add] for a row that holds the probability of every state, each
// read as by [Float]. It is several times quicker on a row without zeros.
func (b *Builder) AddDense(s, a int, reward Number, row []float64) error {
	sum, positive := sumIfPositive(row)
	if !positive || b.check(s, a) != nil || len(row) != b.pairs.states || checkRowSum(sum, len(row)) != nil {
		// Add deals with any other row, and explains any fault.
		return b.Add(s, a, DensePair(reward, Floats(row...)), nil)
	}
	if err := b.pairs.add(s, a, reward); err != nil {
		return fmt.Errorf("%s: %w", b.pairs.labels.pair(s, a), err)
	}
	b.table.addFull(row)
	return nil
}

func sumIfPositive(row []float64) (sum float64, positive bool) {
	for _, p := range row {
		if !(p > 0) {
			return 0, false
		}
		sum += p
	}
	return sum, true
}

// check returns an error unless the builder can take the pair (s,a).
func (b *Builder) check(s, a int) error {
	switch {
	case b.pairs == nil:
		return errNotBuilding
	case s < 0 || s >= b.pairs.states || a < 0 || a >= b.pairs.actions:
		return fmt.Errorf("(%d, %d) is outside a model of %d states and %d actions", s, a, b.pairs.states, b.pairs.actions)
	}
	return nil
}

var errNotBuilding = errors.New("the builder is finished, or was not made by NewBuilder")

func (b *Builder) add(s, a int, pair Pair, rewards []Number) error {
	row := pair.Transitions
	sum, positive, tidy, err := b.inspect(row)
	if err != nil {
		return err
	}
	if err := checkRowSum(sum, positive); err != nil {
		if b.AcceptSum == nil || sum == 0 || !finite(sum) || !b.AcceptSum(s, a, row, sum) {
			return err
		}
	}
	reward := pair.Reward
	if rewards != nil && reward.finite() {
		if len(rewards) != len(row) {
			return fmt.Errorf("there are %d rewards for %d transitions", len(rewards), len(row))
		}
		if i := firstNonFinite(rewards); i >= 0 {
			return fmt.Errorf("the reward is %v on the way to state %s; it must be finite", rewards[i], b.pairs.labels.State(row[i].Next))
		}
		reward = b.meanReward(reward, row, rewards)
	}
	if err := b.pairs.add(s, a, reward); err != nil {
		return err
	}
	if !tidy {
		row = b.tidy(row)
	}
	b.table.add(row, b.pairs.states)
	return nil
}

// meanReward returns base plus the mean of the rewards, weighted by the row.
func (b *Builder) meanReward(base Number, row []Transition, rewards []Number) Number {
	if base.Sign() == 0 && !slices.ContainsFunc(rewards, func(r Number) bool { return r != rewards[0] }) {
		return rewards[0]
	}
	b.mean.Reset(base.exact())
	for i, t := range row {
		b.mean.Add(t.Prob.exact(), rewards[i].exact())
	}
	return fromExact(b.mean.Value())
}

// inspect validates the entries of a row. It returns their sum, how many are
// positive, and whether the row is already sorted, without zeros or repeats.
func (b *Builder) inspect(row []Transition) (sum float64, positive int, tidy bool, err error) {
	states, previous, sorted := b.pairs.states, -1, true
	for _, t := range row {
		switch p := t.Prob.float; {
		case t.Next < 0 || t.Next >= states:
			return 0, 0, false, fmt.Errorf("next state %d is outside 0 to %d", t.Next, states-1)
		case p > 0 && p <= math.MaxFloat64, p == 0 && t.Prob.Sign() > 0:
			sum, positive = sum+p, positive+1
		case p != 0 || t.Prob.Sign() < 0:
			return 0, 0, false, fmt.Errorf("the probability of state %s is %v; it must be finite and not negative", b.pairs.labels.State(t.Next), t.Prob)
		}
		sorted, previous = sorted && t.Next > previous, t.Next
	}
	return sum, positive, sorted && positive == len(row), nil
}

// tidy returns a row sorted, without zeros or repeats. It reuses its slice.
func (b *Builder) tidy(given []Transition) []Transition {
	b.scratch = append(b.scratch[:0], given...)
	row := slices.DeleteFunc(b.scratch, func(t Transition) bool { return t.Prob.Sign() == 0 })
	slices.SortFunc(row, func(x, y Transition) int { return cmp.Compare(x.Next, y.Next) })
	merged := row[:0]
	for len(row) > 0 {
		entry, repeats := row[0], 1
		for repeats < len(row) && row[repeats].Next == entry.Next {
			repeats++
		}
		if repeats > 1 {
			var sum exact.Sum
			for _, t := range row[:repeats] {
				sum.Add(t.Prob.exact())
			}
			entry.Prob = Rat(sum.Rat())
		}
		merged, row = append(merged, entry), row[repeats:]
	}
	return merged
}

// Finish returns the model. Every state must have an action, and no pair may
// have been added twice. The builder cannot be used afterwards.
func (b *Builder) Finish() (*MDP, error) {
	if b.pairs == nil {
		return nil, errNotBuilding
	}
	pairs, table := b.pairs, b.table
	*b = Builder{}
	if order := pairs.sort(); order != nil {
		table.rows = permuted(table.rows, order)
	}
	m, err := pairs.model()
	if err != nil {
		return nil, err
	}
	m.table = table
	return m, nil
}
