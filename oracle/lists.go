package oracle

import "github.com/spanclip/spanclip/spec"

func tabulate[T any](n int, f func(int) T) []T {
	xs := make([]T, n)
	for i := range xs {
		xs[i] = f(i)
	}
	return xs
}

// pick returns the entries of x at the given indices.
func pick[T any](x []T, indices []int) []T {
	return tabulate(len(indices), func(i int) T { return x[indices[i]] })
}

// byPair lays out a value for each row as [s][a].
func byPair[T any](m *spec.MDP, unavailable T, value func(s, row int) T) [][]T {
	A, row := m.Actions(), 0
	flat := filled(m.States()*A, unavailable)
	return tabulate(m.States(), func(s int) []T {
		for _, a := range m.Available(s) {
			flat[s*A+a] = value(s, row)
			row++
		}
		return flat[s*A : (s+1)*A : (s+1)*A]
	})
}

func filled[T any](n int, x T) []T {
	xs := make([]T, n)
	for i := range xs {
		xs[i] = x
	}
	return xs
}
