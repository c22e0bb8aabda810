package invariants

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/internal/sensitivity"
	"github.com/spanclip/spanclip/spec"
)

const twinsAgreeID = "twins-agree"

// twinsAgree has no onRun, since lockstep checks it while it makes the runs.
var twinsAgree = claim{
	id:         twinsAgreeID,
	statement:  "the twins agree on Q, V, actions and episodes",
	algorithms: Algorithms(),
}

// lockstep runs the twin, has the reference follow the same path, and checks that
// they agree on all that the twin shows. The error is for [ErrAborted].
func (t *trial) lockstep(who string, next pathSource) (*run, error) {
	r := t.record(who, t.twin, next)
	if errors.Is(r.failure, ErrAborted) {
		return r, r.failure
	}
	r.reference = t.record("the reference", Reference, following(r.path()))
	r.reference.follows = true
	c := t.newComparison(r.reference)
	r.comparable = c.compareRuns(r)
	if r.drives && r.failure == nil && r.reference.failure == nil {
		driven := t.recordDriven(r)
		if errors.Is(driven.failure, ErrAborted) {
			return r, driven.failure
		}
		counted := c.compared
		c.compareRuns(driven)
		counted.Driven += c.compared.Actions - counted.Actions
		c.compared = counted
	}
	c.warnIfAmplifying()
	return r, nil
}

// A comparison holds runs against the reference's.
type comparison struct {
	*trial
	*finding
	want *run
	// growth has det Λ̄_t/det Λ_k by step, for Algorithm 2.
	growth []float64
	// plans says how far rounding can move each of the reference's plans. It costs
	// two more runs, so it is called only where it is likely to matter.
	plans func() []sensitivity.Plan
	// excused says that a difference has been put down to such a plan.
	excused bool
}

func (t *trial) newComparison(want *run) *comparison {
	c := &comparison{trial: t, finding: t.found.on(twinsAgreeID), want: want, plans: func() []sensitivity.Plan { return nil }}
	if !t.isLinear() {
		return c
	}
	c.growth = t.historyOf(want, t.Params.Lambda).growth
	c.plans = sync.OnceValue(func() []sensitivity.Plan {
		var path []sensitivity.Transition
		for _, now := range want.steps() {
			path = append(path, sensitivity.Transition{State: now.state, Action: now.Action, Next: now.Next})
		}
		// After an error, the plans that are missing get no slack.
		plans, _ := sensitivity.New(t.Problem, t.Params).Replay(func(params spec.Params) (spec.Agent, error) {
			setup := t.Setup
			setup.Params = params
			return Reference(setup)
		}, path)
		return plans
	})
	return c
}

// compareRuns returns the number of records before the two part for good.
func (c *comparison) compareRuns(got *run) (together int) {
	for i := range min(len(got.records), len(c.want.records)) {
		step, mine, theirs := i+1, got.records[i], c.want.records[i]
		if step == len(c.want.records) && c.want.failure != nil {
			break // the reference has no answer from here on
		}
		if step == len(got.records) && got.failure != nil {
			c.fail(step, fmt.Sprintf("%s failed: %v", got.who, got.failure))
			break
		}
		restarted := i > 0 && theirs.episode != c.want.records[i-1].episode
		if restarted && mine.episode != theirs.episode && c.growth[i-1] < 2+tieWindow {
			break // a near tie, after which the two may fairly part
		}
		if mine.showsEpisode {
			c.compared.Episodes++
			if mine.episode != theirs.episode {
				c.fail(step, fmt.Sprintf("%s is in episode %d, but the reference in episode %d", got.who, mine.episode, theirs.episode))
				if c.isLinear() {
					break
				}
			}
		}
		c.compareStep(place{got.who, step, step}, mine, theirs)
		if !c.excused {
			together = step
		}
	}
	return together
}

func (c *comparison) compareStep(at place, mine, theirs stepRecord) {
	c.compareValues(at, mine.values, theirs.values)
	if mine.q != nil {
		c.compared.Q++
	}
	if mine.v != nil {
		c.compared.V++
	}
	if mine.acted && theirs.acted {
		c.compared.Actions++
		row := theirs.q[theirs.state]
		// Each of the two values may be off by the tolerance.
		if gap := (slices.Max(row) - row[mine.chosen]) / 2; gap > c.allowed(at, gap, theirs.values) {
			c.fail(at.step, fmt.Sprintf("%s takes action %d in state %d, whose Q is %.15g, but action %d has %.15g",
				at.who, mine.chosen, theirs.state, row[mine.chosen], floats.MaxIdx(row), slices.Max(row)))
		}
	}
	if mine.plan != nil && theirs.plan != nil {
		c.compared.Plans++
		for n, planned := range slices.Backward(theirs.plan) {
			c.compareValues(place{at.who, at.step, at.step + n}, mine.plan[n], planned)
		}
	}
}

func (c *comparison) compareValues(at place, mine, theirs values) {
	compare := func(got, want float64, names sides) {
		c.equal(at.step, got, want, c.allowed(at, math.Abs(got-want), theirs), names)
	}
	if mine.q != nil {
		for _, sa := range c.pairs {
			if got, want := mine.q[sa.s][sa.a], theirs.q[sa.s][sa.a]; got != want {
				compare(got, want, func() (string, string) { return at.q(sa), "the reference's" })
			}
		}
	}
	for s, got := range mine.v {
		if want := theirs.v[s]; got != want {
			compare(got, want, func() (string, string) { return at.v(s), "the reference's" })
		}
	}
	c.noteSlack(0, 0)
}

// allowed returns how far a faithful agent can be from the reference's values,
// given the gap that it has.
//
// Algorithm 2's backup need not contract. Where it drives the values outside
// [0, 1/(1-γ)], rounding grows with them. And where it amplifies rounding while
// they stay inside, the two cannot be compared closely, and the case does not count
// as holding. Only the reference takes part in deciding either.
func (c *comparison) allowed(at place, gap float64, theirs values) float64 {
	usual := c.tolerance()
	if gap <= usual {
		return usual
	}
	usual *= max(1, theirs.largest()/c.Params.Cap())
	episode := c.want.records[at.step-1].episode
	if gap <= usual || c.failedBy(at.step) || episode > len(c.plans()) {
		return usual
	}
	slack := c.plans()[episode-1].Slack(at.u)
	if gap <= slack && !c.excused {
		c.excused, c.caveat = true, "a plan amplifies rounding, so its values could not be compared"
		c.skip(fmt.Sprintf("the plan of episode %d amplifies rounding, so its values cannot be compared (a greater λ avoids this)", episode))
	}
	return max(usual, slack)
}

// warnIfAmplifying tells of such a plan even where this twin happened to agree. It
// looks only at a small λ: none has been seen at 0.05 or above.
func (c *comparison) warnIfAmplifying() {
	if c.excused || c.witness != nil || c.Params.Lambda >= 0.05 {
		return
	}
	for i, now := range c.want.records {
		if now.plan != nil && now.episode <= len(c.plans()) && c.plans()[now.episode-1].Slack(i+1) > c.tolerance() {
			c.caveat = "a plan amplifies rounding, so another faithful implementation may differ (a greater λ avoids this)"
		}
	}
}
