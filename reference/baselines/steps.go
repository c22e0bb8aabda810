package baselines

import (
	"cmp"
	"fmt"

	"github.com/spanclip/spanclip/spec"
)

// A stepCounter counts an agent's steps and guards it against misuse.
type stepCounter struct {
	p       *spec.Problem
	horizon int
	t       int   // the current step, from 1
	failure error // once set, the agent cannot go on
}

func newStepCounter(p *spec.Problem, horizon int) stepCounter {
	return stepCounter{p: p, horizon: horizon, t: 1}
}

// checkAct returns the error of Act(state), if there is one.
func (c *stepCounter) checkAct(state int) error {
	if c.failure != nil {
		return c.failure
	}
	if err := checkProblem(c.p); err != nil {
		return err
	}
	if err := spec.CheckStep(c.t, c.horizon); err != nil {
		return err
	}
	return c.p.CheckState(state)
}

// advance moves to the next step if the transition is valid.
func (c *stepCounter) advance(state, action, next int) error {
	if err := c.checkAct(state); err != nil {
		return err
	}
	if err := c.p.CheckTransition(state, action, next); err != nil {
		return err
	}
	if err := c.p.CheckRewardsKnown(); err != nil {
		return err
	}
	c.t++
	return nil
}

// advanceWithReward is advance for a step that comes with its reward. It returns
// the reward to learn from: the known one, or else the one paid, scaled to [0,1].
func (c *stepCounter) advanceWithReward(state, action, next int, paid float64) (reward float64, err error) {
	if err := c.checkAct(state); err != nil {
		return 0, err
	}
	if err := cmp.Or(c.p.CheckTransition(state, action, next), c.p.CheckReward(paid)); err != nil {
		return 0, err
	}
	c.t++
	if c.p.RewardsKnown() {
		return c.p.Reward(state, action), nil
	}
	units := c.p.Units()
	return (paid - units.Offset) / units.Scale, nil
}

// fail stops the agent for good, unless err is nil.
func (c *stepCounter) fail(err error) error {
	if err != nil {
		c.failure = fmt.Errorf("%w: planning for step %d: %w", spec.ErrNumerical, c.t, err)
	}
	return c.failure
}
