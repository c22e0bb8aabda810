package oracle

import "github.com/spanclip/spanclip/spec"

// A number is an immutable floating-point number, rounded to nearest. The
// certified solver is written once for both kinds: double and wide.
type number[T any] interface {
	add(T) T
	sub(T) T
	mul(T) T
	quo(T) T
	neg() T
	abs() T
	less(T) bool
	finite() bool
	float() float64
	// of and read return a number with the receiver's precision.
	of(float64) T
	read(spec.Number) T
	// drift returns the sum of p[k]·(h[next[k]] - receiver). If next is nil, it
	// stands for 0, 1, 2 and so on. No term passes through more than 56 roundings.
	drift(p []T, next []int32, h []T) T
	// driftSize is the sum of the absolute values of those terms, added in any order.
	driftSize(p []T, next []int32, h []T) T
	// scatter adds receiver·p[k] to sums[next[k]]. Here too next may be nil.
	scatter(p []T, next []int32, sums []T)
	// addAll adds the terms to the receiver, in order.
	addAll(terms []T) T
	// move adds receiver·(step[s] - step[0]) to each h[s].
	move(h, step []T)
}

// leafTerms is the longest sum that is added up in order. Longer ones are
// halved, so that no term of a sum passes through more than 32+24 roundings.
const leafTerms = 32

func total[T number[T]](x []T) T {
	if len(x) > leafTerms {
		return total(x[:len(x)/2]).add(total(x[len(x)/2:]))
	}
	return x[0].addAll(x[1:])
}

// normalize scales x to sum to 1, and returns what it summed to.
func normalize[T number[T]](x []T) T {
	sum := total(x)
	for i := range x {
		x[i] = x[i].quo(sum)
	}
	return sum
}

func larger[T number[T]](x, y T) T {
	if x.less(y) {
		return y
	}
	return x
}

func smaller[T number[T]](x, y T) T {
	if y.less(x) {
		return y
	}
	return x
}

func narrow[T number[T]](x []T) []float64 {
	return tabulate(len(x), func(i int) float64 { return x[i].float() })
}
