package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"
)

func TestProgressIsShownOnlyOnLongWork(t *testing.T) {
	for perPercent, want := range map[time.Duration]string{
		49 * time.Millisecond: "",
		120 * time.Millisecond: "solve: still working, with 42% of the limit on work used\n" +
			"solve: still working, with 84% of the limit on work used\n",
	} {
		synctest.Test(t, func(t *testing.T) {
			var stderr strings.Builder
			cmd := &cobra.Command{}
			cmd.SetErr(&stderr)
			show, done := solveProgress(cmd)
			for percent := 1; percent <= 100; percent++ {
				time.Sleep(perPercent) // on synctest's clock, which takes no real time
				show(percent)
			}
			done()
			if stderr.String() != want {
				t.Errorf("at %v for each percent: got %q, want %q", perPercent, &stderr, want)
			}
		})
	}
}
