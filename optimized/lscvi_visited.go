package optimized

import (
	"cmp"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// LSCVIVisited is the variant of Algorithm 2 that clips to the range set by the
// states visited so far. It never lists the states: where Algorithm 2's time
// and memory have S, it has the number of distinct states visited, at most T+1.
// The paper leaves its regret open; docs/visited.md bounds it.
//
// On the visited states the clip from below does nothing, so a plan is
// Algorithm 2's plan over those states, and its weights extend to all others.
type LSCVIVisited[State comparable] struct {
	learner    learner
	space      spec.Space[State]
	numbers    map[State]int
	features   *denseFeatures
	regression *fullRegression
}

var _ spec.Planner = (*LSCVIVisited[int])(nil)

// NewLSCVIVisited returns the variant for the given space.
func NewLSCVIVisited[State comparable](space spec.Space[State], params spec.Params) (*LSCVIVisited[State], error) {
	if err := cmp.Or(space.Validate(), params.Validate(spec.LinearSetting)); err != nil {
		return nil, err
	}
	return newLSCVIVisited(defaultBackend(), space, params), nil
}

func newLSCVIVisited[State comparable](b backend, space spec.Space[State], params spec.Params) *LSCVIVisited[State] {
	agent := &LSCVIVisited[State]{space: space, numbers: map[State]int{}}
	agent.features = newDenseFeatures(b, 0, space.Actions, space.Dim)
	agent.regression = newFullRegression(b, agent.features, space.Dim, params.Gamma, params.Lambda)
	agent.learner.init(b, agent.features, agent.regression, space.Actions, space.Dim, params)
	return agent
}

// A foundState has the number of a state, or its choices if it is unseen.
type foundState struct {
	number  int
	choices []spec.Choice
}

func (agent *LSCVIVisited[State]) find(s State) (foundState, error) {
	if number, ok := agent.numbers[s]; ok {
		return foundState{number: number}, nil
	}
	choices, err := agent.space.Choices(s)
	return foundState{unseen, choices}, err
}

// findPair also checks that the action is available.
func (agent *LSCVIVisited[State]) findPair(s State, action int) (foundState, error) {
	seen, err := agent.find(s)
	l := &agent.learner
	if err == nil && (seen.number == unseen || action < 0 || action >= l.actions || l.rewards[seen.number*l.actions+action] == unavailable) {
		_, err = agent.space.Choice(s, action)
	}
	return seen, err
}

func (agent *LSCVIVisited[State]) scorer(seen foundState) unseenScorer {
	if seen.number != unseen {
		return nil
	}
	return func(dst, w []float64) {
		for a := range dst {
			dst[a] = unavailable
		}
		for _, c := range seen.choices {
			dst[c.Action] = denseDot(agent.learner.base(c.Reward, agent.regression.factor.leverage(c.Feature)), c.Feature, w)
		}
	}
}

// register returns the number of a state, and gives it one if it is new. The minimum
// of Ṽ does not include a new state until the next plan.
func (agent *LSCVIVisited[State]) register(s State, seen foundState) int {
	if seen.number != unseen {
		return seen.number
	}
	if number, ok := agent.numbers[s]; ok {
		return number
	}
	l := &agent.learner
	number, first := l.states, l.states*l.actions
	agent.numbers[s] = number
	l.addStates(slices.Repeat([]float64{unavailable}, l.actions))
	agent.features.addState()
	agent.regression.resize(l.states)
	for _, c := range seen.choices {
		l.rewards[first+c.Action], l.leverage[first+c.Action] = c.Reward, agent.regression.factor.leverage(c.Feature)
		for j, x := range c.Feature {
			agent.features.set(number, c.Action, j, x)
		}
	}
	l.setBonuses(first, first+l.actions)
	return number
}

// Act returns the first action of greatest Q.
func (agent *LSCVIVisited[State]) Act(state State) (int, error) {
	seen, err := agent.find(state)
	if err := cmp.Or(agent.learner.checkStep(), err); err != nil {
		return 0, err
	}
	return agent.learner.act(seen.number, agent.scorer(seen)), nil
}

// Observe records a transition, and plans anew if the determinant has doubled.
func (agent *LSCVIVisited[State]) Observe(state State, action int, next State) error {
	from, errFrom := agent.findPair(state, action)
	to, errTo := agent.find(next)
	if err := cmp.Or(agent.learner.checkStep(), errFrom, errTo); err != nil {
		return err
	}
	return agent.learner.observe(agent.register(state, from), action, agent.register(next, to))
}

// LimitCores is as [LSCVI.LimitCores].
func (agent *LSCVIVisited[State]) LimitCores(n int) { agent.learner.pool.limit(n) }

// Episode returns k.
func (agent *LSCVIVisited[State]) Episode() int { return agent.learner.episode }

// Work returns what the agent has computed so far.
func (agent *LSCVIVisited[State]) Work() Work { return agent.learner.plan.work }

// Q returns Q^k_t(s,a).
func (agent *LSCVIVisited[State]) Q(state State, action int) float64 {
	return agent.PlannedQ(agent.learner.t, state, action)
}

// V returns V^k_t(s).
func (agent *LSCVIVisited[State]) V(state State) float64 {
	return agent.PlannedV(agent.learner.t, state)
}

// PlannedQ returns Q^k_u(s,a), for u from t to T+1.
func (agent *LSCVIVisited[State]) PlannedQ(u int, state State, action int) float64 {
	seen, err := agent.findPair(state, action)
	if err != nil || !agent.learner.inPlan(u) {
		return unavailable
	}
	return agent.learner.q(u, seen.number, action, agent.scorer(seen))
}

// PlannedV returns V^k_u(s), for u from t to T+1.
func (agent *LSCVIVisited[State]) PlannedV(u int, state State) float64 {
	seen, err := agent.find(state)
	if err != nil || !agent.learner.inPlan(u) {
		return unavailable
	}
	value, m := agent.learner.v(u, seen.number, agent.scorer(seen))
	return max(value, m)
}
