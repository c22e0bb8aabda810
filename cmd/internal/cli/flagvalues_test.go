package cli

import (
	"io"
	"regexp"
	"testing"

	"github.com/spf13/pflag"
)

func TestNumericFlagsAreDecimal(t *testing.T) {
	numeric, seen := regexp.MustCompile(`^(count|number|u?int|float)`), 0
	for _, cmd := range newRootCommand(io.Discard, io.Discard).Commands() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !numeric.MatchString(f.Value.Type()) {
				return
			}
			seen++
			if err := f.Value.Set("010"); err != nil || f.Value.String() != "10" {
				t.Errorf("%s --%s 010 is read as %s, with error %v", cmd.Name(), f.Name, f.Value, err)
			}
		})
	}
	if seen == 0 {
		t.Error("no numeric flag was found")
	}
}
