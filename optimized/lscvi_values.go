package optimized

import "slices"

// This file reads actions and values off a learner's plan. A state is given by
// its number. One that the learner has never met has the number unseen, and
// comes with a function that scores its actions.

// unseen is the number of a state that the learner has never met.
const unseen = -1

// An unseenScorer sets dst to the scores of such a state for a weight w.
type unseenScorer func(dst, w []float64)

// inPlan reports whether the plan has values for step u.
func (l *learner) inPlan(u int) bool {
	return l.failure == nil && u >= l.t && u <= l.horizon+1
}

// atCap reports whether every value of step u is 1/(1-γ) by definition.
func (l *learner) atCap(u int) bool { return l.episode == 1 || u > l.horizon }

// scoresAt returns the scores of a state at step u, and the ceiling that stands
// for the cap. The slice is valid until the next call.
func (l *learner) scoresAt(u, state int, scoreUnseen unseenScorer) (scores []float64, ceiling float64) {
	// Any available action has a score of at least 0 at w = 0.
	w, ceiling := l.zero, 0.0
	if !l.atCap(u) {
		s := l.plan.at(l.horizon - u)
		w, ceiling = s.w, l.plan.ceiling(s.depth)
	}
	if state == unseen {
		scoreUnseen(l.scores, w)
	} else {
		l.plan.features.scores(l.scores, state, w)
	}
	return l.scores, ceiling
}

// act is line 3.
func (l *learner) act(state int, scoreUnseen unseenScorer) int {
	if l.t <= l.policyUntil && state != unseen && state < len(l.policy) {
		return int(l.policy[state])
	}
	l.slow.scoredActs++
	return firstGreatest(l.scoresAt(l.t, state, scoreUnseen))
}

// q is line 10.
func (l *learner) q(u, state, action int, scoreUnseen unseenScorer) float64 {
	scores, ceiling := l.scoresAt(u, state, scoreUnseen)
	return l.plan.params.Cap() + min(scores[action]-ceiling, 0)
}

// v is lines 11 and 12. It also returns m, the value from which they clip.
func (l *learner) v(u, state int, scoreUnseen unseenScorer) (value, m float64) {
	top := l.plan.params.Cap()
	if l.atCap(u) {
		return top, top
	}
	scores, ceiling := l.scoresAt(u, state, scoreUnseen)
	unclipped := top + min(slices.Max(scores)-ceiling, 0)
	m = top - l.plan.depthAfter(l.horizon-u)
	return min(unclipped, m+l.plan.params.H), m
}
