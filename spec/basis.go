package spec

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/spec/internal/exact"
)

// A Basis is a change of coordinates: φ becomes Bφ, and μ and θ become B⁻ᵀμ
// and B⁻ᵀθ, so that every inner product stays the same.
type Basis struct {
	// Diagonal holds the diagonal of B.
	Diagonal []float64
	// Below holds the rest of each row of B, left of the diagonal. It is nil if
	// B only scales each coordinate.
	Below [][]float64
}

// chooseBasis returns the first of three bases that meets the bounds: one scale for
// all coordinates, a scale for each, and the ellipsoid's.
func chooseBasis(features, weights [][]float64, mass []float64) (*Basis, error) {
	uniform := &Basis{Diagonal: slices.Repeat([]float64{1}, len(mass))}
	if uniform.fit(features, weights) {
		return uniform, nil
	}
	// Scaling by μ(S) puts features that are not negative on the simplex.
	byMass := &Basis{Diagonal: slices.Clone(mass)}
	if slices.Min(mass) > 0 && byMass.fit(features, weights) {
		return byMass, nil
	}
	basis, err := ellipsoidBasis(features, weights)
	if err != nil {
		return nil, err
	}
	basis.fit(features, weights) // NewLinear checks the result
	return basis, nil
}

var errIllConditioned = errors.New("the factors differ too much in size to change their basis in floating point")

// fit scales B so that the longest feature has norm 1. It reports whether each
// of the weights, such as θ, then has norm at most √d.
func (b *Basis) fit(features, weights [][]float64) bool {
	longest := 0.0
	for _, phi := range features {
		length := 0.0
		for i, x := range phi {
			x *= b.Diagonal[i]
			for j, entry := range b.left(i) {
				x += entry * phi[j]
			}
			length = math.Hypot(length, x)
		}
		longest = max(longest, length)
	}
	for i := range b.Diagonal {
		b.Diagonal[i] /= longest
		for j := range b.left(i) {
			b.Below[i][j] /= longest
		}
	}
	for _, w := range weights {
		w, square := slices.Clone(w), 0.0
		for i := range slices.Backward(w) {
			w[i] /= b.Diagonal[i]
			for j, entry := range b.left(i) {
				w[j] -= entry * w[i]
			}
			square += w[i] * w[i]
		}
		if !(square <= float64(len(w))*(1+1e-12)) { // allow for rounding where the bound is met exactly
			return false
		}
	}
	return true
}

// left returns the part of row i that is left of the diagonal.
func (b *Basis) left(i int) []float64 {
	if b.Below == nil {
		return nil
	}
	return b.Below[i]
}

func (b *Basis) invertible() bool {
	entries := slices.Concat(slices.Concat(b.Below...), b.Diagonal)
	return !slices.Contains(b.Diagonal, 0) && firstNonFinite(Floats(entries...)) < 0
}

// apply changes the basis in exact arithmetic.
func (b *Basis) apply(l *Linear) Linear {
	changed := Linear{Features: make([][][]Number, len(l.Features)), Mu: make([][]Number, len(l.Mu))}
	for s, features := range l.Features {
		changed.Features[s] = make([][]Number, len(features))
		for a, phi := range features {
			for i, x := range phi {
				var sum exact.Sum
				sum.AddProduct(x.exact(), Float(b.Diagonal[i]).exact())
				for j, entry := range b.left(i) {
					sum.AddProduct(phi[j].exact(), Float(entry).exact())
				}
				changed.Features[s][a] = append(changed.Features[s][a], Rat(sum.Rat()))
			}
		}
	}
	changed.Theta = b.solveTransposed(l.Theta)
	column := make([]Number, len(l.Mu))
	for next := range l.Features {
		for j := range column {
			column[j] = l.Mu[j][next]
		}
		for j, x := range b.solveTransposed(column) {
			changed.Mu[j] = append(changed.Mu[j], x)
		}
	}
	return changed
}

// solveTransposed returns B⁻ᵀw exactly.
func (b *Basis) solveTransposed(w []Number) []Number {
	rest, result := make([]*big.Rat, len(w)), make([]Number, len(w))
	for i := range w {
		rest[i] = w[i].Rat()
	}
	for i, x := range slices.Backward(rest) {
		result[i] = Rat(x.Quo(x, Float(b.Diagonal[i]).Rat()))
		for j, entry := range b.left(i) {
			term := Float(entry).Rat()
			rest[j].Sub(rest[j], term.Mul(term, x))
		}
	}
	return result
}

func floats(x []Number) []float64 {
	result := make([]float64, len(x))
	for i := range x {
		result[i] = x[i].float
	}
	return result
}
