package invariants

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spanclip/spanclip/internal/rat"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

func TestEveryNumberedStatementHasAClaim(t *testing.T) {
	for n := 1; n <= 21; n++ {
		id := fmt.Sprint("lemma-", n)
		if n == 2 || n == 5 {
			id = fmt.Sprint("theorem-", n)
		}
		if !slices.Contains(Claims(), id) {
			t.Errorf("there is no %s", id)
		}
	}
}

func TestResultsDoNotDependOnCores(t *testing.T) {
	on := func(cores int) (rows []string) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		for _, r := range must(Check(context.Background(), Options{Seed: 3, Cases: 40})) {
			rows = append(rows, fmt.Sprint(r.ID, r.Verdict, r.Cases, r.Margin, r.Note))
		}
		return rows
	}
	if diff := cmp.Diff(on(1), on(3)); diff != "" {
		t.Error(diff)
	}
}

// Agents use the float64 nearest to γ. At 0.999999 its cap is 2.9e-5 below 10⁶.
func TestOptimismIsJudgedAtTheAgentsOwnGamma(t *testing.T) {
	c := Case{Model: must(oneAction()), Algorithm: LSCVI, Params: spec.Params{T: 30, Gamma: 0.999999, Lambda: 1}}
	for _, r := range must(CheckCase(c, nil)) {
		if r.Verdict == Violated {
			t.Error(r.Witness)
		}
	}
}

func TestBadCasesAreRefused(t *testing.T) {
	river, params := must(models.RiverSwim(3)), spec.Params{T: 2, Gamma: 0.5, Lambda: 1}
	for want, c := range map[string]Case{
		"no model":            {Algorithm: LSCVI, Params: params},
		`no algorithm "psrl"`: {Model: river, Algorithm: "psrl", Params: params},
		"gamma is NaN":        {Model: river, Algorithm: LSCVI, Params: spec.Params{T: 1, Gamma: math.NaN()}},
		"path has 3 steps":    {Model: river, Algorithm: LSCVI, Params: params, Path: make([]Move, 3)},
		"invalid action":      {Model: river, Algorithm: LSCVI, Params: params, Path: []Move{{2, 0}}},
		"cannot lead":         {Model: river, Algorithm: LSCVI, Params: params, Path: []Move{{1, 2}}},
		"too long":            {Model: river, Algorithm: LSCVI, Params: spec.Params{T: 1e9, Lambda: 1}},
	} {
		if _, err := CheckCase(c, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// misbehaving is the reference, but for its answer to Act.
type misbehaving struct {
	spec.Agent
	act func() (int, error)
}

func (m misbehaving) Act(int) (int, error) { return m.act() }

func TestConformReportsAgentsThatBreak(t *testing.T) {
	acting := func(act func() (int, error)) Constructor {
		return func(s Setup) (spec.Agent, error) { return misbehaving{must(Reference(s)), act}, nil }
	}
	for want, build := range map[string]Constructor{
		"failed: no such feature": func(Setup) (spec.Agent, error) { return nil, errors.New("no such feature") },
		"returned no agent":       func(Setup) (spec.Agent, error) { return nil, nil },
		"panic: out of range":     acting(func() (int, error) { panic("out of range") }),
		"chose action 9":          acting(func() (int, error) { return 9, nil }),
		"there is no constructor": nil,
	} {
		if err := Conform(LSCVI, build); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestConformNeedsOnlyActions(t *testing.T) {
	bare := func(as Algorithm) Constructor {
		return func(s Setup) (spec.Agent, error) {
			s.Algorithm = as
			return struct{ spec.Agent }{must(Reference(s))}, nil
		}
	}
	if err := Conform(UCBCVI, bare(UCBCVI)); err != nil {
		t.Error(err)
	}
	if err := Conform(UCBCVI, bare(UCBCVIPrinted)); err == nil || !strings.Contains(err.Error(), "takes action") {
		t.Errorf("got %v, want an action that is not greedy", err)
	}
}

func TestExhaustCoversItsGrid(t *testing.T) {
	coverage := must(Exhaust(context.Background(), Grid{States: 2, Actions: 1, Steps: 2, Depth: 5}, Reference))
	// From state 0, by the two rows: 1 path if the first is to stay; else 1, 8 or
	// 1 if it is to move, and 13, 32 or 6 if it is to do either. Times 9 rewards.
	if want := 9 * (3 + 1 + 8 + 1 + 13 + 32 + 6); coverage.Models != 81 || coverage.Paths != want*len(oddsRows) {
		t.Errorf("got %d models and %d paths, want 81 and %d", coverage.Models, coverage.Paths, want*len(oddsRows))
	}
	for _, odds := range coverage.Odds {
		if want := coverage.Paths / len(oddsRows); odds.Paths != want {
			t.Errorf("%s has %d paths, want %d", odds.Algorithm, odds.Paths, want)
		}
	}
	for _, r := range coverage.Results {
		if r.Verdict != Holds {
			t.Errorf("%s %s: %v %s", r.ID, r.Verdict, r.Witness, r.Note)
		}
	}
	// The one-state witness of the erratum is in this grid, and it is certain.
	if printed := coverage.Odds[2]; printed.Algorithm != UCBCVIPrinted || printed.Worst.Cmp(rat.Int(1)) != 0 {
		t.Errorf("got %+v, want a worst chance of 1", printed)
	}
}

func TestExhaustCatchesOddsAboveDelta(t *testing.T) {
	timid := func(s Setup) (spec.Agent, error) {
		s.Params.Beta = 0
		return Reference(s)
	}
	results := must(Exhaust(context.Background(), Grid{States: 2, Actions: 1, Steps: 2, Depth: 2}, timid)).Results
	if last := results[len(results)-1]; last.ID != optimismOdds.id || last.Verdict != Violated {
		t.Errorf("with no bonus, %s %s", last.ID, last.Verdict)
	}
}

func TestAModelOutsideTheNormBoundsIsNotJudgedByThem(t *testing.T) {
	long := must(spec.NewLinearAnyNorm(spec.Linear{Features: [][][]spec.Number{{spec.Floats(4)}}, Mu: [][]spec.Number{spec.Floats(0.25)}, Theta: spec.Floats(0.125)}, spec.Labels{}))
	results := byID(must(Check(context.Background(), Options{Model: long, Twin: Reference, Cases: 10})))
	for id, r := range results {
		if restsOnBounds := slices.Contains([]string{lemma6.id, lemma12.id, lemma21.id, theorem5.id}, id); r.Verdict == Violated || restsOnBounds && !strings.Contains(r.Note, "Assumption 2 fails") {
			t.Errorf("%s %s: %s %v", id, r.Verdict, r.Note, r.Witness)
		}
	}
}
