// Package regret runs any agent on a known model, and measures its regret. The
// spanclip command uses it, so the same agent and seed give the same numbers.
//
// The agent sees rewards in [0,1], as in [spec.MDP.Problem]. Every result is in
// the model's own units.
package regret

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// Options describe a run. Only Steps is required.
type Options struct {
	Steps int
	// Seed fixes the first state, the transitions, and any noise in the rewards.
	Seed    uint64
	Rewards Rewards

	// Marks are the steps, in increasing order, after which the curve has a point.
	// If nil, they are 25 even steps and six in each decade.
	Marks []int
	// AtMark, if set, gets each point of the curve between two of the agent's steps.
	AtMark func(Point)
	// Progress, if set, gets the totals some twenty times a second.
	Progress func(Point)
	// EachStep, if set, sees each transition before the agent does, and so while
	// the agent still shows the values that chose the action. An error ends the
	// run. It makes a fast agent several times slower, and changes no result.
	EachStep func(Transition) error
}

// Rewards says what an agent is told of the rewards.
type Rewards int

const (
	// Known rewards are in the agent's [spec.Problem], so Observe tells it none.
	Known Rewards = iota
	// Unknown rewards are told to a [spec.RewardObserver] as it earns them.
	Unknown
	// Bernoulli rewards are unknown and noisy: each is 0 or 1, with the true mean.
	Bernoulli
)

// A Transition is one step of a run.
type Transition struct {
	T                   int // counts from 1
	State, Action, Next int
	// Reward is what the step paid, in the model's units.
	Reward float64
}

// A Point holds the totals after some steps.
type Point struct {
	Steps int
	// Regret is Σ (J* - r(s,a)). With noisy rewards, r is their mean.
	Regret float64
	// PseudoRegret is Σ (v*(s) - q*(s,a)), which lacks the noise of the
	// transitions. It is 0 for an optimal policy, and never falls.
	PseudoRegret float64
}

// A Result holds the totals of a run, and its curve.
type Result struct {
	Point
	Gain  float64 // J*
	Curve []Point
	// Busy says that the run was cancelled while the agent was slow to answer.
	// It is still running in another goroutine, and must not be used.
	Busy bool
}

// Run solves a model and runs an agent on it, as [Meter.Run] does.
func Run(ctx context.Context, m *spec.MDP, agent spec.Agent, options Options) (Result, error) {
	return NewMeter(m).Run(ctx, agent, options)
}

// A Meter measures any number of runs on one model, which it solves once. It is
// safe for concurrent use.
type Meter struct {
	model   *spec.MDP
	truth   func() (*oracle.Average, error)
	problem func() *spec.Problem
	sampler func() *sim.Sampler
}

// NewMeter returns the meter of a model. Nothing costly happens until it is needed.
func NewMeter(m *spec.MDP) *Meter {
	return &Meter{
		model:   m,
		truth:   sync.OnceValues(func() (*oracle.Average, error) { return solve(m) }),
		problem: sync.OnceValue(m.Problem),
		sampler: sync.OnceValue(func() *sim.Sampler { return sim.NewSampler(m) }),
	}
}

// ErrSeveralGains is wrapped by the error for a model whose optimal gain differs
// between states. Regret has no meaning there.
var ErrSeveralGains = errors.New("the model fails Assumption 1")

// Truth returns the solution that regret is measured against. It must not be changed.
func (m *Meter) Truth() (*oracle.Average, error) { return m.truth() }

func solve(m *spec.MDP) (*oracle.Average, error) {
	truth, err := oracle.Solve(m)
	if err != nil {
		return nil, fmt.Errorf("solving the model: %w", err)
	}
	if !truth.Assumption1 {
		lo, hi := slices.Min(truth.Gains), slices.Max(truth.Gains)
		return nil, fmt.Errorf("%w: the optimal gain is %.6g from state %s but %.6g from state %s. "+
			"One wrong move can then cost a share of all later reward, so there is no single J* to measure regret against, and no span H to clip to",
			ErrSeveralGains, lo, m.Labels().State(slices.Index(truth.Gains, lo)), hi, m.Labels().State(slices.Index(truth.Gains, hi)))
	}
	return truth, nil
}

// CurveSteps returns the default marks of a run: round numbers that suit both a
// linear and a logarithmic axis.
func CurveSteps(horizon int) []int {
	const parts = 25
	var steps []int
	for i := 1; i <= parts; i++ {
		steps = append(steps, horizon*i/parts)
	}
	for decade := 1; decade < horizon; decade *= 10 {
		for _, tenths := range []int{10, 15, 20, 30, 50, 70} {
			steps = append(steps, decade*tenths/10)
		}
	}
	slices.Sort(steps)
	return slices.DeleteFunc(slices.Compact(steps), func(t int) bool { return t < 1 || t > horizon })
}

func (o Options) validate() error {
	if err := (spec.Params{T: o.Steps}).Validate(spec.TabularSetting); err != nil {
		return fmt.Errorf("Options.Steps: %w", err)
	}
	if o.Rewards < Known || o.Rewards > Bernoulli {
		return fmt.Errorf("Options.Rewards is %d; it must be Known, Unknown or Bernoulli", o.Rewards)
	}
	before := 0
	for i, mark := range o.Marks {
		if mark <= before || mark > o.Steps {
			return fmt.Errorf("Options.Marks[%d] is %d; the marks must increase, from 1 to %d", i, mark, o.Steps)
		}
		before = mark
	}
	return nil
}
