package baselines

import (
	"math"

	"github.com/spanclip/spanclip/spec"
)

// UCRL2BParams are the parameters of [UCRL2B].
type UCRL2BParams struct {
	T int // the horizon
	// Beta scales the half-width 2·√(p̂(1-p̂)·b/N) + 6b/N of each probability's
	// interval, where b = ln(6SAN/δ). An unknown reward has the same interval, with
	// its own variance for p̂(1-p̂). Beta must be positive, as in [UCRL2Params].
	Beta  float64
	Delta float64 // the failure probability δ; 0 means 0.05
}

// DefaultUCRL2B returns parameters that learn. UCRL2B has no use for the span.
func DefaultUCRL2B(_ spec.Size, horizon int, _ float64) UCRL2BParams {
	return UCRL2BParams{T: horizon, Beta: 0.05}
}

// SourceUCRL2B returns the intervals of the source, unscaled.
func SourceUCRL2B(_ spec.Size, horizon int, _ float64) UCRL2BParams {
	return UCRL2BParams{T: horizon, Beta: 1}
}

// UCRL2B is Figure 1 of "Improved Analysis of UCRL2 with Empirical Bernstein
// Inequality", by Fruit, Pirotta and Lazaric, for communicating models. It is
// [UCRL2] with an empirical Bernstein interval for each probability. It needs no
// bound on the span, and ignores features.
//
// Its cost is that of [UCRL2].
type UCRL2B struct{ extendedPlanner }

// NewUCRL2B returns the agent at step 1.
func NewUCRL2B(p *spec.Problem, params UCRL2BParams) (*UCRL2B, error) {
	if err := validateLearningRewards(p, params.T, checkRange("beta", params.Beta, minPositive, maxParam), checkDelta(params.Delta)); err != nil {
		return nil, err
	}
	S, A, _ := dimensions(p.Size())
	low, high := make([]float64, p.Size().States), make([]float64, p.Size().States)
	delta := deltaOrDefault(params.Delta)
	u := &UCRL2B{}
	u.planRules = planRules{
		best: func(pair *pairCounts, _ float64, v []float64, order []int) float64 {
			b := math.Log(6 * S * A * pair.n / delta)
			setIntervals(low, high, pair, params.Beta, 4*b/pair.n, 6*b/pair.n) // equation 3
			return bestInBox(low, high, v, order)
		},
		rewardWidth: func(pair *pairCounts, _ float64) float64 {
			b := math.Log(6 * S * A * pair.n / delta)
			return params.Beta * (2*math.Sqrt(pair.rewardVariance()*b/pair.n) + 6*b/pair.n) // equation 4
		},
		maxSpan:     math.Inf(1),
		stepSize:    0.9,                                      // α in equation 8
		accuracy:    func(t float64) float64 { return 1 / t }, // line 3
		fromZero:    true,                                     // line 3
		extraVisits: 1,                                        // line 5 goes on while ν ≤ max(1, N)
	}
	if err := u.start(p, params.T); err != nil {
		return nil, err
	}
	return u, nil
}
