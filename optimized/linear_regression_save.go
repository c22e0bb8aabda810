package optimized

import (
	"math"

	"github.com/spanclip/spanclip/optimized/internal/snapshot"
)

// largestSaved bounds each statistic in a snapshot. No run comes near it, since
// no parameter is above 1e100, and a product of two is still finite.
const largestSaved = 1e150

// smallestPivot is below any diagonal entry of Λ or of its factor: λ ≥ 1e-12.
const smallestPivot = 1e-13

func writeEntries(w *snapshot.Writer, entries []entry) {
	w.Int(len(entries))
	for _, e := range entries {
		w.Int(int(e.index))
		w.Float(e.value)
	}
}

// readEntries reads a sparse vector of the given length, with values from lo to hi.
func readEntries(r *snapshot.Reader, length int, lo, hi float64) []entry {
	const entryBytes = 1 + 8
	entries, next := make([]entry, r.Len("the length of a row", length, entryBytes)), 0
	for i := range entries {
		index := r.Int("an index in a row", next, length-1)
		entries[i], next = entry{int32(index), r.Float("an entry of a row", lo, hi)}, index+1
	}
	return entries
}

func (r *diagonalRegression) save(w *snapshot.Writer) {
	for j, moment := range r.moments {
		w.Float(r.frozen[j], r.gram[j])
		writeEntries(w, moment)
		writeEntries(w, r.solved[r.start[j]:r.start[j+1]])
	}
}

func (r *diagonalRegression) load(in *snapshot.Reader) {
	states := r.frozenStates()
	r.solved = r.solved[:0]
	for j := range r.moments {
		r.frozen[j] = in.Float("an entry of Λ_k", smallestPivot, largestSaved)
		r.gram[j] = in.Float("an entry of Λ", r.frozen[j], largestSaved)
		r.moments[j] = readEntries(in, states, -largestSaved, largestSaved)
		r.solved = append(r.solved, readEntries(in, states, -largestSaved, largestSaved)...)
		r.start[j+1] = len(r.solved)
	}
}

// save leaves out the padding, so that the format does not depend on the kernels.
// It includes solved, since the moments have moved on since that was computed.
func (r *fullRegression) save(w *snapshot.Writer) {
	r.factor.save(w)
	dim := r.factor.dim
	w.Int(r.frozenStates())
	for _, rows := range [][]float64{r.moments, r.solved} {
		for at := 0; at < len(rows); at += r.stride {
			w.Float(rows[at : at+dim]...)
		}
	}
}

func (r *fullRegression) load(in *snapshot.Reader) {
	r.factor.load(in)
	r.solved = make([]float64, r.stride*in.Int("the number of states planned for", 0, r.states))
	r.partial = extend(r.partial, ceilDiv(r.states, r.rowChunk())*r.stride)
	for _, rows := range [][]float64{r.moments, r.solved} {
		for at := 0; at < len(rows); at += r.stride {
			in.Floats("a moment", rows[at:at+r.factor.dim], -largestSaved, largestSaved)
		}
	}
}

// save writes the triangles of R and W. No row may be pending, and none is after
// growth or freeze.
func (f *factor) save(w *snapshot.Writer) {
	for i := range f.dim {
		w.Float(f.pivots[i])
		w.Float(f.r[i*f.stride:][i:f.dim]...)
		w.Float(f.lower()[i*f.stride:][:i+1]...)
	}
}

func (f *factor) load(r *snapshot.Reader) {
	largest := math.Sqrt(largestSaved)
	for i := range f.dim {
		upper, lower := f.r[i*f.stride:][:f.dim], f.lower()[i*f.stride:][:i+1]
		f.pivots[i] = r.Float("a pivot of Λ_k", smallestPivot, largest)
		upper[i] = r.Float("a pivot of Λ", smallestPivot, largest)
		r.Floats("an entry of the factor of Λ", upper[i+1:], -largest, largest)
		r.Floats("an entry of the factor of Λ_k⁻¹", lower, -largest, largest)
		for j, x := range lower {
			f.whiten.rows[j*f.stride+i] = x
		}
	}
	f.whiten.measure()
	f.unwhiten.measure()
}
