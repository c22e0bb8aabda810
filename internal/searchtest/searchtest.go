// Package searchtest holds anytime-cvi's search for ν to its contract, for the tests
// of both twins.
//
// The regret theorem asks that a search be within S√A/(5(n+100)) of the exact backup
// after n steps. An [Accuracy] of 10⁻¹² meets that for as long as n + 100, times the
// greatest gap, is below 2·10¹¹·S√A.
package searchtest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Accuracy is how far a search may err, as a share of the greatest gap.
const Accuracy = 1e-12

// A Search returns the least mean gap of a distribution q with KL(p‖q) ≤ ε. The
// distribution p lies on the gaps, and q may also put mass on a gap of 0.
type Search func(p, gaps []float64, epsilon float64) float64

// Check tries a search on the case that a seed draws. Weights, gaps and radii range
// over many powers of ten, as they do in 10¹² steps.
func Check(search Search, seed uint64) error {
	random := rand.New(rand.NewPCG(seed, 7))
	oneOf := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	wide := func(decades float64) float64 { return math.Pow(10, -decades*random.Float64()) }
	var p, gaps []float64
	total, scale := 0.0, oneOf(1, 1, 1/wide(6))
	for range 1 + random.IntN(6) {
		weight := oneOf(1, wide(2), wide(12))
		p, gaps = append(p, weight), append(gaps, scale*oneOf(0, 1, wide(1), wide(1), wide(20)))
		total += weight
	}
	for i := range p {
		p[i] /= total
	}
	epsilon := 100 * wide(15)

	got, want := search(slices.Clone(p), slices.Clone(gaps), epsilon), exact(p, gaps, epsilon)
	if !(math.Abs(got-want) <= Accuracy*max(1, slices.Max(gaps))) {
		return fmt.Errorf("seed %d: the weights %v on the gaps %v give %v at ε = %v; want %v", seed, p, gaps, got, epsilon, want)
	}
	return nil
}

// exact maximizes the dual on finer and finer grids of ln ν. Unlike either twin, it
// uses no derivative.
func exact(p, gaps []float64, epsilon float64) float64 {
	dual := func(logNu float64) float64 {
		nu, logs := math.Exp(logNu), 0.0
		for i := range p {
			logs += p[i] * math.Log1p(gaps[i]/nu)
		}
		return nu * math.Expm1(logs-epsilon)
	}
	bestAt, best := 0.0, math.Inf(-1)
	for width := 80.0; width > 1e-8; width /= 8 {
		centre := bestAt
		for i := -16.0; i <= 16; i++ {
			at := centre + width*i/16
			value := dual(at)
			if value > best {
				bestAt, best = at, value
			}
		}
	}
	return max(0, best)
}
