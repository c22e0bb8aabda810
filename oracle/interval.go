package oracle

import "math"

// An interval is the numbers from lo to hi.
type interval[T number[T]] struct{ lo, hi T }

func (i interval[T]) width() T  { return i.hi.sub(i.lo) }
func (i interval[T]) middle() T { return i.lo.add(i.hi).mul(i.lo.of(0.5)) }
func (i interval[T]) size() T   { return larger(i.lo.abs(), i.hi.abs()) }

func (i interval[T]) hull(j interval[T]) interval[T] {
	return interval[T]{smaller(i.lo, j.lo), larger(i.hi, j.hi)}
}

// radius returns a bound on the distance from x to any point of i, with room
// for the roundings of this function and of a few operations on i's ends.
func (i interval[T]) radius(x float64) float64 {
	lo, hi := i.lo.float(), i.hi.float()
	return max(hi-x, x-lo)*(1+0x1p-50) + roundingError(max(math.Abs(lo), math.Abs(hi)))*8
}

// roundingError bounds the error of rounding a number of size x to a float64.
func roundingError(x float64) float64 { return x*0x1p-53 + math.SmallestNonzeroFloat64 }

func extent[T number[T]](x []T) interval[T] {
	all := interval[T]{x[0], x[0]}
	for _, y := range x {
		if y.less(all.lo) {
			all.lo = y
		} else if all.hi.less(y) {
			all.hi = y
		}
	}
	return all
}

func hull[T number[T]](intervals []interval[T]) interval[T] {
	all := intervals[0]
	for _, i := range intervals {
		all = all.hull(i)
	}
	return all
}
