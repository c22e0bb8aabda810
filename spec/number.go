package spec

import (
	"math"
	"math/big"

	"github.com/spanclip/spanclip/spec/internal/exact"
)

// A Number is an exact rational that also knows its nearest float64.
// The zero value is 0.
type Number struct {
	float  float64
	detail *exact.Detail // nil if the value is the shortest decimal that rounds to float
}

// Float returns the shortest decimal that rounds to x, so Float(0.1) is 1/10.
// NaN and infinities are kept, so that a model's constructor can refuse them
// and say where they are.
func Float(x float64) Number { return Number{float: x} }

// Floats applies [Float] to each element.
func Floats(xs ...float64) []Number {
	numbers := make([]Number, len(xs))
	for i, x := range xs {
		numbers[i] = Float(x)
	}
	return numbers
}

// Frac returns p/q, or NaN if q is 0.
func Frac(p, q int64) Number {
	if q == 0 {
		return Float(math.NaN())
	}
	return Rat(big.NewRat(p, q))
}

// Rat returns x as a Number. It keeps no reference to x.
func Rat(x *big.Rat) Number { return fromExact(exact.FromRat(x)) }

// ParseNumber reads a decimal ("0.25", "1e-3") or a fraction ("1/3") exactly.
// It refuses more than 2000 characters, an exponent beyond ±1000, and a value
// too large for a float64.
func ParseNumber(text string) (Number, error) {
	n, err := exact.Parse(text)
	return fromExact(n), err
}

// Float64 returns the float64 nearest to n.
func (n Number) Float64() float64 { return n.float }

// Rat returns the exact value of n in a new big.Rat, or nil if n is NaN or
// infinite.
func (n Number) Rat() *big.Rat { return n.exact().Rat() }

// Sign returns -1, 0 or +1 as the exact value is negative, zero or positive.
func (n Number) Sign() int { return n.exact().Sign() }

// Neg returns -n.
func (n Number) Neg() Number { return fromExact(n.exact().Neg()) }

// String writes n exactly, as a decimal if that is short and else as a
// fraction.
func (n Number) String() string { return n.exact().String() }

func (n Number) exact() exact.Number { return exact.Number{Float: n.float, Detail: n.detail} }

func fromExact(n exact.Number) Number { return Number{n.Float, n.Detail} }

func (n Number) finite() bool { return finite(n.float) }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
