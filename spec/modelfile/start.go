package modelfile

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// A StartSource says how a model came by its start.
type StartSource int

const (
	// StartGiven is a state that the options or the file name as the start.
	StartGiven StartSource = iota
	// StartAssumed is the first state that does not end an episode. The file
	// names no start.
	StartAssumed
	// StartDistribution is the file's distribution over the states.
	StartDistribution
)

// A start is where a file says that a run begins. It is nil if the file does not say.
type start []spec.Transition

func startIn(s int) start { return start{{Next: s, Prob: spec.Float(1)}} }

// startFrom takes a probability for each state.
func startFrom(probs []spec.Number) start {
	states := start{}
	for s, p := range probs {
		if p != (spec.Number{}) {
			states = append(states, spec.Transition{Next: s, Prob: p})
		}
	}
	return states
}

// findStart returns the start that the options name, or else the file's own.
func (l *loader) findStart(labels spec.Labels, states int, own start) (start, error) {
	if l.Start == "" {
		if len(own) > 1 {
			l.StartSource = StartDistribution
		}
		return own, nil
	}
	l.StartSource = StartGiven
	if s, ok := newIndex(labels.States, states).find(l.Start); ok {
		return startIn(s), nil
	}
	return nil, fmt.Errorf("%s: there is no state %q; the first is %q and the last %q", "Options.Start", l.Start, labels.State(0), labels.State(states-1))
}

// assumeStart returns the first state that does not merely end an episode, as an
// id such as -1 may. If all do, it returns the first.
func (l *loader) assumeStart(labels spec.Labels, states int, onlyEnds func(s int) bool) start {
	l.StartSource = StartAssumed
	for s := range states {
		if onlyEnds(s) {
			continue
		}
		if s > 0 {
			l.note("the file gives no start, and state %s only ends an episode, so the start is state %s, unless Options.Start gives another", labels.State(0), labels.State(s))
		}
		return startIn(s)
	}
	return startIn(0)
}

// isIdle reports whether every action stays in state s, with reward 0.
func isIdle(m *spec.MDP, s int) bool {
	return !slices.ContainsFunc(m.Available(s), func(a int) bool {
		next, _ := m.Weights(s, a)
		return len(next) > 1 || int(next[0]) != s || m.Reward(s, a) != 0
	})
}

// maxExactRestart is the most transitions for which a restart in a distribution
// is worked out exactly. Each costs a rational, at some 200 bytes.
const maxExactRestart = 500_000

// spreadRestarts removes the last state of m, which stands for the end of an
// episode. Each step into it is shared out among the start states. This comes
// after m is built, so that each row is validated as the file wrote it.
func (l *loader) spreadRestarts(m *spec.MDP, starts start) (*spec.MDP, error) {
	m, err := m.WithStartDistribution(starts)
	if err != nil {
		return nil, err
	}
	starts = m.StartDistribution()
	end, size := m.States()-1, m.Transitions()
	for s := range end {
		for _, a := range m.Available(s) {
			if m.Possible(s, a, end) {
				size += len(starts)
			}
		}
	}
	spread := spreadExactly
	if size > maxExactRestart {
		spread = spreadInFloats
		l.note("the model is large, so with the restarts its probabilities were rounded to float64")
	}
	src := &source{states: end, actions: m.Actions(), labels: m.Labels(), pairs: m.Pairs()}
	if src.labels.States != nil {
		src.labels.States = src.labels.States[:end]
	}
	src.each = func(visit func(*pair) error) error {
		for s := range end {
			for _, a := range m.Available(s) {
				if err := visit(&pair{state: s, action: a, reward: spec.Rat(m.ExactReward(s, a)), row: spread(m, s, a)}); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return l.build(src)
}

// spreadExactly returns a row of m with the start distribution in place of m's last state.
func spreadExactly(m *spec.MDP, s, a int) (row []spec.Transition) {
	next, prob := m.ExactRow(s, a)
	for i, p := range prob {
		switch {
		case next[i] < m.States()-1:
			row = append(row, spec.Transition{Next: next[i], Prob: spec.Rat(p)})
		case len(prob) == 1:
			return m.StartDistribution()
		default:
			for _, t := range m.StartDistribution() {
				row = append(row, spec.Transition{Next: t.Next, Prob: spec.Rat(new(big.Rat).Mul(p, t.Prob.Rat()))})
			}
		}
	}
	return row
}

// spreadInFloats is spreadExactly in floating point. It adds up repeated states
// itself, because the builder would do so exactly.
func spreadInFloats(m *spec.MDP, s, a int) (row []spec.Transition) {
	next, prob := m.Row(s, a)
	var starts start
	ending := 0.0
	if last := len(next) - 1; next[last] == m.States()-1 {
		starts, ending, next = m.StartDistribution(), prob[last], next[:last]
	}
	for len(next) > 0 || len(starts) > 0 {
		state, p := m.States(), 0.0
		if len(next) > 0 && (len(starts) == 0 || next[0] <= starts[0].Next) {
			state, p, next, prob = next[0], prob[0], next[1:], prob[1:]
		}
		if len(starts) > 0 && starts[0].Next <= state {
			// The conversion forbids a fused multiply-add, so that all platforms agree.
			state, p, starts = starts[0].Next, p+float64(ending*starts[0].Prob.Float64()), starts[1:]
		}
		row = append(row, spec.Transition{Next: state, Prob: spec.Float(p)})
	}
	return row
}
