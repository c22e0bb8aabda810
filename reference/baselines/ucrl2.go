package baselines

import (
	"math"

	"github.com/spanclip/spanclip/spec"
)

// UCRL2Params are the parameters of [UCRL2].
type UCRL2Params struct {
	T int // the horizon
	// Beta scales the L1 radius √(14·S·ln(2At/δ)/N) of the confidence sets, and
	// the half-width √(3.5·ln(2SAt/δ)/N) of an unknown reward's interval.
	// It must be positive: at 0 the optimistic model need not have one gain for
	// all states.
	Beta  float64
	Delta float64 // the failure probability δ; 0 means 0.05
}

// DefaultUCRL2 returns parameters that learn. UCRL2 has no use for the span.
func DefaultUCRL2(_ spec.Size, horizon int, _ float64) UCRL2Params {
	return UCRL2Params{T: horizon, Beta: 0.1}
}

// SourceUCRL2 returns the radius of the source, unscaled.
func SourceUCRL2(_ spec.Size, horizon int, _ float64) UCRL2Params {
	return UCRL2Params{T: horizon, Beta: 1}
}

// UCRL2 is the algorithm of Auer, Jaksch and Ortner, for communicating models.
// In each episode it follows the best policy of the best model whose rows lie
// in L1 balls around the empirical ones. It ignores features.
//
// It makes O(SA·log T) plans, and a sweep of one costs O(S²A).
type UCRL2 struct{ extendedPlanner }

// NewUCRL2 returns the agent at step 1.
func NewUCRL2(p *spec.Problem, params UCRL2Params) (*UCRL2, error) {
	if err := validateLearningRewards(p, params.T, checkRange("beta", params.Beta, minPositive, maxParam), checkDelta(params.Delta)); err != nil {
		return nil, err
	}
	S, A, _ := dimensions(p.Size())
	delta := deltaOrDefault(params.Delta)
	u := &UCRL2{}
	u.planRules = ucrl2Rules(func(pair *pairCounts, t float64, v []float64, order []int) float64 {
		return bestInBall(pair, params.Beta*math.Sqrt(14*S*math.Log(2*A*t/delta)/pair.n), v, order)
	})
	u.rewardWidth = func(pair *pairCounts, t float64) float64 {
		return params.Beta * math.Sqrt(3.5*math.Log(2*S*A*t/delta)/pair.n)
	}
	if err := u.start(p, params.T); err != nil {
		return nil, err
	}
	return u, nil
}

// bestInBall returns the greatest ⟨p, v⟩ with ‖p - p̂‖₁ ≤ radius. It moves half
// the radius to the best state, from the worst ones.
func bestInBall(pair *pairCounts, radius float64, v []float64, order []int) float64 {
	moved := min(radius/2, 1)
	value, left := moved*v[order[0]], 1-moved
	for _, s := range order {
		if pair.next[s] > 0 {
			mass := min(pair.next[s]/pair.n, left)
			value += mass * v[s]
			left -= mass
		}
	}
	return value
}
