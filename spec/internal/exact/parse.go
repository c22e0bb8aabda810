package exact

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec/internal/decimal"
)

// maxNumberLength bounds a written number, so that its exact value stays small.
const maxNumberLength = 2000

// roundedTo is shared by all numbers that were printed with more digits than a
// float64 needs, as by %.17g or NumPy's savetxt.
var roundedTo = func() (values [decimal.MaxPlaces + 1]Detail) {
	for places := range values {
		values[places].places = places
	}
	return values
}()

// Parse reads a decimal or a fraction. See spec.ParseNumber for its limits.
func Parse(text string) (Number, error) {
	if n, ok := parseShort(text); ok {
		return n, nil
	}
	if len(text) > maxNumberLength {
		return Number{}, fmt.Errorf("the number %.20s… has %d characters; the limit is %d", text, len(text), maxNumberLength)
	}
	top, bottom, isFraction := strings.Cut(text, "/")
	n, err := parseDecimal(strings.TrimSpace(top), text)
	if err != nil {
		return Number{}, err
	}
	if isFraction {
		d, err := parseDecimal(strings.TrimSpace(bottom), text)
		if err != nil {
			return Number{}, err
		}
		if d.Sign() == 0 {
			return Number{}, fmt.Errorf("%q divides by zero", text)
		}
		n = FromRat(new(big.Rat).Quo(n.Rat(), d.Rat()))
	}
	if !n.Finite() {
		return Number{}, fmt.Errorf("%q is too large", text)
	}
	return n, nil
}

// parseShort reads a decimal of up to 19 digits and of moderate size, which
// covers what programs print for a float64. It is the fast path of a large file.
func parseShort(text string) (Number, bool) {
	d, ok := decimal.Scan(text)
	if !ok || d.Power < -250 || d.Power > 250 {
		return Number{}, false
	}
	if f, ok := d.RoundTrip(); ok {
		return Number{Float: f}, true
	}
	f, ok := d.Nearest()
	if !ok {
		f, _ = strconv.ParseFloat(text, 64) // decimal.Scan has checked the syntax and the range
	}
	if d == decimal.Shortest(f) {
		return Number{Float: f}, true
	}
	if rounded, ok := decimal.Rounded(f, -d.Power); ok && rounded == d {
		return Number{f, &roundedTo[-d.Power]}, true
	}
	return Number{f, &Detail{text: strings.Clone(text)}}, true
}

// parseDecimal reads part, and names whole in its errors. The value may be too
// large for a float64, as either side of a small fraction can be.
func parseDecimal(part, whole string) (Number, error) {
	// strconv would also take "nan", "inf", hexadecimal and underscores.
	if strings.Trim(part, "0123456789+-.eE") != "" || strings.ContainsAny(part, "xX_") {
		return Number{}, fmt.Errorf("%q is not a finite number", whole)
	}
	if i := strings.IndexAny(part, "eE"); i >= 0 {
		if e, _ := strconv.Atoi(part[i+1:]); e < -decimal.MaxExponent || e > decimal.MaxExponent {
			return Number{}, fmt.Errorf("the exponent of %q is beyond ±%d", whole, decimal.MaxExponent)
		}
	}
	if n, ok := parseShort(part); ok {
		return n, nil
	}
	exact, ok := new(big.Rat).SetString(part)
	if !ok {
		return Number{}, fmt.Errorf("%q is not a finite number", whole)
	}
	return FromRat(exact), nil
}
