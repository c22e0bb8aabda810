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

// An episodeSurvey is what a first visit to the pairs finds.
type episodeSurvey struct {
	facts            []stateFacts
	pairs, doneSteps int
}

func surveyEpisodes(src *source) (episodeSurvey, error) {
	survey := episodeSurvey{facts: make([]stateFacts, src.states)}
	err := src.each(func(p *pair) error {
		survey.pairs++
		from := &survey.facts[p.state]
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
				survey.facts[t.Next].enteredDone = true
				survey.doneSteps++
			} else {
				survey.facts[t.Next].enteredOtherwise = true
			}
		}
		return nil
	})
	return survey, err
}

// buildEpisodic builds a model after settling the steps that are marked as done,
// and the states that have no action.
func (l *loader) buildEpisodic(src *source) (*spec.MDP, error) {
	survey, err := surveyEpisodes(src)
	if err != nil {
		return nil, err
	}
	var actionless []int
	for s, facts := range survey.facts {
		if facts.hasAction {
			continue
		}
		// Unless the file itself says that the state is terminal, it may be a typing error.
		if survey.pairs == 0 || l.Terminal == "" && (facts.enteredOtherwise || !facts.enteredDone) {
			return nil, errNoAction(src, s)
		}
		actionless = append(actionless, s)
	}
	// A terminal state gets every action if every other state has them all.
	actions := 1
	if survey.pairs == (src.states-len(actionless))*src.actions {
		actions = src.actions
	}
	if src.start == nil {
		src.start = l.assumeStart(src.labels, src.states, func(s int) bool {
			facts := survey.facts[s]
			return !facts.hasAction || !facts.continues && (src.listed || facts.enteredDone)
		})
	}
	if l.Terminal != Restart {
		src.addSteps(l.absorb(src, survey, actionless), actions, func(s int) int { return s })
		return l.build(src)
	}
	if len(src.start) == 0 {
		return nil, errors.New("the start: every probability is 0")
	}
	target := src.start[0].Next
	if len(src.start) > 1 {
		target = src.addState()
		actionless = append(actionless, target)
	}
	if err := l.restart(src, survey, target); err != nil {
		return nil, err
	}
	src.addSteps(actionless, actions, func(int) int { return target })
	m, err := l.build(src)
	if err != nil || len(src.start) == 1 {
		return m, err
	}
	return l.spreadRestarts(m, src.start)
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
		id := "terminal"
		for slices.Contains(src.labels.States, id) {
			id += "_"
		}
		src.labels.States = append(slices.Clip(src.labels.States), id)
	}
	src.states++
	return src.states - 1
}

// absorb sends each done step to an absorbing state: its own next state if that
// is one, and else a new one. It returns the states that still need an action.
func (l *loader) absorb(src *source, survey episodeSurvey, actionless []int) []int {
	if len(actionless) > 0 {
		l.note("made absorbing, with reward 0: %s with no action (the first is %s)", counted(len(actionless), "state"), src.labels.State(actionless[0]))
	}
	where := "an absorbing state"
	if slices.ContainsFunc(survey.facts, func(f stateFacts) bool { return f.enteredDone && f.active }) {
		end := src.addState()
		actionless, l.Redirected = append(actionless, end), true
		where += fmt.Sprintf(" (state %s was added)", src.labels.State(end))
		src.edit(func(p *pair) (bool, error) {
			for i, done := range p.done {
				if done && survey.facts[p.row[i].Next].active {
					p.row[i].Next = end
				}
			}
			return true, nil
		})
	}
	switch {
	case survey.doneSteps > 0 && l.Terminal == "":
		l.note("the episode ends in %s after %s marked as done; with Options.Terminal restart it returns to the start", where, counted(survey.doneSteps, "transition"))
	case survey.doneSteps > 0:
		l.note("the episode ends in %s after %s marked as done", where, counted(survey.doneSteps, "transition"))
	case len(actionless) == 0:
		l.note("no step is marked as done and every state has an action, so Options.Terminal changes nothing")
	}
	return actionless
}

// restart sends to the target each step that is done or enters a terminal
// state. That is a state with no action or, in a file that marks no step as
// done, one that is absorbing with reward 0.
func (l *loader) restart(src *source, survey episodeSurvey, target int) error {
	terminal := func(s int) bool {
		return !survey.facts[s].hasAction || survey.doneSteps == 0 && !survey.facts[s].active
	}
	for _, t := range src.start {
		if !survey.facts[t.Next].active {
			return fmt.Errorf("the start state %s is itself terminal; choose another with Options.Start", src.labels.State(t.Next))
		}
	}
	start := "state " + src.labels.State(target)
	if len(src.start) > 1 {
		start = fmt.Sprintf("one of its %d start states", len(src.start))
	}
	count, first := 0, ""
	for s := range slices.Backward(survey.facts) {
		if terminal(s) {
			count, first = count+1, src.labels.State(s)
		}
	}
	if survey.doneSteps > 0 {
		l.note("the task restarts in %s after %s marked as done", start, counted(survey.doneSteps, "transition"))
	}
	if count > 0 {
		l.note("the task restarts in %s in place of entering %s (the first is %s)", start, counted(count, "terminal state"), first)
	}
	if l.Redirected = survey.doneSteps+count > 0; !l.Redirected {
		l.note("no step is marked as done and no state is terminal, so Options.Terminal changes nothing")
	}
	src.edit(func(p *pair) (bool, error) {
		for i, t := range p.row {
			if p.done != nil && p.done[i] || terminal(t.Next) {
				p.row[i].Next = target
			}
		}
		return true, nil
	})
	return nil
}
