package regret

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

const (
	// batchTime is how long a run goes between looks at its context.
	batchTime = 50 * time.Millisecond
	// cancelWait is how long a cancelled run waits for an agent that is planning.
	cancelWait = time.Second
)

// Run lets an agent take steps from the model's start, which the seed draws if
// it is a distribution. With an error from the agent, or if ctx ends, it also
// returns the totals so far.
//
// After ctx ends, Run waits at most a second for the agent. One that takes
// longer is left behind: see [Result.Busy].
func (m *Meter) Run(ctx context.Context, agent spec.Agent, options Options) (Result, error) {
	if agent == nil {
		return Result{}, errors.New("there is no agent to run")
	}
	if err := options.validate(); err != nil {
		return Result{}, err
	}
	truth, err := m.truth()
	if err != nil {
		return Result{}, err
	}
	r := &runner{Options: options, model: m.model, truth: truth, agent: agent, world: m.newWorld(options)}
	if r.Marks == nil {
		r.Marks = CurveSteps(r.Steps)
	}
	r.result.Gain = truth.Gains[m.model.Start()]
	err = r.run(ctx)
	return r.result, err
}

// noiseStream keeps the rewards' random numbers apart, so that noise leaves the
// transitions of a seed as they are.
const noiseStream = 0x6e6f697365

func (m *Meter) newWorld(options Options) *sim.World {
	world := sim.NewWorld(m.sampler(), options.Seed)
	switch options.Rewards {
	case Unknown:
		world.Pay = m.problem().Reward
	case Bernoulli:
		problem, random := m.problem(), rand.New(rand.NewPCG(options.Seed, noiseStream))
		world.Pay = func(s, a int) float64 {
			if random.Float64() < problem.Reward(s, a) {
				return 1
			}
			return 0
		}
	}
	if options.EachStep != nil {
		t, units := 0, m.model.Units()
		world.Watch = func(s, a, next int, paid float64) error {
			t++
			step := Transition{T: t, State: s, Action: a, Next: next, Reward: m.model.Reward(s, a)}
			if options.Rewards == Bernoulli {
				step.Reward = units.Offset + units.Scale*paid
			}
			return options.EachStep(step)
		}
	}
	return world
}

type runner struct {
	Options
	model  *spec.MDP
	truth  *oracle.Average
	agent  spec.Agent
	world  *sim.World
	result Result
}

func (r *runner) run(ctx context.Context) error {
	for batch := 1; r.result.Steps < r.Steps; {
		if err := ctx.Err(); err != nil {
			return err
		}
		until := min(r.result.Steps+batch, r.Steps)
		if len(r.Marks) > 0 {
			until = min(until, r.Marks[0])
		}
		steps, began := until-r.result.Steps, time.Now()
		if err := r.advance(ctx, steps); err != nil {
			return err
		}
		if r.result.Steps != until {
			return fmt.Errorf("the agent's Drive was asked for %d steps, and took %d", steps, steps+r.result.Steps-until)
		}
		batch = nextBatch(batch, steps, time.Since(began))
		if len(r.Marks) > 0 && r.Marks[0] == until {
			r.Marks, r.result.Curve = r.Marks[1:], append(r.result.Curve, r.result.Point)
			if r.AtMark != nil {
				r.AtMark(r.result.Point)
			}
		}
		if r.Progress != nil {
			r.Progress(r.result.Point)
		}
	}
	return nil
}

// nextBatch aims at batchTime, and at most doubles.
func nextBatch(batch, taken int, took time.Duration) int {
	switch {
	case took > batchTime:
		return max(1, taken/2)
	case taken == batch && took < batchTime/2:
		return 2 * batch
	}
	return batch
}

// advance takes that many steps and updates the totals, unless ctx ends and the
// steps are slow to finish.
func (r *runner) advance(ctx context.Context, steps int) (err error) {
	done := make(chan error, 1)
	if ctx.Done() == nil {
		done <- r.world.Advance(r.agent, steps)
	} else {
		go func() { done <- r.world.Advance(r.agent, steps) }()
	}
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(cancelWait):
			r.result.Busy = true
			// Only a watched world can be stopped and read while the agent goes on.
			if r.EachStep != nil {
				r.world.Stop()
				r.sum()
			}
			return ctx.Err()
		}
	}
	r.sum()
	if err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("after %d steps: %w", r.result.Steps, err))
	}
	return nil
}

func (r *runner) sum() {
	r.result.Point = Point{
		Steps:        r.world.Steps(),
		Regret:       r.world.Sum(func(s, a int) float64 { return r.result.Gain - r.model.Reward(s, a) }),
		PseudoRegret: r.world.Sum(func(s, a int) float64 { return r.truth.Gaps[s][a] }),
	}
}
