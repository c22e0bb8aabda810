package optimized

import (
	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/optimized/internal/kernel"
	"github.com/spanclip/spanclip/spec"
)

// layOut picks the cheapest representation that a problem's features allow.
func layOut(b backend, problem *spec.Problem, params spec.Params) (featureTable, regression, error) {
	size := problem.Size()
	widest, total := countNonzeros(problem)
	if widest <= 1 {
		features := sparseFeaturesOf(b, problem, total)
		return features, newDiagonalRegression(features, size.Dim, params.Gamma, params.Lambda), nil
	}
	pairs := size.States * size.Actions
	if err := memory.CheckAgent("the S·A·d features", memory.Numbers(pairs, kernel.Pad(size.Dim)), memory.OptimizedCap); err != nil {
		return nil, nil, err
	}
	var features featureTable
	if float64(total) <= b.SparseBelow*float64(pairs*size.Dim) {
		features = sparseFeaturesOf(b, problem, total)
	} else {
		features = denseFeaturesOf(b, problem)
	}
	r := newFullRegression(b, features, size.Dim, params.Gamma, params.Lambda)
	r.resize(size.States)
	return features, r, nil
}

// countNonzeros returns the most nonzeros in one feature, and the number in all.
func countNonzeros(problem *spec.Problem) (widest, total int) {
	for s := range problem.Size().States {
		for _, a := range problem.Available(s) {
			before := total
			problem.Nonzeros(s, a, func(int, spec.Number) { total++ })
			widest = max(widest, total-before)
		}
	}
	return widest, total
}

func sparseFeaturesOf(b backend, problem *spec.Problem, nonzeros int) *sparseFeatures {
	size := problem.Size()
	pairs := size.States * size.Actions
	f := &sparseFeatures{
		backend: b, actions: size.Actions,
		start: make([]int, pairs+1), entries: make([]entry, 0, nonzeros),
		base: make([]float64, pairs), scratch: make([]float64, size.Actions),
	}
	for pair := range pairs {
		problem.Nonzeros(pair/size.Actions, pair%size.Actions, func(j int, x spec.Number) {
			f.entries = append(f.entries, entry{int32(j), x.Float64()})
		})
		f.start[pair+1] = len(f.entries)
	}
	return f
}

func denseFeaturesOf(b backend, problem *spec.Problem) *denseFeatures {
	size := problem.Size()
	f := newDenseFeatures(b, size.States, size.Actions, size.Dim)
	for s := range size.States {
		f.addState()
		for _, a := range problem.Available(s) {
			problem.Nonzeros(s, a, func(j int, x spec.Number) { f.set(s, a, j, x.Float64()) })
		}
	}
	return f
}
