// Package exact holds a rational number in little more room than its nearest
// float64, and parses and adds such numbers without rounding. It is the machinery
// behind spec.Number.
package exact

import (
	"math"
	"math/big"
	"strconv"

	"github.com/spanclip/spanclip/spec/internal/decimal"
)

// A Number is a rational, and the float64 nearest to it.
type Number struct {
	Float float64
	// Detail is nil where the value is the shortest decimal of Float, as it is
	// in nearly every file. A large model then costs no big.Rat at all.
	Detail *Detail
}

// A Detail gives the value of a Number, by one of its three fields. The last two
// are used only where the float is finite and not 0. They become a rational only on
// demand: reducing a fraction is slow, and a floating-point solver never asks for it.
type Detail struct {
	rat    *big.Rat
	text   string // a decimal or a fraction
	places int    // the value is the float, rounded to so many decimal places
}

// FromRat returns x as a Number. It keeps no reference to x.
func FromRat(x *big.Rat) Number {
	f, _ := x.Float64()
	if n := (Number{Float: f}); n.Finite() && n.Rat().Cmp(x) == 0 {
		return n
	}
	return Number{f, &Detail{rat: new(big.Rat).Set(x)}}
}

// Rat returns the exact value of n in a new big.Rat, or nil if n is NaN or
// infinite.
func (n Number) Rat() *big.Rat {
	var text string
	switch {
	case n.Detail != nil && n.Detail.rat != nil:
		return new(big.Rat).Set(n.Detail.rat)
	case n.Detail != nil && n.Detail.places > 0:
		text = strconv.FormatFloat(n.Float, 'f', n.Detail.places, 64)
	case n.Detail != nil:
		text = n.Detail.text
	case n.Float == 0:
		return new(big.Rat)
	default:
		text = strconv.FormatFloat(n.Float, 'e', -1, 64)
	}
	exact, _ := new(big.Rat).SetString(text)
	return exact
}

// Sign returns -1, 0 or +1 as the exact value is negative, zero or positive.
func (n Number) Sign() int {
	switch {
	case n.Float > 0:
		return 1
	case n.Float < 0:
		return -1
	case n.Detail != nil: // too small for a float64
		return n.Detail.rat.Sign()
	}
	return 0
}

// Neg returns -n.
func (n Number) Neg() Number {
	if n.Detail == nil {
		return Number{Float: 0 - n.Float} // unlike -n.Float, this never gives -0
	}
	x := n.Rat()
	return FromRat(x.Neg(x))
}

// String writes n exactly, as a decimal if that is short and else as a
// fraction.
func (n Number) String() string {
	switch {
	case n.Detail == nil:
		return strconv.FormatFloat(n.Float, 'g', -1, 64)
	case n.Detail.rat == nil:
		return FromRat(n.Rat()).String()
	}
	return n.Detail.rat.RatString()
}

// Finite reports whether the float is neither NaN nor infinite.
func (n Number) Finite() bool { return math.Abs(n.Float) <= math.MaxFloat64 }

// decimal returns a finite n as a decimal, if it is known to be one.
func (n Number) decimal() (decimal.Decimal, bool) {
	switch {
	case n.Detail == nil:
		return decimal.Shortest(n.Float), true
	case n.Detail.places > 0:
		return decimal.Rounded(n.Float, n.Detail.places)
	}
	return decimal.Scan(n.Detail.text)
}
