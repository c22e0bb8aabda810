package optimized

import "math"

// A weightedGap is one value of a distribution, given by how far it lies below
// the greatest value possible.
type weightedGap struct{ weight, gap float64 }

// leastMeanGap returns the least mean gap of a distribution q with KL(p‖q) ≤ ε,
// where q may also put mass on a gap of 0. It overwrites the gaps of p.
//
// With m the mean gap of p, and z = gap/m - 1, the answer is by duality
//
//	max over 0 < λ ≤ 1 of  m·(1 + (exp(Σ p·ln(1 + λz) - ε) - 1)/λ).
//
// Any other λ gives less, so an inexact search errs on the optimistic side. The
// best λ is 1, or the root of the increasing function
//
//	k(λ) - ε,  where  k(λ) = Σ p·ln(1 + λz) + ln Σ p/(1 + λz).
//
// Since k is near λ²·Var z/2, Newton's method on √k takes two or three steps.
func leastMeanGap(p []weightedGap, epsilon float64) float64 {
	const (
		// The error of the result is of the order of this one's square.
		tolerance = 1e-6
		// The result moves by less than m times the width of the bracket.
		narrowest = 1e-13
		maxSteps  = 100
	)
	mean := 0.0
	for _, x := range p {
		mean += x.weight * x.gap
	}
	if mean == 0 {
		return 0
	}
	variance, least := 0.0, 0.0
	for i := range p {
		z := p[i].gap/mean - 1
		p[i].gap, variance, least = z, variance+p[i].weight*z*z, min(least, z)
	}

	// Where a gap is 0, or nearly, k has a pole at λ = 1.
	low, high, mayTryOne := 0.0, 1.0, least > narrowest-1
	lambda := math.Sqrt(2 * epsilon / variance)
	for steps := 1; ; steps++ {
		switch {
		case lambda > low && lambda < high:
		case high == 1 && mayTryOne:
			lambda, mayTryOne = 1, false
		case high == 1:
			lambda = 1 - (1-low)/4
		default:
			lambda = (low + high) / 2
		}
		logs, k, slope := divergenceAt(p, lambda)
		if k < epsilon {
			low = lambda
		} else {
			high = lambda
		}
		if math.Abs(k-epsilon) <= tolerance*epsilon || high-low <= narrowest || steps == maxSteps {
			return mean * max(0, 1+math.Expm1(logs-epsilon)/lambda)
		}
		lambda += 2 * (math.Sqrt(k*epsilon) - k) / slope
	}
}

// divergenceAt returns Σ p·ln(1 + λz), k(λ) and k'(λ). The gaps of p hold z.
func divergenceAt(p []weightedGap, lambda float64) (logs, k, slope float64) {
	first, second := 0.0, 0.0 // the moments of 1/(1 + λz) - 1
	for _, x := range p {
		bet := lambda * x.gap
		excess := -bet / (1 + bet)
		logs += x.weight * math.Log1p(bet)
		first += x.weight * excess
		second += x.weight * excess * excess
	}
	return logs, logs + math.Log1p(first), (second - first*first) / ((1 + first) * lambda)
}
