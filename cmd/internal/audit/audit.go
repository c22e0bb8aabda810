// Package audit replays a trace that some other implementation wrote, and finds
// where it departs from the paper.
package audit

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// A Departure is a step that the algorithm could not have taken.
type Departure struct {
	Step int `json:"step"`
	Line int `json:"line"`
	// Field is the column at fault: state, action, next_state, episode or q.
	Field    string `json:"field"`
	Got      string `json:"got"`
	Expected string `json:"expected"`
	// Size is by how much q is off, or the action's Q falls short of the greatest,
	// in the model's units. It is 0 for a departure that does not depend on Q.
	Size float64 `json:"size,omitempty"`
	// Values is the Q of each of the state's actions, by id.
	Values map[string]float64 `json:"q_values,omitempty"`
}

// A Report is the outcome of an audit.
type Report struct {
	// Steps is the number of steps before the first departure.
	Steps int
	// Departure is the first one. If it has a size, Greatest is the one of greatest
	// size, and Departures counts the steps that have one.
	Departure, Greatest *Departure
	Departures          int
	// Unfinished says why the trace could not be followed from the first departure
	// to its end.
	Unfinished error

	// Tolerance is the difference in Q that counted as none, in the model's units.
	Tolerance float64
	// Weaknesses says, of a pass, why it proves less than it may seem to.
	Weaknesses []string
	// WithEpisode and WithQ count the steps that had such a value to compare.
	WithEpisode, WithQ int
	// Decisive says that at some step another action would have been a departure.
	Decisive bool
	// Excused counts the steps that were outside the tolerance, in a plan that
	// amplifies rounding enough to explain it.
	Excused int
	// Remark names the first reward in the trace that is not the model's. That is no
	// departure, as learners take their rewards from the model, but the model may be wrong.
	Remark string
}

// An Auditor holds a trace against a learner that has taken no step.
type Auditor struct {
	model   *spec.MDP
	learner run.Learner
	// withBeta makes the same learner with another β, in the model's units.
	withBeta func(beta float64) (run.Learner, error)

	// Tolerance is the difference in Q that counts as none, as a share of 1/(1-γ).
	Tolerance float64
	// FixedStart says that the trace must begin in the model's start state.
	FixedStart bool
	// Progress, if set, is told the number of steps now and then.
	Progress func(steps int)
}

// New returns an auditor with the default tolerance, for a learner that was built
// from the prepared model and the config.
func New(prepared *run.PreparedModel, config run.Config, learner run.Learner) Auditor {
	return Auditor{
		model: prepared.Model, learner: learner, Tolerance: defaultTolerance(prepared.Model, learner.Params),
		withBeta: func(beta float64) (run.Learner, error) {
			config.Beta, config.BetaScale = &beta, nil
			return run.NewLearner(prepared, config)
		},
	}
}

// A replay is an audit under way.
type replay struct {
	Auditor
	agent    spec.Inspectable
	rounding *roundingWatch
	previous modelfile.Step
	report   Report

	firstExcused int
}

// Run replays the trace. Q depends on T, so a wrong T would pass for a fault of
// the trace. A trace of other than T steps is therefore an error, unless its first
// departure does not depend on Q, such as an impossible transition.
func (a Auditor) Run(trace *modelfile.TraceReader) (Report, error) {
	agent, ok := a.learner.Agent.(spec.Inspectable)
	if !ok {
		return Report{}, fmt.Errorf("%s shows no values to audit against", a.learner.Settings.Algo)
	}
	rounding, err := a.watchRounding()
	if err != nil {
		return Report{}, err
	}
	r := &replay{Auditor: a, agent: agent, rounding: rounding, previous: modelfile.Step{Next: a.model.Start()}}
	r.report.Tolerance = a.tolerance() * a.model.Units().Scale
	err = r.follow(trace)
	switch first := r.report.Departure; {
	case first == nil && err != nil:
		return Report{}, err
	case first != nil && first.Size == 0:
		return r.report, nil
	}
	r.report.Unfinished = err
	if err := r.checkLength(trace); err != nil {
		return Report{}, err
	}
	if r.report.Departure == nil {
		r.report.Weaknesses = r.weaknesses()
	}
	return r.report, nil
}

