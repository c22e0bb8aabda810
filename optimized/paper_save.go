package optimized

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/optimized/internal/snapshot"
	"github.com/spanclip/spanclip/spec"
)

// This file saves and restores the paper's agents. A snapshot holds their
// statistics bit for bit, and none of what can be computed from those again.
// It is read into a new agent, which replaces the old one only if all is well.

type saver interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

var (
	_ saver = (*UCBCVI)(nil)
	_ saver = (*LSCVI)(nil)
	_ saver = (*LSCVIVisited[int])(nil)
)

var errNotBuilt = errors.New("the agent was not made by a constructor, so it has no problem and no parameters")

// paperParams returns the parameters that Algorithms 1 and 2 share, and any others.
func paperParams(p spec.Params, others ...snapshot.Param) []snapshot.Param {
	return append([]snapshot.Param{
		{Name: "T", Value: float64(p.T)}, {Name: "gamma", Value: p.Gamma}, {Name: "H", Value: p.H}, {Name: "beta", Value: p.Beta},
	}, others...)
}

func (agent *UCBCVI) identity() snapshot.Identity {
	name := "ucb-cvi"
	if agent.printed {
		name = "ucb-cvi-printed"
	}
	return snapshot.Identity{Algorithm: name, Problem: snapshot.ProblemDigest(agent.problem), Params: paperParams(agent.params)}
}

// MarshalBinary saves the agent, and does not change it. The size is in
// proportion to S·A and the distinct transitions seen.
func (agent *UCBCVI) MarshalBinary() ([]byte, error) {
	if agent.problem == nil {
		return nil, errNotBuilt
	}
	w := snapshot.NewWriter(agent.identity())
	w.Float(agent.v...)
	for pair, row := range agent.counts.rows {
		if agent.q[pair] != unavailable {
			w.Float(agent.q[pair])
			writeEntries(w, row)
		}
	}
	return w.Finish(), nil
}

// UnmarshalBinary is as [LSCVI.UnmarshalBinary].
func (agent *UCBCVI) UnmarshalBinary(data []byte) error {
	if agent.problem == nil {
		return errNotBuilt
	}
	r, err := snapshot.Open(data, agent.identity())
	if err != nil {
		return err
	}
	restored := *agent
	if err := restored.reset(agent.counts.backend); err != nil {
		return err
	}
	restored.load(r)
	if err := r.Close(); err != nil {
		return err
	}
	*agent = restored
	return nil
}

// load leaves agent.stale set, so the next step backs up every pair. If the saved
// agent would have skipped some, their Q comes out the same, bit for bit.
func (agent *UCBCVI) load(r *snapshot.Reader) {
	top := agent.params.Cap()
	r.Floats("V", agent.v, -top, top)
	if !agent.printed {
		agent.centre = slices.Min(agent.v)
	}
	for pair, reward := range rewardsOf(agent.problem) {
		if reward == unavailable {
			continue
		}
		agent.q[pair] = r.Float("Q", -top, top)
		for _, e := range readEntries(r, len(agent.v), 1, float64(agent.params.T)) {
			if e.value != math.Trunc(e.value) {
				r.Fail("a count is %v", e.value)
			}
			agent.t += int(e.value)
			if agent.t > agent.params.T+1 {
				r.Fail("it counts more than T steps")
			}
			if r.Err() != nil {
				return
			}
			agent.counts.add(pair, int(e.index), e.value)
			agent.count(pair, reward, e.value)
		}
	}
}

func (agent *LSCVI) identity() snapshot.Identity {
	plan := &agent.learner.plan
	id := snapshot.Identity{
		Algorithm: "lscvi-ucb", Problem: snapshot.ProblemDigest(agent.problem),
		Params: paperParams(plan.params, snapshot.Param{Name: "lambda", Value: plan.params.Lambda}),
	}
	if plan.knownMin {
		id.Algorithm = "lscvi-ucb-min-oracle"
		id.Params = append(id.Params, snapshot.Param{Name: "1/(1-γ) - min V*", Value: plan.knownDepth})
	}
	return id
}

// MarshalBinary saves the agent, and does not change it. The size does not grow
// with the steps: it is in proportion to S·A + S·d + d², or with one-hot features
// to S·A and the distinct transitions seen. An agent that has failed with
// [spec.ErrNumerical] cannot be saved.
func (agent *LSCVI) MarshalBinary() ([]byte, error) {
	if agent.problem == nil {
		return nil, errNotBuilt
	}
	return agent.learner.save(snapshot.NewWriter(agent.identity()))
}

