// Package decimal converts between float64s and decimals of up to 19 digits. It
// works in integers, because going through strconv's text would be most of the
// cost of reading a large model. Its tests hold it to strconv.
package decimal

import (
	"math"
	"math/bits"
	"strconv"
)

const (
	// MaxExponent bounds the exponent of a written number.
	MaxExponent = 1000
	// MaxPlaces is the most decimal places that [Rounded] and [Decimal.Nearest] handle.
	MaxPlaces = 27
)

// A Decimal is ±Digits·10^Power. Its digits do not end in 0, so two decimals
// are equal exactly if their fields are.
type Decimal struct {
	Digits   uint64
	Power    int
	Negative bool
}

// Scan reads text such as -12.5e-3. It fails on anything else, and on
// more than 19 significant digits.
func Scan[T string | []byte](text T) (d Decimal, ok bool) {
	if len(text) == 0 || len(text) > 64 {
		return d, false
	}
	i := 0
	d.Negative = text[0] == '-'
	if d.Negative || text[0] == '+' {
		i++
	}
	var digits uint64
	first, point := i, -1
	for ; i < len(text); i++ {
		if digit := text[i] - '0'; digit <= 9 && digits < 1e18 {
			digits = 10*digits + uint64(digit)
		} else if text[i] == '.' && point < 0 {
			point = i
		} else {
			break
		}
	}
	if point >= 0 {
		d.Power, first = point+1-i, first+1
	}
	if i == first {
		return d, false
	}
	if i < len(text) {
		exponent, err := strconv.Atoi(string(text[i+1:]))
		if text[i]|0x20 != 'e' || err != nil || exponent < -MaxExponent || exponent > MaxExponent {
			return d, false
		}
		d.Power += exponent
	}
	if digits == 0 {
		return Decimal{}, true
	}
	d.Digits = digits
	return d.trimmed(), true
}

// trimmed returns d without zeros at the end of its digits, which must not be 0.
func (d Decimal) trimmed() Decimal {
	for d.Digits%10 == 0 {
		d.Digits, d.Power = d.Digits/10, d.Power+1
	}
	return d
}

// powersOfFive holds those that fit in 63 bits.
var powersOfFive = func() (powers [MaxPlaces + 1]uint64) {
	powers[0] = 1
	for i := range powers[1:] {
		powers[i+1] = 5 * powers[i]
	}
	return powers
}()

// Shortest returns the shortest decimal that rounds to x, which must be finite.
// Numbers of unusual size are left to strconv.
func Shortest(x float64) Decimal {
	// |x| = m·2^e, and |x|·10^k = m·5^k/2^shift has 17 or 18 digits before the
	// point. In those units, floats are 5^k/2^shift apart: between 2 and 23.
	raw := math.Float64bits(x)
	m, e := raw&(1<<52-1)|1<<52, int(raw>>52&0x7ff)-1075
	k := 16 - (e+52)*78913>>18 // 78913/2^18 is log₁₀2
	// The float below a power of 2 is nearer than the one above, so strconv has those.
	if shift := -e - k; 0 <= k && k <= 24 && shift > 0 && m != 1<<52 {
		high, low := bits.Mul64(m, powersOfFive[k])
		whole, fraction := high<<(64-shift)|low>>shift, low&(1<<shift-1)
		for _, excess := range [...]struct{ unit, rest uint64 }{{100, whole % 100}, {10, whole % 10}, {1, 0}} {
			// The distances to the multiples of the unit on either side, times 2^shift.
			below := excess.rest<<shift + fraction
			above, nearest := excess.unit<<shift-below, whole-excess.rest
			if above == below {
				break
			} else if above < below {
				nearest += excess.unit
			}
			if 2*min(below, above) < powersOfFive[k] {
				return Decimal{nearest, -k, x < 0}.trimmed()
			}
		}
	}
	var buffer [32]byte
	d, _ := Scan(strconv.AppendFloat(buffer[:0], x, 'e', -1, 64))
	return d
}

// Rounded rounds x to 1 to 27 decimal places. It fails on a tie, and where
// the result is 0 or does not fit.
func Rounded(x float64, places int) (Decimal, bool) {
	raw := math.Float64bits(x)
	m, shift := raw&(1<<52-1)|1<<52, 1075-int(raw>>52&0x7ff)-places
	if places < 1 || places > MaxPlaces || shift < 1 || shift > 63 {
		return Decimal{}, false
	}
	high, low := bits.Mul64(m, powersOfFive[places])
	digits, fraction := high<<(64-shift)|low>>shift, low<<(64-shift)
	digits += fraction >> 63
	if high>>shift != 0 || fraction == 1<<63 || digits == 0 {
		return Decimal{}, false
	}
	return Decimal{digits, -places, x < 0}.trimmed(), true
}

// Nearest rounds a decimal that is not 0 and has at most 27 places.
func (d Decimal) Nearest() (float64, bool) {
	if d.Power > 0 || -d.Power > MaxPlaces {
		return 0, false
	}
	// Divide the digits by 5^places, both shifted to give a quotient of 63 or 64 bits.
	divisor := powersOfFive[-d.Power]
	up, down := bits.LeadingZeros64(d.Digits), bits.LeadingZeros64(divisor)
	quotient, remainder := bits.Div64(d.Digits<<up>>1, d.Digits<<up<<63, divisor<<down)
	if remainder != 0 {
		quotient |= 1 // so that what is just above a tie does not round as one
	}
	f := float64(quotient) * math.Float64frombits(uint64(1023+d.Power+down-up-63)<<52)
	if d.Negative {
		f = -f
	}
	return f, true
}

// RoundTrip returns the float64 whose shortest decimal is d, where that is
// easy: 15 digits always survive a round trip, and 10^22 is exact in a float64,
// so that the result is rounded only once.
func (d Decimal) RoundTrip() (float64, bool) {
	if d.Digits >= 1e15 || d.Power < -22 || d.Power > 22 {
		return 0, false
	}
	f := float64(d.Digits)
	if d.Negative {
		f = -f
	}
	if d.Power < 0 {
		return f / math.Pow10(-d.Power), true
	}
	return f * math.Pow10(d.Power), true
}
