package invariants

import (
	"fmt"
	"math/big"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/rat"
)

// Lemma 13. The ridge regression of n targets in [0,B] has ‖w‖ ≤ B√(dn/λ). It is
// checked for B = 1.
var lemma13 = claim{
	id:        "lemma-13",
	statement: "ridge weights have norm at most B√(dn/λ)",
	group:     TrueAsPrinted,
	proof:     "lemma_13",
	cases: vectorCases("lemma-13", func(f *finding, dice Dice, v vectors) {
		targets := make([]*big.Rat, len(v.xs))
		for i := range targets {
			targets[i] = choose.OneOf(dice, rat.Int(1), rat.Int(0), rat.Frac(1, 2))
		}
		checkLemma13(f, v, targets)
	}),
}

func checkLemma13(f *finding, v vectors, targets []*big.Rat) {
	f.inputs = func() string { return fmt.Sprintf("%v and targets %v", v, targets) }
	sum := rat.Zeros(v.d)
	for i, x := range v.xs {
		for j := range sum {
			sum[j] = rat.Add(sum[j], rat.Mul(x[j], targets[i]))
		}
	}
	w := v.gram(len(v.xs)).Solve(sum)
	f.exactlyBounded("‖w‖²", rat.Dot(w, w), "B²dn/λ", rat.Quo(rat.Int(v.d*len(v.xs)), v.lambda))
}
