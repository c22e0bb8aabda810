package audit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec/modelfile"
)

func depart(step modelfile.Step, field, got, expected string) *Departure {
	return &Departure{Step: step.T, Line: step.Line, Field: field, Got: got, Expected: expected}
}

// compare returns how a step departs from the algorithm, or nil if it does not.
func (r *replay) compare(previous, step modelfile.Step) *Departure {
	labels, s := r.model.Labels(), step.State
	switch {
	case step.T == 1 && r.FixedStart && s != previous.Next:
		return depart(step, "state", labels.State(s), labels.State(previous.Next)+", the start state")
	case step.T > 1 && s != previous.Next:
		return depart(step, "state", labels.State(s), labels.State(previous.Next)+", where the step before led")
	case !slices.Contains(r.model.Available(s), step.Action):
		return depart(step, "action", r.model.ActionID(s, step.Action), "one that state "+labels.State(s)+" has: "+ids(r.model.Available(s), func(a int) string { return r.model.ActionID(s, a) }))
	case !r.model.Possible(s, step.Action, step.Next):
		next, _ := r.model.Row(s, step.Action)
		return depart(step, "next_state", labels.State(step.Next), fmt.Sprintf("one to which action %s can lead from state %s: %s",
			r.model.ActionID(s, step.Action), labels.State(s), ids(next, labels.State)))
	case step.HasEpisode && step.Episode != r.agent.Episode():
		return depart(step, "episode", fmt.Sprint(step.Episode), fmt.Sprint(r.agent.Episode()))
	}
	d := r.compareValues(step, r.tolerance())
	if d == nil {
		return nil
	}
	if slack := r.rounding.slack(step.T); slack > 0 && r.compareValues(step, max(r.tolerance(), slack)) == nil {
		r.report.Excused++
		if r.report.Excused == 1 {
			r.firstExcused = step.T
		}
		return nil
	}
	return d
}

// compareValues checks the action and q, with a tolerance in the learner's units.
func (r *replay) compareValues(step modelfile.Step, tolerance float64) *Departure {
	labels, units, s := r.model.Labels(), r.model.Units(), step.State
	best, _ := r.agent.Act(s) // the state exists, and the step is within T
	q := r.agent.Q(s, step.Action)
	shortfall, qError := r.agent.Q(s, best)-q, 0.0
	if step.HasQ {
		qError = math.Abs(step.Q - r.inUsersUnits(q))
	}
	offsetRounding := 0x1p-50 * math.Abs(units.Offset) * r.learner.Params.Cap()
	var d *Departure
	switch {
	case shortfall > tolerance:
		d = depart(step, "action", r.model.ActionID(s, step.Action), r.model.ActionID(s, best)+", or any other of greatest Q in state "+labels.State(s))
		d.Size = shortfall * units.Scale
	case !(qError <= tolerance*units.Scale+offsetRounding):
		d = depart(step, "q", fmt.Sprint(step.Q), fmt.Sprint(r.inUsersUnits(q)))
		d.Size = qError
	default:
		return nil
	}
	d.Values = map[string]float64{}
	for _, action := range r.model.Available(s) {
		d.Values[r.model.ActionID(s, action)] = r.inUsersUnits(r.agent.Q(s, action))
	}
	return d
}

// tolerance is in the learner's units.
func (a Auditor) tolerance() float64 { return a.Tolerance * a.learner.Params.Cap() }

func (a Auditor) inUsersUnits(q float64) float64 {
	return a.model.Units().Value(q, a.learner.Params.Gamma)
}

func (a Auditor) remark(step modelfile.Step) string {
	const sixDigits = 1e-5
	want := a.model.Reward(step.State, step.Action)
	if !step.HasReward || math.Abs(step.Reward-want) <= sixDigits*max(a.model.Units().Scale, math.Abs(want)) {
		return ""
	}
	return fmt.Sprintf("step %d has reward %v, but the model's r(s,a) is %v; the audit uses the model's", step.T, step.Reward, want)
}

// mayBeCut reports whether a last row that has no newline may have lost its end,
// although it agrees with the algorithm. The state "1" may be all that is left of "12".
func (a Auditor) mayBeCut(previous, step modelfile.Step) bool {
	want := run.TraceStep(a.model, a.learner, step.T, step.State, step.Action, step.Next)
	if step.HasQ && step.Q != want.Q || step.HasReward && step.Reward != want.Reward ||
		previous.HasQ && !step.HasQ || previous.HasEpisode && !step.HasEpisode || previous.HasReward && !step.HasReward {
		return true
	}
	next, _ := a.model.Row(step.State, step.Action)
	for _, other := range next {
		if labels := a.model.Labels(); other != step.Next && strings.HasPrefix(labels.State(other), labels.State(step.Next)) {
			return true
		}
	}
	return false
}

// ids lists the ids of the first few indices.
func ids(indices []int, id func(int) string) string {
	const most = 8
	var names []string
	for _, i := range indices[:min(len(indices), most)] {
		names = append(names, id(i))
	}
	if len(indices) > most {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}
