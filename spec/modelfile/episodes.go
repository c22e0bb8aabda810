package modelfile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// stateFacts say how a state is entered and left.
type stateFacts struct {
	hasAction bool
	active    bool // some action leaves the state or has a reward
	continues bool // some action leaves the state, or has a reward and is not marked as done
	// The state is entered by a step that is marked as done, and by one that is not.
	enteredDone, enteredOtherwise bool
}

// episodes settles what follows the steps that are marked as done, and the states
// that have no action.
type episodes struct {
	*source
	terminal   string // as in Options
	redirected bool   // as in File

	startAssumed bool

	// What survey finds.
	facts                     []stateFacts
	availablePairs, doneSteps int
}

// survey visits the pairs to learn how each state is entered and left.
func (e *episodes) survey() error {
	e.facts = make([]stateFacts, e.states)
	return e.each(func(p *pair) error {
		e.availablePairs++
		from := &e.facts[p.state]
		from.hasAction = true
		for i, t := range p.row {
			if t.Prob.Sign() == 0 {
				continue
			}
			leaves, done := t.Next != p.state, p.done != nil && p.done[i]
			pays := p.reward.Sign() != 0 || p.rewards != nil && p.rewards[i].Sign() != 0
			from.active = from.active || leaves || pays
			from.continues = from.continues || leaves || pays && !done
			if done {
				e.facts[t.Next].enteredDone = true
				e.doneSteps++
			} else {
				e.facts[t.Next].enteredOtherwise = true
			}
		}
		return nil
	})
}

func (e *episodes) build() (*spec.MDP, error) {
	if err := e.survey(); err != nil {
		return nil, err
	}
	var actionless []int
	for s, facts := range e.facts {
		if facts.hasAction {
			continue
		}
		// Unless the file itself says that the state is terminal, it may be a typing error.
		if e.availablePairs == 0 || e.terminal == "" && (facts.enteredOtherwise || !facts.enteredDone) {
			return nil, errNoAction(e.source, s)
		}
		actionless = append(actionless, s)
	}
	// A terminal state gets every action if every other state has them all.
	actions := 1
	if e.availablePairs == (e.states-len(actionless))*e.actions {
		actions = e.actions
	}
	e.startAssumed = e.start == nil
	if e.startAssumed {
		e.assumeStart(func(s int) bool {
			facts := e.facts[s]
			return !facts.hasAction || !facts.continues && (e.listed || facts.enteredDone)
		})
	}
	if e.terminal != Restart {
		e.addSteps(e.absorb(actionless), actions, func(s int) int { return s })
		return e.source.build()
	}
	if len(e.start) == 0 {
		return nil, errors.New("the start: every probability is 0")
	}
	// Steps restart in the target. For a distribution, that is a state added for now.
	target := e.start[0].Next
	if len(e.start) > 1 {
		target = e.addState()
		actionless = append(actionless, target)
	}
	if err := e.restart(target); err != nil {
		return nil, err
	}
	e.addSteps(actionless, actions, func(int) int { return target })
	m, err := e.source.build()
	if err != nil || len(e.start) == 1 {
		return m, err
	}
	return e.spreadRestarts(m)
}

// absorb sends each done step to an absorbing state: its own next state if that
// is one, and else a new one. It returns the states that still need an action.
func (e *episodes) absorb(actionless []int) []int {
	if len(actionless) > 0 {
		e.note("made absorbing, with reward 0: %s with no action (the first is %s)", counted(len(actionless), "state"), e.labels.State(actionless[0]))
	}
	where := "an absorbing state"
	if slices.ContainsFunc(e.facts, func(f stateFacts) bool { return f.enteredDone && f.active }) {
		end := e.addState()
		actionless, e.redirected = append(actionless, end), true
		where += fmt.Sprintf(" (state %s was added)", e.labels.State(end))
		e.edit(func(p *pair) (bool, error) {
			for i, done := range p.done {
				if done && e.facts[p.row[i].Next].active {
					p.row[i].Next = end
				}
			}
			return true, nil
		})
	}
	switch {
	case e.doneSteps > 0 && e.terminal == "":
		e.note("the episode ends in %s after %s marked as done; with %s restart it returns to the start", where, counted(e.doneSteps, "transition"), e.names.Terminal)
	case e.doneSteps > 0:
		e.note("the episode ends in %s after %s marked as done", where, counted(e.doneSteps, "transition"))
	case len(actionless) == 0:
		e.note("no step is marked as done and every state has an action, so %s changes nothing", e.names.Terminal)
	}
	return actionless
}

// addSteps gives each of the states so many actions, which lead to next(s) with reward 0.
func (src *source) addSteps(states []int, actions int, next func(s int) int) {
	each := src.each
	src.each = func(visit func(*pair) error) error {
		err := each(visit)
		for i := 0; i < len(states)*actions && err == nil; i++ {
			s := states[i/actions]
			err = visit(&pair{state: s, action: i % actions, row: []spec.Transition{{Next: next(s), Prob: spec.Float(1)}}})
		}
		return err
	}
}

// addState adds a last state, for the end of an episode, and returns it.
func (src *source) addState() int {
	if src.labels.States != nil {
		id := endID
		for slices.Contains(src.labels.States, id) {
			id += "_"
		}
		src.labels.States = append(slices.Clip(src.labels.States), id)
	}
	src.states++
	return src.states - 1
}
