package spec

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
)

// Start returns the state in which a run begins: 0, unless set by
// [MDP.WithStart]. If the start is a distribution, it returns the first of the
// likeliest states.
func (m *MDP) Start() int { return m.start }

// StartDistribution returns the states in which a run can begin, in increasing
// order. Their probabilities are positive and sum to exactly 1. Most models have
// one such state.
func (m *MDP) StartDistribution() []Transition {
	if m.starts == nil {
		return []Transition{{Next: m.start, Prob: Float(1)}}
	}
	return m.starts
}

// WithStart returns the same model with s as its only start state.
func (m *MDP) WithStart(s int) (*MDP, error) {
	return m.WithStartDistribution([]Transition{{Next: s, Prob: Float(1)}})
}

// WithStartDistribution returns the same model, with runs that begin in a random
// state. As in a row of P, repeated states add up, and a sum that is off 1 by
// rounding is normalized. It keeps no reference to its argument.
func (m *MDP) WithStartDistribution(starts []Transition) (*MDP, error) {
	weights, total := map[int]*big.Rat{}, new(big.Rat)
	for _, t := range starts {
		switch {
		case t.Next < 0 || t.Next >= m.states:
			return nil, fmt.Errorf("start state %d is outside 0 to %d", t.Next, m.states-1)
		case !t.Prob.finite() || t.Prob.Sign() < 0:
			return nil, fmt.Errorf("the start: the probability of state %s is %v; it must be finite and not negative", m.labels.State(t.Next), t.Prob)
		case t.Prob.Sign() > 0:
			weight := t.Prob.Rat()
			total.Add(total, weight)
			if earlier := weights[t.Next]; earlier != nil {
				weight.Add(weight, earlier)
			}
			weights[t.Next] = weight
		}
	}
	sum, _ := total.Float64()
	if err := checkRowSum(sum, len(weights)); err != nil {
		return nil, fmt.Errorf("the start: %w", err)
	}
	moved := *m
	moved.starts = make([]Transition, 0, len(weights))
	for s, weight := range weights {
		moved.starts = append(moved.starts, Transition{Next: s, Prob: Rat(weight.Quo(weight, total))})
	}
	slices.SortFunc(moved.starts, func(x, y Transition) int { return cmp.Compare(x.Next, y.Next) })
	moved.start = slices.MaxFunc(moved.starts, func(x, y Transition) int { return cmp.Compare(x.Prob.float, y.Prob.float) }).Next
	return &moved, nil
}
