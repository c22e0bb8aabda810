package reference

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/spec"
)

// A gram is a positive definite matrix of exact rationals. No method changes it.
type gram [][]*big.Rat

// scaledIdentity returns λI.
func scaledIdentity(d int, λ float64) gram {
	Λ := make(gram, d)
	for i := range d {
		Λ[i] = scaledUnit(d, i, spec.Float(λ).Rat())
	}
	return Λ
}

// scaledUnit returns d zeros, but with c at i.
func scaledUnit(d, i int, c *big.Rat) []*big.Rat {
	x := slices.Repeat([]*big.Rat{new(big.Rat)}, d)
	x[i] = c
	return x
}

// plusOuter returns Λ + φφᵀ.
func (Λ gram) plusOuter(φ []*big.Rat) gram {
	sum := make(gram, len(Λ))
	for i := range Λ {
		sum[i] = plusMultiple(Λ[i], φ[i], φ)
	}
	return sum
}

// det returns the determinant, by Gaussian elimination from the last row up. A
// positive definite matrix needs no pivoting.
func (Λ gram) det() *big.Rat {
	d, rows, det := len(Λ), slices.Clone(Λ), big.NewRat(1, 1)
	for j := d - 1; j >= 0; j-- {
		det = new(big.Rat).Mul(det, rows[j][j])
		for i := range j {
			ratio := new(big.Rat).Quo(rows[i][j], rows[j][j])
			rows[i] = plusMultiple(rows[i], new(big.Rat).Neg(ratio), rows[j])
		}
	}
	return det
}

// plusMultiple returns x + c·y.
func plusMultiple(x []*big.Rat, c *big.Rat, y []*big.Rat) []*big.Rat {
	if c.Sign() == 0 {
		return x
	}
	sum := make([]*big.Rat, len(x))
	for i := range x {
		sum[i] = new(big.Rat).Add(x[i], new(big.Rat).Mul(c, y[i]))
	}
	return sum
}

func twice(x *big.Rat) *big.Rat { return new(big.Rat).Add(x, x) }

func less(x, y *big.Rat) bool { return x.Cmp(y) < 0 }

// An inverse applies Λ⁻¹ in floating point, by solving a linear system.
type inverse struct {
	cholesky *mat.Cholesky
}

func (Λ gram) inverse() (inverse, error) {
	rounded := mat.NewSymDense(len(Λ), nil)
	for i := range Λ {
		for j := range Λ {
			x, _ := Λ[i][j].Float64()
			rounded.SetSym(i, j, x)
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(rounded) || cholesky.Cond() > mat.ConditionTolerance {
		return inverse{}, fmt.Errorf("%w: the Gram matrix is singular in floating point; raise lambda", spec.ErrNumerical)
	}
	return inverse{&cholesky}, nil
}

// times returns Λ⁻¹x.
func (Λinv inverse) times(x []float64) []float64 {
	var y mat.VecDense
	// The only error is a bad condition number, which inverse has ruled out.
	_ = Λinv.cholesky.SolveVecTo(&y, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

// norm returns √(xᵀΛ⁻¹x).
func (Λinv inverse) norm(x []float64) float64 {
	return math.Sqrt(dot(x, Λinv.times(x)))
}
