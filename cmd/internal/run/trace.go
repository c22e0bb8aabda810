package run

import (
	"github.com/spanclip/spanclip/oracle/regret"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// TraceStep returns the row of a trace for transition t, which the learner has
// not yet observed.
func TraceStep(m *spec.MDP, learner Learner, t, state, action, next int) modelfile.Step {
	step := modelfile.Step{T: t, State: state, Action: action, Next: next, Reward: m.Reward(state, action), HasReward: true, Episode: 1, HasEpisode: true}
	if agent, ok := learner.Agent.(spec.Episodic); ok {
		step.Episode = agent.Episode()
	}
	gamma := learner.Params.Gamma
	if agent, ok := learner.Agent.(spec.Anytime); ok {
		gamma = agent.Gamma()
	}
	if agent, ok := learner.Agent.(spec.Inspectable); ok {
		step.Q, step.HasQ = m.Units().Value(agent.Q(state, action), gamma), true
	}
	return step
}

func (e *execution) trace(t regret.Transition) error {
	step := TraceStep(e.prepared.Model, e.Learner, t.T, t.State, t.Action, t.Next)
	step.Reward = t.Reward
	if e.outside != nil {
		if err := e.inspectOutside(&step); err != nil {
			return err
		}
	}
	return e.hooks.Trace(step)
}
