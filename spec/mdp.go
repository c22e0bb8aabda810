package spec

import (
	"math/big"
	"slices"
)

// Limits on the size of a model.
const (
	MaxStates = 10_000_000 // S
	MaxPairs  = 50_000_000 // the available pairs; S·A for a learner
	MaxDim    = 10_000     // d, where features are given
)

// maxReward leaves room to sum rewards over any horizon without overflow.
const maxReward = 1e100

// An MDP is a finite Markov decision process with known, deterministic
// rewards, given by a table ([NewTabular], [Builder]) or in factored form
// ([NewLinear]). Every number has an exact value and a float64 one.
//
// An MDP is immutable and safe for concurrent use. Slices that its methods
// return must not be changed. Like a slice, it panics on a state or action
// out of range.
type MDP struct {
	states, actions int
	start           int
	starts          []Transition // nil stands for state 0 alone
	labels          Labels
	available       [][]int
	units           Units
	// original holds each state's actions before [MDP.CompactActions], and their ids.
	original *MDP

	// The available pairs are numbered in order of state, then action.
	firstPair []int32  // by state
	reward    []Number // by pair; for a linear model, ⟨φ,θ⟩ in floating point
	table     table    // empty for a linear model
	linear    *Linear
}

// States returns S.
func (m *MDP) States() int { return m.states }

// Actions returns A. Not every action need be available in every state.
func (m *MDP) Actions() int { return m.actions }

// Available returns the actions of state s in increasing order. There is at
// least one.
func (m *MDP) Available(s int) []int { return m.available[s] }

// Labels returns the user's ids for states and actions.
func (m *MDP) Labels() Labels { return m.labels }

// Linear returns the factors of a linear model, or nil for a tabular one.
func (m *MDP) Linear() *Linear { return m.linear }

// Pairs returns the number of available pairs.
func (m *MDP) Pairs() int { return len(m.reward) }

// Transitions returns the number of positive entries in a tabular model's P.
// It is 0 for a linear model.
func (m *MDP) Transitions() int { return m.table.transitions }

// Reward returns r(s,a) in the user's units, for an available action.
func (m *MDP) Reward(s, a int) float64 { return m.rewardOf(s, a).float }

// ExactReward is [MDP.Reward] without rounding.
func (m *MDP) ExactReward(s, a int) *big.Rat {
	if m.linear != nil {
		return exactDot(m.linear.Features[s][a], m.linear.Theta)
	}
	return m.rewardOf(s, a).Rat()
}

func (m *MDP) rewardOf(s, a int) Number {
	if pair, ok := m.pair(s, a); ok {
		return m.reward[pair]
	}
	return Number{}
}

// Weights returns a row as the model holds it: the next states in increasing
// order, and their probabilities before normalizing. For a tabular model it
// copies nothing, so the slices must not be changed.
func (m *MDP) Weights(s, a int) (next []int32, weight []float64) {
	switch pair, ok := m.pair(s, a); {
	case !ok:
		return nil, nil
	case m.linear != nil:
		return m.linear.row(s, a)
	default:
		return m.table.row(pair)
	}
}

// Row returns the states that (s,a) can lead to, in increasing order, and
// their probabilities, normalized. Both slices are new. They are empty for an
// unavailable action. For a linear model this is the induced row, at a cost
// of S·d.
func (m *MDP) Row(s, a int) (next []int, prob []float64) {
	states, weight := m.Weights(s, a)
	next, prob = make([]int, len(states)), make([]float64, len(states))
	total := 0.0
	for _, w := range weight {
		total += w
	}
	for i, w := range weight {
		next[i], prob[i] = int(states[i]), w/total
	}
	return next, prob
}

// ExactRow is [MDP.Row] without rounding: the same states, and probabilities
// that are positive and sum to exactly 1.
func (m *MDP) ExactRow(s, a int) (next []int, prob []*big.Rat) {
	states, _ := m.Weights(s, a)
	pair, _ := m.pair(s, a)
	next, prob = make([]int, len(states)), make([]*big.Rat, len(states))
	total := new(big.Rat)
	for i, t := range states {
		next[i] = int(t)
		if m.linear != nil {
			prob[i] = m.linear.exactEntry(s, a, next[i])
		} else {
			prob[i] = m.table.number(pair, i).Rat()
		}
		total.Add(total, prob[i])
	}
	for _, p := range prob {
		p.Quo(p, total)
	}
	return next, prob
}

// Possible reports whether (s,a) can lead to next. It costs d for a linear
// model, where [MDP.Row] costs S·d.
func (m *MDP) Possible(s, a, next int) bool {
	if m.linear != nil {
		return slices.Contains(m.available[s], a) && m.linear.possible(s, a, next)
	}
	states, _ := m.Weights(s, a)
	_, found := slices.BinarySearch(states, int32(next))
	return found && next == int(int32(next))
}

// pair returns the number of (s,a), and whether it is available.
func (m *MDP) pair(s, a int) (int, bool) {
	if a < 0 || a >= m.actions {
		panic("spec: action out of range")
	}
	rank, ok := a, true
	if len(m.available[s]) < m.actions {
		rank, ok = slices.BinarySearch(m.available[s], a)
	}
	return int(m.firstPair[s]) + rank, ok
}

// CompactActions returns the same model with each state's actions numbered 0,
// 1, 2, and so on. A learner's tables have S·A entries, so this saves memory
// where each state has action ids of its own. [MDP.ActionID] still gives those
// ids. A linear model is returned unchanged.
func (m *MDP) CompactActions() *MDP {
	if m.linear != nil || m.original != nil {
		return m
	}
	c := *m
	c.original, c.labels.Actions, c.actions = m, nil, 0
	for _, actions := range m.available {
		c.actions = max(c.actions, len(actions))
	}
	all := upTo[int](c.actions)
	c.available = make([][]int, m.states)
	for s, actions := range m.available {
		c.available[s] = slices.Clip(all[:len(actions)])
	}
	return &c
}

// ActionID returns the user's id for action a of state s. It differs from
// [Labels.Action] only after [MDP.CompactActions].
func (m *MDP) ActionID(s, a int) string {
	if m.original == nil || a < 0 || a >= len(m.available[s]) {
		return m.labels.Action(a)
	}
	return m.original.labels.Action(m.original.available[s][a])
}

// Compacted reports whether m came from [MDP.CompactActions].
func (m *MDP) Compacted() bool { return m.original != nil }
