package invariants

import (
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/cost"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// These claims are about γ-DC-LSCVI-UCB, and their lemma numbers are those of its
// own paper: Hong and Tewari, "A Computationally Efficient Algorithm for
// Infinite-Horizon Average-Reward Linear MDPs".

// Lemma 3.4. Every Q^t_u ≥ Q* and V^t_u ≥ V*. Premises: H ≥ sp(V*), and no backup so
// far has had an estimate of PV that is too low by more than its bonus.
var dcOptimism = claim{
	id:        "dc-optimism",
	statement: "its Lemma 3.4: dc-lscvi-ucb is optimistic",
	group:     Sequel,
	differs:   "for Q too, and for any β, for as long as no estimate is too low by more than its bonus",
	cases: []*generator{{
		name:   "dc-optimism",
		rarity: 4,
		seconds: func(m *solvedModel) float64 {
			return 4 * cost.DCLSCVI(m.Size, longestDCRun) * math.Ceil(float64(m.States)/longestDCRun)
		},
		try: func(f *finding, t *trial) error {
			r, err := t.drawDCRun(t.dice)
			if err != nil {
				return err
			}
			return r.checkOptimism(f, r.params)
		},
	}},
}

// Lemma 3.2 says that |Ṽ^{t+1}_u(s) - Ṽ^t_u(s)| ≤ m_{t-1} - m_{t+1}, with no premise.
// Its proof takes CLIP(x; L, U) ≥ L in line 8, which fails where L is above U.
// docs/visited.md works the witness through by hand.
var dcDeviationPrinted = claim{
	id:        "dc-deviation-printed",
	statement: "its Lemma 3.2 (witness: Ṽ falls by 0.29, against a bound of 0)",
	group:     Sequel,
	refute: func(f *finding, _ Constructor) error {
		model, err := bandit(0)
		if err != nil {
			return err
		}
		return dcRun{solvedModel: newSolvedModel(model), params: spec.Params{T: 3, Gamma: 0.5, H: 1, Beta: 2, Lambda: 1}}.checkDeviation(f)
	},
}

const longestDCRun = 16

// A dcRun is one run of γ-DC-LSCVI-UCB on a model.
type dcRun struct {
	*solvedModel
	params spec.Params
	seed   uint64
}

// drawDCRun takes a small β, since with the theorem's a short run stays at the cap.
func (m *solvedModel) drawDCRun(dice Dice) (dcRun, error) {
	p := spec.Params{T: choose.Between(dice, 1, longestDCRun), Gamma: choose.OneOf(dice, 0.5, 0.75, 0.9), Lambda: choose.OneOf(dice, 1, 1, 0.25)}
	star, err := m.optimal(p.Gamma)
	if err != nil {
		return dcRun{}, fmt.Errorf("solving for V*: %w", err)
	}
	p.H = span(star.V) * choose.OneOf(dice, 1.0, 2)
	p.Beta = p.H * choose.OneOf(dice, 1, 0.5, 2, 0.1)
	return dcRun{m, p, choose.Seed(dice)}, nil
}

func (r dcRun) String() string {
	p := r.params
	return fmt.Sprintf("with seed %d, T = %d, γ = %v, H = %v, β = %v and λ = %v", r.seed, p.T, p.Gamma, p.H, p.Beta, p.Lambda)
}

// A dcStep is what the algorithm knows and has planned at step t.
type dcStep struct {
	t        int
	estimate estimate
	plan     map[int]values // by u, from t to T+1
	next     int            // s_{t+1}
}

// steps runs the reference with the given parameters, which in a test are wrong.
func (r dcRun) steps(params spec.Params) (steps []dcStep, err error) {
	agent, err := reference.NewDCLSCVI(r.problem.Space(), params)
	if err != nil {
		return nil, err
	}
	state, transition, data := r.mdp.Start(), r.simulator(r.seed), r.newRegressor(r.params.Lambda)
	for t := 1; t <= params.T; t++ {
		action, err := agent.Act(state)
		if err != nil {
			return nil, err
		}
		now := dcStep{t: t, estimate: data.estimate(), plan: map[int]values{}, next: transition(state, action)}
		for u := t; u <= params.T+1; u++ {
			now.plan[u] = values{
				q: r.tableOf(func(s, a int) float64 { return agent.PlannedQ(u, s, a) }),
				v: r.vectorOf(func(s int) float64 { return agent.PlannedV(u, s) }),
			}
		}
		if err := agent.Observe(state, action, now.next); err != nil {
			return nil, err
		}
		data.add(state, Move{Action: action, Next: now.next})
		state, steps = now.next, append(steps, now)
	}
	return steps, nil
}

// upperEstimate returns P̂V plus the bonus.
func (r dcRun) upperEstimate(e estimate, sa pair, v []float64) float64 {
	return e.expect(sa, v, v[r.mdp.Start()]) + r.params.Beta*e.width[sa.s][sa.a]
}

func (r dcRun) checkOptimism(f *finding, agentParams spec.Params) error {
	star, err := r.optimal(r.params.Gamma)
	if err != nil {
		return fmt.Errorf("solving for V*: %w", err)
	}
	steps, err := r.steps(agentParams)
	if err != nil {
		return err
	}
	like := trial{solvedModel: r.solvedModel, Setup: Setup{Algorithm: LSCVI, Params: r.params}, star: star} // it rounds as Algorithm 2 does
	f.inputs, f.vacuous = r.String, true
	for _, now := range steps {
		for u := r.params.T; u >= now.t; u-- {
			from, to := now.plan[u+1].v, now.plan[u]
			if slices.ContainsFunc(r.pairs, func(sa pair) bool {
				return r.upperEstimate(now.estimate, sa, from) < r.expect(sa, from)-like.rounding(0)
			}) {
				return nil // the premise ends here
			}
			for _, sa := range r.pairs {
				where := func(x string) sides {
					return func() (string, string) {
						return x + "*", fmt.Sprintf("%s for step %d, in state %d with action %d,", x, u, sa.s, sa.a)
					}
				}
				f.atMost(now.t, star.Q[sa.s][sa.a], to.q[sa.s][sa.a], 2*like.tolerance(), where("Q"))
				f.atMost(now.t, star.V[sa.s], to.v[sa.s], 2*like.tolerance(), where("V"))
				if span(from) > like.tolerance() && to.q[sa.s][sa.a] < r.params.Cap() {
					f.vacuous = false
				}
			}
		}
	}
	return nil
}

// checkDeviation checks the half of Lemma 3.2 that the proof of Theorem 3.6 cites:
// Ṽ falls by at most m_{t-1} - m_{t+1}.
func (r dcRun) checkDeviation(f *finding) error {
	steps, err := r.steps(r.params)
	if err != nil {
		return err
	}
	f.inputs = r.String
	m := []float64{math.Inf(1), r.params.Cap()} // by t, from 0
	for t := 1; t < r.params.T; t++ {
		now, later := steps[t-1], steps[t]
		m = append(m, min(slices.Max(now.plan[t+1].q[now.next]), m[t]))
		for u := t + 1; u <= r.params.T; u++ {
			for s := range r.States {
				f.atMost(t, slices.Max(now.plan[u].q[s])-slices.Max(later.plan[u].q[s]), m[t-1]-m[t+1], sumRounding*r.params.Cap(), func() (string, string) {
					return fmt.Sprintf("the fall in Ṽ_%d(%d)", u, s), fmt.Sprintf("m_%d - m_%d", t-1, t+1)
				})
			}
		}
	}
	return nil
}
