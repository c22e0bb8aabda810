package modelfile

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// restart sends to the target each step that is done or enters a terminal
// state. That is a state with no action or, in a file that marks no step as
// done, one that is absorbing with reward 0.
func (e *episodes) restart(target int) error {
	terminal := func(s int) bool {
		return !e.facts[s].hasAction || e.doneSteps == 0 && !e.facts[s].active
	}
	for _, t := range e.start {
		if !e.facts[t.Next].active {
			return fmt.Errorf("the start state %s is itself terminal; choose another with %s", e.labels.State(t.Next), e.names.Start)
		}
	}
	start := "state " + e.labels.State(target)
	if len(e.start) > 1 {
		start = fmt.Sprintf("one of its %d start states", len(e.start))
	}
	if e.startAssumed {
		start += fmt.Sprintf(" (the file gives no start: name one with %s, or give a distribution in JSON or .npz)", e.names.Start)
	}
	count, first := 0, ""
	for s := range slices.Backward(e.facts) {
		if terminal(s) {
			count, first = count+1, e.labels.State(s)
		}
	}
	if e.doneSteps > 0 {
		e.note("the task restarts in %s after %s marked as done", start, counted(e.doneSteps, "transition"))
	}
	if count > 0 {
		e.note("the task restarts in %s in place of entering %s (the first is %s)", start, counted(count, "terminal state"), first)
	}
	e.redirected = e.doneSteps+count > 0
	if !e.redirected {
		e.note("no step is marked as done and no state is terminal, so %s changes nothing", e.names.Terminal)
	}
	e.edit(func(p *pair) (bool, error) {
		for i, t := range p.row {
			if p.done != nil && p.done[i] || terminal(t.Next) {
				p.row[i].Next = target
			}
		}
		return true, nil
	})
	return nil
}

// maxExactRestart is the most transitions for which a restart in a distribution
// is worked out exactly. Each costs a rational, at some 200 bytes.
const maxExactRestart = 500_000

// spreadRestarts removes the last state of m, which stands for the end of an
// episode. Each step into it is shared out among the start states. This comes
// after m is built, so that each row is validated as the file wrote it.
func (e *episodes) spreadRestarts(m *spec.MDP) (*spec.MDP, error) {
	m, err := m.WithStartDistribution(e.start)
	if err != nil {
		return nil, err
	}
	starts := m.StartDistribution()
	end, size := m.States()-1, m.Transitions()
	for s := range end {
		for _, a := range m.Available(s) {
			if m.Possible(s, a, end) {
				size += len(starts)
			}
		}
	}
	spread := spreadExactly
	if size > maxExactRestart {
		spread = spreadInFloats
		e.note("the model is large, so with the restarts its probabilities were rounded to float64")
	}
	src := &source{states: end, actions: m.Actions(), labels: m.Labels(), pairs: m.Pairs(), notes: e.notes, budget: e.budget, names: e.names}
	if src.labels.States != nil {
		src.labels.States = src.labels.States[:end]
	}
	src.each = func(visit func(*pair) error) error {
		for s := range end {
			for _, a := range m.Available(s) {
				if err := visit(&pair{state: s, action: a, reward: spec.Rat(m.ExactReward(s, a)), row: spread(m, s, a)}); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return src.build()
}

// spreadExactly returns a row of m with the start distribution in place of m's last state.
func spreadExactly(m *spec.MDP, s, a int) (row []spec.Transition) {
	next, prob := m.ExactRow(s, a)
	for i, p := range prob {
		switch {
		case next[i] < m.States()-1:
			row = append(row, spec.Transition{Next: next[i], Prob: spec.Rat(p)})
		case len(prob) == 1:
			return m.StartDistribution()
		default:
			for _, t := range m.StartDistribution() {
				row = append(row, spec.Transition{Next: t.Next, Prob: spec.Rat(new(big.Rat).Mul(p, t.Prob.Rat()))})
			}
		}
	}
	return row
}

// spreadInFloats is spreadExactly in floating point. It adds up repeated states
// itself, because the builder would do so exactly.
func spreadInFloats(m *spec.MDP, s, a int) (row []spec.Transition) {
	next, prob := m.Row(s, a)
	var starts start
	ending := 0.0
	if last := len(next) - 1; next[last] == m.States()-1 {
		starts, ending, next = m.StartDistribution(), prob[last], next[:last]
	}
	for len(next) > 0 || len(starts) > 0 {
		state, p := m.States(), 0.0
		if len(next) > 0 && (len(starts) == 0 || next[0] <= starts[0].Next) {
			state, p, next, prob = next[0], prob[0], next[1:], prob[1:]
		}
		if len(starts) > 0 && starts[0].Next <= state {
			// The conversion forbids a fused multiply-add, so that all platforms agree.
			state, p, starts = starts[0].Next, p+float64(ending*starts[0].Prob.Float64()), starts[1:]
		}
		row = append(row, spec.Transition{Next: state, Prob: spec.Float(p)})
	}
	return row
}
