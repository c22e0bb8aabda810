package invariants

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spanclip/spanclip/internal/randommodel"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// A trial is one case while it is being tried: what it is made from, its ground
// truth, and what has been found in it so far.
type trial struct {
	dice   Dice
	family randommodel.Family // of the random models
	// The model is the user's or a random one. It is nil if the case needs none.
	*solvedModel
	twin, optimized Constructor
	twinName        string // see [Options.TwinName]
	found           findings

	// The rest is set by setUp, for a case that runs an algorithm.
	Setup
	star *oracle.DiscountedValues // Q* and V*
	// randomPath says that the transitions are drawn from the model, not given.
	randomPath bool
}

// setUp works out what the algorithm of a case is given, and solves for V*.
func (t *trial) setUp(c Case) (err error) {
	if t.Setup, err = t.setup(c.Algorithm, c.Params); err != nil {
		return err
	}
	if t.star, err = t.optimal(c.Params.Gamma); err != nil {
		return fmt.Errorf("solving for V*: %w", err)
	}
	t.randomPath = len(c.Path) == 0
	return nil
}

// newTrial returns a trial that is set up for a case on the model.
func (m *solvedModel) newTrial(c Case, twin Constructor) (*trial, error) {
	t := &trial{solvedModel: m, twin: twin}
	return t, t.setUp(c)
}

// runCase runs a case, and checks every claim about runs of its algorithm.
func (t *trial) runCase(c Case) error {
	if t.outOfBounds != "" && c.Algorithm.Setting() == spec.LinearSetting {
		for _, about := range claimsOfRun(c.Algorithm) {
			t.found.on(about.id).skip(t.outOfBounds)
		}
		return nil
	}
	if err := t.setUp(c); err != nil {
		return err
	}
	leader, err := t.checkAgents(t.pathOf(c))
	t.found.attach(witnessCase(c, leader))
	return err
}

// witnessCase returns the case with the path that the run took.
func witnessCase(c Case, r *run) *Case {
	c.Path, c.Seed, c.Stray = r.path(), 0, 0
	return &c
}

func (t *trial) isLinear() bool { return t.Algorithm.Setting() == spec.LinearSetting }

func (t *trial) nameOfTwin() string { return cmp.Or(t.twinName, "the twin") }

const noTwin = "there is no second twin to compare"

// checkAgents runs the twin, has the reference follow it, and checks every claim
// about runs on both. With no twin the reference leads. It returns the leader's run.
func (t *trial) checkAgents(next pathSource) (*run, error) {
	if t.twin == nil {
		r := t.record("the reference", Reference, next)
		t.found.on(twinsAgreeID).skip(noTwin)
		t.checkClaims(r)
		return r, nil
	}
	r, err := t.lockstep(t.nameOfTwin(), next)
	if err == nil {
		t.checkClaims(r)
		t.checkClaims(r.reference)
	}
	return r, err
}

// checkClaims checks every claim about runs on one agent's run.
func (t *trial) checkClaims(r *run) {
	failure := r.failure
	if failure == nil && !r.showsAll() && r.reference != nil {
		failure = r.reference.failure // then there are no values to borrow
	}
	if failure == nil {
		r = r.completed()
	}
	for _, c := range claimsOfRun(t.Algorithm) {
		f := t.found.on(c.id)
		switch {
		case errors.Is(failure, spec.ErrNumerical):
			f.skip(failure.Error())
		case c.onRun == nil:
		case failure != nil && c == &recursion:
			f.fail(len(r.records), fmt.Sprintf("%s failed: %v", r.who, failure))
		case failure != nil:
			f.skip(fmt.Sprintf("%s failed: %v", r.who, failure))
		default:
			c.onRun(f, r)
		}
	}
}
