package optimized

import (
	"math"
	"slices"

	"github.com/spanclip/spanclip/optimized/internal/snapshot"
)

// This file saves and restores the anytime learners. A snapshot is read into a
// new agent, which replaces the old one only if all is well.

var (
	_ saver = (*AnytimeCVI)(nil)
	_ saver = (*AnytimeLSCVI)(nil)
)

const (
	// mostSavedSteps is beyond any run, and keeps every count exact in a float64.
	mostSavedSteps = min(1<<53, math.MaxInt/2)
	// largestAnytimeValue is above any value of a plan: those are at most 2/(1-γ)².
	largestAnytimeValue = 1e20
	// temperedSince is the first version of the format whose plans follow the present
	// rules. An earlier snapshot keeps all its data, and its plan is made anew.
	temperedSince = 2
)

func (agent *anytime) identity(algorithm string, explicitSince int) snapshot.Identity {
	explicit := snapshot.Param{Name: "explicit", Since: explicitSince}
	if agent.params.Explicit {
		explicit.Value = 1
	}
	least, greatest := agent.problem.RewardRange()
	return snapshot.Identity{
		Algorithm: algorithm, Problem: snapshot.ProblemDigest(agent.problem),
		Params: []snapshot.Param{
			{Name: "unknown rewards", Value: agent.unknown}, {Name: "least reward", Value: least}, {Name: "greatest reward", Value: greatest},
			{Name: "H", Value: agent.params.H}, {Name: "delta", Value: agent.params.Delta}, {Name: "bonus scale", Value: agent.params.BonusScale},
			explicit,
		},
	}
}

func (agent *anytime) savePlan(w *snapshot.Writer) {
	w.Int(agent.steps)
	w.Int(agent.episode)
	w.Float(agent.gamma, agent.top)
	w.Float(agent.v...)
	for _, q := range agent.q {
		if q != unavailable {
			w.Float(q)
		}
	}
}

func (agent *anytime) loadPlan(r *snapshot.Reader) {
	agent.steps = r.Int("the number of steps", 0, mostSavedSteps)
	agent.episode = r.Int("the episode", 1, agent.steps+1)
	agent.gamma = r.Float("gamma", 0.9, 1-1e-9)
	agent.top = r.Float("max V", -largestAnytimeValue, largestAnytimeValue)
	r.Floats("V", agent.v, -largestAnytimeValue, agent.top)
	for pair, reward := range agent.rewards {
		if reward != unavailable {
			agent.q[pair] = r.Float("Q", -largestAnytimeValue, largestAnytimeValue)
		}
	}
	agent.chooseActions(agent.greedy, agent.q)
}

// Before temperedSince, anytime-cvi was the same learner under both presets.
func (agent *AnytimeCVI) identity() snapshot.Identity {
	return agent.anytime.identity("anytime-cvi", temperedSince)
}

// MarshalBinary saves the agent, and changes nothing that it does later. The size
// is in proportion to S·A and the distinct transitions seen.
func (agent *AnytimeCVI) MarshalBinary() ([]byte, error) {
	if agent.problem == nil {
		return nil, errNotBuilt
	}
	agent.collectAll()
	w := snapshot.NewWriter(agent.identity())
	agent.savePlan(w)
	w.Int(agent.nextPlan)
	w.Float(agent.planned...)
	for _, p := range agent.pairs {
		w.Int(len(p.outcomes))
		for _, o := range p.outcomes {
			w.Int(int(o.key))
			w.Int(int(o.count))
			if agent.unknown != 0 {
				w.Float(o.upper)
			}
		}
	}
	return w.Finish(), nil
}

// UnmarshalBinary restores a saved agent into this one, which must have been built
// for the same problem and parameters. It then goes on bit for bit as the saved
// one would have. An agent saved in version 1 of the format keeps all that it has
// seen, and makes a new plan.
//
// Data that is cut short, altered or from another agent is refused with an error
// that wraps spec.ErrSnapshot, and the agent stays as it was.
func (agent *AnytimeCVI) UnmarshalBinary(data []byte) error {
	if agent.problem == nil {
		return errNotBuilt
	}
	r, err := snapshot.Open(data, agent.identity())
	if err != nil {
		return err
	}
	restored, err := newAnytimeCVI(agent.backend, agent.problem, agent.params)
	if err != nil {
		return err
	}
	restored.loadPlan(r)
	restored.nextPlan = r.Int("the step of the next plan", 0, math.MaxInt)
	if r.Version() >= temperedSince {
		r.Floats("the planned V", restored.planned, -largestAnytimeValue, restored.top)
	}
	uncounted := restored.steps
	for pair := range restored.pairs {
		uncounted -= restored.loadOutcomes(r, pair, uncounted)
	}
	if uncounted != 0 {
		r.Fail("its counts do not add up to its %d steps", restored.steps)
	}
	if err := r.Close(); err != nil {
		return err
	}
	if r.Version() < temperedSince {
		restored.episode-- // The new plan takes the place of the saved one.
		restored.plan()
	}
	*agent = *restored
	return nil
}

