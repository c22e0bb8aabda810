package optimized

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spanclip/spanclip/spec"
)

// LSCVI is Algorithm 2, γ-LSCVI-UCB. Most steps cost a few additions. A new
// episode, of which there are O(d·log T), costs O(SAd²) and then O(SAd) for each
// backup until the plan settles; see [LSCVI.LimitCores].
type LSCVI struct {
	learner learner
	problem *spec.Problem
}

var (
	_ spec.Planner = (*LSCVI)(nil)
	_ spec.Driver  = (*LSCVI)(nil)
)

// NewLSCVI returns Algorithm 2.
func NewLSCVI(problem *spec.Problem, params spec.Params) (*LSCVI, error) {
	return newLSCVI(defaultBackend(), problem, params)
}

// NewLSCVIMinOracle returns the variant of Lemma 17, which has minValue, the
// least V*(s), wherever Algorithm 2 has the least Ṽ(s).
func NewLSCVIMinOracle(problem *spec.Problem, params spec.Params, minValue float64) (*LSCVI, error) {
	agent, err := NewLSCVI(problem, params)
	if err != nil {
		return nil, err
	}
	if err := params.CheckValue(minValue); err != nil {
		return nil, fmt.Errorf("min V*: %w", err)
	}
	agent.learner.plan.knownMin, agent.learner.plan.knownDepth = true, params.Cap()-minValue
	return agent, nil
}

func newLSCVI(b backend, problem *spec.Problem, params spec.Params) (*LSCVI, error) {
	if err := cmp.Or(problem.Validate(), params.Validate(spec.LinearSetting)); err != nil {
		return nil, err
	}
	features, regression, err := layOut(b, problem, params)
	if err != nil {
		return nil, err
	}
	size, agent := problem.Size(), &LSCVI{problem: problem}
	l := &agent.learner
	l.init(b, features, regression, size.Actions, size.Dim, params)
	l.addStates(rewardsOf(problem))
	if pairs := len(l.pairs); pairs <= b.MaxTable/size.States {
		l.table, l.touched = make([]uint16, pairs*size.States), make([]bool, pairs)
	}
	l.log = make([]transition, 0, min(l.logLimit(), params.T))
	// The caller has had no chance to limit the cores yet.
	cores := b.pool.cores
	b.pool.cores = 1
	l.freeze()
	b.pool.cores = cores
	return agent, nil
}

// Act returns the first action of greatest Q.
func (agent *LSCVI) Act(state int) (int, error) {
	l := &agent.learner
	if uint(state) < uint(len(l.policy)) && l.t <= l.policyUntil {
		return int(l.policy[state]), nil
	}
	if err := cmp.Or(l.checkStep(), agent.problem.CheckState(state)); err != nil {
		return 0, err
	}
	return l.act(state, nil), nil
}

// Observe records a transition, and plans anew if the determinant has doubled.
func (agent *LSCVI) Observe(state, action, next int) error {
	l := &agent.learner
	if l.t > l.horizon || !l.allows(state, action, next) {
		return cmp.Or(l.checkStep(), agent.problem.CheckTransition(state, action, next))
	}
	return l.observe(state, action, next)
}

// Drive takes the given number of steps from a state, calling step for each transition. It
// decides as Act and Observe would, a little faster.
func (agent *LSCVI) Drive(state, steps int, step func(state, action int) (next int)) (int, error) {
	if steps < 0 || step == nil {
		return state, errors.New("driving needs a number of steps that is not negative, and a step function")
	}
	l := &agent.learner
	for end := l.t + min(steps, l.horizon+1); l.t < end; {
		l.slow.driveRounds++
		action, err := agent.Act(state)
		if err != nil {
			return state, err
		}
		next := step(state, action)
		if last := min(end-1, l.policyUntil); l.t < last {
			state, action, next = l.countSteps(state, action, next, last, step)
		}
		if err := agent.Observe(state, action, next); err != nil {
			return state, err
		}
		state = next
	}
	return state, nil
}

// LimitCores lets the agent plan on at most n cores, the caller's included. With
// n = 1 it starts no goroutine. With n < 1 it uses GOMAXPROCS, as it does by
// default. The limit changes no result.
func (agent *LSCVI) LimitCores(n int) { agent.learner.pool.limit(n) }

// Episode returns k.
func (agent *LSCVI) Episode() int { return agent.learner.episode }

// Work returns what the agent has computed so far.
func (agent *LSCVI) Work() Work { return agent.learner.plan.work }

// Q returns Q^k_t(s,a).
func (agent *LSCVI) Q(state, action int) float64 {
	return agent.PlannedQ(agent.learner.t, state, action)
}

// V returns V^k_t(s).
func (agent *LSCVI) V(state int) float64 { return agent.PlannedV(agent.learner.t, state) }

// PlannedQ returns Q^k_u(s,a), for u from t to T+1.
func (agent *LSCVI) PlannedQ(u, state, action int) float64 {
	if !agent.learner.inPlan(u) || agent.problem.CheckTransition(state, action, state) != nil {
		return unavailable
	}
	return agent.learner.q(u, state, action, nil)
}

// PlannedV returns V^k_u(s), for u from t to T+1.
func (agent *LSCVI) PlannedV(u, state int) float64 {
	if !agent.learner.inPlan(u) || agent.problem.CheckState(state) != nil {
		return unavailable
	}
	value, _ := agent.learner.v(u, state, nil)
	return value
}
