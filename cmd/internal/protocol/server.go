package protocol

import (
	"bufio"
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"sync"

	"github.com/spanclip/spanclip/spec"
)

// A Server speaks the protocol for one of our agents.
type Server struct {
	// Build makes the agent of a run.
	Build func(Run) (spec.Agent, error)
	// Restore, if set, is the saved agent that the first run goes on from.
	Restore []byte
	// MustSave refuses, at the start of a run, an agent that cannot be saved.
	MustSave bool
	// Acknowledge answers every message, and answers a wrong one with its error.
	// Otherwise a wrong message ends Serve.
	Acknowledge bool

	busy    sync.Mutex // held while a message is handled
	agent   spec.Agent
	problem *spec.Problem
	units   spec.Units
}

// A request is any message to an agent.
type request struct {
	first
	Act     *number  `json:"act"`
	Observe []number `json:"observe"`
	Reward  *number  `json:"reward"`
	Inspect bool     `json:"inspect"`
	Policy  bool     `json:"policy"`
	Save    bool     `json:"save"`
}

// longestLine bounds the memory that a message can take.
const longestLine = 1 << 30

// Serve handles messages until the input ends.
func (s *Server) Serve(input io.Reader, output io.Writer) error {
	lines := bufio.NewScanner(input)
	lines.Buffer(nil, longestLine)
	for number := 1; lines.Scan(); number++ {
		line := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		reply, err := s.handle(line)
		switch {
		case err != nil && !s.Acknowledge:
			return fmt.Errorf("line %d: %w", number, err)
		case err != nil:
			reply, _ = json.Marshal(map[string]string{"error": err.Error()}) // strings always encode
		case reply == nil && s.Acknowledge:
			reply = []byte("{}")
		case reply == nil:
			continue
		}
		if _, err := output.Write(append(reply, '\n')); err != nil {
			return fmt.Errorf("line %d: writing the reply: %w", number, err)
		}
	}
	return lines.Err()
}

// handle returns the reply to a message, or nil if it has none.
func (s *Server) handle(line []byte) ([]byte, error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	var r request
	if line[0] != '{' {
		return nil, fmt.Errorf("%s is not a JSON object", quote(line))
	}
	if err := decode(line, &r); err != nil {
		return nil, fmt.Errorf("%s: %w", quote(line), err)
	}
	kinds := 0
	for _, is := range []bool{r.Protocol != nil, r.Act != nil, r.Observe != nil, r.Inspect, r.Policy, r.Save} {
		if is {
			kinds++
		}
	}
	switch {
	case kinds != 1:
		return nil, fmt.Errorf("%s must have just one of protocol, act, observe, inspect, policy and save", quote(line))
	case r.Protocol != nil:
		return []byte(`{"ready": true}`), s.begin(r.first)
	case s.agent == nil:
		return nil, errors.New(`the first message must describe the problem, as in {"protocol": 1, "states": 6, "actions": 2}`)
	case r.Act != nil:
		return s.act(*r.Act)
	case r.Observe != nil:
		return nil, s.observe(r.Observe, r.Reward)
	case r.Inspect:
		return s.inspect()
	case r.Policy:
		policy, err := LearnedPolicy(s.agent, s.problem.Size().States)
		return replyWith("policy", policy, err)
	default:
		saved, err := s.save()
		return replyWith("saved", saved, err)
	}
}

func replyWith[Value any](key string, value Value, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	return json.Marshal(map[string]Value{key: value})
}

var errCannotSave = errors.New("this agent cannot be saved or restored; the optimized twins can")

func (s *Server) begin(f first) error {
	problem, units, err := f.problem()
	if err != nil {
		return err
	}
	agent, err := s.Build(Run{Problem: problem, Seed: f.Seed, Params: f.Params})
	if err != nil {
		return err
	}
	saved := f.Restore
	if saved == nil {
		saved = s.Restore
	}
	restorer, can := agent.(encoding.BinaryUnmarshaler)
	if !can && (saved != nil || s.MustSave) {
		return errCannotSave
	}
	if saved != nil {
		if err := restorer.UnmarshalBinary(saved); err != nil {
			return fmt.Errorf("restoring: %w", err)
		}
	}
	s.agent, s.problem, s.units, s.Restore = agent, problem, units, nil
	return nil
}

func (s *Server) act(n number) ([]byte, error) {
	state, whole := n.whole()
	if !whole {
		return nil, fmt.Errorf("%w: %v is not a whole number", spec.ErrState, n)
	}
	action, err := s.agent.Act(state)
	return append(strconv.AppendInt([]byte(`{"action": `), int64(action), 10), '}'), err
}

func (s *Server) observe(triple []number, paid *number) error {
	var step [3]int
	if len(triple) != len(step) {
		return fmt.Errorf("observe has %d entries; it must be [state, action, next state]", len(triple))
	}
	for i, n := range triple {
		var whole bool
		if step[i], whole = n.whole(); !whole {
			return fmt.Errorf("observe has %v, which is not a whole number", n)
		}
	}
	observer, learnsRewards := s.agent.(spec.RewardObserver)
	if s.problem.RewardsKnown() || !learnsRewards {
		return s.agent.Observe(step[0], step[1], step[2])
	}
	if paid == nil {
		return fmt.Errorf("%w: the rewards are unknown, so observe needs a finite reward", spec.ErrReward)
	}
	reward := (float64(*paid) - s.units.Offset) / s.units.Scale
	if !(reward >= 0 && reward <= 1) {
		return fmt.Errorf("%w: %v is outside %v to %v; reward_range sets that range", spec.ErrReward, *paid, s.units.Offset, s.units.Offset+s.units.Scale)
	}
	return observer.ObserveReward(step[0], step[1], step[2], reward)
}

func (s *Server) inspect() ([]byte, error) {
	var reply struct {
		Q       [][]*float64 `json:"q,omitempty"` // null for an unavailable action
		V       []float64    `json:"v,omitempty"`
		Episode *int         `json:"episode,omitempty"`
	}
	if agent, ok := s.agent.(spec.Episodic); ok {
		reply.Episode = new(agent.Episode())
	}
	if agent, ok := s.agent.(spec.Inspectable); ok {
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
	return json.Marshal(reply)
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

func (s *Server) save() ([]byte, error) {
	agent, ok := s.agent.(encoding.BinaryMarshaler)
	if !ok {
		return nil, errCannotSave
	}
	return agent.MarshalBinary()
}

// Save returns the agent as it is between two messages, or nil if no run has
// begun. It may be called while Serve runs.
func (s *Server) Save() ([]byte, error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	if s.agent == nil {
		return nil, nil
	}
	return s.save()
}