// loadOutcomes reads one pair's outcomes, and returns its visits, which must be at
// most the given limit.
func (agent *AnytimeCVI) loadOutcomes(r *snapshot.Reader, pair, limit int) (visits int) {
	p, keys, leastKey := &agent.pairs[pair], len(agent.v)*rewardLevels, 0
	for range r.Len("the number of outcomes", keys, 2) {
		key, count := r.Int("an outcome", leastKey, keys-1), r.Int("a count", 1, limit-visits)
		if agent.rewards[pair] == unavailable || agent.unknown == 0 && key%rewardLevels != 0 {
			r.Fail("it counts an outcome that the problem cannot have")
		}
		if r.Err() != nil {
			return 0
		}
		o := agent.store.find(&p.outcomes, uint32(key))
		o.count, visits, leastKey = float64(count), visits+count, key+1
		if agent.unknown != 0 {
			o.upper = r.Float("a sum of rewards", 0, o.count)
		}
	}
	for p.due <= visits {
		p.postpone()
	}
	p.left = p.due - visits
	return visits
}

func (agent *AnytimeLSCVI) identity() snapshot.Identity {
	return agent.anytime.identity("anytime-lscvi", 1)
}

// MarshalBinary saves the agent, and does not change it. The size does not grow
// with the steps, as for [LSCVI.MarshalBinary].
func (agent *AnytimeLSCVI) MarshalBinary() ([]byte, error) {
	if agent.problem == nil {
		return nil, errNotBuilt
	}
	w := snapshot.NewWriter(agent.identity())
	agent.savePlan(w)
	w.Float(agent.novelty, agent.logDet)
	w.Float(agent.rewardMoment[:len(agent.weight)]...)
	for pair, sums := range agent.pairs {
		w.Int(sums.visits)
		w.Float(sums.reward, agent.leverage[pair])
	}
	// To give these to the regression now would change the rounding of the rest of the run.
	var cells []transition
	for cell, count := range agent.table {
		if count > 0 {
			cells = append(cells, transition{int32(cell / len(agent.v)), int32(cell % len(agent.v)), int32(count)})
		}
	}
	writeTransitions(w, cells)
	writeTransitions(w, agent.log)
	agent.regression.save(w)
	for _, visited := range agent.visited {
		w.Int(visited)
	}
	return w.Finish(), nil
}

// UnmarshalBinary is as [AnytimeCVI.UnmarshalBinary]. The agent keeps its own limit
// on cores.
func (agent *AnytimeLSCVI) UnmarshalBinary(data []byte) error {
	if agent.problem == nil {
		return errNotBuilt
	}
	r, err := snapshot.Open(data, agent.identity())
	if err != nil {
		return err
	}
	restored, err := newAnytimeLSCVI(agent.backend, agent.problem, agent.params)
	if err != nil {
		return err
	}
	restored.load(r)
	if err := r.Close(); err != nil {
		return err
	}
	restored.solveRewards()
	if r.Version() < temperedSince {
		restored.episode-- // The new plan takes the place of the saved one.
		restored.replan()
	}
	*agent = *restored
	return nil
}

func (agent *AnytimeLSCVI) load(r *snapshot.Reader) {
	agent.loadPlan(r)
	agent.novelty = r.Float("the novelty", 0, math.Ln2)
	agent.logDet = r.Float("ln det Λ", -1, largestSaved) // rounding can take it below 0
	r.Floats("a moment of the rewards", agent.rewardMoment[:len(agent.weight)], -largestSaved, largestSaved)
	for pair := range agent.pairs {
		visits := r.Int("a count of visits", 0, agent.steps)
		agent.pairs[pair] = pairSums{visits, r.Float("a sum of rewards", 0, float64(visits))}
		agent.leverage[pair] = r.Float("a leverage", 0, largestSaved)
	}
	pairs, states, full := len(agent.pairs), len(agent.v), math.MaxUint8
	for _, cell := range readTransitions(r, pairs, states, len(agent.table), full) {
		agent.table[int(cell.pair)*states+int(cell.next)] = uint8(cell.count)
	}
	agent.log = append(agent.log, readTransitions(r, pairs, states, cap(agent.log), full+1)...)
	agent.regression.load(r)
	if agent.regression.frozenStates() != states {
		r.Fail("its plan leaves out a state")
	}
	for s := range agent.visited {
		if r.Version() < temperedSince {
			agent.visited[s] = agent.steps // Visits were not saved, so any state may have had one.
		} else {
			agent.visited[s] = r.Int("the time of a visit", 0, agent.steps)
		}
	}
	agent.plannedAt = slices.Max(agent.visited)
}
