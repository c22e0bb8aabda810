package audit

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
	"github.com/spanclip/spanclip/spec/models"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func record(m *spec.MDP, config run.Config) (steps []modelfile.Step) {
	prepared := run.Prepare(m)
	learner := must(run.NewLearner(prepared, config))
	must(run.Execute(context.Background(), prepared, learner, run.Hooks{Trace: func(step modelfile.Step) error {
		steps = append(steps, step)
		return nil
	}}))
	return steps
}

func written(t *testing.T, m *spec.MDP, steps []modelfile.Step) []byte {
	t.Helper()
	var text bytes.Buffer
	w := modelfile.NewTraceWriter(&text, m)
	for _, step := range steps {
		if err := w.Write(step); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func audit(m *spec.MDP, config run.Config, text []byte) (Report, error) {
	trace, err := modelfile.NewTraceReader(bytes.NewReader(text), m, modelfile.Options{})
	if err != nil {
		return Report{}, err
	}
	prepared := run.Prepare(m)
	return New(prepared, config, must(run.NewLearner(prepared, config))).Run(trace)
}

func TestEachTwinPassesTheOthersAudit(t *testing.T) {
	// The second has rewards outside [0,1] and actions that differ by state.
	for _, name := range []string{"linear:states=5,actions=2,dim=3", "inventory:2"} {
		m := must(models.Parse(name))
		for _, algo := range run.PaperAlgorithms() {
			fast := run.Config{Algo: algo, T: 40}
			slow := run.Config{Algo: algo, T: 40, Impl: run.Reference}
			for _, pair := range [][2]run.Config{{fast, slow}, {slow, fast}} {
				if report, err := audit(m, pair[1], written(t, m, record(m, pair[0]))); err != nil || report.Steps != 40 || report.Departure != nil || report.Remark != "" {
					t.Errorf("%s, %+v: got %+v, %v", name, pair[0], report, err)
				}
			}
		}
	}
}

func TestTheFirstDepartureIsFound(t *testing.T) {
	const at = 900
	m, config := must(models.RiverSwim(4)), run.Config{T: 1000}
	steps := record(m, config)
	for field, spoil := range map[string]func(*modelfile.Step){
		"state":      func(s *modelfile.Step) { s.State = (s.State + 1) % 4 },
		"action":     func(s *modelfile.Step) { s.Action, s.Next = 0, max(s.State-1, 0) },
		"next_state": func(s *modelfile.Step) { s.Next = (s.State + 2) % 4 },
		"episode":    func(s *modelfile.Step) { s.Episode++ },
		"q":          func(s *modelfile.Step) { s.Q += 1e-6 },
	} {
		spoilt := slices.Clone(steps)
		spoil(&spoilt[at-1])
		report, err := audit(m, config, written(t, m, spoilt))
		if d := report.Departure; err != nil || d == nil || d.Step != at || d.Line != at+1 || d.Field != field || report.Steps != at-1 {
			t.Errorf("%s: got %+v, %v", field, d, err)
		}
	}
}

func TestAnyMaximiserIsAccepted(t *testing.T) {
	// In the first episode every Q is at the cap.
	report, err := audit(must(models.RiverSwim(2)), run.Config{T: 2}, []byte("state,action,next_state\n0,1,1\n1,1,1\n"))
	if err != nil || report.Departure != nil {
		t.Errorf("got %+v, %v", report.Departure, err)
	}
}

func TestNoCutOffTracePasses(t *testing.T) {
	m, config := must(models.RiverSwim(3)), run.Config{Algo: "ucb-cvi", T: 12, Beta: new(0.1)}
	text := written(t, m, record(m, config))
	for length := range len(text) - 1 {
		if report, err := audit(m, config, text[:length]); err == nil {
			t.Fatalf("cut to %q, it gives %+v", text[:length], report)
		}
	}
	if _, err := audit(m, config, text[:len(text)-1]); err != nil {
		t.Errorf("with only the last newline missing: %v", err)
	}
	if _, err := audit(m, run.Config{T: 1}, []byte("state,action,next_state\n0,0,0\n0,0,0\n")); err == nil || !strings.Contains(err.Error(), "has 2 steps") {
		t.Errorf("with a step too many: %v", err)
	}
}

func TestALastIdThatMayBeCutIsRefused(t *testing.T) {
	m := must(models.Parse("jumpriverswim:12"))
	if _, err := audit(m, run.Config{T: 1}, []byte("state,action,next_state\n0,0,1")); err == nil {
		t.Error("state 1 passed, though it may be what is left of 10 or 11")
	}
}

func TestALaterFaultHidesNoDeparture(t *testing.T) {
	m, config := must(models.RiverSwim(4)), run.Config{T: 100}
	steps := record(m, config)
	steps[2].Q++
	lines := strings.SplitAfter(string(written(t, m, steps)), "\n")
	for name, row := range map[string]string{
		"a bad cell":    "50,0,0,0,0,1,oops\n",
		"a short row":   "50,0\n",
		"a skipped t":   lines[51],
		"a wrong state": fmt.Sprintf("50,%d,0,0,0,1,1\n", (steps[49].State+1)%4),
	} {
		spoilt := slices.Clone(lines)
		spoilt[50] = row
		report, err := audit(m, config, []byte(strings.Join(spoilt, "")))
		if d := report.Departure; err != nil || d == nil || d.Step != 3 || report.Unfinished == nil || !strings.Contains(report.Unfinished.Error(), "line 51") {
			t.Errorf("%s: got %+v, %v", name, report, err)
		}
	}
	if _, err := audit(m, config, []byte(strings.Join(lines[:50], ""))); err == nil || !strings.Contains(err.Error(), "after 49 steps") || !strings.Contains(err.Error(), "step 3 departs") {
		t.Errorf("cut after 49 steps: %v", err)
	}
	lines[50] = "50,0\n"
	if _, err := audit(m, run.Config{T: 10}, []byte(strings.Join(lines, ""))); err == nil || !strings.Contains(err.Error(), "at least 49 steps") {
		t.Errorf("too long, with a bad row: %v", err)
	}
}

func TestTheGreatestDepartureIsFound(t *testing.T) {
	m, config := must(models.Parse("inventory:2")), run.Config{T: 100}
	steps := record(m, config)
	steps[9].Q += 1e-5
	steps[49].Q -= 2
	steps[99].Q++
	report, err := audit(m, config, written(t, m, steps))
	if err != nil || report.Steps != 9 || report.Departures != 3 || report.Departure.Step != 10 || report.Greatest.Step != 50 || math.Abs(report.Greatest.Size-2) > 1e-9 {
		t.Errorf("got %+v, %v", report, err)
	}
}

func TestAPassWithoutEveryQIsWeak(t *testing.T) {
	m, config := must(models.RiverSwim(4)), run.Config{T: 1000}
	for kept, want := range map[int]string{0: "has no q", 10: "only 10 of the 1000", 1000: ""} {
		steps := record(m, config)
		for i := range steps[kept:] {
			steps[kept+i].HasQ = false
		}
		report, err := audit(m, config, written(t, m, steps))
		if got := strings.Join(report.Weaknesses, "; "); err != nil || !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("with %d values of q: got %q, %v", kept, got, err)
		}
	}
}

func TestTheDefaultToleranceSeparatesRoundingFromRewards(t *testing.T) {
	m := must(models.Parse("linear:states=5,actions=2,dim=3"))
	for _, config := range []run.Config{
		{Algo: "ucb-cvi", T: 200, Gamma: new(1 - 1e-9), Beta: new(0.1)},
		{T: 60, Gamma: new(1 - 1e-9), Beta: new(0.1)},
		{T: 60, Gamma: new(0.99), Beta: new(0.0), Lambda: new(1e-9)},
	} {
		slow := config
		slow.Impl = run.Reference
		steps := record(m, slow)
		if report, err := audit(m, config, written(t, m, steps)); err != nil || report.Departure != nil {
			t.Errorf("%+v: the reference's trace gives %+v, %v", config, report.Departure, err)
		}
		steps[40].Q += 0.01
		if report, err := audit(m, config, written(t, m, steps)); err != nil || report.Departure == nil {
			t.Errorf("%+v: a q that is off by 0.01 gives %+v, %v", config, report, err)
		}
	}
}

func TestOnlyAPlanThatAmplifiesRoundingIsExcused(t *testing.T) {
	m := must(models.Parse("linear:states=12,actions=3,dim=6,seed=10"))
	config := run.Config{T: 100, Beta: new(0.01), Lambda: new(1e-3), Gamma: new(0.99), Seed: 3}
	slow := config
	slow.Impl = run.Reference
	steps := record(m, slow)
	report, err := audit(m, config, written(t, m, steps))
	if err != nil || report.Departure != nil || report.Excused == 0 || !strings.Contains(strings.Join(report.Weaknesses, ""), "from step 20") {
		t.Fatalf("the reference's trace gives %+v, %v", report, err)
	}
	// The plans before and after that one contract.
	for _, at := range []int{5, 90} {
		spoilt := slices.Clone(steps)
		spoilt[at-1].Q += 1e-6
		if report, err := audit(m, config, written(t, m, spoilt)); err != nil || report.Departure == nil || report.Departure.Step != at {
			t.Errorf("a wrong q at step %d gives %+v, %v", at, report, err)
		}
	}
}
