package optimized

import "slices"

// diagonalRegression is the regression for features with at most one nonzero,
// such as one-hot ones. The Gram matrix is then diagonal, and M is as sparse
// as the transitions.
type diagonalRegression struct {
	features *sparseFeatures
	gamma    float64
	gram     []float64 // the diagonal of Λ̄
	frozen   []float64 // the diagonal of Λ_k
	moments  [][]entry // by coordinate, over next states

	start  []int   // coordinate j has solved[start[j]:start[j+1]]
	solved []entry // γΛ_k⁻¹M
}

func newDiagonalRegression(features *sparseFeatures, dim int, gamma, lambda float64) *diagonalRegression {
	gram := slices.Repeat([]float64{lambda}, dim)
	return &diagonalRegression{
		features: features, gamma: gamma, gram: gram, frozen: slices.Clone(gram),
		moments: make([][]entry, dim), start: make([]int, dim+1),
	}
}

func (r *diagonalRegression) visit(pair int, n float64) {
	for _, e := range r.features.of(pair) {
		r.gram[e.index] += n * e.value * e.value
	}
}

func (r *diagonalRegression) growth() float64 {
	ratio := 1.0
	for j, frozen := range r.frozen {
		if r.gram[j] != frozen {
			ratio *= r.gram[j] / frozen
		}
	}
	return ratio
}

func (r *diagonalRegression) record(transitions []transition) {
	for _, m := range transitions {
		for _, e := range r.features.of(int(m.pair)) {
			r.moments[e.index] = addEntry(r.moments[e.index], int(m.next), float64(m.count)*e.value)
		}
	}
}

func (r *diagonalRegression) freeze(leverage []float64) {
	copy(r.frozen, r.gram)
	for pair := range leverage {
		for _, e := range r.features.of(pair) {
			leverage[pair] = e.value * e.value / r.frozen[e.index]
		}
	}
	r.solved = r.solved[:0]
	for j, moment := range r.moments {
		for _, e := range moment {
			r.solved = append(r.solved, entry{e.index, r.gamma * e.value / r.frozen[j]})
		}
		r.start[j+1] = len(r.solved)
	}
}

func (r *diagonalRegression) frozenStates() int { return len(r.features.base) / r.features.actions }

func (r *diagonalRegression) weights(w, targets []float64) {
	start, solved := r.start, r.solved
	for j := range w {
		w[j] = sparseDot(0, solved[start[j]:start[j+1]], targets)
	}
}
