package reference

import (
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// LSCVIVisited is the variant of Algorithm 2 in the appendix "Difficulty of
// Bounding Regret with Computationally Efficient Clipping". It takes the least
// Ṽ over s_1, …, s_{t_k}, and clips from below as well as from above. The
// appendix speaks only of line 12, but lines 9 and 10 must use the same minimum
// if the states are never to be listed. The paper leaves its regret open;
// docs/visited.md bounds it.
//
// A function of the state is kept as the numbers that define it: w and m.
type LSCVIVisited[State comparable] struct {
	space  spec.Space[State]
	params spec.Params

	t, k, tk  int
	history   []transition[State]
	lambdaK   gram              // Λ_k
	lambdaBar gram              // Λ̄_{t-1}
	lambdaInv inverse           // Λ_k⁻¹
	w         map[int][]float64 // w^k_u by u
	m         map[int]float64   // the least Ṽ^k_u over s_1, …, s_{t_k}, by u
	failure   error

	learned learnedWeight // for Policy, which is not in the paper
}

// NewLSCVIVisited returns the variant for the given space.
func NewLSCVIVisited[State comparable](space spec.Space[State], params spec.Params) (*LSCVIVisited[State], error) {
	if err := firstError(space.Validate(), params.Validate(spec.LinearSetting)); err != nil {
		return nil, err
	}
	if err := checkLinearMemory(1, 1, space.Dim, params.T); err != nil {
		return nil, err
	}
	alg := &LSCVIVisited[State]{space: space, params: params}

	// Initialize.
	alg.t, alg.k, alg.tk = 1, 1, 1
	alg.lambdaK = scaledIdentity(space.Dim, params.Lambda)
	alg.lambdaBar = scaledIdentity(space.Dim, params.Lambda)
	return alg, nil
}

// Act is line 3.
func (alg *LSCVIVisited[State]) Act(st State) (int, error) {
	_, err := alg.space.Choices(st)
	if err := firstError(alg.failure, spec.CheckStep(alg.t, alg.params.T), err); err != nil {
		return 0, err
	}
	return argmax(alg.q(alg.t, st)), nil // Line 3.
}

// Observe is lines 4 to 12, for the transition (s_t, a_t, s_{t+1}).
func (alg *LSCVIVisited[State]) Observe(st State, at int, next State) error {
	choice, err := alg.space.Choice(st, at)
	_, errNext := alg.space.Choices(next)
	if err := firstError(alg.failure, spec.CheckStep(alg.t, alg.params.T), err, errNext); err != nil {
		return err
	}
	alg.history = append(alg.history, transition[State]{st, slices.Clone(choice.Feature), next})

	alg.lambdaBar = alg.lambdaBar.plusOuter(exactFeature(alg.space, st, choice)) // Line 4.

	if less(twice(alg.lambdaK.det()), alg.lambdaBar.det()) { // Line 5.
		alg.k, alg.tk, alg.lambdaK = alg.k+1, alg.t+1, alg.lambdaBar // Line 6.
		alg.failure = alg.plan()                                     // Lines 7 to 12.
	}

	alg.t++
	return alg.failure
}

// plan is lines 7 to 9. Lines 10 to 12 are the three functions below it.
func (alg *LSCVIVisited[State]) plan() error {
	T, tk, γ := alg.params.T, alg.tk, alg.params.Gamma
	Λinv, err := alg.lambdaK.inverse()
	if err != nil {
		return err
	}
	alg.lambdaInv, alg.w, alg.m = Λinv, map[int][]float64{}, map[int]float64{}

	alg.m[T+1] = 1 / (1 - γ) // Line 7.

	for u := T; u >= tk; u-- { // Line 8.
		sum := vector(alg.space.Dim, 0) // Line 9: the sum over τ, and then w.
		for _, step := range alg.history {
			addScaled(sum, step.φ, alg.v(u+1, step.next)-alg.m[u+1])
		}
		alg.w[u+1] = Λinv.times(sum)

		m := 1 / (1 - γ) // No Ṽ is greater.
		for _, step := range alg.history {
			m = min(m, alg.vTilde(u, step.state), alg.vTilde(u, step.next))
		}
		alg.m[u] = m
	}
	return nil
}

// q returns Q^k_u(s,·).
func (alg *LSCVIVisited[State]) q(u int, s State) []float64 {
	r, φ, Λinv := alg.space.Reward, alg.space.Feature, alg.lambdaInv
	γ, β, w, m := alg.params.Gamma, alg.params.Beta, alg.w[u+1], alg.m[u+1]
	Q := vector(alg.space.Actions, unavailable)
	for a := range Q {
		switch {
		case r(s, a) == unavailable: // Q stays -Inf.
		case alg.k == 1 || u == alg.params.T+1:
			Q[a] = 1 / (1 - γ) // Initialize; and at T+1, so that Ṽ is line 7's.
		default:
			Q[a] = min(r(s, a)+γ*(dot(φ(s, a), w)+m+β*Λinv.norm(φ(s, a))), 1/(1-γ)) // Line 10.
		}
	}
	return Q
}

// vTilde returns Ṽ^k_u(s).
func (alg *LSCVIVisited[State]) vTilde(u int, s State) float64 {
	Q := alg.q(u, s)
	return Q[argmax(Q)] // Line 11.
}

// v returns V^k_u(s).
func (alg *LSCVIVisited[State]) v(u int, s State) float64 {
	if alg.k == 1 {
		return alg.vTilde(u, s)
	}
	return max(min(alg.vTilde(u, s), alg.m[u]+alg.params.H), alg.m[u]) // Line 12, as the appendix changes it.
}

func exactFeature[State comparable](space spec.Space[State], s State, choice spec.Choice) []*big.Rat {
	if space.ExactFeature != nil {
		return space.ExactFeature(s, choice.Action)
	}
	φ := make([]*big.Rat, len(choice.Feature))
	for j, x := range choice.Feature {
		φ[j] = spec.Float(x).Rat()
	}
	return φ
}
