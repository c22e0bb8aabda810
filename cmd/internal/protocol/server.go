package protocol

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"
	"time"

	"github.com/spanclip/spanclip/internal/savedrange"
	"github.com/spanclip/spanclip/spec"
)

// A Server speaks the protocol for one of our agents. Its other methods may be called
// while Serve runs, and take effect between two messages.
type Server struct {
	// Build makes the agent of a run.
	Build func(Run) (Learner, error)
	// Restore, if set, is what the first run goes on from.
	Restore *Saved
	// Keep says that the agent is kept in a file. It must then be one that can be
	// saved, and a repeated first message goes on with it in place of starting anew.
	Keep bool
	// Checkpoint, if set, is called on a save message. It is also called on a first
	// message, since building a second agent could take the last of the memory.
	Checkpoint func()
	// Warn, if set, is told what the user should know but is no error.
	Warn func(string)
	// Acknowledge answers every message, and answers a wrong one with its error.
	// Otherwise a wrong message ends Serve.
	Acknowledge bool

	parser parser

	busy    sync.Mutex // held while a message is handled, and guards all below
	stopped bool
	handled int // the number of messages
	changes int // the number of messages that changed the agent
	reply   []byte

	// The current run.
	learner Learner
	problem *spec.Problem
	rewards savedrange.Range
	opening [sha256.Size]byte // the digest of its first message
}

// A Learner is an agent before its first step.
type Learner struct {
	Agent spec.Agent
	// Gamma is its discount factor, if it has a fixed one.
	Gamma *float64
}

// Serve handles messages until the input ends, or until the first one after Stop.
func (s *Server) Serve(input io.Reader, output io.Writer) error {
	lines := newLineReader(input)
	for number := 1; ; number++ {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && len(line) > 0 {
			err = s.answer(line, output)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
}

// answer handles one line, and writes its reply if it has one.
func (s *Server) answer(line []byte, output io.Writer) error {
	var reply []byte
	r, err := s.parser.parse(line)
	if err == nil {
		if s.Checkpoint != nil && (r.Save || r.Protocol != nil) {
			s.Checkpoint()
		}
		reply, err = s.handle(r, line)
	}
	switch {
	case err != nil && (!s.Acknowledge || errors.Is(err, errStopped)):
		return err
	case err != nil:
		reply, _ = json.Marshal(map[string]string{"error": err.Error()}) // strings always encode
	case reply == nil && s.Acknowledge:
		reply = []byte("{}")
	case reply == nil:
		return nil
	}
	if _, err := output.Write(append(reply, '\n')); err != nil {
		return fmt.Errorf("writing the reply: %w", err)
	}
	return nil
}

var errStopped = errors.New("the agent has stopped")

// Stop makes the agent final, so that no step is acknowledged after its last save.
// Steps that were sent before may still be in the pipe, so it first waits for a pause
// in the messages, for at most a second.
func (s *Server) Stop() {
	const pause, pauses = 50 * time.Millisecond, 20
	s.busy.Lock()
	defer s.busy.Unlock()
	for range pauses {
		before := s.handled
		s.busy.Unlock()
		time.Sleep(pause)
		s.busy.Lock()
		if s.handled == before {
			break
		}
	}
	s.stopped = true
}

// handle returns the reply to a message, or nil if it has none.
func (s *Server) handle(r *request, line []byte) ([]byte, error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	s.handled++
	switch {
	case s.stopped:
		return nil, errStopped
	case r.echo != nil:
		return r.echo, nil
	case r.Protocol != nil:
		return []byte(`{"ready": true}`), s.begin(r.first, sha256.Sum256(line))
	case s.learner.Agent == nil:
		return nil, errors.New(`the first message must describe the problem, as in {"protocol": 1, "states": 6, "actions": 2}`)
	case r.Observe != nil && r.Act != nil:
		return s.observeAndAct(r)
	case r.Observe != nil:
		return nil, s.observe(r.Observe, r.Reward)
	case r.Act != nil:
		return s.act(*r.Act)
	case r.Inspect:
		return s.inspect()
	case r.gainBound:
		return s.gainBound()
	case r.Policy:
		policy, err := LearnedPolicy(s.learner.Agent, s.problem.Size().States)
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

// begin starts a run. If it fails, the run before goes on.
func (s *Server) begin(f first, digest [sha256.Size]byte) error {
	if s.Keep && digest == s.opening {
		return nil
	}
	problem, rewards, err := f.problem()
	if err != nil {
		return err
	}
	learner, err := s.Build(Run{Problem: problem, Seed: f.Seed, Params: f.Params})
	if err != nil {
		return err
	}
	if err := s.restore(learner.Agent, rewards, f.Restore); err != nil {
		return err
	}
	s.learner, s.problem, s.rewards, s.opening, s.Restore = learner, problem, rewards, digest, nil
	s.changes++
	return nil
}

func (s *Server) act(n number) ([]byte, error) {
	state, whole := n.whole()
	if !whole {
		return nil, fmt.Errorf("%w: %v is not a whole number", spec.ErrState, n)
	}
	action, err := s.learner.Agent.Act(state)
	s.reply = append(s.reply[:0], `{"action": `...)
	s.reply = append(strconv.AppendInt(s.reply, int64(action), 10), '}')
	return s.reply, err
}

func (s *Server) observe(triple []number, paid *number) error {
	var step [3]int
	if len(triple) != len(step) {
		return fmt.Errorf("observe has %d entries; it must be [state, action, next state]", len(triple))
	}
	for i, n := range triple {
		var whole bool
		step[i], whole = n.whole()
		if !whole {
			return fmt.Errorf("observe has %v, which is not a whole number", n)
		}
	}
	s.changes++
	observer, learnsRewards := s.learner.Agent.(spec.RewardObserver)
	if s.problem.RewardsKnown() || !learnsRewards {
		return s.learner.Agent.Observe(step[0], step[1], step[2])
	}
	if paid == nil {
		return fmt.Errorf("%w: the rewards are unknown, so observe needs a finite reward", spec.ErrReward)
	}
	least, greatest := s.rewards.Least, s.rewards.Greatest
	reward := (float64(*paid) - least) / (greatest - least)
	if !(reward >= 0 && reward <= 1) {
		return fmt.Errorf("%w: %v is outside %v to %v; reward_range sets that range", spec.ErrReward, *paid, least, greatest)
	}
	return observer.ObserveReward(step[0], step[1], step[2], reward)
}

// observeAndAct makes a whole step cost one round trip. An error must mean that
// nothing changed, so where the step is recorded but there is no action, as after
// step T, the reply is {}.
func (s *Server) observeAndAct(r *request) ([]byte, error) {
	state, whole := r.Act.whole()
	if !whole {
		return nil, fmt.Errorf("%w: %v is not a whole number", spec.ErrState, *r.Act)
	}
	// If it is the next state, observe has the better message.
	if err := s.problem.CheckState(state); err != nil && (len(r.Observe) != 3 || r.Observe[2] != *r.Act) {
		return nil, err
	}
	if err := s.observe(r.Observe, r.Reward); err != nil {
		return nil, err
	}
	if reply, err := s.act(*r.Act); err == nil {
		return reply, nil
	}
	return []byte("{}"), nil
}
