package modelfile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

// dropZeroRows makes a pair unavailable if all its probabilities are 0.
func (src *source) dropZeroRows() {
	each := src.each
	src.each = func(visit func(*pair) error) error {
		count, first := 0, ""
		err := each(func(p *pair) error {
			if p.full != nil || slices.ContainsFunc(p.row, func(t spec.Transition) bool { return t.Prob != spec.Number{} }) {
				return visit(p)
			}
			count++
			if count == 1 {
				first = src.pairName(p.state, p.action)
			}
			return nil
		})
		if count > 0 {
			src.note("read as unavailable: %s whose probabilities are all 0 (the first is %s)", counted(count, "pair"), first)
		}
		return err
	}
}

// build makes the model, without its start.
func (src *source) build() (*spec.MDP, error) {
	b, err := spec.NewBuilder(src.states, src.actions, src.labels)
	if err != nil {
		return nil, err
	}
	b.Grow(src.pairs)
	rounded := roundedRows{src: src}
	b.AcceptSum = rounded.accept
	hasAction := make([]bool, src.states)
	transitions, pairs := 0, 0
	err = src.each(func(p *pair) error {
		if slices.Contains(p.full, 0) {
			p.listRow()
		}
		entries := len(p.row) + len(p.full)
		transitions += entries
		if transitions > maxTransitions {
			return errTooManyTransitions
		}
		bytes := entries * memory.PerEntry
		pairs++
		if pairs > src.pairs {
			bytes += 2 * memory.PerPair
		}
		if p.rewards != nil && p.rewards[0] != p.rewards[len(p.rewards)-1] {
			bytes += bytesPerExact // for the mean
		}
		if err := src.budget.Reserve(bytes); err != nil {
			return err
		}
		hasAction[p.state] = true
		if p.full != nil {
			return b.AddDense(p.state, p.action, p.reward, p.full)
		}
		return b.Add(p.state, p.action, spec.Pair{Reward: p.reward, Transitions: p.row}, p.rewards)
	})
	if err != nil && rounded.refused {
		return nil, sumError{err}
	}
	if err != nil {
		return nil, err
	}
	if s := slices.Index(hasAction, false); s >= 0 {
		return nil, errNoAction(src, s)
	}
	if rounded.count > 0 {
		src.note("normalized %s whose probabilities were rounded; the furthest from 1 is %s, with the sum %.6g",
			counted(rounded.count, "row"), src.pairName(rounded.worstState, rounded.worstAction), rounded.worstSum)
	}
	return b.Finish()
}

// A sumError says that probabilities do not sum to 1. A reader may know why.
type sumError struct{ error }

func isSumError(err error) bool { return errors.As(err, new(sumError)) }

func errNoAction(src *source, s int) error {
	return sumError{fmt.Errorf("state %s has no action, or only rows that sum to 0; if it ends an episode, give %s absorb or %[2]s restart", src.labels.State(s), src.names.Terminal)}
}
