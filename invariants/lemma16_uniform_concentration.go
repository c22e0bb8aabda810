package invariants

import "math"

// Lemma 16, with the explicit β. With probability 1 - δ, for every V of span H, at
// every step and in the norm of Λ⁻¹:
//
//	‖Σ φ·(V(s') - PV)‖ ≤ β - H√(λd)
var lemma16 = claim{
	id:        "lemma-16",
	statement: "the regression's noise is small for every V at once",
	group:     TrueAsPrinted,
	differs:   "with the explicit β, which grows with S",
	proof:     "lemma_16",
	cases:     []*generator{regressionCases("lemma-16", checkLemma16)},
}

func checkLemma16(f *finding, data regressionData) {
	bound, worst := data.params.Beta-data.params.H*math.Sqrt(data.params.Lambda*float64(data.Dim)), 0.0
	for _, err := range data.worstErrors(nil) {
		worst = max(worst, ratio(err, bound))
	}
	f.byChance("the norm ≤ β - H√(λd)", worst)
}
