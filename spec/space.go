package spec

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// A Space is a [Problem] whose states cannot be listed, because they are too
// many or continuous. Its functions must give the same answer each time.
type Space[State comparable] struct {
	Actions int // A
	Dim     int // d

	// Reward returns r(s,a) in [0,1], or -Inf if the action is unavailable.
	Reward func(s State, a int) float64
	// Feature returns φ(s,a), of norm at most 1. It may reuse its slice.
	Feature func(s State, a int) []float64

	// ExactFeature, if set, returns φ(s,a) without rounding, for the
	// reference's determinants. Otherwise each entry is read as the shortest
	// decimal that rounds to it: 0.1 means exactly 1/10.
	ExactFeature func(s State, a int) []*big.Rat
	// Check, if set, returns an error for a value that is not a state.
	Check func(s State) error

	// anyNorm is set for the Space of a Problem, since a model's features may be
	// longer than 1.
	anyNorm bool
}

// Space returns p as functions. If [Problem.Validate] refuses p, the Space
// refuses every state.
func (p *Problem) Space() Space[int] {
	if p == nil {
		return Space[int]{}
	}
	space := Space[int]{
		Actions: p.size.Actions, Dim: p.size.Dim,
		Reward: p.Reward, Feature: p.Feature, ExactFeature: p.ExactFeature, Check: p.CheckState, anyNorm: true,
	}
	if err := p.Validate(); err != nil {
		space.Check = func(int) error { return err }
	}
	return space
}

// Validate returns an error if a required field is missing or out of range.
func (sp Space[State]) Validate() error {
	switch {
	case sp.Actions < 1 || sp.Actions > MaxPairs:
		return fmt.Errorf("the space has %d actions; it needs 1 to %d", sp.Actions, MaxPairs)
	case sp.Dim < 1 || sp.Dim > MaxDim:
		return fmt.Errorf("the space has dimension %d; it must be 1 to %d", sp.Dim, MaxDim)
	case sp.Reward == nil || sp.Feature == nil:
		return errors.New("the space needs both a Reward and a Feature function")
	}
	return nil
}

// A Choice is an action available in some state, with its reward and feature.
type Choice struct {
	Action  int
	Reward  float64
	Feature []float64
}

// Choices returns the actions available in s, in increasing order. The error
// wraps [ErrState] if s is no state, has no action, or has a reward or feature
// out of range.
func (sp Space[State]) Choices(s State) ([]Choice, error) {
	if same := s; s != same { // only a value that holds a NaN differs from itself
		return nil, fmt.Errorf("%w: %v holds a NaN", ErrState, s)
	}
	if sp.Check != nil {
		if err := sp.Check(s); errors.Is(err, ErrState) {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("%w: %w", ErrState, err)
		}
	}
	choices := make([]Choice, 0, sp.Actions)
	for a := range sp.Actions {
		r := sp.Reward(s, a)
		if math.IsInf(r, -1) {
			continue
		}
		phi := slices.Clone(sp.Feature(s, a))
		err := checkFeature(phi, sp.Dim)
		if sp.anyNorm {
			err = checkFeatureEntries(phi, sp.Dim)
		}
		if err := errors.Join(checkReward(r), err); err != nil {
			return nil, fmt.Errorf("%w: %v, action %d: %w", ErrState, s, a, err)
		}
		choices = append(choices, Choice{Action: a, Reward: r, Feature: phi})
	}
	if len(choices) == 0 {
		return nil, fmt.Errorf("%w: %v has no action", ErrState, s)
	}
	return choices, nil
}

// Choice returns action a of state s. The error is that of [Space.Choices], or
// wraps [ErrAction] if a is not available.
func (sp Space[State]) Choice(s State, a int) (Choice, error) {
	choices, err := sp.Choices(s)
	if err != nil {
		return Choice{}, err
	}
	for _, c := range choices {
		if c.Action == a {
			return c, nil
		}
	}
	return Choice{}, fmt.Errorf("%w: %d is not available in state %v", ErrAction, a, s)
}
