package spec

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// A Problem is what the paper lets a learner know in advance: the states, the
// actions, rewards in [0,1], and features. It holds nothing of P or μ. One made
// from a [Task] lacks the rewards too.
//
// A Problem is immutable and safe for concurrent use.
type Problem struct {
	size      Size
	available [][]int
	reward    []float64    // by s·A + a; -Inf where unavailable
	features  [][][]Number // nil for one-hot features
	firstPair []int        // by state: the one-hot coordinate of its first action

	unknownRewards *[2]float64 // their range; nil if they are known
}

// Size is the shape of a problem.
type Size struct {
	States  int // S
	Actions int // A
	Dim     int // d
}

// NewProblem describes a task whose model is unknown. rewards[s][a] lies in
// [0,1], or is -Inf for an unavailable action. features[s][a] has norm at
// most 1. With nil features, each available pair gets a coordinate of its own.
// It keeps no reference to its arguments.
func NewProblem(rewards [][]float64, features [][][]float64) (*Problem, error) {
	size := Size{States: len(rewards)}
	for _, row := range rewards {
		size.Actions = max(size.Actions, len(row))
	}
	if err := checkSize(size.States, size.Actions); err != nil {
		return nil, err
	}
	p := newProblem(size, make([][]int, size.States))
	for s, row := range rewards {
		for a, r := range row {
			if math.IsInf(r, -1) {
				continue
			}
			if err := checkReward(r); err != nil {
				return nil, fmt.Errorf("state %d, action %d: %w", s, a, err)
			}
			p.reward[s*size.Actions+a] = r
			p.available[s] = append(p.available[s], a)
		}
		if len(p.available[s]) == 0 {
			return nil, fmt.Errorf("state %d has no action", s)
		}
	}
	if features == nil {
		p.useOneHot()
	} else if err := p.copyFeatures(features); err != nil {
		return nil, err
	}
	return p, nil
}

// Problem returns what a learner may know of m, with rewards in [0,1] (see
// [Units]). A tabular model gets one-hot features.
func (m *MDP) Problem() *Problem {
	size := Size{States: m.states, Actions: m.actions}
	if checkSize(size.States, size.Actions) != nil {
		return &Problem{size: size} // too large for any learner, as Validate will say
	}
	p := newProblem(size, m.available)
	for s, actions := range m.available {
		for _, a := range actions {
			p.reward[s*m.actions+a] = m.learnerReward(s, a)
		}
	}
	if m.linear == nil {
		p.useOneHot()
	} else {
		p.features, p.size.Dim = m.linear.Features, len(m.linear.Theta)
	}
	return p
}

func newProblem(size Size, available [][]int) *Problem {
	reward := slices.Repeat([]float64{math.Inf(-1)}, size.States*size.Actions)
	return &Problem{size: size, available: available, reward: reward}
}

func (p *Problem) useOneHot() {
	p.firstPair = make([]int, p.size.States)
	for s, actions := range p.available {
		p.firstPair[s] = p.size.Dim
		p.size.Dim += len(actions)
	}
}

func (p *Problem) copyFeatures(features [][][]float64) error {
	if len(features) != p.size.States {
		return fmt.Errorf("there are features for %d states, not %d", len(features), p.size.States)
	}
	p.features = make([][][]Number, p.size.States)
	for s, actions := range p.available {
		p.features[s] = make([][]Number, p.size.Actions)
		for _, a := range actions {
			if a >= len(features[s]) || len(features[s][a]) == 0 {
				return fmt.Errorf("state %d, action %d: the action is available but has no feature", s, a)
			}
			if p.size.Dim == 0 {
				p.size.Dim = len(features[s][a])
			}
			if err := checkFeature(features[s][a], p.size.Dim); err != nil {
				return fmt.Errorf("state %d, action %d: %w", s, a, err)
			}
			p.features[s][a] = Floats(features[s][a]...)
		}
	}
	return nil
}

// Size returns S, A and d.
func (p *Problem) Size() Size { return p.size }

// Available returns the actions of state s in increasing order. The slice must
// not be changed.
func (p *Problem) Available(s int) []int { return p.available[s] }

