package invariants

import (
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

func TestNoClaimAboutValuesHoldsOfActionsAlone(t *testing.T) {
	for id, r := range checkOn(UCBCVI, showingOnly("nothing", 0)) {
		// Lemma 10 is about the path alone.
		if id != twinsAgreeID && id != "lemma-10" && (r.Cases > 0 || !strings.Contains(r.Note, "does not show")) {
			t.Errorf("%s %s on %d cases: %s", id, r.Verdict, r.Cases, r.Note)
		}
	}
}

// A twin that is more optimistic than the reference must not widen Lemma 4's margin.
func TestTheReferenceIsCheckedBesideTheTwin(t *testing.T) {
	c := Case{Model: must(models.RiverSwim(2)), Algorithm: UCBCVI, Params: spec.Params{T: 50, Gamma: 0.5, H: 2, Beta: 1}, Seed: 1}
	raised := inspected(func(_ Setup, shown *Snapshot) error {
		for s, row := range shown.Q {
			shown.V[s] += 0.125
			for a := range row {
				row[a] += 0.125
			}
		}
		return nil
	})
	alone, beside := byID(must(CheckCase(c, nil)))["lemma-4"], byID(must(CheckCase(c, raised)))["lemma-4"]
	if alone.Cases != 1 || beside.Margin != alone.Margin {
		t.Errorf("the reference alone gives %+v, and with the twin %+v", alone, beside)
	}
}

func TestCasesAreCountedInWords(t *testing.T) {
	if one, two := countOfCases(1), countOfCases(2); one != "1 case" || two != "2 cases" {
		t.Errorf("got %q and %q", one, two)
	}
}
