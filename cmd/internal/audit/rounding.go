package audit

import (
	"github.com/spanclip/spanclip/internal/sensitivity"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// defaultTolerance returns a tolerance, as a share of 1/(1-γ), that a faithful
// implementation in float64 meets.
//
// It is 10⁻⁹, but no more than 10⁻⁴ of the range of the rewards: near γ = 1 a
// share of 1/(1-γ) would hide whole rewards. It rises above those only where
// float64 can do no better.
func defaultTolerance(m *spec.MDP, params spec.Params) float64 {
	// Each backup loses up to 4 units in the last place, and its loss decays by γ.
	rounding := 0x1p-50 * min(float64(params.T), params.Cap())
	if m.Linear() != nil && params.Lambda > 0 {
		// The regression loses 1/λ times as much, in directions with no data yet.
		rounding = max(rounding, 0x1p-46/params.Lambda)
	}
	return max(min(1e-9, 1e-4/params.Cap()), rounding)
}

// A roundingWatch runs a second learner beside the first, to tell which plans
// amplify rounding. With no second learner it finds that none does.
type roundingWatch struct {
	probe         sensitivity.Probe
	plain, nudged spec.Planner
	plan          sensitivity.Plan
	episode       int // the one that plan describes
}

func (a Auditor) watchRounding() (*roundingWatch, error) {
	plain, plans := a.learner.Agent.(spec.Planner)
	if !plans || a.model.Linear() == nil {
		return &roundingWatch{}, nil // the backup is a contraction
	}
	probe := sensitivity.New(a.model.Problem(), a.learner.Params)
	second, err := a.withBeta(probe.Nudged().Beta * a.model.Units().Scale)
	nudged, _ := second.Agent.(spec.Planner)
	return &roundingWatch{probe: probe, plain: plain, nudged: nudged}, err
}

func (w *roundingWatch) observe(step modelfile.Step) {
	if w.nudged != nil && w.nudged.Observe(step.State, step.Action, step.Next) != nil {
		w.nudged = nil // its plan diverged, so it can excuse nothing more
	}
}

// slack returns how far rounding can move Q at the current step t.
func (w *roundingWatch) slack(t int) float64 {
	if w.nudged == nil {
		return 0
	}
	if k := w.plain.Episode(); k != w.episode {
		w.plan, w.episode = w.probe.Measure(w.plain, w.nudged, t), k
	}
	return w.plan.Slack(t)
}
