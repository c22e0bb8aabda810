package invariants

import (
	"fmt"
	"math"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// This file has the runs that the claims about the anytime learners share.

// An anytimeConstructor makes one of the reference's anytime learners, or in a test
// a faulty one.
type anytimeConstructor func(*spec.Problem, spec.AnytimeParams) (spec.Anytime, error)

func anytimeCVI(problem *spec.Problem, params spec.AnytimeParams) (spec.Anytime, error) {
	return reference.NewAnytimeCVI(problem, params)
}

func anytimeLSCVI(problem *spec.Problem, params spec.AnytimeParams) (spec.Anytime, error) {
	return reference.NewAnytimeLSCVI(problem, params)
}

const longestAnytimeRun = 150

var (
	anytimeCVISeconds   = bySize(func(S, A, _ float64) float64 { return 5e6 + 3e4*S*A })
	anytimeLSCVISeconds = bySize(func(S, A, d float64) float64 { return 2e6 + 300*S*A*(300+d*d) })
)

// An anytimeRun is one run of an anytime learner on a model.
type anytimeRun struct {
	*solvedModel
	steps int
	seed  uint64
	// unknown hides the rewards. Each is then 0 or 1, with the right mean.
	unknown bool
	// tempered chooses the default preset, and not the explicit one.
	tempered bool
	// spanScale is H over sp(v*), or 0 for no clip.
	spanScale, bonusScale float64
}

func (m *solvedModel) drawAnytimeRun(dice Dice, bonusScale float64) anytimeRun {
	return anytimeRun{
		solvedModel: m, steps: choose.Between(dice, 1, longestAnytimeRun), seed: choose.Seed(dice),
		unknown: choose.OneOf(dice, false, true), spanScale: choose.OneOf(dice, 0.0, 0, 1, 2), bonusScale: bonusScale,
	}
}

func (r anytimeRun) String() string {
	return fmt.Sprintf("with seed %d, tempered %v, unknown rewards %v, H = %v·sp(v*) and bonus scale %v", r.seed, r.tempered, r.unknown, r.spanScale, r.bonusScale)
}

// task returns the problem as the learner is given it.
func (r anytimeRun) task() (*spec.Problem, error) {
	if r.unknown {
		return r.problem.WithUnknownRewards(0, 1)
	}
	return r.problem, nil
}

// follow runs an agent, and calls after once it has observed each step.
func (r anytimeRun) follow(agent spec.Anytime, after func(step int, sa pair, next int, reward float64) error) error {
	state, transition, coin := r.mdp.Start(), r.simulator(r.seed), choose.Random(r.seed)
	for step := 1; step <= r.steps; step++ {
		action, err := agent.Act(state)
		if err != nil {
			return err
		}
		next, reward := transition(state, action), 0.0
		if r.unknown && coin.Float64() < r.problem.Reward(state, action) {
			reward = 1
		}
		if err := agent.ObserveReward(state, action, next, reward); err != nil {
			return err
		}
		if err := after(step, pair{state, action}, next, reward); err != nil {
			return err
		}
		state = next
	}
	return nil
}

// start returns the truth and a new agent, or no agent if the premise is not met.
func (r anytimeRun) start(f *finding, build anytimeConstructor) (*oracle.Average, spec.Anytime, error) {
	truth, err := r.average()
	if err != nil {
		return nil, nil, err
	}
	if !truth.Assumption1 || math.IsInf(truth.BiasError, 1) {
		f.skip("Assumption 1 fails, or the bias is not certified")
		return nil, nil, nil
	}
	task, err := r.task()
	if err != nil {
		return nil, nil, err
	}
	f.inputs = r.String
	agent, err := build(task, spec.AnytimeParams{H: r.spanScale * truth.Span, Delta: delta, Explicit: !r.tempered, BonusScale: r.bonusScale})
	return truth, agent, err
}

func (r anytimeRun) greatestQ(agent spec.Anytime, s int) float64 {
	greatest := math.Inf(-1)
	for _, a := range r.problem.Available(s) {
		greatest = max(greatest, agent.Q(s, a))
	}
	return greatest
}
