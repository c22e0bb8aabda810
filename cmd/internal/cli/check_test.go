package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/internal/twin"
	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/spec"
)

// The command's own twin violates nothing, so this test gives it a broken one.
func TestAViolationIsSavedAndReplays(t *testing.T) {
	t.Chdir(t.TempDir())
	unclipped := func(s invariants.Setup) (spec.Agent, error) {
		s.Params.H = s.Params.Cap()
		return twin.Optimized(s)
	}
	violation := func(args ...string) witnessReport {
		t.Helper()
		var out bytes.Buffer
		cmd := newCheckCommand(unclipped)
		cmd.SilenceUsage, cmd.SilenceErrors = true, true
		cmd.SetOut(&out)
		cmd.SetArgs(append(args, "--json"))
		var report checkReport
		if err := cmd.Execute(); !errors.Is(err, errFailed) || json.Unmarshal(out.Bytes(), &report) != nil {
			t.Fatalf("check %v: got %v and %s", args, err, &out)
		}
		for _, c := range report.Claims {
			if c.ID == "span" && c.Verdict == invariants.Violated {
				return *c.Witness
			}
		}
		t.Fatalf("check %v: span is not violated in %s", args, &out)
		return witnessReport{}
	}
	first := violation("--claim", "span", "--cases", "30")
	again := violation(strings.Fields(strings.ReplaceAll(first.Replay, "'", ""))[2:]...)
	if again.Step != first.Step || again.Detail != first.Detail || first.Step > 3 {
		t.Errorf("found %+v, but its replay gives %+v", first, again)
	}
}
