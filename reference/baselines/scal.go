package baselines

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/spec"
)

// SCALParams are the parameters of [SCAL].
type SCALParams struct {
	T int     // the horizon
	H float64 // a bound on 2·sp(v*); the bias is clipped to a span of c = H/2
	// Beta scales the half-width √(14·p̂(1-p̂)·b/N) + 49b/(3·max(1, N-1)) of each
	// probability's interval, where b = ln(2SAt/δ). An unknown reward has the same
	// interval, with its sample variance for p̂(1-p̂).
	Beta  float64
	Delta float64 // the failure probability δ; 0 means 0.05
	// Augment lets a plan lower any reward to 0, as the source does, and so makes
	// the policy random where the clip binds.
	Augment bool
	Seed    uint64 // of the actions, with Augment
}

// DefaultSCAL returns parameters that learn, if the span is at least 2·sp(v*).
func DefaultSCAL(_ spec.Size, horizon int, span float64) SCALParams {
	return SCALParams{T: horizon, H: span, Beta: 0.02}
}

// SourceSCAL returns the unscaled intervals and the augmented rewards of the
// authors' code.
func SourceSCAL(_ spec.Size, horizon int, span float64) SCALParams {
	return SCALParams{T: horizon, H: span, Beta: 1, Augment: true}
}

// SCAL is the algorithm of Fruit, Pirotta, Lazaric and Ortner, for weakly
// communicating models. It is [UCRL2] with empirical Bernstein intervals, and
// with each backup clipped to a known span. It ignores features.
//
// Where the clip binds, the source mixes two actions so as to earn exactly the
// clipped value, and so does this agent with Augment. Without it, the agent plays
// the greedy action, which earns at least that value.
//
// Its cost is that of [UCRL2].
type SCAL struct{ extendedPlanner }

// scalStream keeps the agent's random numbers apart from those of a simulator
// with the same seed.
const scalStream = 0x7363616c

// NewSCAL returns the agent at step 1.
func NewSCAL(p *spec.Problem, params SCALParams) (*SCAL, error) {
	if err := validateLearningRewards(p, params.T,
		checkRange("the span H", params.H, 0, maxParam),
		checkRange("beta", params.Beta, 0, maxParam),
		checkDelta(params.Delta),
	); err != nil {
		return nil, err
	}
	S, A, _ := dimensions(p.Size())
	low, high := make([]float64, p.Size().States), make([]float64, p.Size().States)
	delta := deltaOrDefault(params.Delta)
	s := &SCAL{}
	s.planRules = ucrl2Rules(func(pair *pairCounts, t float64, v []float64, order []int) float64 {
		b := math.Log(2 * S * A * t / delta)
		perVariance, floor := 14*b/pair.n, 49*b/(3*max(1, pair.n-1))
		setIntervals(low, high, pair, params.Beta, perVariance, floor)
		return bestInBox(low, high, v, order)
	})
	s.rewardWidth = func(pair *pairCounts, t float64) float64 {
		b, freedom := math.Log(2*S*A*t/delta), max(1, pair.n-1)
		sampleVariance := pair.rewardVariance() * pair.n / freedom
		return params.Beta * (math.Sqrt(14*sampleVariance*b/pair.n) + 49*b/(3*freedom))
	}
	s.maxSpan = params.H / 2
	if params.Augment {
		s.mixtures, s.random = make([]mixture, len(low)), rand.New(rand.NewPCG(params.Seed, scalStream))
	}
	if err := s.start(p, params.T); err != nil {
		return nil, err
	}
	return s, nil
}

// A mixture is an action that replaces the greedy one with some probability.
type mixture struct {
	action int
	prob   float64
}

// mixWhereClipped gives each state whose value was clipped a second action: the
// one of least plausible value, with its reward lowered to 0. That value is at
// most the clipped one, so some mixture of the two earns just the clipped value.
func (o *extendedPlanner) mixWhereClipped(order []int) {
	high := make([]float64, len(o.bias))
	for s := range high {
		_, high[s] = o.greedy(s, order)
	}
	ceiling := floats.Min(high) + o.maxSpan
	// The least mean of v is minus the greatest mean of -v.
	negated, rising := floats.ScaleTo(make([]float64, len(high)), -1, o.bias), slices.Clone(order)
	slices.Reverse(rising)
	clear(o.mixtures)
	for s := range high {
		if high[s] > ceiling {
			worst, minusLow := greedy(o.p, s, func(a int) float64 { return o.bestMean(s, a, negated, rising) })
			low := min(-minusLow, ceiling) // despite rounding
			o.mixtures[s] = mixture{action: worst, prob: (high[s] - ceiling) / (high[s] - low)}
		}
	}
}
