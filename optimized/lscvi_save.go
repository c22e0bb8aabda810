package optimized

import (
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/optimized/internal/snapshot"
	"github.com/spanclip/spanclip/spec"
)

// save finishes a snapshot. Counts that wait to be recorded are saved as they
// are: to record them now would change the rounding of the rest of the run. The
// plan is left out, and load makes it again.
func (l *learner) save(w *snapshot.Writer) ([]byte, error) {
	if l.failure != nil {
		return nil, fmt.Errorf("the agent cannot be saved: %w", l.failure)
	}
	w.Int(l.t)
	w.Int(l.episode)
	w.Int64(l.budget)
	for _, first := range l.leftIn {
		w.Int(int(first))
	}
	for pair, visited := range l.pairs {
		w.Int64(visited.visits)
		w.Float(l.leverage[pair])
	}
	var cells []transition
	for cell, count := range l.table {
		if count > 0 {
			cells = append(cells, transition{int32(cell / l.states), int32(cell % l.states), int32(count)})
		}
	}
	writeTransitions(w, cells)
	writeTransitions(w, l.log)
	l.plan.regression.save(w)
	if l.episode > 1 {
		w.Int(l.horizon + 1 - l.plan.length)
		if solver := l.plan.solver; solver != nil {
			w.Float(solver.previous.targets...)
			w.Float(solver.previous.depth)
			w.Int(solver.previous.backupsWork)
		}
	}
	return w.Finish(), nil
}

// load reads the rest of a snapshot into a learner that has its states, and has
// taken no step.
func (l *learner) load(r *snapshot.Reader) error {
	l.t = r.Int("the step", 1, l.horizon+1)
	l.episode = r.Int("the episode", 1, min(l.t, math.MaxInt32))
	l.budget = r.Int64("the determinant's budget", -budgetUnit, budgetUnit)
	for s := range l.leftIn {
		l.leftIn[s] = int32(r.Int("the episode of a first visit", 0, l.episode))
	}
	for pair := range l.pairs {
		l.pairs[pair].visits = r.Int64("a count of visits", 0, int64(l.t-1))
		l.leverage[pair] = r.Float("a leverage", 0, 1/smallestPivot)
	}
	l.setBonuses(0, len(l.pairs))
	for _, cell := range readTransitions(r, len(l.pairs), l.states, len(l.table), int(l.MaxCell)) {
		l.table[int(cell.pair)*l.states+int(cell.next)], l.touched[cell.pair] = uint16(cell.count), true
	}
	l.log = append(l.log, readTransitions(r, len(l.pairs), l.states, l.logLimit(), int(l.MaxCell)+1)...)
	l.plan.regression.load(r)
	if l.episode == 1 {
		return r.Close()
	}

	first, planned := r.Int("the episode's first step", 2, l.t), l.plan.regression.frozenStates()
	if solver := l.plan.solver; solver != nil {
		r.Floats("a target", solver.targets, -largestSaved, largestSaved)
		solver.depth = r.Float("the depth", -largestSaved, largestSaved)
		solver.backupsWork = r.Int("the cost of a plan", 0, math.MaxInt)
	}
	if planned == 0 || slices.ContainsFunc(l.leftIn[planned:], l.isPastEpisode) {
		r.Fail("its plan leaves out a visited state")
	}
	if err := r.Close(); err != nil {
		return err
	}
	if err := l.planFrom(first, planned); err != nil {
		return fmt.Errorf("%w: %w", spec.ErrSnapshot, err)
	}
	return nil
}

func writeTransitions(w *snapshot.Writer, transitions []transition) {
	w.Int(len(transitions))
	for _, seen := range transitions {
		w.Int(int(seen.pair))
		w.Int(int(seen.next))
		w.Int(int(seen.count))
	}
}

// readTransitions returns nothing if the snapshot has been refused.
func readTransitions(r *snapshot.Reader, pairs, states, limit, maxCount int) []transition {
	transitions := make([]transition, r.Len("the number of transitions", limit, 3))
	for i := range transitions {
		transitions[i] = transition{
			pair:  int32(r.Int("a pair", 0, pairs-1)),
			next:  int32(r.Int("a next state", 0, states-1)),
			count: int32(r.Int("a count", 1, maxCount)),
		}
	}
	if r.Err() != nil {
		return nil
	}
	return transitions
}
