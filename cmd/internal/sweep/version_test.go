package sweep

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/cmd/internal/run"
)

// The nodes of a cluster may have different releases, so a sweep can hold runs from
// a later one as well as from an earlier one.
func TestRunsOfAnyOtherRevisionAreKeptApart(t *testing.T) {
	const name = "anytime-cvi"
	plan := riverRunner(Grid{Algos: []string{name}, Horizons: []int{5}, Seeds: 2}).Plan
	own := must(run.Lookup(name)).Revision
	for _, first := range []int{own - 1, own, own + 1} {
		for _, second := range []int{own - 1, own, own + 1} {
			results := Results{Plan: plan, Records: []Record{{Run: 1}, {Run: 2}}}
			results.Records[0].Revision, results.Records[1].Revision = first, second
			revisions := slices.Compact([]int{first, second})

			var methods []string
			for _, group := range results.Groups() {
				methods = append(methods, group.Method())
			}
			if len(methods) != len(revisions) || len(distinct(methods)) != len(revisions) {
				t.Errorf("revisions %d and %d are shown as %q", first, second, methods)
			}
			warnings := strings.Join(results.VersionWarnings(), "\n")
			for _, revision := range revisions {
				if strings.Contains(warnings, fmt.Sprintf("under revision %d ", revision)) != (revision != own) {
					t.Errorf("revisions %d and %d, read under revision %d, give the warnings %q", first, second, own, warnings)
				}
			}
		}
	}
}
