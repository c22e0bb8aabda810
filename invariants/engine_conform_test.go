package invariants

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

// The parts of an agent, so that a test can put together any of them.
type (
	withQ       func(s, a int) float64
	withV       func(s int) float64
	withEpisode func() int
	withPlanQ   func(u, s, a int) float64
	withInspect func() (Snapshot, error)
	withDrive   func(state, steps int, step func(int, int) int) (int, error)
)

func (f withQ) Q(s, a int) float64               { return f(s, a) }
func (f withV) V(s int) float64                  { return f(s) }
func (f withEpisode) Episode() int               { return f() }
func (f withPlanQ) PlannedQ(u, s, a int) float64 { return f(u, s, a) }
func (f withInspect) Inspect() (Snapshot, error) { return f() }
func (f withDrive) Drive(state, steps int, step func(int, int) int) (int, error) {
	return f(state, steps, step)
}

// wrapping returns a constructor that shows what wrap chooses of the reference.
func wrapping(wrap func(spec.Inspectable, Setup) spec.Agent) Constructor {
	return func(s Setup) (spec.Agent, error) { return wrap(must(Reference(s)).(spec.Inspectable), s), nil }
}

// showingOnly shows one thing of the reference, too high by the given error.
func showingOnly(what string, by int) Constructor {
	return wrapping(func(r spec.Inspectable, _ Setup) spec.Agent {
		switch what {
		case "Q":
			return struct {
				spec.Agent
				withQ
			}{r, func(s, a int) float64 { return r.Q(s, a) + float64(by) }}
		case "V":
			return struct {
				spec.Agent
				withV
			}{r, func(s int) float64 { return r.V(s) + float64(by) }}
		case "episodes":
			return struct {
				spec.Agent
				withEpisode
			}{r, func() int { return r.Episode() + by }}
		case "plans":
			return struct {
				spec.Agent
				withPlanQ
			}{r, func(u, s, a int) float64 { return r.(spec.Planner).PlannedQ(u, s, a) + float64(by) }}
		}
		return struct{ spec.Agent }{r}
	})
}

func byID(results []Result) map[string]Result {
	all := map[string]Result{}
	for _, r := range results {
		all[r.ID] = r
	}
	return all
}

func checkOn(algorithm Algorithm, twin Constructor) map[string]Result {
	return byID(must(Check(context.Background(), Options{Algorithm: algorithm, Twin: twin, Model: must(models.RiverSwim(2)), Cases: 30})))
}

func TestEachThingShownIsComparedAlone(t *testing.T) {
	for what, count := range map[string]func(*Compared) *int{
		"Q":        func(c *Compared) *int { return &c.Q },
		"V":        func(c *Compared) *int { return &c.V },
		"episodes": func(c *Compared) *int { return &c.Episodes },
		"plans":    func(c *Compared) *int { return &c.Plans },
	} {
		for _, algorithm := range []Algorithm{UCBCVI, LSCVI} {
			if what == "plans" && algorithm == UCBCVI {
				continue
			}
			// With -1, the first episode is 0.
			if _, ok := errors.AsType[*Witness](Conform(algorithm, showingOnly(what, -1))); !ok {
				t.Errorf("%s conforms with wrong %s", algorithm, what)
			}
			r := checkOn(algorithm, showingOnly(what, 0))[twinsAgreeID]
			want := Compared{Actions: r.Compared.Actions}
			*count(&want) = *count(&r.Compared)
			if r.Verdict != Holds || r.Compared != want || want.Actions == 0 || *count(&want) == 0 {
				t.Errorf("%s with right %s %s, and compared %+v", algorithm, what, r.Verdict, r.Compared)
			}
		}
	}
}

func TestCompareCountsEveryStep(t *testing.T) {
	steps := 0
	compared, err := Compare(UCBCVI, func(s Setup) (spec.Agent, error) {
		steps += s.Params.T
		return showingOnly("V", 0)(s)
	})
	if want := (Compared{Actions: steps, V: steps + conformCases}); err != nil || compared != want {
		t.Errorf("got %+v and %v, want %+v", compared, err, want)
	}
}

func TestAClaimHoldsOnlyOfWhatIsShown(t *testing.T) {
	for what, holding := range map[string]string{
		"nothing":  "twins-agree",
		"episodes": "lemma-21 recursion twins-agree",
		"Q":        "lemma-7 recursion theorem-5 twins-agree",
		"V":        "lemma-7 span theorem-5 twins-agree",
	} {
		for id, r := range checkOn(LSCVI, showingOnly(what, 0)) {
			if holds := slices.Contains(strings.Fields(holding), id); holds && r.Verdict != Holds || !holds && (r.Cases > 0 || !strings.Contains(r.Note, "does not show")) {
				t.Errorf("for a twin that shows %s, %s %s on %d cases: %s", what, id, r.Verdict, r.Cases, r.Note)
			}
		}
	}
}

// inspected shows the reference's current values as a program on a pipe would.
func inspected(change func(Setup, *Snapshot) error) Constructor {
	return wrapping(func(r spec.Inspectable, s Setup) spec.Agent {
		return struct {
			spec.Agent
			withInspect
		}{r, func() (Snapshot, error) {
			shown := Snapshot{Q: newTable[float64](s.Problem.Size().States, s.Problem.Size().Actions), Episode: new(r.Episode())}
			for state, row := range shown.Q {
				for a := range row {
					row[a] = r.Q(state, a)
				}
				shown.V = append(shown.V, r.V(state))
			}
			return shown, change(s, &shown)
		}}
	})
}