// Reward returns r(s,a), or -Inf if the action is unavailable. An unknown
// reward reads 0.
func (p *Problem) Reward(s, a int) float64 { return p.reward[s*p.size.Actions+a] }

// Nonzeros calls yield with each coordinate of φ(s,a) that is not 0, in
// increasing order. It costs O(1) for one-hot features.
func (p *Problem) Nonzeros(s, a int, yield func(j int, value Number)) {
	rank, ok := slices.BinarySearch(p.available[s], a)
	switch {
	case !ok:
	case p.features == nil:
		yield(p.firstPair[s]+rank, Float(1))
	default:
		for j, x := range p.features[s][a] {
			if x.Sign() != 0 {
				yield(j, x)
			}
		}
	}
}

// Feature returns φ(s,a) in a new slice. It is 0 for an unavailable action.
func (p *Problem) Feature(s, a int) []float64 {
	phi := make([]float64, p.size.Dim)
	p.Nonzeros(s, a, func(j int, x Number) { phi[j] = x.float })
	return phi
}

// ExactFeature is [Problem.Feature] without rounding.
func (p *Problem) ExactFeature(s, a int) []*big.Rat {
	phi := make([]*big.Rat, p.size.Dim)
	for j := range phi {
		phi[j] = new(big.Rat)
	}
	p.Nonzeros(s, a, func(j int, x Number) { phi[j] = x.Rat() })
	return phi
}

// Validate returns an error for a nil or zero Problem, which no constructor
// made, for one with more than [MaxPairs] pairs, and for one whose rewards are unknown.
func (p *Problem) Validate() error {
	if err := p.checkUsable(); err != nil {
		return err
	}
	if !p.RewardsKnown() {
		return errRewardsUnknown
	}
	return nil
}

var errRewardsUnknown = errors.New("the rewards are unknown, and this algorithm cannot learn them; the anytime learners can")

func (p *Problem) checkUsable() error {
	if p == nil || p.size.States == 0 {
		return errors.New("the problem is empty; make one with NewProblem, Task.Problem or MDP.Problem")
	}
	return checkSize(p.size.States, p.size.Actions)
}

// CheckState returns an error that wraps [ErrState] unless s is a state.
func (p *Problem) CheckState(s int) error {
	if s < 0 || s >= p.size.States {
		return fmt.Errorf("%w: %d is outside 0 to %d", ErrState, s, p.size.States-1)
	}
	return nil
}

// CheckTransition returns an error that wraps [ErrState] or [ErrAction] unless
// s and next are states and a is available in s.
func (p *Problem) CheckTransition(s, a, next int) error {
	if err := p.CheckState(s); err != nil {
		return err
	}
	if a < 0 || a >= p.size.Actions || math.IsInf(p.Reward(s, a), -1) {
		return fmt.Errorf("%w: %d is not available in state %d", ErrAction, a, s)
	}
	if err := p.CheckState(next); err != nil {
		return fmt.Errorf("next state: %w", err)
	}
	return nil
}

func checkReward(r float64) error {
	if !(r >= 0 && r <= 1) {
		return fmt.Errorf("the reward is %v; it must lie in [0,1]", r)
	}
	return nil
}

func checkFeature(phi []float64, dim int) error {
	if err := checkFeatureEntries(phi, dim); err != nil {
		return err
	}
	square := 0.0
	for _, x := range phi {
		square += x * x
	}
	if n := math.Sqrt(square); n > 1+normSlack {
		return fmt.Errorf("the feature has norm %.10g, above 1", n)
	}
	return nil
}

func checkFeatureEntries(phi []float64, dim int) error {
	if len(phi) != dim {
		return fmt.Errorf("the feature has %d entries, not %d", len(phi), dim)
	}
	if dim > MaxDim {
		return fmt.Errorf("the feature has %d entries; the limit is %d", dim, MaxDim)
	}
	for j, x := range phi {
		if !finite(x) {
			return fmt.Errorf("entry %d of the feature is %v", j, x)
		}
	}
	return nil
}