// UnmarshalBinary restores a saved agent into this one, which must have been
// built for the same algorithm, problem and parameters. It then goes on bit for
// bit as the saved one would have. It keeps its own limit on cores, and its
// [Work] starts again.
//
// Data that is cut short, altered or from another agent is refused with an error
// that wraps [spec.ErrSnapshot], and the agent stays as it was.
func (agent *LSCVI) UnmarshalBinary(data []byte) error {
	if agent.problem == nil {
		return errNotBuilt
	}
	r, err := snapshot.Open(data, agent.identity())
	if err != nil {
		return err
	}
	restored := *agent
	if err := restored.reset(agent.learner.backend); err != nil {
		return err
	}
	if err := restored.learner.load(r); err != nil {
		return err
	}
	*agent = restored
	return nil
}

// identity has only the sizes of the space, whose states cannot be listed. The
// snapshot goes on to list the visited states, and a digest of their rewards and features.
func (agent *LSCVIVisited[State]) identity() snapshot.Identity {
	params := agent.learner.plan.params
	sizes := []int{agent.space.Actions, agent.space.Dim}
	return snapshot.Identity{
		Algorithm: "lscvi-ucb-visited",
		Problem:   snapshot.DigestOf(len(sizes), func(w *snapshot.Writer, i int) { w.Int(sizes[i]) }),
		Params:    paperParams(params, snapshot.Param{Name: "lambda", Value: params.Lambda}),
	}
}

// visitedDigest returns the digest of the visited states' rewards and features.
func (agent *LSCVIVisited[State]) visitedDigest() snapshot.Digest {
	return snapshot.DigestOf(len(agent.learner.rewards), func(w *snapshot.Writer, pair int) {
		w.Float(agent.learner.rewards[pair])
		w.Float(agent.features.row(pair)[:agent.space.Dim]...)
	})
}

// withIntStates returns the agent itself, if it is one that can be saved.
func (agent *LSCVIVisited[State]) withIntStates() (*LSCVIVisited[int], error) {
	same, ok := any(agent).(*LSCVIVisited[int])
	switch {
	case !ok:
		return nil, fmt.Errorf("%w: only an agent whose states are of type int can be saved and restored", errors.ErrUnsupported)
	case same.numbers == nil:
		return nil, errNotBuilt
	}
	return same, nil
}

// MarshalBinary is as [LSCVI.MarshalBinary], with the visited states for S. State
// must be int, as it is for [spec.Problem.Space]; otherwise the error wraps
// [errors.ErrUnsupported].
func (agent *LSCVIVisited[State]) MarshalBinary() ([]byte, error) {
	same, err := agent.withIntStates()
	if err != nil {
		return nil, err
	}
	states := make([]int, len(same.numbers))
	for s, number := range same.numbers {
		states[number] = s
	}
	w := snapshot.NewWriter(same.identity())
	w.Int(len(states))
	for _, s := range states {
		w.Int(s)
	}
	w.Digest(same.visitedDigest())
	return same.learner.save(w)
}

// UnmarshalBinary is as [LSCVI.UnmarshalBinary], and State must be int. A space
// counts as the same if it has the same sizes, and the same rewards and features
// at every state that the saved agent had visited.
func (agent *LSCVIVisited[State]) UnmarshalBinary(data []byte) error {
	same, err := agent.withIntStates()
	if err != nil {
		return err
	}
	r, err := snapshot.Open(data, same.identity())
	if err != nil {
		return err
	}
	space := same.space
	restored := newLSCVIVisited(same.learner.backend, space, same.learner.plan.params)
	// A state takes at least its leverages and its moments.
	for range r.Len("the number of visited states", math.MaxInt32/space.Actions, 8*(space.Actions+space.Dim)) {
		s := r.Int("a visited state", math.MinInt, math.MaxInt)
		if r.Err() != nil {
			return r.Err()
		}
		found, err := restored.find(s)
		if err != nil {
			return fmt.Errorf("%w: it was saved for another problem: %w", spec.ErrSnapshot, err)
		}
		restored.register(s, found)
	}
	if r.Digest() != restored.visitedDigest() {
		r.Fail("it was saved for another problem: the rewards or features of the visited states differ")
	}
	if err := restored.learner.load(r); err != nil {
		return err
	}
	*same = *restored
	return nil
}
