package protocol

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"

	"github.com/spanclip/spanclip/internal/savedrange"
	"github.com/spanclip/spanclip/spec"
)

// Saved is what Save returned, with a name for messages.
type Saved struct {
	Name string
	Data []byte
}

var errCannotSave = errors.New("this agent cannot be saved or restored; the optimized twins can")

// Save returns the agent and its range of rewards, or nil if no run has begun.
func (s *Server) Save() ([]byte, error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	if s.learner.Agent == nil {
		return nil, nil
	}
	return s.save()
}

// Changes returns a number that grows whenever what Save returns may have changed.
func (s *Server) Changes() int {
	s.busy.Lock()
	defer s.busy.Unlock()
	return s.changes
}

func (s *Server) save() ([]byte, error) {
	agent, ok := s.learner.Agent.(encoding.BinaryMarshaler)
	if !ok {
		return nil, errCannotSave
	}
	snapshot, err := agent.MarshalBinary()
	if err != nil {
		return nil, err
	}
	return savedrange.Join(s.rewards, snapshot), nil
}

// restore gives a new agent what it is to go on from, if there is anything. sent is
// the saved agent in the first message, or nil.
func (s *Server) restore(agent spec.Agent, rewards savedrange.Range, sent []byte) error {
	from, err := s.restoreFrom(sent)
	if err != nil {
		return err
	}
	restorer, can := agent.(encoding.BinaryUnmarshaler)
	if !can && (from != nil || s.Keep) {
		return errCannotSave
	}
	if from == nil {
		return nil
	}
	savedRewards, snapshot, err := savedrange.Split(from.Data)
	if savedRewards != nil && *savedRewards != rewards {
		err = fmt.Errorf("%w: it was saved with reward_range %v, and this run has %v", spec.ErrSnapshot, *savedRewards, rewards)
	}
	if err == nil {
		err = restorer.UnmarshalBinary(snapshot)
	}
	if err != nil {
		return fmt.Errorf("restoring %s: %w", from.Name, err)
	}
	if savedRewards == nil && s.Warn != nil {
		s.Warn(fmt.Sprintf("%s does not record its reward_range, so it is taken to be %v", from.Name, rewards))
	}
	return nil
}

// restoreFrom returns what a new run goes on from, or nil if it starts blank.
func (s *Server) restoreFrom(sent []byte) (*Saved, error) {
	held := s.Restore
	if s.Keep && s.learner.Agent != nil {
		data, err := s.save()
		if err != nil {
			return nil, err
		}
		held = &Saved{Name: "the learner of the earlier first message", Data: data}
	}
	switch {
	case sent == nil:
		return held, nil
	case s.Keep && held != nil && !bytes.Equal(sent, held.Data):
		return nil, fmt.Errorf(`"restore" would replace %s; leave it out, or save to another file`, held.Name)
	}
	return &Saved{Name: "the saved learner", Data: sent}, nil
}
