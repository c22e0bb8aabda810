package run

import (
	"context"
	"slices"

	"github.com/spanclip/spanclip/oracle/regret"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// A Result is what a run has done so far.
type Result struct {
	Settings
	Steps        int     `json:"steps"`
	Gain         float64 `json:"gain"`          // J*
	Regret       float64 `json:"regret"`        // Σ (J* - r)
	PseudoRegret float64 `json:"pseudo_regret"` // Σ (v*(s) - q*(s,a))
	Episodes     int     `json:"episodes"`      // 1 for an algorithm that has none
	// StuckAtCap says that the greatest Q was 1/(1-γ) throughout, so that the
	// order of the actions, and not the data, made the choices.
	StuckAtCap  bool `json:"stuck_at_cap"`
	Interrupted bool `json:"interrupted"`
	// Busy says that the agent was in the middle of a plan when the run was
	// interrupted. It may still be, so it must not be used.
	Busy bool `json:"-"`
	// Warning is what an outside agent did wrong after its last step.
	Warning string `json:"-"`
}

// Hooks let a caller follow a run. They never change it. Each may be nil.
type Hooks struct {
	// Marks are steps, in increasing order, after which AtMark gets the result so far.
	Marks  []int
	AtMark func(Result)
	// Progress gets the number of steps so far, some twenty times a second.
	Progress func(steps int)
	// Trace gets each row of the trace. It slows a run several times.
	Trace func(modelfile.Step) error
}

// AlsoAt adds marks to those that the hooks have, with a function of their own.
func (h *Hooks) AlsoAt(marks []int, atMark func(Result)) {
	before := *h
	h.Marks = slices.Compact(slices.Sorted(slices.Values(slices.Concat(before.Marks, marks))))
	h.AtMark = func(r Result) {
		if _, wanted := slices.BinarySearch(before.Marks, r.Steps); wanted {
			before.AtMark(r)
		}
		if _, wanted := slices.BinarySearch(marks, r.Steps); wanted {
			atMark(r)
		}
	}
}

// Execute runs a learner to its horizon. If ctx ends first, it returns what was
// done, marked Interrupted, and no hook is called again.
func Execute(ctx context.Context, prepared *PreparedModel, learner Learner, hooks Hooks) (Result, error) {
	truth, err := prepared.Truth()
	if err != nil {
		return Result{}, err
	}
	e := &execution{Learner: learner, prepared: prepared, hooks: hooks}
	e.result = Result{Settings: learner.Settings, Gain: truth.Gains[prepared.Model.Start()], Episodes: 1}
	if learner.outside != nil {
		err = e.runOutside(ctx)
	} else {
		err = e.run(ctx)
	}
	if err != nil && ctx.Err() != nil {
		e.result.Interrupted, err = true, nil
	}
	return e.result, err
}

type execution struct {
	Learner
	prepared *PreparedModel
	hooks    Hooks
	result   Result
	leftCap  bool
}

func (e *execution) run(ctx context.Context) error {
	// The values that step T acts on are those after step T-1.
	horizon := e.Settings.Horizon
	if horizon == 1 {
		e.lookAtCap()
	}
	e.hooks.AlsoAt([]int{max(horizon-1, 1)}, func(r Result) {
		if r.Steps < horizon {
			e.lookAtCap()
		}
	})
	options := regret.Options{
		Steps: horizon, Seed: e.Settings.Seed, Rewards: e.Settings.kind(), Progress: e.progress,
		Marks: e.hooks.Marks, AtMark: func(totals regret.Point) { e.update(totals); e.hooks.AtMark(e.result) },
	}
	if e.hooks.Trace != nil {
		options.EachStep = e.trace
	}
	measured, err := e.prepared.meter.Run(ctx, e.Agent, options)
	e.result.Steps, e.result.Regret, e.result.PseudoRegret = measured.Steps, measured.Regret, measured.PseudoRegret
	e.result.Busy = measured.Busy
	return err
}

func (e *execution) progress(totals regret.Point) {
	e.update(totals)
	if e.hooks.Progress != nil {
		e.hooks.Progress(totals.Steps)
	}
}

// update brings the result up to date. It must be called between steps.
func (e *execution) update(totals regret.Point) {
	r, units := &e.result, e.prepared.Model.Units()
	r.Steps, r.Regret, r.PseudoRegret = totals.Steps, totals.Regret, totals.PseudoRegret
	if agent, ok := e.Agent.(spec.Episodic); ok {
		r.Episodes = agent.Episode()
	}
	// Where the gain is the greatest possible, V* itself may be at the cap.
	_, capped := e.CappedValues()
	r.StuckAtCap = capped && !e.leftCap && r.Steps == r.Horizon && (r.Gain < units.Offset+units.Scale || r.PseudoRegret > 0)
}

// lookAtCap notes whether the greatest Q of some state is below the cap. It is enough
// to look at the last step. Algorithm 1's Q only falls. If the last step of Algorithm
// 2's plan is at the cap, so is the whole plan, and so was every earlier plan, whose
// bonuses were no smaller.
func (e *execution) lookAtCap() {
	agent, ok := e.CappedValues()
	for s := 0; ok && s < e.prepared.Model.States() && !e.leftCap; s++ {
		action, err := agent.Act(s)
		e.leftCap = err != nil || agent.Q(s, action) < e.Params.Cap()
	}
}
