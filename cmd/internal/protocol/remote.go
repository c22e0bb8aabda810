package protocol

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spanclip/spanclip/spec"
)

// A Remote is one run of an outside agent. Every failure of the agent is an *Error
// that gives the step and what the agent said.
type Remote struct {
	process *Process
	problem *spec.Problem
	step    int // the current one, or 0 before the agent is ready
}

// shortReply bounds a reply that holds no table. It leaves room for unknown keys.
const shortReply = 1 << 20

// Begin starts a run. Any earlier Remote of the process must not be used again.
func (p *Process) Begin(run Run) (*Remote, error) {
	message, err := json.Marshal(newFirst(run))
	if err != nil {
		return nil, err
	}
	p.unsent = append(append(p.unsent, message...), '\n')
	r := &Remote{process: p, problem: run.Problem}
	var reply struct {
		Ready bool `json:"ready"`
	}
	err = ask(r, shortReply, &reply, func() error {
		if !reply.Ready {
			return errors.New(`expected {"ready": true}`)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	r.step = 1
	return r, nil
}

// Act asks for an action.
func (r *Remote) Act(state int) (action int, err error) {
	r.process.unsent = fmt.Appendf(r.process.unsent, `{"act": %d}`+"\n", state)
	var reply struct {
		Action *number `json:"action"`
	}
	err = ask(r, shortReply, &reply, func() error {
		if reply.Action == nil {
			return errors.New(`expected {"action": a}; an observe gets no reply`)
		}
		var whole bool
		action, whole = reply.Action.whole()
		if !whole || !available(r.problem, state, action) {
			return fmt.Errorf("state %d has no such action; it has %s", state, listed(r.problem.Available(state)))
		}
		return nil
	})
	return action, err
}

func listed(actions []int) string {
	if n := len(actions); n > 2 && actions[n-1] == n-1 {
		return fmt.Sprintf("0 to %d", n-1)
	}
	return fmt.Sprint(actions)
}

// Observe tells the agent of a step whose reward is known.
func (r *Remote) Observe(state, action, next int) error {
	if err := r.problem.CheckTransition(state, action, next); err != nil {
		return err
	}
	return r.ObserveReward(state, action, next, r.problem.Reward(state, action))
}

// ObserveReward tells the agent of a step. The message has no reply, so it is held
// back and sent with the next message that has one.
func (r *Remote) ObserveReward(state, action, next int, reward float64) error {
	r.process.unsent = fmt.Appendf(r.process.unsent, `{"observe": [%d, %d, %d], "reward": %v}`+"\n", state, action, next, reward)
	r.step++
	return r.process.failed
}

// Shown is what an agent chose to show. A nil field was not shown, and a null or
// infinite value is NaN.
type Shown struct {
	Q       [][]float64
	V       []float64
	Episode *int
}

// An inspection is the reply to inspect.
type inspection struct {
	Q       [][]number `json:"q"`
	V       []number   `json:"v"`
	Episode *number    `json:"episode"`
}

func (i inspection) shown(size spec.Size) (Shown, error) {
	shown := Shown{Q: floatTable(i.Q), V: floats(i.V)}
	if i.V != nil && len(i.V) != size.States {
		return Shown{}, fmt.Errorf("v has %d entries, for %d states", len(i.V), size.States)
	}
	if i.Episode != nil {
		episode, whole := i.Episode.whole()
		if !whole {
			return Shown{}, errors.New("the episode must be a whole number")
		}
		shown.Episode = &episode
	}
	return shown, checkShape("q", i.Q, size)
}

// sendInspect adds the message, and returns the most bytes that its reply may have.
func (r *Remote) sendInspect() (limit int) {
	const bytesPerNumber = 100
	size := r.problem.Size()
	r.process.unsent = append(r.process.unsent, `{"inspect": true}`+"\n"...)
	return shortReply + bytesPerNumber*size.States*(size.Actions+1)
}

// Inspect asks for the values in force at the current step.
func (r *Remote) Inspect() (shown Shown, err error) {
	var reply inspection
	err = ask(r, r.sendInspect(), &reply, func() (err error) {
		shown, err = reply.shown(r.problem.Size())
		return err
	})
	return shown, err
}

// Finish inspects the agent a last time, and closes its process. It does not
// mind if no reply comes.
func (r *Remote) Finish() (Shown, error) {
	if r.process.caller {
		shown, err := r.Inspect()
		return shown, cmp.Or(err, r.process.Close())
	}
	rest, err := r.process.end(r.sendInspect())
	if err != nil || len(rest) == 0 {
		return Shown{}, err
	}
	var reply inspection
	line, extra, _ := bytes.Cut(rest, []byte("\n"))
	if decode(line, &reply) != nil {
		return Shown{}, saidAtEnd(rest)
	} else if len(extra) > 0 {
		return Shown{}, saidAtEnd(extra)
	}
	return reply.shown(r.problem.Size())
}

// ask sends the unsent messages, reads the reply into reply, and calls check.
func ask[Reply any](r *Remote, limit int, reply *Reply, check func() error) error {
	p := r.process
	if p.failed != nil {
		return p.failed
	}
	line, err := p.ask(limit)
	if err != nil {
		return r.fail(err.Error())
	}
	if err := decode(line, reply); err != nil {
		return r.fail(fmt.Sprintf("said %s: %v", quote(line), err))
	}
	if err := check(); err != nil {
		return r.fail(fmt.Sprintf("said %s: %v", quote(line), err))
	}
	if extra := p.unasked(); len(extra) > 0 {
		return r.fail(fmt.Sprintf("said %s and then, without being asked, %s; an observe gets no reply, and you should %s", quote(line), quote(extra), useStderr))
	}
	return nil
}

func decode[Message any](line []byte, message *Message) error {
	if !bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) {
		return errors.New("that is not a JSON object; " + useStderr)
	}
	err := json.Unmarshal(withoutInfinities(line), message)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%q has a value of the wrong kind (%s)", wrong.Field, wrong.Value)
	}
	return err
}

func (r *Remote) fail(what string) error {
	when := "before the first step"
	if r.step > 0 {
		when = fmt.Sprintf("at step %d", r.step)
	}
	r.process.failed = &Error{cause: when + ", the agent " + what}
	return r.process.failed
}
