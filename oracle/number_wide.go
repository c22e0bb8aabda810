package oracle

import (
	"math/big"

	"github.com/spanclip/spanclip/spec"
)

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
	switch half := len(p) / 2; {
	case len(p) > leafTerms && next == nil:
		return x.drift(p[:half], nil, h).add(x.drift(p[half:], nil, h[half:]))
	case len(p) > leafTerms:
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
