package exact

import (
	"math"
	"math/big"
)

// A Mean is base + Σ weight·x / Σ weight, for finite numbers. It can be used again
// after Reset, and then reuses its memory.
type Mean struct {
	base      Number
	sum, mass Sum

	top, bottom, quotient big.Float // scratch
	text                  []byte
}

// Reset starts a new mean, to which base will be added.
func (m *Mean) Reset(base Number) {
	m.base = base
	m.sum.reset()
	m.mass.reset()
}

// Add includes x with the given weight.
func (m *Mean) Add(weight, x Number) {
	m.mass.Add(weight)
	m.sum.AddProduct(weight, x)
	m.sum.AddProduct(weight, m.base)
}

// Value returns the mean. The weights must have a positive sum.
func (m *Mean) Value() Number {
	if m.sum.fractions == nil && m.mass.fractions == nil {
		if n, ok := m.unreduced(); ok {
			return n
		}
	}
	sum := m.sum.Rat()
	return FromRat(sum.Quo(sum, m.mass.Rat()))
}

// unreduced divides two decimal sums without reducing the fraction. It fails near
// the ends of float64's range, where big.Float's rounding is not float64's.
func (m *Mean) unreduced() (Number, bool) {
	if m.sum.digits.Sign() == 0 {
		return Number{}, true
	}
	m.sum.lowerPower(m.mass.power)
	m.mass.lowerPower(m.sum.power)
	top, bottom := m.top.SetPrec(0).SetInt(&m.sum.digits), m.bottom.SetPrec(0).SetInt(&m.mass.digits)
	f, _ := m.quotient.SetPrec(53).Quo(top, bottom).Float64()
	if size := math.Abs(f); size < 1e-300 || size > 1e300 {
		return Number{}, false
	}
	// Hexadecimal is the quickest text to write, and big.Rat reads it.
	m.text = m.text[:0]
	if f < 0 {
		m.text = append(m.text, '-')
	}
	m.text = m.sum.x.Abs(&m.sum.digits).Append(append(m.text, "0x"...), 16)
	m.text = m.mass.digits.Append(append(m.text, "/0x"...), 16)
	return Number{f, &Detail{text: string(m.text)}}, true
}
