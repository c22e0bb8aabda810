package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// Every numeric flag has one of these types, because pflag's own types read 010 as octal.

// A countValue is a whole number that may be written as 1e6 or 1_000_000.
type countValue int

func (v *countValue) String() string { return strconv.Itoa(int(*v)) }

func (*countValue) Type() string { return "count" }

func (v *countValue) Set(text string) error {
	n, err := parseCount(text)
	*v = countValue(n)
	return err
}

func parseCount(text string) (int, error) {
	n, err := spec.ParseNumber(strings.ReplaceAll(text, "_", ""))
	if err != nil || !n.Rat().IsInt() {
		return 0, errors.New("it must be a whole number, such as 5000 or 1e6")
	}
	if math.Abs(n.Float64()) > math.MaxInt/2 {
		return 0, errors.New("it is too large")
	}
	return int(n.Rat().Num().Int64()), nil
}

// An optionalValue is a number, or a fraction, that is nil until it is given.
type optionalValue struct{ p **float64 }

func (v optionalValue) String() string {
	if *v.p == nil {
		return ""
	}
	return strconv.FormatFloat(**v.p, 'g', -1, 64)
}

func (optionalValue) Type() string { return "number" }

func (v optionalValue) Set(text string) error {
	n, err := spec.ParseNumber(text)
	if err == nil {
		*v.p = new(n.Float64())
	}
	return err
}

// A seedValue is any uint64, written as a count is.
type seedValue uint64

func (v *seedValue) String() string { return strconv.FormatUint(uint64(*v), 10) }

func (*seedValue) Type() string { return "number" }

func (v *seedValue) Set(text string) error {
	n, err := spec.ParseNumber(strings.ReplaceAll(text, "_", ""))
	if err != nil || !n.Rat().IsInt() || !n.Rat().Num().IsUint64() {
		return fmt.Errorf("it must be a whole number from 0 to %d", uint64(math.MaxUint64))
	}
	*v = seedValue(n.Rat().Num().Uint64())
	return nil
}

// A numberValue is a number, or a fraction, that has a default.
type numberValue float64

func (v *numberValue) String() string { return strconv.FormatFloat(float64(*v), 'g', -1, 64) }

func (*numberValue) Type() string { return "number" }

func (v *numberValue) Set(text string) error {
	n, err := spec.ParseNumber(text)
	*v = numberValue(n.Float64())
	return err
}

// A listValue is called with each item of a list, which may come in several flags.
type listValue func(item string) error

func (listValue) String() string { return "" }

func (listValue) Type() string { return "list" }

func (add listValue) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		if err := add(strings.TrimSpace(item)); err != nil {
			return err
		}
	}
	return nil
}

// checkSeconds checks the value of a flag that gives a length of time.
func checkSeconds(flag string, seconds float64) error {
	const least, most = 1e-3, 1e9
	if !(seconds >= least && seconds <= most) {
		return fmt.Errorf("%s is %v; it must be %v to %g seconds", flag, seconds, least, most)
	}
	return nil
}
