package modelfile

import (
	"math"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// A verdict is what a reward says about its step. R, pandas and the toolboxes fill
// the gaps of a table with NA, NaN or -inf.
type verdict int

const (
	stepEarns       verdict = iota // the reward is a number
	stepIsAbsent                   // the reward only fills the place of a step that cannot happen
	pairIsBarred                   // the action is unavailable in this state
	rewardIsInvalid                // the step can happen, and has no reward
)

// judgeReward is the one rule for every column, array and file of rewards. A value
// that is missing is passed as NaN.
func judgeReward(reward, probability float64) verdict {
	switch {
	case finite(reward):
		return stepEarns
	case probability == 0, math.IsNaN(probability) && math.IsNaN(reward):
		return stepIsAbsent
	case math.IsInf(reward, -1):
		return pairIsBarred
	}
	return rewardIsInvalid
}

// specialReward returns NaN for a cell with no value, and an infinity for a cell that
// spells one, negated if it is a cost. It returns 0 for any other cell.
func specialReward(cell string, costs bool) float64 {
	if cell != "" && cell[len(cell)-1]-'0' <= 9 { // the usual case
		return 0
	}
	if text.Missing(cell) {
		return math.NaN()
	}
	sign := 1
	word := strings.TrimLeft(strings.ToLower(strings.TrimSpace(cell)), "+-−")
	if strings.ContainsAny(cell, "-−") != costs {
		sign = -1
	}
	if word == "inf" || word == "infinity" || word == "∞" {
		return math.Inf(sign)
	}
	return 0
}

// earn adds to a pair a reward for each transition, or else one for the whole pair.
// It may keep the slice. It reports whether the pair is still available, and the
// index of a reward that is invalid, or -1. The builder would refuse that reward too.
func (p *pair) earn(rewards []spec.Number, byTransition bool) (available bool, invalid int) {
	invalid = -1
	if slices.ContainsFunc(rewards, func(r spec.Number) bool { return !finite(r.Float64()) }) {
		p.listRow()
		for i, t := range p.row {
			k := min(i, len(rewards)-1)
			switch judgeReward(rewards[k].Float64(), t.Prob.Float64()) {
			case pairIsBarred:
				return false, -1
			case rewardIsInvalid:
				available, invalid = true, k
			case stepEarns:
				available = true
			case stepIsAbsent:
				if byTransition {
					rewards[k] = spec.Number{}
				}
			}
		}
		if !available {
			return false, -1
		}
	}
	if !byTransition {
		p.reward = add(p.reward, rewards[0])
		return true, invalid
	}
	for i, r := range p.rewards {
		rewards[i] = add(rewards[i], r)
	}
	p.rewards = rewards
	return true, invalid
}

// add returns x + y exactly. NaN and infinities are passed on, to be refused.
func add(x, y spec.Number) spec.Number {
	switch sum := x.Float64() + y.Float64(); {
	case x == spec.Number{}:
		return y
	case y == spec.Number{}:
		return x
	case !finite(sum):
		return spec.Float(sum)
	}
	sum := x.Rat()
	return spec.Rat(sum.Add(sum, y.Rat()))
}

func negateRewards(p *pair) (bool, error) {
	p.reward = p.reward.Neg()
	var last, negated spec.Number
	for i, r := range p.rewards {
		if r != last {
			last, negated = r, r.Neg()
		}
		p.rewards[i] = negated
	}
	return true, nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
