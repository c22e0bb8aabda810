package reference

import (
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

// DCLSCVI is γ-DC-LSCVI-UCB, which is Algorithm 2 of a later paper: Hong and
// Tewari, "A Computationally Efficient Algorithm for Infinite-Horizon
// Average-Reward Linear MDPs" (ICML 2025). The line numbers in this file are that
// paper's. It never lists the states, but it plans to T again at every step, so a
// run is cubic in T. docs/visited.md says what is known of its regret.
type DCLSCVI[State comparable] struct {
	space  spec.Space[State]
	params spec.Params

	t       int
	history []transition[State]
	lambda  gram            // Λ_t
	m       map[int]float64 // the clipping thresholds m_t, m_{t-1} and m_{t-2}, by step
	plans   map[int]dcPlan  // those of the same three steps
	failure error
}

// A dcPlan is the functions Q̃^t_u of one step t, kept as the numbers that define them.
type dcPlan struct {
	lambdaInv inverse           // Λ_t⁻¹
	w         map[int][]float64 // ŵ_t(V^t_{u+1} - V^t_{u+1}(s_1)), by u
	centre    map[int]float64   // V^t_{u+1}(s_1), by u
}

// NewDCLSCVI returns γ-DC-LSCVI-UCB for the given space. Its theorem takes
// γ = 1 - √(1/T), which is not the γ of a linear [spec.Preset].
func NewDCLSCVI[State comparable](space spec.Space[State], params spec.Params) (*DCLSCVI[State], error) {
	if err := firstError(space.Validate(), params.Validate(spec.LinearSetting)); err != nil {
		return nil, err
	}
	// For each step there is a feature and three w, with some 8 words of overhead each.
	need := memory.Numbers(4, params.T, space.Dim+8) + memory.Numbers(4, space.Dim, space.Dim)
	if err := memory.CheckAgent("its plans", need, memory.PerNumber*maxEntries); err != nil {
		return nil, fmt.Errorf("at T = %d and d = %d %w", params.T, space.Dim, err)
	}
	alg := &DCLSCVI[State]{space: space, params: params, t: 1, plans: map[int]dcPlan{}}

	// Initialize. Q̃⁰ and Q̃⁻¹ are in qTilde.
	alg.lambda = scaledIdentity(space.Dim, params.Lambda)
	alg.m = map[int]float64{-1: math.Inf(1), 0: math.Inf(1), 1: 1 / (1 - params.Gamma)}
	return alg, nil
}

// Act is lines 3 to 12.
func (alg *DCLSCVI[State]) Act(st State) (int, error) {
	_, err := alg.space.Choices(st)
	if err := firstError(alg.failure, spec.CheckStep(alg.t, alg.params.T), err); err != nil {
		return 0, err
	}
	if err := alg.plan(); err != nil { // Lines 3 to 11.
		return 0, err
	}
	return argmax(alg.q(alg.t, st)), nil // Line 12.
}

// Observe is lines 13 to 15, for the transition (s_t, a_t, s_{t+1}).
func (alg *DCLSCVI[State]) Observe(st State, at int, next State) error {
	choice, err := alg.space.Choice(st, at)
	_, errNext := alg.space.Choices(next)
	if err := firstError(alg.failure, spec.CheckStep(alg.t, alg.params.T), err, errNext); err != nil {
		return err
	}
	if err := alg.plan(); err != nil { // Lines 3 to 11, if Act was not called.
		return err
	}
	t := alg.t
	alg.history = append(alg.history, transition[State]{st, choice.Feature, next}) // Line 13.
	alg.lambda = alg.lambda.plusOuter(exactFeature(alg.space, st, choice))         // Line 14.
	alg.m[t+1] = min(alg.vTilde(t+1, next), alg.m[t])                              // Line 15.

	delete(alg.plans, t-2)
	delete(alg.m, t-2)
	alg.t++
	return nil
}

// plan is lines 3 to 11, once for each step. It does the regressions of line 5,
// and the functions below it do the rest for whichever states they are asked about.
func (alg *DCLSCVI[State]) plan() error {
	t, T := alg.t, alg.params.T
	if _, done := alg.plans[t]; done || t > T || alg.failure != nil {
		return alg.failure
	}
	plan := dcPlan{w: map[int][]float64{}, centre: map[int]float64{}}
	if plan.lambdaInv, alg.failure = alg.lambda.inverse(); alg.failure != nil {
		return alg.failure
	}
	alg.plans[t] = plan

	for u := T; u >= t; u-- { // Line 4.
		// Section 2.3 defines [P̂_t V](s,a) as ⟨φ(s,a), ŵ_t(V - V(s_1))⟩ + V(s_1).
		plan.centre[u] = alg.m[t] // At t = 1, line 10 raises every V to m_1.
		if t > 1 {
			plan.centre[u] = alg.v(u+1, alg.history[0].state)
		}
		V, sum := map[State]float64{}, vector(alg.space.Dim, 0)
		for _, step := range alg.history {
			value, known := V[step.next] // a state may recur
			if !known {
				value = alg.v(u+1, step.next)
				V[step.next] = value
			}
			addScaled(sum, step.φ, value-plan.centre[u])
		}
		plan.w[u] = plan.lambdaInv.times(sum)
	}
	return nil
}

// qTilde returns Q̃^t_u(s,a), for the current step t or one of the two before it.
func (alg *DCLSCVI[State]) qTilde(t, u int, s State, a int) float64 {
	γ, β := alg.params.Gamma, alg.params.Beta
	if t < 1 {
		return 1 / (1 - γ) // Initialize.
	}
	plan, r, φ := alg.plans[t], alg.space.Reward(s, a), alg.space.Feature(s, a)
	return min(r+γ*(dot(φ, plan.w[u])+plan.centre[u]+β*plan.lambdaInv.norm(φ)), 1/(1-γ)) // Line 5.
}

// q returns Q^t_u(s,·).
func (alg *DCLSCVI[State]) q(u int, s State) []float64 {
	t, m := alg.t, alg.m
	Q := vector(alg.space.Actions, unavailable)
	for a := range Q {
		switch {
		case alg.space.Reward(s, a) == unavailable: // Q stays -Inf.
		case u == alg.params.T+1:
			Q[a] = 1 / (1 - alg.params.Gamma) // The page has none, but its line 15 asks for one at t = T.
		default:
			last, beforeLast := alg.qTilde(t-1, u, s, a), alg.qTilde(t-2, u, s, a)
			U := min(last, beforeLast)                         // Line 6.
			L := max(last-m[t-1]+m[t], beforeLast-m[t-2]+m[t]) // Line 7.
			Q[a] = clip(alg.qTilde(t, u, s, a), L, U)          // Line 8.
		}
	}
	return Q
}

// vTilde returns Ṽ^t_u(s).
func (alg *DCLSCVI[State]) vTilde(u int, s State) float64 {
	return slices.Max(alg.q(u, s)) // Line 9.
}

// v returns V^t_u(s).
func (alg *DCLSCVI[State]) v(u int, s State) float64 {
	if u == alg.params.T+1 {
		return 1 / (1 - alg.params.Gamma) // Line 3.
	}
	return clip(alg.vTilde(u, s), alg.m[alg.t], alg.m[alg.t]+alg.params.H) // Line 10.
}

// clip is the paper's CLIP(x; L, U) = (x ∨ L) ∧ U. In line 8, L can be above U,
// and the result is then U.
func clip(x, L, U float64) float64 { return min(max(x, L), U) }

// The rest shows the values to a checker, and is not part of the paper.

var _ spec.Planner = (*DCLSCVI[int])(nil)

// Episode returns 1: the algorithm has no episodes.
func (alg *DCLSCVI[State]) Episode() int { return 1 }

// Q returns Q^t_t(s,a).
func (alg *DCLSCVI[State]) Q(s State, a int) float64 { return alg.PlannedQ(alg.t, s, a) }

// V returns V^t_t(s).
func (alg *DCLSCVI[State]) V(s State) float64 { return alg.PlannedV(alg.t, s) }

// PlannedQ returns Q^t_u(s,a), for u from t to T+1. Unlike those of [LSCVI], the
// values of the first step may be below 1/(1-γ).
func (alg *DCLSCVI[State]) PlannedQ(u int, s State, a int) float64 {
	if _, err := alg.space.Choice(s, a); err != nil || u < alg.t || u > alg.params.T+1 || alg.plan() != nil {
		return unavailable
	}
	return alg.q(u, s)[a]
}

// PlannedV returns V^t_u(s), for u from t to T+1.
func (alg *DCLSCVI[State]) PlannedV(u int, s State) float64 {
	if _, err := alg.space.Choices(s); err != nil || u < alg.t || u > alg.params.T+1 || alg.plan() != nil {
		return unavailable
	}
	return alg.v(u, s)
}
