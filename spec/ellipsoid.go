package spec

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// maxEllipsoidWork bounds (pairs + d)·d³, which tracks the cost of an exact
	// change of basis: d² products for a vector, of numbers with about 17·d digits.
	maxEllipsoidWork = 2e9
	// ellipsoidGap is the share by which a squared norm may pass its bound.
	ellipsoidGap = 1e-10
	// maxEllipsoidRounds ends a search that rounding keeps from closing the gap.
	maxEllipsoidRounds = 2000
)

// ellipsoidBasis returns B = L⁻¹, where LLᵀ = M = Σ uᵢφᵢφᵢᵀ and the distribution
// u maximizes det M. Then every ‖Bφ‖² is at most d (Kiefer and Wolfowitz). And
// if |⟨φ,w⟩| ≤ 1 for all φ, then ‖B⁻ᵀw‖² = Σ uᵢ⟨φᵢ,w⟩² ≤ 1. Dividing B by √d
// therefore gives the paper's bounds.
func ellipsoidBasis(features, weights [][]float64) (*Basis, error) {
	d := len(features[0])
	if work := float64(len(features)+d) * math.Pow(float64(d), 3); work > maxEllipsoidWork {
		return nil, fmt.Errorf("scaling the coordinates does not meet the bounds, and a full change of basis would take %.2g operations; the limit is %.2g", work, maxEllipsoidWork)
	}
	points := mat.NewDense(len(features)+d, d, slices.Concat(slices.Concat(features...), make([]float64, d*d)))
	// The features may span less than the whole space. Add a point on each axis,
	// short enough that |⟨point,w⟩| ≤ 1 holds for it too.
	for j := range d {
		length := mat.Norm(points.ColView(j), math.Inf(1))
		if length == 0 {
			length = 1
		}
		for _, w := range weights {
			length = min(length, 1/math.Abs(w[j]))
		}
		points.Set(len(features)+j, j, length/float64(100*d))
	}
	n, _ := points.Dims()
	u := slices.Repeat([]float64{1 / float64(n)}, n)
	for round := 0; ; round++ {
		B, ok := whitening(points, u)
		if !ok {
			return nil, errIllConditioned
		}
		var whitened mat.Dense
		whitened.Mul(points, B.T())
		if round == maxEllipsoidRounds || improveDesign(&whitened, u) {
			basis := &Basis{}
			for i := range d {
				row := mat.Row(nil, i, B)
				basis.Diagonal, basis.Below = append(basis.Diagonal, row[i]), append(basis.Below, row[:i])
			}
			return basis, nil
		}
	}
}

// whitening returns the lower triangular B with B·M·Bᵀ = I. It factors the
// points and not M, which would square their condition number.
func whitening(points *mat.Dense, u []float64) (*mat.TriDense, bool) {
	_, d := points.Dims()
	var rows []float64
	for i, weight := range u {
		if weight > 0 {
			for _, x := range points.RawRowView(i) {
				rows = append(rows, math.Sqrt(weight)*x)
			}
		}
	}
	if len(rows) < d*d {
		return nil, false
	}
	var qr mat.QR
	var r mat.Dense
	qr.Factorize(mat.NewDense(len(rows)/d, d, rows))
	qr.RTo(&r)
	B := mat.NewTriDense(d, mat.Lower, nil)
	for i := range d { // forward substitution in Rᵀ·B = I
		for j := range i + 1 {
			x := 0.0
			if i == j {
				x = 1
			}
			for k := j; k < i; k++ {
				x -= r.At(k, i) * B.At(k, j)
			}
			x /= r.At(i, i)
			if !finite(x) {
				return nil, false
			}
			B.SetTri(i, j, x)
		}
	}
	return B, true
}

// improveDesign raises det M by exchange steps, each of which moves weight from
// the point of least leverage φᵀM⁻¹φ to the point of greatest. The points come in
// coordinates where M = I. It reports whether u was already optimal.
func improveDesign(points *mat.Dense, u []float64) (optimal bool) {
	n, d := points.Dims()
	inverse := mat.NewSymDense(d, nil)
	for j := range d {
		inverse.SetSym(j, j, 1)
	}
	leverage := make([]float64, n)
	for i := range leverage {
		leverage[i] = mat.Dot(points.RowView(i), points.RowView(i))
	}
	var direction, products mat.VecDense
	addWeight := func(i int, step float64) { // by the Sherman-Morrison formula
		direction.MulVec(inverse, points.RowView(i))
		products.MulVec(points, &direction)
		factor := step / (1 + step*leverage[i])
		inverse.SymRankOne(inverse, -factor, &direction)
		for k, p := range products.RawVector().Data {
			leverage[k] -= factor * p * p
		}
		u[i] += step
	}
	for step := range 20 * d {
		most, least := slices.Index(leverage, slices.Max(leverage)), -1
		if most < 0 || leverage[most] <= float64(d)*(1+ellipsoidGap) {
			return step == 0
		}
		for i, weight := range u {
			if weight > 0 && (least < 0 || leverage[i] < leverage[least]) {
				least = i
			}
		}
		cross := mat.Inner(points.RowView(most), inverse, points.RowView(least))
		shift := u[least]
		if curvature := leverage[most]*leverage[least] - cross*cross; curvature > 0 {
			shift = min(shift, (leverage[most]-leverage[least])/(2*curvature))
		}
		addWeight(most, shift)
		addWeight(least, -shift)
	}
	return false
}
