package invariants

import (
	"fmt"
	"math/big"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/rat"
)

// vectors are the input of Lemmas 13 and 18 to 20, which are checked in rationals.
// Those checks do not test their premises. The generator meets them, and the tests
// break them to see the checks fail.
type vectors struct {
	d      int
	lambda *big.Rat
	xs     [][]*big.Rat // of norm at most 1
}

func (v vectors) String() string {
	return fmt.Sprintf("with λ = %s and vectors %v", v.lambda.RatString(), v.xs)
}

// gram returns λI + Σ xxᵀ over the first n vectors.
func (v vectors) gram(n int) rat.Matrix { return rat.Gram(v.d, v.lambda, v.xs[:n]) }

// vectorCases returns the generator that draws vectors, some of them repeated.
func vectorCases(name string, check func(*finding, Dice, vectors)) []*generator {
	return []*generator{{name: name, try: func(f *finding, t *trial) error {
		v := vectors{d: choose.Between(t.dice, 1, 4), lambda: choose.OneOf(t.dice, rat.Int(1), rat.Frac(1, 1000), rat.Frac(1, 3), rat.Int(5))}
		for range choose.Between(t.dice, 1, 10) {
			if len(v.xs) > 0 && t.dice.IntN(3) == 2 {
				v.xs = append(v.xs, choose.OneOf(t.dice, v.xs...))
			} else {
				v.xs = append(v.xs, randomVector(t.dice, v.d))
			}
		}
		check(f, t.dice, v)
		return nil
	}}}
}

// randomVector returns a vector in the unit ball, often on its edge.
func randomVector(dice Dice, d int) []*big.Rat {
	x, scale := rat.Zeros(d), 1
	for j := range x {
		x[j] = rat.Int(choose.Signed(dice, 4))
	}
	for rat.Int(scale*scale).Cmp(rat.Dot(x, x)) < 0 {
		scale++
	}
	for j := range x {
		x[j] = rat.Quo(x[j], rat.Int(scale))
	}
	return x
}

func onSphere(random *rand.Rand, d int) []float64 {
	x := make([]float64, d)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	floats.Scale(1/floats.Norm(x, 2), x)
	return x
}

// inBall returns a point of a ball, half of the time just inside its edge.
func inBall(random *rand.Rand, d int, radius float64) []float64 {
	x := onSphere(random, d)
	floats.Scale(radius*min(2*random.Float64(), 1-1e-9), x)
	return x
}
