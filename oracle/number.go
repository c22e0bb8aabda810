package oracle

import (
	"math"
	"math/big"

	"github.com/spanclip/spanclip/spec"
)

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
	// driftSize is the sum of the sizes of those terms, added in any order.
	driftSize(p []T, next []int32, h []T) T
	// scatter adds receiver·p[k] to sums[next[k]].
	scatter(p []T, next []int32, sums []T)
	// addAll adds the terms to the receiver, in order.
	addAll(terms []T) T
	// move adds receiver·(step[s] - step[0]) to each h[s].
	move(h, step []T)
}

// A double is a float64.
type double float64

func (x double) add(y double) double     { return x + y }
func (x double) sub(y double) double     { return x - y }
func (x double) mul(y double) double     { return x * y }
func (x double) quo(y double) double     { return x / y }
func (x double) neg() double             { return -x }
func (x double) abs() double             { return double(math.Abs(float64(x))) }
func (x double) less(y double) bool      { return x < y }
func (x double) finite() bool            { return x.abs() <= math.MaxFloat64 }
func (x double) float() float64          { return float64(x) }
func (double) of(y float64) double       { return double(y) }
func (double) read(n spec.Number) double { return double(n.Float64()) }

func (x double) drift(p []double, next []int32, h []double) double {
	switch half := len(p) / 2; {
	case next == nil:
		return x.denseDrift(p, h)
	case len(p) > leafTerms:
		return x.drift(p[:half], next[:half], h) + x.drift(p[half:], next[half:], h)
	}
	return x.shortDrift(p, next, h)
}

// shortDrift is drift for at most leafTerms terms.
func (x double) shortDrift(p []double, next []int32, h []double) (sum double) {
	p = p[:len(next)]
	for k, t := range next {
		sum += p[k] * (h[t] - x)
	}
	return sum
}

// denseDrift keeps four sums, so that each addition need not wait for the last.
func (x double) denseDrift(p, h []double) double {
	if half := len(p) / 2; len(p) > 4*leafTerms {
		return x.denseDrift(p[:half], h) + x.denseDrift(p[half:], h[half:])
	}
	var a, b, c, d double
	k := 0
	for ; k+4 <= len(p); k += 4 {
		p, h := p[k:k+4:k+4], h[k:k+4:k+4]
		a += p[0] * (h[0] - x)
		b += p[1] * (h[1] - x)
		c += p[2] * (h[2] - x)
		d += p[3] * (h[3] - x)
	}
	for ; k < len(p); k++ {
		a += p[k] * (h[k] - x)
	}
	return (a + b) + (c + d)
}

func (x double) driftSize(p []double, next []int32, h []double) (sum double) {
	if next == nil {
		return x.denseDriftSize(p, h)
	}
	for k, t := range next {
		sum += p[k] * (h[t] - x).abs()
	}
	return sum
}

func (x double) denseDriftSize(p, h []double) double {
	var a, b, c, d double
	k := 0
	for ; k+4 <= len(p); k += 4 {
		p, h := p[k:k+4:k+4], h[k:k+4:k+4]
		a += p[0] * (h[0] - x).abs()
		b += p[1] * (h[1] - x).abs()
		c += p[2] * (h[2] - x).abs()
		d += p[3] * (h[3] - x).abs()
	}
	for ; k < len(p); k++ {
		a += p[k] * (h[k] - x).abs()
	}
	return (a + b) + (c + d)
}

func (x double) addAll(terms []double) double {
	for _, y := range terms {
		x += y
	}
	return x
}

func (x double) move(h, step []double) {
	for s := range h {
		h[s] += double(x * (step[s] - step[0])) // no fused multiply-add
	}
}

func (x double) scatter(p []double, next []int32, sums []double) {
	if next == nil {
		sums = sums[:len(p)]
		for k := range p {
			sums[k] += x * p[k]
		}
	}
	for k, t := range next {
		sums[t] += x * p[k]
	}
}

// A wide number has a chosen precision, and in practice neither overflows nor
// underflows.
type wide struct{ f *big.Float }

func newWide(bits uint) wide { return wide{new(big.Float).SetPrec(bits)} }

func (x wide) add(y wide) wide   { return wide{new(big.Float).Add(x.f, y.f)} }
func (x wide) sub(y wide) wide   { return wide{new(big.Float).Sub(x.f, y.f)} }
func (x wide) mul(y wide) wide   { return wide{new(big.Float).Mul(x.f, y.f)} }
func (x wide) quo(y wide) wide   { return wide{new(big.Float).Quo(x.f, y.f)} }
func (x wide) neg() wide         { return wide{new(big.Float).Neg(x.f)} }
func (x wide) abs() wide         { return wide{new(big.Float).Abs(x.f)} }
func (x wide) less(y wide) bool  { return x.f.Cmp(y.f) < 0 }
func (x wide) finite() bool      { return true }
func (x wide) of(y float64) wide { return wide{newWide(x.f.Prec()).f.SetFloat64(y)} }

func (x wide) read(n spec.Number) wide { return x.round(n.Rat()) }
func (x wide) round(r *big.Rat) wide   { return wide{newWide(x.f.Prec()).f.SetRat(r)} }

func (x wide) float() float64 {
	f, _ := x.f.Float64()
	return f
}

func (x wide) drift(p []wide, next []int32, h []wide) wide {
	if half := len(p) / 2; len(p) > leafTerms && next == nil {
		return x.drift(p[:half], nil, h).add(x.drift(p[half:], nil, h[half:]))
	} else if len(p) > leafTerms {
		return x.drift(p[:half], next[:half], h).add(x.drift(p[half:], next[half:], h))
	}
	sum := x.of(0)
	var step, term big.Float
	for k := range p {
		term.Mul(p[k].f, step.Sub(h[target(next, k)].f, x.f))
		sum.f.Add(sum.f, &term)
	}
	return sum
}

func (x wide) driftSize(p []wide, next []int32, h []wide) wide {
	sum := x.of(0)
	var step, term big.Float
	for k := range p {
		term.Mul(p[k].f, step.Sub(h[target(next, k)].f, x.f))
		sum.f.Add(sum.f, term.Abs(&term))
	}
	return sum
}

// target returns next[k], where nil stands for 0, 1, 2 and so on.
func target(next []int32, k int) int {
	if next == nil {
		return k
	}
	return int(next[k])
}

func (x wide) addAll(terms []wide) wide {
	for _, y := range terms {
		x = x.add(y)
	}
	return x
}

func (x wide) move(h, step []wide) {
	for s := range h {
		h[s] = h[s].add(x.mul(step[s].sub(step[0])))
	}
}

func (x wide) scatter(p []wide, next []int32, sums []wide) {
	var term big.Float
	for k := range p {
		t := target(next, k)
		sums[t] = sums[t].add(wide{term.Mul(x.f, p[k].f)})
	}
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

func narrow[T number[T]](x []T) []float64 {
	return tabulate(len(x), func(i int) float64 { return x[i].float() })
}
