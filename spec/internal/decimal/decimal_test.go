package decimal

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"strconv"
	"testing"
)

// checkAgainstStrconv holds the integer paths to strconv, on x and on decimals near it.
func checkAgainstStrconv(t *testing.T, x float64) {
	t.Helper()
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return
	}
	shortest := strconv.FormatFloat(x, 'e', -1, 64)
	if want, _ := Scan(shortest); Shortest(x) != want {
		t.Fatalf("%s became %+v", shortest, Shortest(x))
	}
	for _, text := range []string{shortest, fmt.Sprintf("%.15e", x), fmt.Sprintf("%.17g", x), fmt.Sprintf("%.18e", x)} {
		checkText(t, text)
	}
}

// checkText checks each conversion that accepts the text.
func checkText(t *testing.T, text string) {
	t.Helper()
	d, ok := Scan(text)
	if !ok {
		t.Fatalf("%s was not scanned", text)
	}
	want, _ := strconv.ParseFloat(text, 64)
	if got, ok := d.RoundTrip(); ok && (got != want || Shortest(got) != d) {
		t.Fatalf("%s made a round trip through %v", text, got)
	}
	if d.Digits == 0 {
		return
	}
	if got, ok := d.Nearest(); ok && got != want {
		t.Fatalf("%s was rounded to %v", text, got)
	}
	fixed, scanned := Scan(strconv.FormatFloat(want, 'f', -d.Power, 64))
	if got, ok := Rounded(want, -d.Power); ok && scanned && got != fixed {
		t.Fatalf("%v to %d places became %+v", want, -d.Power, got)
	}
}

func TestDecimalsAgainstStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for e := -40; e <= 66; e++ {
		for _, x := range []float64{math.Ldexp(1, e), math.Pow10(e / 3)} {
			checkAgainstStrconv(t, x)
			checkAgainstStrconv(t, math.Nextafter(x, 0))
			checkAgainstStrconv(t, -math.Nextafter(x, 2*x))
		}
		for range 50 { // few bits make ties between decimals
			checkAgainstStrconv(t, math.Ldexp(float64(random.Uint64()>>11>>random.IntN(53)), e-random.IntN(53)))
			checkAgainstStrconv(t, math.Ldexp(random.Float64(), e))
		}
	}
	// Ties between floats, and their neighbours.
	for _, text := range []string{"9007199254740993", "9007199254740995", "9007199254740993.001", "4503599627370496.5", "4503599627370497.499"} {
		checkText(t, text)
	}
}

// A decimal that lies next to the midpoint of two floats needs all its bits to be rounded rightly.
func TestDecimalsNextToATie(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		// The digits have 55 to 64 bits, and floats of that size are 2·half apart.
		x := 1<<54 + random.Uint64N(1e19-1<<55)>>random.IntN(10)
		half := uint64(1) << (bits.Len64(x) - 54)
		tie := x&^(2*half-1) + half
		for _, digits := range []uint64{tie - 1, tie, tie + 1} {
			checkText(t, strconv.FormatUint(digits, 10))
		}
	}
}

func TestScanRefusesDigitsThatWouldOverflow(t *testing.T) {
	for first := 100; first < 1000; first++ {
		text := strconv.Itoa(first) + "00000000000000001"
		if d, ok := Scan(text); ok {
			t.Fatalf("the 20 digits of %s were scanned as %+v", text, d)
		}
	}
}

func FuzzDecimal(f *testing.F) {
	f.Add(0.1)
	f.Fuzz(checkAgainstStrconv)
}

// Its callers have a slower way to the same answer, so they would not notice a failure.
func TestRoundingToDecimalPlacesSucceeds(t *testing.T) {
	if d, ok := Rounded(-0.1236, 3); !ok || d != (Decimal{124, -3, true}) {
		t.Errorf("got %+v, %v", d, ok)
	}
}
