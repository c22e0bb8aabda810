// Package sensitivity detects the plans of Algorithm 2 that amplify rounding.
//
// The regression of line 9 can give a pair weights on the next states that are
// negative, and whose magnitudes sum to more than 1/γ. The backup then expands
// some differences, while the clipping keeps the values bounded. Over many
// backups an error in the last digit can grow until two faithful
// implementations share no digit. A small λ makes this likely: on 50 random
// models of 12 states, it happened in 22 of 583 plans at λ = 10⁻³, and in none of
// 823 at λ = 0.05 or 1.
//
// The test runs a trusted implementation twice down one path, the second time
// with β changed in its last digits, which leaves the episodes as they were. If
// the backup is a γ-contraction, there is a bound on how far that can move Q.
// Only a plan that breaks the bound gets any slack. The implementation under
// test takes no part, so no bug of its own can earn it an excuse.
package sensitivity

import (
	"errors"
	"math"

	"github.com/spanclip/spanclip/spec"
)

const (
	// nudgeSize is about the least by which the nudge moves a backup, as a share
	// of 1/(1-γ). It is 256 units in the last place: more than a backup's rounding.
	nudgeSize = 0x1p-44
	// margin allows for rounding that lines up with the growing direction better
	// than the nudge does.
	margin = 64
	// window is how many steps are examined at each end of a long plan.
	window = 1024
)

// A Probe measures the plans of one problem, at one setting of the parameters.
type Probe struct {
	problem        *spec.Problem
	params, nudged spec.Params
	// perBackup is the most by which the nudge changes one bonus.
	perBackup float64
}

// New returns a probe for parameters that are valid in the linear setting.
func New(problem *spec.Problem, params spec.Params) Probe {
	// For the longest φ, the width ‖φ‖ in the norm of Λ⁻¹ lies between these.
	norm := longestFeature(problem)
	narrowest, widest := norm/math.Sqrt(params.Lambda+float64(params.T)*norm*norm), norm/math.Sqrt(params.Lambda)

	p := Probe{problem: problem, params: params, nudged: params}
	change := max(nudgeSize*params.Cap()/narrowest, 0x1p-50*params.Beta)
	if change < params.Beta {
		change = -change // β may be at its upper limit
	}
	p.nudged.Beta += change
	p.perBackup = math.Abs(change) * widest
	return p
}

// longestFeature returns the greatest ‖φ‖, or 1 if every φ is 0.
func longestFeature(problem *spec.Problem) float64 {
	longest := 0.0
	for s := range problem.Size().States {
		for _, a := range problem.Available(s) {
			norm := 0.0
			problem.Nonzeros(s, a, func(_ int, x spec.Number) { norm = math.Hypot(norm, x.Float64()) })
			longest = max(longest, norm)
		}
	}
	if longest == 0 {
		return 1
	}
	return longest
}

// Nudged returns the parameters of the second run.
func (p Probe) Nudged() spec.Params { return p.nudged }

// A Plan says how far rounding can move the values of one episode. The zero
// Plan amplifies nothing.
type Plan struct {
	horizon int
	slack   []float64 // by T - u; the last entry also serves every earlier step
}

// Slack returns how far apart rounding can take two faithful implementations'
// Q and V for step u, in the learner's units. It is 0 unless the backups from T
// down to u amplify. Compare with the greater of this and the usual tolerance.
func (p Plan) Slack(u int) float64 {
	if len(p.slack) == 0 || u > p.horizon {
		return 0
	}
	return p.slack[min(p.horizon-u, len(p.slack)-1)]
}

// Measure examines the plan in force at step t. Both agents must be trusted,
// and must have observed the same t-1 transitions, the second with
// [Probe.Nudged] as its parameters.
func (p Probe) Measure(plain, nudged spec.Planner, t int) Plan {
	T := p.params.T
	plan, slack := Plan{horizon: T}, 0.0
	for u := T; u >= t; u-- {
		if u == T-window {
			u = min(u, t+window) // growth starts near T, and has gone furthest near t
		}
		// A contraction adds up at most 1/(1-γ) changes of the bonus. The factor 2
		// is for the rounding of the two runs themselves.
		contractionBound := 2 * p.perBackup * min(float64(T-u+1), p.params.Cap())
		if moved := p.distance(plain, nudged, u); moved > contractionBound {
			slack = max(slack, margin*moved)
		}
		if len(plan.slack) <= window {
			plan.slack = append(plan.slack, 0)
		}
		plan.slack[len(plan.slack)-1] = slack
	}
	return plan
}

// distance returns the greatest difference between two agents' Q for step u.
func (p Probe) distance(one, other spec.Planner, u int) float64 {
	greatest := 0.0
	for s := range p.problem.Size().States {
		for _, a := range p.problem.Available(s) {
			greatest = max(greatest, math.Abs(one.PlannedQ(u, s, a)-other.PlannedQ(u, s, a)))
		}
	}
	return greatest
}

// A Transition is one step of a path.
type Transition struct{ State, Action, Next int }

// Replay runs a trusted implementation down a path, twice. It returns the plan
// of each episode, with episode k at index k-1. With an error, it returns the
// plans that were made before it.
func (p Probe) Replay(trusted func(spec.Params) (spec.Agent, error), path []Transition) ([]Plan, error) {
	var agents [2]spec.Planner
	for i, params := range []spec.Params{p.params, p.nudged} {
		agent, err := trusted(params)
		if err != nil {
			return nil, err
		}
		var ok bool
		if agents[i], ok = agent.(spec.Planner); !ok {
			return nil, errors.New("the trusted agent shows no plan")
		}
	}
	plans := []Plan{{}} // the first episode has no backups
	for i, step := range path {
		for _, agent := range agents {
			if err := agent.Observe(step.State, step.Action, step.Next); err != nil {
				return plans, err
			}
		}
		if agents[0].Episode() > len(plans) {
			plans = append(plans, p.Measure(agents[0], agents[1], i+2))
		}
	}
	return plans, nil
}