// weaknesses returns the reasons why a wrong implementation could have passed too.
func (r *replay) weaknesses() (reasons []string) {
	const loose = 0.01 // of the range of the rewards
	report := r.report
	if !report.Decisive && r.model.Actions() > 1 {
		reasons = append(reasons, "all actions were tied at every step, so any choice would have passed; a large bonus keeps Q at the cap 1/(1-γ)")
	}
	switch {
	case report.WithQ == 0:
		reasons = append(reasons, "the trace has no q, so only its choices were checked, and a wrong bonus or discount often leaves those unchanged; add a column q")
	case report.WithQ < report.Steps:
		reasons = append(reasons, fmt.Sprintf("only %d of the %d steps have a q, so at the others only the choice was checked", report.WithQ, report.Steps))
	}
	if r.tolerance() > loose {
		reasons = append(reasons, fmt.Sprintf("Q was allowed to differ by %.3g, which is %.3g times the range of the rewards", report.Tolerance, r.tolerance()))
	}
	if report.Excused > 0 {
		reasons = append(reasons, fmt.Sprintf("%d steps, from step %d, could not be judged: their plans amplify rounding, so that faithful implementations differ too; a greater λ avoids this",
			report.Excused, r.firstExcused))
	}
	return reasons
}

// follow judges the steps up to T. It goes on past a wrong Q or action, as the
// learner can follow the trace's path all the same. Any other departure ends it
// with an error.
func (r *replay) follow(trace *modelfile.TraceReader) error {
	for r.previous.T < r.learner.Params.T {
		step, err := trace.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		before := r.previous
		r.previous = step
		d := r.compare(before, step)
		if trace.Unterminated() && (d != nil || r.mayBeCut(before, step)) {
			return fmt.Errorf("line %d ends with no newline, and its last cell may be cut off; if the row is whole, add a newline", step.Line)
		}
		r.note(step, d)
		if d != nil && d.Size == 0 {
			return fmt.Errorf("line %d: %s is %s; expected %s", d.Line, d.Field, d.Got, d.Expected)
		}
		if err := r.agent.Observe(step.State, step.Action, step.Next); err != nil {
			return fmt.Errorf("line %d: %w", step.Line, err)
		}
		r.rounding.observe(step)
		if r.Progress != nil && step.T%4096 == 0 {
			r.Progress(step.T)
		}
	}
	return nil
}

// checkLength reads the rest of the trace, and returns an error if it has other
// than T steps. A row that cannot be read leaves the length unknown, and must not
// hide a departure before it.
func (r *replay) checkLength(trace *modelfile.TraceReader) error {
	steps, horizon := r.previous.T, r.learner.Params.T
	_, err := trace.Next()
	for ; err == nil; _, err = trace.Next() {
		steps++
	}
	switch ended := errors.Is(err, io.EOF); {
	case ended && steps < horizon:
		return fmt.Errorf("the trace ends after %d steps, but T is %d: it is cut off, or -T is not that of the run%s", steps, horizon, r.departureAtThisT())
	case ended && steps > horizon:
		return fmt.Errorf("the trace has %d steps, but T is %d: give the run's own -T%s", steps, horizon, r.departureAtThisT())
	case ended:
		return nil
	case steps > horizon:
		return fmt.Errorf("the trace has at least %d steps, but T is %d: give the run's own -T; further on, %w", steps, horizon, err)
	case r.report.Departure == nil:
		return err
	case r.report.Unfinished == nil:
		r.report.Unfinished = err
	}
	return nil
}

func (r *replay) departureAtThisT() string {
	if d := r.report.Departure; d != nil {
		return fmt.Sprintf(". With this T, step %d departs: %s is %s; expected %s", d.Step, d.Field, d.Got, d.Expected)
	}
	return ""
}

// note adds a step to the report, with its departure if it has one.
func (r *replay) note(step modelfile.Step, d *Departure) {
	report := &r.report
	if step.HasEpisode {
		report.WithEpisode++
	}
	if step.HasQ {
		report.WithQ++
	}
	if report.Departure == nil {
		report.Departure = d
	}
	if d != nil && d.Size > 0 {
		report.Departures++
		if report.Greatest == nil || d.Size > report.Greatest.Size {
			report.Greatest = d
		}
	}
	if report.Departure != nil {
		return
	}
	report.Steps++
	report.Decisive = report.Decisive || slices.ContainsFunc(r.model.Available(step.State), func(other int) bool {
		return r.agent.Q(step.State, other) < r.agent.Q(step.State, step.Action)-r.tolerance()
	})
	if report.Remark == "" {
		report.Remark = r.remark(step)
	}
}
