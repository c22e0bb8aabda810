package reference

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// The proofs about this package take three of its functions on trust: see
// spec/proofs/source/Primitives.v. These tests hold them to what that file says.

func TestTimesSolvesTheSystem(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 2))
	draw := func(d int) (x []float64, exact []*big.Rat) {
		for range d {
			n := random.Int64N(17) - 8
			x, exact = append(x, float64(n)/16), append(exact, big.NewRat(n, 16))
		}
		return x, exact
	}
	for range 100 {
		d := 2 + random.IntN(4)
		Λ := scaledIdentity(d, 0.25+random.Float64())
		for range random.IntN(12) {
			_, φ := draw(d)
			Λ = Λ.plusOuter(φ)
		}
		Λinv, err := Λ.inverse()
		if err != nil {
			t.Fatal(err)
		}
		x, exact := draw(d)
		y := Λinv.times(x)
		for i, row := range Λ {
			residual := new(big.Rat).Neg(exact[i])
			for j := range row {
				residual.Add(residual, new(big.Rat).Mul(row[j], new(big.Rat).SetFloat64(y[j])))
			}
			// Λ's eigenvalues lie from 1/4 to 15, so this is some hundred roundings.
			if r, _ := residual.Float64(); math.Abs(r) > 1e-12 {
				t.Fatalf("Λ = %v, x = %v: row %d of Λ·times(x) - x is %g", Λ, x, i, r)
			}
			if written, _ := exact[i].Float64(); x[i] != written {
				t.Fatalf("times changed its argument to %v", x)
			}
		}
	}
}

func TestCheckFiniteRefusesOnlyNearOverflow(t *testing.T) {
	for x := 1e-300; x < 1e150; x *= 7 {
		if err := checkFinite(3, []float64{0, x, -x}); err != nil {
			t.Fatalf("±%g is refused: %v", x, err)
		}
	}
	for _, x := range []float64{2e150, -2e150, math.Inf(1), math.NaN()} {
		if err := checkFinite(3, []float64{0, x}); !errors.Is(err, spec.ErrNumerical) {
			t.Errorf("%g: got %v, want a numerical failure", x, err)
		}
	}
}
