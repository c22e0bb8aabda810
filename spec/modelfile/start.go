package modelfile

import (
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
	// StartDistribution is a distribution in the file. It may also be an .npz array,
	// such as d_0 or initial_state, that gives one state all the probability.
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

// assumeStart starts in the first state that does not merely end an episode, as an
// id such as -1 may. If all do, it starts in the first.
func (src *source) assumeStart(onlyEnds func(s int) bool) {
	s := 0
	for s < src.states && onlyEnds(s) {
		s++
	}
	s %= src.states
	if s > 0 {
		src.note("the file gives no start, and state %s only ends an episode, so the start is state %s, unless %s gives another",
			src.labels.State(0), src.labels.State(s), src.names.Start)
	}
	src.start = startIn(s)
}

// isIdle reports whether every action stays in state s, with reward 0.
func isIdle(m *spec.MDP, s int) bool {
	return !slices.ContainsFunc(m.Available(s), func(a int) bool {
		next, _ := m.Weights(s, a)
		return len(next) > 1 || int(next[0]) != s || m.Reward(s, a) != 0
	})
}
