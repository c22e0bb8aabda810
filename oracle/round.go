package oracle

import (
	"errors"
	"math"
	"math/big"
	"slices"
)

var (
	errBiasRange  = errors.New("the bias is beyond the range of a float64: some states take over 1e200 steps to leave")
	errValueRange = errors.New("gamma is so close to 1 that V* is beyond the range of a float64")
)

// Round returns the solution in floating point, or an error if it overflows.
func (x *ExactAverage) Round() (*Average, error) {
	out := &Average{
		Gains: nearestAll(x.Gains), Bias: nearestAll(x.Bias), Span: nearest(x.Span),
		Q: nearestTable(x.Q, math.Inf(-1)), Gaps: nearestTable(x.gaps, math.Inf(1)),
		Policy: slices.Clone(x.Policy), Assumption1: x.Assumption1, Assumption1Proved: true, Exact: true,
	}
	if math.IsInf(out.Span, 0) {
		return nil, errBiasRange
	}
	out.GainError, out.BiasError = worstRounding(out.Gains), worstRounding(out.Bias)
	return out, nil
}

// Round returns the solution in floating point, or an error if it overflows.
func (x *ExactDiscounted) Round() (*DiscountedValues, error) {
	out := &DiscountedValues{V: nearestAll(x.V), Q: nearestTable(x.Q, math.Inf(-1)), Policy: slices.Clone(x.Policy), Exact: true}
	out.ValueError = worstRounding(out.V)
	if math.IsInf(out.ValueError, 0) {
		return nil, errValueRange
	}
	return out, nil
}

func nearest(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}

func nearestAll(x []*big.Rat) []float64 {
	return tabulate(len(x), func(i int) float64 { return nearest(x[i]) })
}

func nearestTable(x [][]*big.Rat, forNil float64) [][]float64 {
	if x == nil {
		return nil
	}
	return tabulate(len(x), func(s int) []float64 {
		return tabulate(len(x[s]), func(a int) float64 {
			if x[s][a] == nil {
				return forNil
			}
			return nearest(x[s][a])
		})
	})
}

func worstRounding(x []float64) float64 { return roundingError(max(slices.Max(x), -slices.Min(x))) }
