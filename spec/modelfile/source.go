package modelfile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

// A source is a tabular model as its file gives it. Every format's reader makes
// one, and [loader.assemble] then treats them all alike.
type source struct {
	states, actions int
	labels          spec.Labels
	start           start
	listed          bool  // the file is a list of transitions, in which any id may come first
	pairs           int   // how many there are at most, or 0 if that is not known
	marksDone       bool  // some step is marked as the end of an episode
	costs           bool  // the pairs' rewards are costs
	dense           bool  // the file has a 0 for each state that a row leaves out
	order           order // of the axes, if the transitions are an array
	float16         bool  // the probabilities were stored with three digits

	// passFullRows lets an array's pairs come with full in place of row, which is quicker.
	// It is set only if nothing but rewards will be added to them.
	passFullRows bool

	// each visits the pairs, in any order. It may be called again.
	each func(visit func(*pair) error) error

	// These are the loader's, once it has begun to assemble the source.
	*notes
	budget *memory.Budget
	names  OptionNames
}

// A pair is what one action does in one state. A visitor may change it, and
// must not keep its slices.
type pair struct {
	state, action int
	row           []spec.Transition
	reward        spec.Number
	rewards       []spec.Number // nil, or a further reward for each transition
	done          []bool        // nil, or whether each transition ends an episode
	// full is nil, or stands in for row: it has the probability of every state, and the first is not 0.
	full []float64
}

// listRow moves the probabilities of p.full that are not 0 to p.row.
func (p *pair) listRow() {
	for next, prob := range p.full {
		if prob != 0 {
			p.row = append(p.row, spec.Transition{Next: next, Prob: spec.Float(prob)})
		}
	}
	p.full = nil
}

// edit makes the source pass each pair through change, which may drop it.
func (src *source) edit(change func(*pair) (keep bool, err error)) {
	each := src.each
	src.each = func(visit func(*pair) error) error {
		return each(func(p *pair) error {
			if keep, err := change(p); !keep || err != nil {
				return err
			}
			return visit(p)
		})
	}
}

func (src *source) pairName(s, a int) string {
	return "state " + src.labels.State(s) + ", action " + src.labels.Action(a)
}

func sourceOf(m *spec.MDP) *source {
	src := &source{states: m.States(), actions: m.Actions(), labels: m.Labels(), start: m.StartDistribution(), pairs: m.Pairs()}
	src.each = func(visit func(*pair) error) error {
		for s := range m.States() {
			for _, a := range m.Available(s) {
				p := pair{state: s, action: a, reward: spec.Rat(m.ExactReward(s, a))}
				next, prob := m.ExactRow(s, a)
				for i := range next {
					p.row = append(p.row, spec.Transition{Next: next[i], Prob: spec.Rat(prob[i])})
				}
				if err := visit(&p); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return src
}

// dropZeroRows makes a pair unavailable if all its probabilities are 0.
func (src *source) dropZeroRows() {
	each := src.each
	src.each = func(visit func(*pair) error) error {
		count, first := 0, ""
		err := each(func(p *pair) error {
			if p.full != nil || slices.ContainsFunc(p.row, func(t spec.Transition) bool { return t.Prob != spec.Number{} }) {
				return visit(p)
			}
			count++
			if count == 1 {
				first = src.pairName(p.state, p.action)
			}
			return nil
		})
		if count > 0 {
			src.note("read as unavailable: %s whose probabilities are all 0 (the first is %s)", counted(count, "pair"), first)
		}
		return err
	}
}

// build makes the model, without its start.
func (src *source) build() (*spec.MDP, error) {
	b, err := spec.NewBuilder(src.states, src.actions, src.labels)
	if err != nil {
		return nil, err
	}
	b.Grow(src.pairs)
	rounded := roundedRows{src: src}
	b.AcceptSum = rounded.accept
	hasAction := make([]bool, src.states)
	transitions, pairs := 0, 0
	err = src.each(func(p *pair) error {
		if slices.Contains(p.full, 0) {
			p.listRow()
		}
		entries := len(p.row) + len(p.full)
		transitions += entries
		if transitions > maxTransitions {
			return errTooManyTransitions
		}
		bytes := entries * memory.PerEntry
		pairs++
		if pairs > src.pairs {
			bytes += 2 * memory.PerPair
		}
		if p.rewards != nil && p.rewards[0] != p.rewards[len(p.rewards)-1] {
			bytes += bytesPerExact // for the mean
		}
		if err := src.budget.Reserve(bytes); err != nil {
			return err
		}
		hasAction[p.state] = true
		if p.full != nil {
			return b.AddDense(p.state, p.action, p.reward, p.full)
		}
		return b.Add(p.state, p.action, spec.Pair{Reward: p.reward, Transitions: p.row}, p.rewards)
	})
	if err != nil && rounded.refused {
		return nil, sumError{err}
	}
	if err != nil {
		return nil, err
	}
	if s := slices.Index(hasAction, false); s >= 0 {
		return nil, errNoAction(src, s)
	}
	if rounded.count > 0 {
		src.note("normalized %s whose probabilities were rounded; the furthest from 1 is %s, with the sum %.6g",
			counted(rounded.count, "row"), src.pairName(rounded.worstState, rounded.worstAction), rounded.worstSum)
	}
	return b.Finish()
}

// A sumError says that probabilities do not sum to 1. A reader may know why.
type sumError struct{ error }

func isSumError(err error) bool { return errors.As(err, new(sumError)) }

func errNoAction(src *source, s int) error {
	return sumError{fmt.Errorf("state %s has no action, or only rows that sum to 0; if it ends an episode, give %s absorb or %[2]s restart", src.labels.State(s), src.names.Terminal)}
}

// addSteps gives each of the states so many actions, which lead to next(s) with reward 0.
func (src *source) addSteps(states []int, actions int, next func(s int) int) {
	each := src.each
	src.each = func(visit func(*pair) error) error {
		err := each(visit)
		for i := 0; i < len(states)*actions && err == nil; i++ {
			s := states[i/actions]
			err = visit(&pair{state: s, action: i % actions, row: []spec.Transition{{Next: next(s), Prob: spec.Float(1)}}})
		}
		return err
	}
}

// addState adds a last state, for the end of an episode, and returns it.
func (src *source) addState() int {
	if src.labels.States != nil {
		id := endID
		for slices.Contains(src.labels.States, id) {
			id += "_"
		}
		src.labels.States = append(slices.Clip(src.labels.States), id)
	}
	src.states++
	return src.states - 1
}
