package spec

import (
	"cmp"
	"fmt"
	"math"
)

// A RewardObserver is an agent that can learn the rewards too.
type RewardObserver interface {
	Agent
	// ObserveReward is Observe with the reward that the step paid, which must
	// lie in the problem's range. Where the rewards are unknown, it is the only
	// way to record a step. Where they are known, the reward is only checked.
	ObserveReward(state, action, next int, reward float64) error
}

// An Anytime learner needs neither a horizon nor a span. It is ours, and not
// the paper's: see docs/learners.md. Its Q and V are discounted values in the
// units of the problem's rewards, and each of its episodes follows one plan.
type Anytime interface {
	RewardObserver
	Driver
	PolicyLearner
	Inspectable
	// Gamma returns the discount factor of the current plan.
	Gamma() float64
	// GainBound returns a number that no policy's long-run reward a step exceeds, at
	// all times with probability 1-δ. anytime-cvi makes a plan for each call. For
	// anytime-lscvi without Explicit, it is only an estimate.
	GainBound() float64
}

// DefaultDelta is the failure probability of an anytime learner that is given none.
const DefaultDelta = 0.05

// AnytimeParams are the options of the anytime learners. The zero value is the
// default, and suits most uses.
type AnytimeParams struct {
	// H, if positive, is a bound on the span of the bias v*, in the units of the
	// rewards. Values are then clipped to it. Too small an H voids the guarantee.
	H float64
	// Delta is the probability δ that a guarantee ever fails. 0 means DefaultDelta.
	Delta float64
	// Explicit makes a learner explore as much as its confidence sets allow. It then
	// finds a rare way into a good state sooner, and learns most tasks more slowly.
	// anytime-cvi is not tempered, and anytime-lscvi has the bonus that is
	// proved in place of its practical one, which ignores δ.
	Explicit bool
	// BonusScale multiplies anytime-lscvi's bonus, and the radius of
	// anytime-cvi's confidence sets. 0 means 1. The guarantee is proved for 1 only.
	BonusScale float64
}

// These bounds are far beyond any use, and keep every bonus finite.
const (
	maxBonusScale = 1e6
	maxFeature    = 1e50 // for an entry; only [NewLinearAnyNorm] admits one above 1
)

// Resolve returns the parameters with their defaults filled in, or an error if
// the problem cannot be learned or a parameter is out of range.
func (p AnytimeParams) Resolve(problem *Problem) (AnytimeParams, error) {
	p.Delta, p.BonusScale = cmp.Or(p.Delta, DefaultDelta), cmp.Or(p.BonusScale, 1)
	if err := cmp.Or(problem.checkUsable(), problem.checkFeatureSize(), checkSpan(p.H), checkDelta(p.Delta)); err != nil {
		return AnytimeParams{}, err
	}
	if !(p.BonusScale >= 1/maxBonusScale && p.BonusScale <= maxBonusScale) {
		return AnytimeParams{}, fmt.Errorf("the bonus scale is %v; it must be %g to %g", p.BonusScale, 1/maxBonusScale, maxBonusScale)
	}
	return p, nil
}

func (p *Problem) checkFeatureSize() error {
	if p == nil {
		return nil
	}
	for s, features := range p.features {
		for a, phi := range features {
			for _, x := range phi {
				if math.Abs(x.float) > maxFeature {
					return fmt.Errorf("state %d, action %d: the feature has an entry of %v; the limit is ±%g", s, a, x.float, maxFeature)
				}
			}
		}
	}
	return nil
}
