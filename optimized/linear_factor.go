package optimized

import (
	"math"

	"github.com/spanclip/spanclip/optimized/internal/kernel"
)

// A factor holds the Gram matrix as Λ̄ = RᵀR, with R upper triangular, and never
// forms Λ̄. Its rounding error then grows as the square root of the condition
// number, which matters when features are rank-deficient and t/λ is large. At worst
// it is about 10⁻¹⁶·√(t/λ).
type factor struct {
	kernels     kernel.Set
	dim, stride int
	r           []float64
	pivots      []float64 // R's diagonal when the episode began

	pending []float64 // rows x that wait to be added as xxᵀ
	column  []float64
	sum     []float64

	whiten, unwhiten skyline // W = R⁻ᵀ and Wᵀ when the episode began: Λ_k⁻¹ = WᵀW
}

func newFactor(b backend, dim int, lambda float64) *factor {
	kernels, stride := b.Set, kernel.Pad(dim)
	f := &factor{
		kernels: kernels, dim: dim, stride: stride,
		r:        make([]float64, dim*stride),
		pivots:   make([]float64, dim),
		pending:  make([]float64, 0, b.FactorBatch*stride),
		column:   make([]float64, max(b.FactorBatch, dim)),
		sum:      make([]float64, stride),
		whiten:   newSkyline(kernels, dim),
		unwhiten: newSkyline(kernels, dim),
	}
	for j := range dim {
		f.r[j*stride+j] = math.Sqrt(lambda)
	}
	f.freeze()
	return f
}

// nextRow returns a zero row x for the caller to fill. Λ̄ gains xxᵀ.
func (f *factor) nextRow() []float64 {
	if len(f.pending) == cap(f.pending) {
		f.fold()
	}
	f.pending = f.pending[:len(f.pending)+f.stride]
	row := f.pending[len(f.pending)-f.stride:]
	clear(row)
	return row
}

// fold triangularizes R stacked on the pending rows, with one Householder
// reflection a column.
func (f *factor) fold() {
	column := f.column[:len(f.pending)/f.stride]
	for j := 0; j < f.dim && len(column) > 0; j++ {
		empty := true
		for i := range column {
			column[i] = f.pending[i*f.stride+j]
			empty = empty && column[i] == 0
		}
		if empty {
			continue
		}
		from := j - j%kernel.Width
		y, row := f.sum, f.r[j*f.stride:][:f.stride]
		clear(y[from:])
		f.kernels.Combine(y[from:], f.pending[from:], f.stride, column)

		old := row[j]
		row[j] = math.Sqrt(old*old + y[j])
		perPivot, perSum := 1/row[j], -1/(old+row[j])
		clear(y[from : j+1])
		for i := j + 1; i < f.dim; i++ {
			entry := (old*row[i] + y[i]) * perPivot
			row[i], y[i] = entry, (row[i]+entry)*perSum
		}
		f.kernels.Spread(f.pending[from:], f.stride, column, y[from:])
	}
	f.pending = f.pending[:0]
}

// growth returns det Λ̄ / det Λ_k.
func (f *factor) growth() float64 {
	f.fold()
	root := 1.0
	for j, pivot := range f.pivots {
		root *= f.r[j*f.stride+j] / pivot
	}
	return root * root
}

// freeze makes the present Λ̄ the new Λ_k.
func (f *factor) freeze() {
	f.fold()
	w := f.unwhiten.rows // row i of W is column i of Wᵀ
	clear(w)
	for i := range f.dim {
		f.pivots[i] = f.r[i*f.stride+i]
		for j := range i {
			f.column[j] = -f.r[j*f.stride+i] / f.pivots[i]
		}
		lo, hi := support(f.column[:i])
		row := w[i*f.stride:][:kernel.Pad(i+1)]
		f.kernels.Combine(row, w[lo*f.stride:], f.stride, f.column[lo:hi])
		row[i] = 1 / f.pivots[i]
		for j := range i + 1 {
			f.whiten.rows[j*f.stride+i] = row[j]
		}
	}
	f.whiten.measure()
	f.unwhiten.measure()
}

// lower returns the lower triangular matrix W, by rows.
func (f *factor) lower() []float64 { return f.unwhiten.rows }

// solve sets dst to Λ_k⁻¹x. It is safe for concurrent use.
func (f *factor) solve(dst, x, scratch []float64) {
	f.whiten.apply(scratch, x)
	f.unwhiten.apply(dst, scratch)
}

// leverage returns xᵀΛ_k⁻¹x.
func (f *factor) leverage(x []float64) float64 {
	f.whiten.apply(f.sum, x)
	return squaredLength(f.sum)
}

// sparseLeverage is leverage, in time d for each entry of x.
func (f *factor) sparseLeverage(x []entry) float64 {
	clear(f.sum)
	for _, e := range x {
		f.column[0] = e.value
		f.kernels.Combine(f.sum, f.whiten.rows[int(e.index)*f.stride:], f.stride, f.column[:1])
	}
	return squaredLength(f.sum)
}

func squaredLength(x []float64) float64 {
	sum := 0.0
	for _, c := range x {
		sum += c * c
	}
	return sum
}
