package invariants

import (
	"math"
	"math/rand/v2"

	"github.com/spanclip/spanclip/internal/choose"
)

// Lemma 14. Take a class of functions of span at most H, with an ε-cover of N_ε
// members. With probability 1 - δ, for each V in it, at every step n and in the
// norm of Λ_n⁻¹:
//
//	‖Σ φ·(V(s') - PV)‖² ≤ 4H²·(d/2·ln(1 + n/λ) + ln(N_ε/δ)) + 8n²ε²/λ
//
// That gives away a factor of 8 against Lemma 11, so this check is a loose one.
var lemma14 = claim{
	id:         "lemma-14",
	statement:  "Lemma 11's bound, for a whole class of functions at once",
	group:      TrueAsPrinted,
	proof:      "lemma_14",
	proofLimit: "for the next states of a linear MDP only",
	cases: []*generator{
		regressionCases("lemma-14", checkLemma14OnFiniteClass),
		{name: "lemma-14 near one function", ownModels: true, try: tryLemma14NearOneFunction},
	},
}

// A coveredClass is what the bound needs to know of a class.
type coveredClass struct {
	span, eps float64
	coverSize int
}

func (c coveredClass) lemma14Bound(d, steps int, lambda float64) float64 {
	n := float64(steps)
	return 4*c.span*c.span*(float64(d)/2*math.Log1p(n/lambda)+math.Log(float64(c.coverSize)/delta)) + 8*n*n*c.eps*c.eps/lambda
}

// checkLemma14OnFiniteClass takes the class as its own cover, with ε = 0.
func checkLemma14OnFiniteClass(f *finding, data regressionData) {
	class, worst := coveredClass{span: data.params.H, coverSize: data.class.RawMatrix().Cols}, 0.0
	for n, err := range data.worstErrors(nil) {
		worst = max(worst, ratio(err*err, class.lemma14Bound(data.Dim, n, data.params.Lambda)))
	}
	f.byChance("the norm at ε=0 on corners ≤ its bound", worst)
}

// tryLemma14NearOneFunction takes all functions within ε of one, which covers them
// alone. That is where each of the two terms of the bound is nearest to tight: the
// first at ε = 0, and the second where ε and λ are large.
func tryLemma14NearOneFunction(f *finding, t *trial) error {
	random := choose.Random(choose.Seed(t.dice))
	f.byChance("the norm at ε=0 ≤ its bound", lemma14NearOneFunction(random, 0, choose.OneOf(t.dice, 4.0, 8), 200))
	f.byChance("the norm at ε>0 ≤ its bound", lemma14NearOneFunction(random, choose.OneOf(t.dice, 0.5, 0.25), choose.OneOf(t.dice, 4000.0, 400), 400))
	f.drawOnly = true
	return nil
}

// lemma14NearOneFunction returns the worst ratio of the two sides, for d = 1, φ = 1,
// H = 1 and next states that are uniform among many. The centre of the class is ε at
// even states and 1 - ε at odd ones. The worst member is ε higher at the states
// seen, and ε lower elsewhere.
func lemma14NearOneFunction(random *rand.Rand, eps, lambda float64, steps int) (worst float64) {
	const states = 10_000
	class, seen, centreNoise := coveredClass{span: 1, eps: eps, coverSize: 1}, map[int]bool{}, 0.0
	for n := 1; n <= steps; n++ {
		next := random.IntN(states)
		seen[next], centreNoise = true, centreNoise+(1-2*eps)*(float64(next%2)-0.5)
		sum := math.Abs(centreNoise) + float64(n)*2*eps*(1-float64(len(seen))/states)
		worst = max(worst, ratio(sum*sum/(lambda+float64(n)), class.lemma14Bound(1, n, lambda)))
	}
	return worst
}
