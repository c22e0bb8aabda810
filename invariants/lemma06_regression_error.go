package invariants

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Lemma 6, with the explicit β. With probability 1 - δ, for every V of span H and at
// every step, ‖w - w*‖ ≤ β in the norm of Λ. So |⟨φ, w - w*⟩| ≤ β‖φ‖ for every φ.
// Premise: ‖w*‖ ≤ H√d, which Lemma 12 gives where μ ≥ 0.
var lemma6 = claim{
	id:        "lemma-6",
	statement: "Algorithm 2's bonus covers the error of its regression",
	group:     TrueAsPrinted,
	differs:   "with the explicit β, which grows with S",
	proof:     "lemma_6",
	cases:     []*generator{regressionCases("lemma-6", checkLemma6)},
}

func checkLemma6(f *finding, data regressionData) {
	var star mat.Dense // w* for each V
	star.Mul(data.measures(), data.class)
	for j := range star.RawMatrix().Cols {
		if mat.Norm(star.ColView(j), 2) > math.Sqrt(float64(data.Dim))*(1+massSlack) {
			f.skip("‖w*‖ is above H√d, as a signed μ allows (see Lemma 12)")
			return
		}
	}
	star.Scale(-data.params.Lambda, &star) // Λ(w - w*) is the sum of the noise, less λw*
	worst := 0.0
	for _, err := range data.worstErrors(&star) {
		worst = max(worst, ratio(err, data.params.Beta))
	}
	f.byChance("‖w - w*‖ ≤ β", worst)
}
