// Package blank is kept apart from package programs, because go vet crashes on it.
package blank

func inParentheses(x int) int {
	(_) = 1
	(_), x = x, 2
	return x
}
