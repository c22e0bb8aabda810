package invariants

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/internal/choose"
)

// Lemma 11. If the noise ε is 1-subgaussian given the past, then with probability
// 1 - δ, at every step and in the norm of Λ_t⁻¹:
//
//	‖Σ φε‖² ≤ 2·ln(√(det Λ_t/det Λ_0)/δ)
var lemma11 = claim{
	id:         "lemma-11",
	statement:  "a sum of noise times vectors stays small",
	group:      TrueAsPrinted,
	proof:      "lemma_11",
	proofLimit: "for bounded noise only",
	cases: []*generator{{name: "lemma-11", try: func(f *finding, t *trial) error {
		randomProcess(t.dice, choose.Between(t.dice, 2, 4)).check(f)
		return nil
	}}},
}

// A process is the input of Lemmas 8 and 11.
type process struct {
	d, steps int
	lambda   float64
	// direction returns φ_t from the sum so far, and noise returns ε_t.
	direction func(sum []float64) []float64
	noise     func() float64
}

func randomProcess(dice Dice, d int) process {
	random := choose.Random(choose.Seed(dice))
	alongTheSum := func(sum []float64) []float64 {
		if length := floats.Norm(sum, 2); length > 0 {
			return floats.ScaleTo(make([]float64, d), 1/length, sum)
		}
		return onSphere(random, d)
	}
	atRandom := func([]float64) []float64 { return inBall(random, d, 3) }
	coin := func() float64 { return float64(2*random.IntN(2) - 1) }
	return process{
		d: d, steps: choose.Between(dice, 1, 400), lambda: choose.OneOf(dice, 1, 0.25, 10),
		direction: choose.OneOf(dice, alongTheSum, atRandom), noise: choose.OneOf(dice, coin, random.NormFloat64),
	}
}

func (p process) check(f *finding) {
	gram, sum, worst := newRidge(p.d, p.lambda), make([]float64, p.d), 0.0
	for range p.steps {
		phi := p.direction(sum)
		floats.AddScaled(sum, p.noise(), phi)
		gram.grow(mat.NewVecDense(p.d, phi))
		worst = max(worst, ratio(gram.leverage(mat.NewVecDense(p.d, sum)), gram.logDet-2*math.Log(delta)))
	}
	f.byChance("‖Σ φε‖² ≤ its bound", worst)
}