func TestLemmasAreCheckedOnATwinWithNoPlan(t *testing.T) {
	for _, algorithm := range Algorithms() {
		for id, r := range checkOn(algorithm, inspected(func(Setup, *Snapshot) error { return nil })) {
			if r.Verdict == Violated || id == lemma7.id && (r.Verdict != Holds || !strings.Contains(r.Caveat, "only some")) {
				t.Errorf("%s: %s %s: %v %s", algorithm, id, r.Verdict, r.Witness, r.Note)
			}
		}
	}
	for id, change := range map[string]func(Setup, *Snapshot){
		lemma7.id:    func(_ Setup, shown *Snapshot) { shown.Q[0][0] -= 100 },
		theorem5.id:  func(s Setup, shown *Snapshot) { floats.AddConst(s.Params.Cap(), shown.Q[0]) },
		spanClaim.id: func(_ Setup, shown *Snapshot) { shown.V[0] += 100 },
		lemma21.id:   func(_ Setup, shown *Snapshot) { *shown.Episode *= 1000 },
		recursion.id: func(_ Setup, shown *Snapshot) { shown.V[0] -= 1e-6 },
	} {
		twin := inspected(func(s Setup, shown *Snapshot) error { change(s, shown); return nil })
		c := Case{Model: must(models.RiverSwim(2)), Algorithm: LSCVI, Params: spec.Params{T: 20, Gamma: 0.5, H: 2, Beta: 2, Lambda: 1}}
		if r := byID(must(CheckCase(c, twin)))[id]; r.Verdict != Violated {
			t.Errorf("%s %s of a twin that breaks it: %s", id, r.Verdict, r.Note)
		}
	}
}

func TestASnapshotOfTheWrongSizeIsAFailure(t *testing.T) {
	for want, change := range map[string]func(*Snapshot){
		"its V has 0 entries":     func(s *Snapshot) { s.V = []float64{} },
		"its Q has 2 rows":        func(s *Snapshot) { s.Q = append(s.Q, nil) },
		"row 0 of its Q has 0 en": func(s *Snapshot) { s.Q[0] = nil },
	} {
		err := Conform(UCBCVI, inspected(func(_ Setup, s *Snapshot) error { change(s); return nil }))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnUnreachableAgentEndsTheCheckAtOnce(t *testing.T) {
	calls := 0
	gone := inspected(func(Setup, *Snapshot) error {
		calls++ // no race, since the check is sequential
		return fmt.Errorf("%w: broken pipe", ErrAborted)
	})
	_, err := Check(context.Background(), Options{Algorithm: LSCVI, Twin: gone, Sequential: true})
	if !errors.Is(err, ErrAborted) || !errors.Is(Conform(LSCVI, gone), ErrAborted) || calls != 2 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func TestDriveIsCompared(t *testing.T) {
	type faults struct{ forgets, wrongAction, wrongEnd bool }
	driver := func(fault faults) Constructor {
		return wrapping(func(r spec.Inspectable, s Setup) spec.Agent {
			return struct {
				spec.Inspectable
				withDrive
			}{r, func(state, steps int, step func(int, int) int) (int, error) {
				for i := range steps {
					action := must(r.Act(state))
					if fault.wrongAction {
						action = s.Problem.Available(state)[0]
					}
					next := step(state, action)
					if fault.forgets && i > 0 {
						_ = r.Observe(state, action, state) // a valid transition
					} else if err := r.Observe(state, action, next); err != nil {
						return 0, err
					}
					state = next
				}
				if fault.wrongEnd {
					state++
				}
				return state, nil
			}}
		})
	}
	if r := checkOn(UCBCVI, driver(faults{}))[twinsAgreeID]; r.Verdict != Holds || r.Compared.Driven == 0 {
		t.Errorf("a faithful Drive %s, and compared %+v: %v", r.Verdict, r.Compared, r.Witness)
	}
	for want, fault := range map[string]faults{"under Drive is": {forgets: true}, "under Drive takes action": {wrongAction: true}, "returned state": {wrongEnd: true}} {
		w, ok := errors.AsType[*Witness](Conform(UCBCVI, driver(fault)))
		if !ok || !strings.Contains(w.Detail, want) {
			t.Fatalf("%+v: got %v, want %q", fault, w, want)
		}
		if again := byID(must(CheckCase(*w.Case, driver(fault))))[twinsAgreeID].Witness; again == nil || again.Step != w.Step || !strings.Contains(again.Detail, want) {
			t.Errorf("%v\nreplays as %v", w, again)
		}
	}
}

func TestBadSetupsAreRefused(t *testing.T) {
	params := spec.Params{T: 1, Lambda: 1}
	if _, err := NewSetup("psrl", must(oneAction()), params); err == nil || !strings.Contains(err.Error(), `no algorithm "psrl"`) {
		t.Errorf("NewSetup with an unknown name: %v", err)
	}
	if _, err := NewSetup(LSCVI, nil, params); err == nil {
		t.Error("NewSetup takes a nil model")
	}
	if _, err := RandomCase(choose.Random(1), "psrl"); err == nil {
		t.Error("RandomCase takes an unknown name")
	}
	for _, algorithm := range append(Algorithms(), "psrl") {
		if agent, err := Reference(Setup{Algorithm: algorithm}); agent != nil || err == nil {
			t.Errorf("%s with no problem gives %#v and %v", algorithm, agent, err)
		}
	}
	for _, opts := range []Options{{Algorithm: "psrl"}, {Algorithm: UCBCVI, Claims: []string{lemma7.id}}} {
		if _, err := Check(context.Background(), opts); err == nil {
			t.Errorf("Check takes %+v", opts)
		}
	}
}
