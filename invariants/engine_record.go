package invariants

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/spec"
)

// An Inspector is an agent that shows its values all at once, and can fail to, as
// a program at the other end of a pipe can. It is asked once before each step, and
// once after the last.
type Inspector interface {
	Inspect() (Snapshot, error)
}

// A Snapshot has what is in force at the current step. What is nil is not shown.
type Snapshot struct {
	// Q is by state and action. The entry of an unavailable action is ignored.
	Q       [][]float64
	V       []float64
	Episode *int
}

// ErrAborted ends a check with no verdict, if an error of an agent or of its
// [Constructor] wraps it. It is for an agent that cannot be reached. Any other
// error counts against the agent, and gets a witness.
var ErrAborted = errors.New("the check cannot go on")

// A pathSource decides step t, given the agent's choice. It ends the run with false.
type pathSource func(t, state, chosen int) (Move, bool)

func following(path []Move) pathSource {
	return func(t, _, _ int) (Move, bool) {
		if t > len(path) {
			return Move{}, false
		}
		return path[t-1], true
	}
}

func (m *solvedModel) pathOf(c Case) pathSource {
	if len(c.Path) > 0 {
		return following(c.Path)
	}
	random, step := choose.Random(c.Seed), m.simulator(c.Seed)
	return func(_, state, action int) (Move, bool) {
		if available := m.problem.Available(state); random.Float64() < c.Stray {
			action = available[random.IntN(len(available))]
		}
		return Move{action, step(state, action)}, true
	}
}

// record runs a new agent, and looks at it before each step.
func (t *trial) record(who string, build Constructor, next pathSource) (r *run) {
	r = t.startRun(who)
	defer r.recoverPanic()
	agent, err := build(t.Setup)
	if err == nil && agent == nil {
		err = errors.New("the constructor returned no agent")
	}
	_, r.drives = agent.(spec.Driver)
	for step := 1; err == nil; step++ {
		now := &r.records[step-1]
		if err = t.inspect(agent, now); err != nil {
			break
		}
		if step == 1 || !now.showsEpisode || now.episode != r.records[step-2].episode {
			now.plan = t.readPlan(agent, step, t.Params.T)
		}
		if step > t.Params.T {
			break
		}
		if now.chosen, err = t.ask(agent, now.state); err != nil {
			break
		}
		now.acted = true
		move, goOn := next(step, now.state, now.chosen)
		if !goOn {
			break
		}
		r.advance(move)
		err = agent.Observe(r.records[step-1].state, move.Action, move.Next)
	}
	r.failure = err
	return r
}

func (t *trial) startRun(who string) *run {
	return &run{trial: t, who: who, records: []stepRecord{{state: t.mdp.Start()}}}
}

func (m *solvedModel) ask(agent spec.Agent, state int) (int, error) {
	action, err := agent.Act(state)
	if err == nil && !slices.Contains(m.problem.Available(state), action) {
		err = fmt.Errorf("it chose action %d, which state %d does not have", action, state)
	}
	return action, err
}

// inspect notes what the agent shows of the current step.
func (m *solvedModel) inspect(agent spec.Agent, now *stepRecord) error {
	if a, ok := agent.(spec.Episodic); ok {
		now.episode, now.showsEpisode = a.Episode(), true
	}
	if a, ok := agent.(interface {
		Q(state, action int) float64
	}); ok {
		now.q = m.tableOf(a.Q)
	}
	if a, ok := agent.(interface{ V(state int) float64 }); ok {
		now.v = m.vectorOf(a.V)
	}
	a, ok := agent.(Inspector)
	if !ok {
		return nil
	}
	shown, err := a.Inspect()
	if err = cmp.Or(err, m.checkSizes(shown)); err != nil {
		return err
	}
	if shown.Episode != nil {
		now.episode, now.showsEpisode = *shown.Episode, true
	}
	if shown.Q != nil {
		now.q = m.tableOf(func(s, a int) float64 { return shown.Q[s][a] })
	}
	if shown.V != nil {
		now.v = slices.Clone(shown.V)
	}
	return nil
}

func (m *solvedModel) checkSizes(shown Snapshot) error {
	if shown.V != nil && len(shown.V) != m.States {
		return fmt.Errorf("its V has %d entries, for %d states", len(shown.V), m.States)
	}
	if shown.Q != nil && len(shown.Q) != m.States {
		return fmt.Errorf("its Q has %d rows, for %d states", len(shown.Q), m.States)
	}
	for s, row := range shown.Q {
		if len(row) != m.Actions {
			return fmt.Errorf("row %d of its Q has %d entries, for %d actions", s, len(row), m.Actions)
		}
	}
	return nil
}

// readPlan returns the planned values from step t on, or nil if none are shown.
func (m *solvedModel) readPlan(agent spec.Agent, t, horizon int) (plan []values) {
	withQ, hasQ := agent.(interface {
		PlannedQ(u, state, action int) float64
	})
	withV, hasV := agent.(interface{ PlannedV(u, state int) float64 })
	for u := t; u <= horizon+1 && (hasQ || hasV); u++ {
		var planned values
		if hasQ {
			planned.q = m.tableOf(func(s, a int) float64 { return withQ.PlannedQ(u, s, a) })
		}
		if hasV {
			planned.v = m.vectorOf(func(s int) float64 { return withV.PlannedV(u, s) })
		}
		plan = append(plan, planned)
	}
	return plan
}
