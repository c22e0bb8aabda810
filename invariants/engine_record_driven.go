package invariants

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// recordDriven runs a new twin down the path of an earlier run, through
// Drive wherever that path has the agent's own actions. It looks at the agent only
// between stretches of about T/5 steps, since looking may refresh what the agent
// keeps lazily. It stops where Drive takes another action than the path.
func (t *trial) recordDriven(earlier *run) (r *run) {
	r = t.startRun(earlier.who + " under Drive")
	defer r.recoverPanic()
	agent, err := t.twin(t.Setup)
	driver, ok := agent.(spec.Driver)
	if err != nil || !ok {
		r.failure = err
		return r
	}
	path, stretch := earlier.steps(), 1+t.Params.T/5
	for done, onPath := 0, true; done < len(path) && onPath && r.failure == nil; done = len(r.steps()) {
		n := 0
		for done+n < len(path) && n < stretch-done%stretch && path[done+n].chosen == path[done+n].Action {
			n++
		}
		if n == 0 {
			now := path[done]
			r.advance(now.Move)
			r.failure = driver.Observe(now.state, now.Action, now.Next)
		} else {
			onPath, r.failure = t.drive(driver, r, path[done:done+n])
		}
		if onPath && r.failure == nil && len(r.steps())%stretch == 0 {
			r.failure = t.inspect(agent, r.last())
		}
	}
	return r
}

// drive makes one call of Drive, and reports whether it kept to the given steps.
func (m *solvedModel) drive(driver spec.Driver, r *run, steps []stepRecord) (onPath bool, err error) {
	taken, onPath := 0, true
	var misstep error
	last, err := driver.Drive(steps[0].state, len(steps), func(state, action int) int {
		switch now := r.last(); {
		case !onPath:
		case taken == len(steps):
			onPath, misstep = false, fmt.Errorf("it took more than the %d steps that it was asked for", len(steps))
		case state != now.state || !slices.Contains(m.problem.Available(state), action):
			onPath, misstep = false, fmt.Errorf("in state %d, it stepped from state %d with action %d", now.state, state, action)
		default:
			now.chosen, now.acted = action, true
			onPath = action == steps[taken].Action
			if onPath {
				r.advance(steps[taken].Move)
				taken++
			}
		}
		return r.last().state
	})
	switch {
	case !onPath:
		return false, misstep // what Drive returns is about steps that were not real
	case err == nil && (taken < len(steps) || last != r.last().state):
		err = fmt.Errorf("it took %d of %d steps, to state %d, and returned state %d", taken, len(steps), r.last().state, last)
	}
	return true, err
}
