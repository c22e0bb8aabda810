package spec

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

// checkAgainstBig holds ParseNumber, and String after it, to big.Rat's reading.
func checkAgainstBig(t *testing.T, text string) {
	t.Helper()
	want, _ := new(big.Rat).SetString(text)
	nearest, _ := want.Float64()
	n, err := ParseNumber(text)
	if math.IsInf(nearest, 0) {
		wantError(t, err, "too large")
		return
	}
	if err != nil || n.Rat().Cmp(want) != 0 || n.Float64() != nearest || n.Sign() != want.Sign() {
		t.Fatalf("%s was read as %v (%v), %v", text, n, n.Float64(), err)
	}
	if back, err := ParseNumber(n.String()); err != nil || back.Rat().Cmp(want) != 0 {
		t.Fatalf("%s was written as %v and read back as %v, %v", text, n, back, err)
	}
	if got := n.Neg(); got.Rat().Cmp(new(big.Rat).Neg(want)) != 0 || got.Float64() != -nearest {
		t.Fatalf("%s was negated to %v", text, got)
	}
}

func TestParseNumberIsExact(t *testing.T) {
	for _, text := range []string{
		"0", "-0.0", "+.5", "5.", "0.1", "100", "1E3", "-2/6", "0.30000000000000004", "0.30000000000000005",
		"9007199254740993", "1.7976931348623157e308", "1.8e308", "5e-324", "3e-324", "1e-400", "0e999",
	} {
		checkAgainstBig(t, text)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		digits := random.Uint64() >> random.IntN(64)
		checkAgainstBig(t, fmt.Sprintf("%d.%de%d", random.IntN(3)-1, digits, random.IntN(660)-340))
	}
}

// Programs print a float64 in several ways. The shortest needs no more than the float.
func TestPrintedFloatsAreReadExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		x := math.Ldexp(float64(random.Uint64()>>11>>random.IntN(53)), random.IntN(160)-120)
		for _, format := range []string{"%v", "%.15e", "%.17g", "%.18e"} {
			checkAgainstBig(t, fmt.Sprintf(format, x))
		}
		if n, _ := ParseNumber(fmt.Sprint(x)); n != Float(x) {
			t.Fatalf("%v was read as %#v", x, n)
		}
	}
}

func TestFractionOfHugeParts(t *testing.T) {
	if n, err := ParseNumber("1e400 / 3e400"); err != nil || n.String() != "1/3" {
		t.Errorf("got %v, %v", n, err)
	}
}

func TestParseNumberRefusals(t *testing.T) {
	for want, texts := range map[string][]string{
		"not a finite number": {"", ".", "-", "nan", "Inf", "0x10", "1_0", "1e", "1 2", "1,5", "1/", "1/2/3", "--1"},
		"divides by zero":     {"1/0", "0/0.0"},
		"too large":           {"1e309", "1e300/1e-300"},
		"exponent":            {"1e1001", "1e-1001", "1e99999999999999999999"},
		"the limit is 2000":   {strings.Repeat("1", 2001)},
	} {
		for _, text := range texts {
			_, err := ParseNumber(text)
			wantError(t, err, want)
		}
	}
}

func TestNumberConstructors(t *testing.T) {
	for want, n := range map[string]Number{"0": {}, "0.1": Frac(1, 10), "-1/3": Frac(1, -3), "NaN": Frac(1, 0)} {
		if n.String() != want {
			t.Errorf("got %v, want %s", n, want)
		}
	}
	if got := Float(0.1).Rat().RatString(); got != "1/10" {
		t.Errorf("Float(0.1) is %s", got)
	}
	x := big.NewRat(1, 3)
	n := Rat(x)
	x.SetInt64(5)
	n.Rat().SetInt64(7)
	if n.String() != "1/3" {
		t.Errorf("a Number shares its big.Rat, and became %v", n)
	}
}
