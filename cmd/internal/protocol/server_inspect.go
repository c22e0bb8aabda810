package protocol

import (
	"encoding/json"
	"errors"
	"math"

	"github.com/spanclip/spanclip/spec"
)

// inspect shows the agent's values, which are for rewards scaled to [0,1].
func (s *Server) inspect() ([]byte, error) {
	var reply struct {
		Q       [][]*float64 `json:"q,omitempty"` // null for an unavailable action
		V       []float64    `json:"v,omitempty"`
		Episode *int         `json:"episode,omitempty"`
		Gamma   *float64     `json:"gamma,omitempty"`
	}
	if agent, ok := s.learner.Agent.(spec.Episodic); ok {
		reply.Episode = new(agent.Episode())
	}
	if agent, ok := s.learner.Agent.(spec.Inspectable); ok {
		reply.Gamma = s.learner.Gamma
		reply.Q = byPair(s.problem.Size(), func(state, action int) *float64 {
			if q := agent.Q(state, action); !math.IsInf(q, -1) {
				return &q
			}
			return nil
		})
		for state := range s.problem.Size().States {
			reply.V = append(reply.V, agent.V(state))
		}
	}
	if agent, ok := s.learner.Agent.(spec.Anytime); ok {
		reply.Gamma = new(agent.Gamma())
	}
	return json.Marshal(reply)
}

// gainBound is no part of inspect, which a trace sends at every step, because it can
// cost as much as a plan.
func (s *Server) gainBound() ([]byte, error) {
	agent, ok := s.learner.Agent.(spec.Anytime)
	if !ok {
		return nil, errors.New("this agent has no bound on the gain; the anytime learners do")
	}
	return replyWith("gain_bound", agent.GainBound(), nil)
}

// ErrNoPolicy is the error for an agent that is no [spec.PolicyLearner].
var ErrNoPolicy = errors.New("this agent does not show the policy that it has learned")

// LearnedPolicy returns an agent's policy in each state.
func LearnedPolicy(agent spec.Agent, states int) (policy []int, err error) {
	learner, ok := agent.(spec.PolicyLearner)
	if !ok {
		return nil, ErrNoPolicy
	}
	policy = make([]int, states)
	for s := range policy {
		if policy[s], err = learner.Policy(s); err != nil {
			return nil, err
		}
	}
	return policy, nil
}
