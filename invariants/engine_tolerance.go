package invariants

import (
	"math"
	"slices"
)

// rounding bounds the error of one backup whose values reach the given size.
//
// It is 2⁻⁴⁰, or 4096 units in the last place. The optimized twin treats a plan as
// settled at 256 such units. A regression on T steps can lose about T/λ times as
// much as a plain sum, which loses one unit.
func (t *trial) rounding(size float64) float64 {
	conditioning := 1.0
	if t.isLinear() {
		conditioning += float64(t.Params.T) / t.Params.Lambda / 1024
	}
	return 0x1p-40 * conditioning * max(size, t.Params.Cap())
}

// tolerance bounds the error of a value. That of each backup decays by γ in the
// next, so at most 1/(1-γ) of them add up. The oracle's own bound comes on top.
func (t *trial) tolerance() float64 {
	return t.rounding(0)*min(float64(t.Params.T), t.Params.Cap()) + t.star.ValueError
}

// largest returns the greatest magnitude of a V.
func (v values) largest() float64 {
	return max(math.Abs(slices.Min(v.v)), math.Abs(slices.Max(v.v)))
}

const (
	// tieWindow is how far above 2 a ratio of determinants may be and yet start no
	// episode, in an agent that does not compute it exactly.
	tieWindow = 1e-9
	// sumRounding covers the rounding of a short sum of numbers of order 1.
	sumRounding = 1e-12
	// massSlack is what package spec allows ‖μ(S)‖ for rounding.
	massSlack = 1e-5
)
