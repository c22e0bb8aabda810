package reference

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// LSCVI is Algorithm 2, γ-LSCVI-UCB. Each episode plans to T and each backup
// sums over the whole history, so an episode costs O(T²).
//
// The Gram matrices are exact rationals, because line 5 often meets a tie that
// rounding must not decide.
type LSCVI struct {
	problem *spec.Problem
	params  spec.Params
	// least is the paper's min over s' of Ṽ(s'). Only the variant of Lemma 17
	// puts something else here.
	least func(Vtilde []float64) float64

	t, k, tk  int
	history   []transition[int]
	lambdaK   gram                // Λ_k
	lambdaBar gram                // Λ̄_{t-1}
	q         map[int][][]float64 // Q^k_u(s,a) by u; where absent, 1/(1-γ)
	v         map[int][]float64   // V^k_u(s) by u; where absent, 1/(1-γ)
	failure   error

	learned learnedWeight // for Policy, which is not in the paper
}

// A transition is one past step τ.
type transition[State comparable] struct {
	state State     // s_τ
	φ     []float64 // φ(s_τ, a_τ)
	next  State     // s_{τ+1}
}

// NewLSCVI returns Algorithm 2.
func NewLSCVI(problem *spec.Problem, params spec.Params) (*LSCVI, error) {
	if err := validate(problem, params, spec.LinearSetting); err != nil {
		return nil, err
	}
	S, A, d, λ := problem.Size().States, problem.Size().Actions, problem.Size().Dim, params.Lambda
	if err := checkLinearMemory(S, A, d, params.T); err != nil {
		return nil, err
	}
	alg := &LSCVI{problem: problem, params: params, least: slices.Min[[]float64]}

	// Initialize. With no plan yet, every Q is 1/(1-γ).
	alg.t, alg.k, alg.tk = 1, 1, 1
	alg.lambdaK = scaledIdentity(d, λ)
	alg.lambdaBar = scaledIdentity(d, λ)
	return alg, nil
}

// NewLSCVIMinOracle returns the variant of Lemma 17, which has minValue, the
// least V*(s), wherever Algorithm 2 has the least Ṽ(s): in lines 9, 10 and 12, as
// the lemma's proof does.
func NewLSCVIMinOracle(problem *spec.Problem, params spec.Params, minValue float64) (*LSCVI, error) {
	alg, err := NewLSCVI(problem, params)
	if err != nil {
		return nil, err
	}
	if err := params.CheckValue(minValue); err != nil {
		return nil, fmt.Errorf("min V*: %w", err)
	}
	alg.least = func([]float64) float64 { return minValue }
	return alg, nil
}

// Act is line 3.
func (alg *LSCVI) Act(st int) (int, error) {
	if err := firstError(alg.failure, checkAct(alg.problem, alg.t, alg.params.T, st)); err != nil {
		return 0, err
	}
	return argmax(alg.plannedQ(alg.t)[st]), nil // Line 3.
}

// Observe is lines 4 to 12, for the transition (s_t, a_t, s_{t+1}).
func (alg *LSCVI) Observe(st, at, next int) error {
	if err := firstError(alg.failure, checkObserve(alg.problem, alg.t, alg.params.T, st, at, next)); err != nil {
		return err
	}
	alg.history = append(alg.history, transition[int]{st, alg.problem.Feature(st, at), next})

	alg.lambdaBar = alg.lambdaBar.plusOuter(alg.problem.ExactFeature(st, at)) // Line 4.

	if less(twice(alg.lambdaK.det()), alg.lambdaBar.det()) { // Line 5.
		alg.k, alg.tk, alg.lambdaK = alg.k+1, alg.t+1, alg.lambdaBar // Line 6.
		alg.failure = alg.plan()                                     // Lines 7 to 12.
	}

	alg.t++
	return alg.failure
}

// plan is lines 7 to 12: value iteration from step T back to step t_k.
func (alg *LSCVI) plan() error {
	S, A, d := alg.problem.Size().States, alg.problem.Size().Actions, alg.problem.Size().Dim
	r, φ := alg.problem.Reward, alg.problem.Feature
	T, γ, H, β := alg.params.T, alg.params.Gamma, alg.params.H, alg.params.Beta
	Λinv, err := alg.lambdaK.inverse()
	if err != nil {
		return err
	}
	Q, Vtilde, V := map[int][][]float64{}, map[int][]float64{}, map[int][]float64{}

	Vtilde[T+1], V[T+1] = vector(S, 1/(1-γ)), vector(S, 1/(1-γ)) // Line 7.

	for u := T; u >= alg.tk; u-- { // Line 8.
		Q[u], Vtilde[u], V[u] = table(S, A, 0), vector(S, 0), vector(S, 0)
		m := alg.least(Vtilde[u+1])

		sum := vector(d, 0) // Line 9: the sum over τ, and then w.
		for _, step := range alg.history {
			addScaled(sum, step.φ, V[u+1][step.next]-m)
		}
		w := Λinv.times(sum)

		for s := range S {
			for a := range A {
				Q[u][s][a] = min(r(s, a)+γ*(dot(φ(s, a), w)+m+β*Λinv.norm(φ(s, a))), 1/(1-γ)) // Line 10.
			}
		}
		for s := range S {
			Vtilde[u][s] = slices.Max(Q[u][s]) // Line 11.
		}
		for s := range S {
			V[u][s] = min(Vtilde[u][s], alg.least(Vtilde[u])+H) // Line 12.
		}

		if err := checkFinite(u, V[u]); err != nil {
			return err
		}
	}
	alg.q, alg.v = Q, V
	return nil
}

// plannedQ returns Q^k_u.
func (alg *LSCVI) plannedQ(u int) [][]float64 {
	if Q, planned := alg.q[u]; planned {
		return Q
	}
	return constantQ(alg.problem, 1/(1-alg.params.Gamma)) // Initialize: Q¹ is 1/(1-γ) at every step.
}
