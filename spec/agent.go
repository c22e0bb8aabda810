package spec

import (
	"errors"
	"fmt"
)

// An Agent learns from one stream of at most T transitions. A call that
// misuses it returns an error and changes nothing. It is not safe for
// concurrent use.
type Agent interface {
	// Act returns the action for the current step. It does not advance time.
	// The paper's algorithms return the first action of greatest Q.
	Act(state int) (action int, err error)
	// Observe records the current step and advances time. The action need not
	// be the one that Act returned, so a checker can drive two agents down one
	// path or replay a trace.
	Observe(state, action, next int) error
}

// A Driver is an agent that can also run the loop itself, which saves the few
// nanoseconds of two calls a step.
type Driver interface {
	Agent
	// Drive does what that many rounds of Act, step and Observe would do from the
	// given state. It returns the state after the last step that it recorded.
	// step must not call the agent.
	Drive(state, steps int, step func(state, action int) (next int)) (last int, err error)
}

// A PolicyLearner is an agent that can say what it has learned.
type PolicyLearner interface {
	Agent
	// Policy returns the action that the agent's estimates favour in a state,
	// with no regard for exploring or for the steps that are left. It may differ
	// from what Act returns. It answers at any time, before the first step and
	// after the last too, and changes nothing that the agent does later. The
	// first call after an Observe may have to plan; further calls are cheap.
	Policy(state int) (action int, err error)
}

// Episodic is an agent that works in episodes.
type Episodic interface {
	// Episode returns the episode k of the current step, counting from 1. A
	// restart caused by step T counts, as it does in the paper.
	Episode() int
}

// Inspectable is an agent that shows the values in force at the current step
// t, which is T+1 after the last transition. Both methods return -Inf for a
// state or action that does not exist.
type Inspectable interface {
	Agent
	Episodic
	// Q returns Q_t(s,a) in Algorithm 1, and Q^k_t(s,a) in Algorithm 2.
	Q(state, action int) float64
	// V returns the clipped value: V_t(s), or V^k_t(s).
	V(state int) float64
}

// A Planner is an agent that also shows the values that it has planned for later
// steps, as Algorithm 2 does. The step u runs from the current one to T+1, and any
// other u gives -Inf. At T+1, and all through the first episode, every value is 1/(1-γ).
type Planner interface {
	Inspectable
	// PlannedQ returns Q^k_u(s,a).
	PlannedQ(u, state, action int) float64
	// PlannedV returns V^k_u(s).
	PlannedV(u, state int) float64
}

// The errors of an agent wrap one of these.
var (
	ErrState   = errors.New("invalid state")
	ErrAction  = errors.New("invalid action")
	ErrHorizon = errors.New("past the horizon")
	// ErrNumerical says that the arithmetic broke down, through no fault of the
	// caller's, and that the agent cannot go on.
	ErrNumerical = errors.New("numerical failure")
	// ErrSnapshot says that UnmarshalBinary refused its data, which is cut short,
	// damaged, or from an agent with another algorithm, problem or parameters.
	ErrSnapshot = errors.New("cannot restore the agent")
)

// CheckStep returns an error that wraps [ErrHorizon] if step t lies past T.
func CheckStep(t, horizon int) error {
	if t > horizon {
		return fmt.Errorf("%w: step %d of T = %d", ErrHorizon, t, horizon)
	}
	return nil
}
