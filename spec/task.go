package spec

import (
	"errors"
	"fmt"
	"math"
)

// A Task describes a system whose rewards are not known in advance, and may be
// noisy. Only the sizes and the range of the rewards are required.
type Task struct {
	States, Actions int
	// Every reward lies from MinReward to MaxReward. The narrower the range,
	// the faster the learning.
	MinReward, MaxReward float64

	// Available, if set, reports whether a state has an action.
	Available func(state, action int) bool
	// Features, if set, holds φ(s,a) as [s][a][d], each of norm at most 1.
	// Otherwise each available pair gets a coordinate of its own.
	Features [][][]float64
}

// Problem returns the task as a [Problem] with unknown rewards, which the anytime
// learners and some baselines accept. It keeps no reference to the task.
func (t Task) Problem() (*Problem, error) {
	if t.States < 1 || t.Actions < 1 {
		return nil, fmt.Errorf("the task has %d states and %d actions; it needs at least one of each", t.States, t.Actions)
	}
	if err := checkSize(t.States, t.Actions); err != nil {
		return nil, err
	}
	rewards := make([][]float64, t.States)
	for s := range rewards {
		rewards[s] = make([]float64, t.Actions)
		for a := range rewards[s] {
			if t.Available != nil && !t.Available(s, a) {
				rewards[s][a] = math.Inf(-1)
			}
		}
	}
	p, err := NewProblem(rewards, t.Features)
	if err != nil {
		return nil, err
	}
	return p.WithUnknownRewards(t.MinReward, t.MaxReward)
}

// WithUnknownRewards returns p without its rewards. All that a learner then
// knows is that each lies from least to greatest.
func (p *Problem) WithUnknownRewards(least, greatest float64) (*Problem, error) {
	if err := p.checkUsable(); err != nil {
		return nil, err
	}
	if !(-maxReward <= least && least < greatest && greatest <= maxReward) {
		return nil, fmt.Errorf("the rewards range from %v to %v; the least must be below the greatest, and both within ±%g", least, greatest, maxReward)
	}
	hidden := *p
	hidden.unknownRewards = &[2]float64{least, greatest}
	hidden.reward = make([]float64, len(p.reward))
	for pair, r := range p.reward {
		if math.IsInf(r, -1) {
			hidden.reward[pair] = r
		}
	}
	return &hidden, nil
}

// RewardsKnown reports whether [Problem.Reward] gives the rewards.
func (p *Problem) RewardsKnown() bool { return p.unknownRewards == nil }

// RewardRange returns the range in which every reward lies. It is 0 to 1 where
// the rewards are known.
func (p *Problem) RewardRange() (least, greatest float64) {
	if p.RewardsKnown() {
		return 0, 1
	}
	return p.unknownRewards[0], p.unknownRewards[1]
}

// Units returns the map from [0,1] to [Problem.RewardRange].
func (p *Problem) Units() Units {
	least, greatest := p.RewardRange()
	return Units{Offset: least, Scale: greatest - least}
}

// ErrReward is wrapped by the error for a reward that is missing or out of range.
var ErrReward = errors.New("invalid reward")

// CheckReward returns an error that wraps [ErrReward] unless the reward lies in
// [Problem.RewardRange].
func (p *Problem) CheckReward(reward float64) error {
	if least, greatest := p.RewardRange(); !(reward >= least && reward <= greatest) {
		return fmt.Errorf("%w: %v is outside %v to %v", ErrReward, reward, least, greatest)
	}
	return nil
}

// CheckRewardsKnown returns an error that wraps [ErrReward] if a step cannot be
// recorded without its reward.
func (p *Problem) CheckRewardsKnown() error {
	if !p.RewardsKnown() {
		return fmt.Errorf("%w: the rewards are unknown, so each step needs its own; call ObserveReward", ErrReward)
	}
	return nil
}
