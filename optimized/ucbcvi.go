package optimized

import (
	"cmp"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// UCBCVI is Algorithm 1, γ-UCB-CVI. A step costs one multiply-add for each
// distinct transition seen so far. If V did not change at the last step, only the
// visited pair's Q can change at this one, so the other pairs are skipped.
type UCBCVI struct {
	problem *spec.Problem
	params  spec.Params
	printed bool
	actions int

	t      int
	counts counts
	pairs  []pairTerms
	q      []float64 // by pair
	v      []float64

	stale   bool      // whether V has moved since the last backup
	centre  float64   // min V, or 0 as printed
	centred []float64 // V - centre, unless stale
	work    Work
	learned learnedPolicy
}

// pairTerms are the parts of line 8 that change only on a visit.
type pairTerms struct {
	n      float64 // N(s,a)
	base   float64 // r + β/√N
	weight float64 // γ/N
}

var _ spec.Inspectable = (*UCBCVI)(nil)

// NewUCBCVI returns Algorithm 1 with line 8 repaired, so that it is optimistic.
func NewUCBCVI(problem *spec.Problem, params spec.Params) (*UCBCVI, error) {
	return newUCBCVI(defaultBackend(), problem, params, false)
}

// NewUCBCVIPrinted returns Algorithm 1 exactly as printed. It is not optimistic,
// and its regret can be linear: see docs/errata.md.
func NewUCBCVIPrinted(problem *spec.Problem, params spec.Params) (*UCBCVI, error) {
	return newUCBCVI(defaultBackend(), problem, params, true)
}

func newUCBCVI(b backend, problem *spec.Problem, params spec.Params, printed bool) (*UCBCVI, error) {
	if err := cmp.Or(problem.Validate(), params.Validate(spec.TabularSetting)); err != nil {
		return nil, err
	}
	size := problem.Size()
	agent := &UCBCVI{
		problem: problem, params: params, printed: printed, actions: size.Actions, t: 1, stale: true,
		counts:  newCounts(b, size.States, size.States*size.Actions),
		pairs:   make([]pairTerms, size.States*size.Actions),
		q:       rewardsOf(problem),
		v:       slices.Repeat([]float64{params.Cap()}, size.States),
		centred: make([]float64, size.States),
	}
	if !printed {
		agent.centre = params.Cap()
	}
	for pair, reward := range agent.q {
		agent.count(pair, reward, 1)
		if reward != unavailable {
			agent.q[pair] = params.Cap()
		}
	}
	return agent, nil
}

// count adds visits to N(s,a).
func (agent *UCBCVI) count(pair int, reward, visits float64) {
	n := agent.pairs[pair].n + visits
	agent.pairs[pair] = pairTerms{n: n, base: reward + agent.params.Beta/math.Sqrt(n), weight: agent.params.Gamma / n}
}

// Act returns the first action of greatest Q.
func (agent *UCBCVI) Act(state int) (int, error) {
	if err := cmp.Or(spec.CheckStep(agent.t, agent.params.T), agent.problem.CheckState(state)); err != nil {
		return 0, err
	}
	return firstGreatest(agent.row(state), math.Inf(1)), nil
}

func (agent *UCBCVI) row(state int) []float64 { return agent.q[state*agent.actions:][:agent.actions] }

// Observe records a transition and backs up once.
func (agent *UCBCVI) Observe(state, action, next int) error {
	if err := cmp.Or(spec.CheckStep(agent.t, agent.params.T), agent.problem.CheckTransition(state, action, next)); err != nil {
		return err
	}
	pair := state*agent.actions + action
	agent.t++
	agent.counts.add(pair, next, 1)
	agent.count(pair, agent.problem.Reward(state, action), 1)

	if agent.stale {
		agent.work.Backups++
		agent.recentre()
		for pair, sum := range agent.counts.times(agent.centred) {
			agent.lower(pair, sum)
		}
	} else {
		agent.work.SkippedBackups++
		agent.lower(pair, agent.counts.rowTimes(pair, agent.centred))
		if slices.Max(agent.row(state)) >= agent.v[state] {
			return nil
		}
	}
	agent.stale = agent.updateV()
	return nil
}

func (agent *UCBCVI) recentre() {
	for s, v := range agent.v {
		agent.centred[s] = v - agent.centre
	}
}

// lower is line 8 for one pair, given Σ N(s,a,s')·(V(s') - centre).
func (agent *UCBCVI) lower(pair int, sum float64) {
	terms := &agent.pairs[pair]
	if q := terms.base + terms.weight*sum + agent.params.Gamma*agent.centre; q < agent.q[pair] {
		agent.q[pair] = q
	}
}

// updateV is lines 9 and 10. It reports whether V moved.
func (agent *UCBCVI) updateV() (moved bool) {
	least := math.Inf(1)
	for s, v := range agent.v {
		best := unavailable
		for _, q := range agent.row(s) {
			if q > best {
				best = q
			}
		}
		if best < v {
			v, agent.v[s], moved = best, best, true
		}
		if v < least {
			least = v
		}
	}
	clip := least + agent.params.H
	for s, v := range agent.v {
		if v > clip {
			agent.v[s] = clip
		}
	}
	if !agent.printed {
		agent.centre = least
	}
	return moved
}

// Episode returns 1: Algorithm 1 never restarts.
func (agent *UCBCVI) Episode() int { return 1 }

// Work returns what the agent has computed so far.
func (agent *UCBCVI) Work() Work { return agent.work }

// Q returns Q_t(s,a).
func (agent *UCBCVI) Q(state, action int) float64 {
	if agent.problem.CheckTransition(state, action, state) != nil {
		return unavailable
	}
	return agent.row(state)[action]
}

// V returns V_t(s).
func (agent *UCBCVI) V(state int) float64 {
	if agent.problem.CheckState(state) != nil {
		return unavailable
	}
	return agent.v[state]
}
