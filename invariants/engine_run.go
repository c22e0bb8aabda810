package invariants

import (
	"fmt"
	"slices"
)

// A run is what one agent showed and did during a trial.
//
// The premises of the claims about runs need every value, and an agent may show only
// some. [run.completed] borrows the rest from the reference, on the same path. A
// borrowed value may serve in a premise, but checking it says nothing about the agent.
type run struct {
	*trial
	who string
	// records has step t at index t-1, and one more for the end of the run.
	records []stepRecord
	// failure is what stopped the run at its last record.
	failure error
	// drives says that the agent is a [spec.Driver].
	drives bool
	// follows says that the path was made for another agent.
	follows bool

	// reference is the reference's run down the same path, if it followed this agent.
	reference *run
	// comparable is the number of records before the two part for good: their
	// episodes differ, or a plan amplifies rounding.
	comparable int

	// The rest is set by completed.

	// own is the run as the agent showed it, with nothing borrowed.
	own *run
	// borrows says that some values are the reference's. The records then end where
	// the two can no longer be compared.
	borrows        bool
	showsQ, showsV bool // at some step
	showsEpisode   bool // at every step

	// chains has the backups, in the order in which each was computed from the one
	// before. Algorithm 1 has one chain. Algorithm 2 has one for each plan after
	// the first, from step T backwards.
	chains [][]backup
	// widths has the bonus over β of the pair taken at each step.
	widths []float64

	// These are for Algorithm 2 alone.
	history history
	plans   []plan
	planOf  []int // by record
}

// A stepRecord is one step: what was in force, and what then happened.
type stepRecord struct {
	values
	episode      int
	showsEpisode bool
	// plan has the planned values for the steps from this one to T+1. It is read
	// where an episode may have begun, and is nil elsewhere.
	plan   []values
	state  int
	chosen int // the agent's own action, if acted
	acted  bool
	Move   // the action that was taken, and the next state
}

// values are Q and V for one step. What was not shown is nil.
type values struct {
	q [][]float64
	v []float64
	// In a completed run, these mark the values that are the reference's.
	borrowedQ, borrowedV bool
}

// steps returns the records that have a move.
func (r *run) steps() []stepRecord { return r.records[:len(r.records)-1] }

func (r *run) last() *stepRecord { return &r.records[len(r.records)-1] }

// advance ends the last record with a move, and begins the next.
func (r *run) advance(move Move) {
	r.last().Move = move
	r.records = append(r.records, stepRecord{state: move.Next})
}

// recoverPanic, when deferred, makes a panic of the agent's a failure like any other.
func (r *run) recoverPanic() {
	if cause := recover(); cause != nil {
		r.failure = fmt.Errorf("panic: %v", cause)
	}
}

func (r *run) path() []Move {
	path := make([]Move, len(r.steps()))
	for i, now := range r.steps() {
		path[i] = now.Move
	}
	return path
}

// A plan has the values of one episode for the steps from its first to T+1.
type plan struct {
	from  int
	steps []values
}

func (p plan) at(u int) values { return p.steps[u-p.from] }

// A place says whose values, and of which step, a message is about.
type place struct {
	who  string
	step int // when they were shown
	u    int // the step that they are for
}

func (at place) q(p pair) string { return fmt.Sprintf("Q_%d(%d,%d) of %s", at.u, p.s, p.a, at.who) }

func (at place) v(s int) string { return fmt.Sprintf("V_%d(%d) of %s", at.u, s, at.who) }

// completed returns the run in the form that the claims check: with every value,
// and with its plans and backups picked out.
func (r *run) completed() *run {
	own := r
	r = &run{trial: own.trial, who: own.who, records: own.records, follows: own.follows, own: own, showsEpisode: true}
	if !own.showsAll() {
		r.records, r.borrows = own.filledIn(), true
	}
	for _, now := range own.records {
		r.showsQ, r.showsV = r.showsQ || now.q != nil, r.showsV || now.v != nil
		r.showsEpisode = r.showsEpisode && now.showsEpisode
	}
	if !r.isLinear() {
		r.findTabularBackups()
		return r
	}
	for i, now := range r.records {
		if now.plan != nil {
			r.plans = append(r.plans, plan{i + 1, now.plan})
		}
		r.planOf = append(r.planOf, len(r.plans)-1)
	}
	r.findLinearBackups()
	return r
}

// valuesAfter returns the plan's values for the step after that of record i.
func (r *run) valuesAfter(i int) values { return r.plans[r.planOf[i]].at(i + 2) }

// backups yields every backup of the run.
func (r *run) backups(yield func(backup) bool) {
	for _, chain := range r.chains {
		for _, b := range chain {
			if !yield(b) {
				return
			}
		}
	}
}

// requires skips the claim unless the agent shows what it is about. Otherwise it
// notes whether values are borrowed.
func (r *run) requires(f *finding, shown bool, what string) bool {
	if !shown {
		f.skip(fmt.Sprintf("%s does not show %s", r.who, what))
	} else if r.borrows {
		f.caveat = fmt.Sprintf("%s shows only some of its values, and only those were checked", r.who)
	}
	return shown
}

// showsAll reports whether the run has every value, and for Algorithm 2
// every episode and plan.
func (r *run) showsAll() bool {
	linear := r.isLinear()
	lacks := func(v values) bool { return v.q == nil || v.v == nil }
	return !slices.ContainsFunc(r.records, func(now stepRecord) bool {
		return lacks(now.values) || linear && (!now.showsEpisode || slices.ContainsFunc(now.plan, lacks))
	}) && (!linear || r.records[0].plan != nil)
}

// filledIn returns the run's records with the reference's episodes, and with the
// reference's values wherever the agent showed none.
func (r *run) filledIn() []stepRecord {
	records := slices.Clone(r.records[:max(r.comparable, 1)])
	for i := range records {
		now, theirs := &records[i], r.reference.records[i]
		ownPlan := now.plan
		now.values, now.episode, now.plan = now.or(theirs.borrowed()), theirs.episode, nil
		for n, planned := range theirs.plan {
			planned = planned.borrowed()
			if i+n < len(records) && r.reference.records[i+n].episode == theirs.episode {
				planned = r.records[i+n].or(planned)
			}
			if ownPlan != nil {
				planned = ownPlan[n].or(planned)
			}
			now.plan = append(now.plan, planned)
		}
	}
	return records
}

func (v values) borrowed() values { return values{v.q, v.v, true, true} }

// or fills in what v lacks.
func (v values) or(other values) values {
	if v.q == nil {
		v.q, v.borrowedQ = other.q, other.borrowedQ
	}
	if v.v == nil {
		v.v, v.borrowedV = other.v, other.borrowedV
	}
	return v
}

// allOwn reports whether neither Q nor V is borrowed.
func (v values) allOwn() bool { return !v.borrowedQ && !v.borrowedV }
