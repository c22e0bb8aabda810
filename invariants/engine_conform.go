package invariants

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/spanclip/spanclip/internal/choose"
)

const conformCases = 500

// Conform holds your implementation of an algorithm against the reference, in
// the manner of testing/fstest. It drives both down the same 500 short paths,
// which are the same every time, and returns nil if they agree throughout.
// Otherwise the error is a small [*Witness], with the first step that differs
// and both values.
//
// It compares the actions, and whatever else the agent shows: see [Constructor].
// Any action of greatest Q is accepted, and so is missing an episode where the
// determinant has more than doubled by less than 1e-9. Observe is sometimes told
// an action other than the agent's own. Some models have unavailable actions.
// A [spec.Driver] also goes down each path a second time, through Drive.
func Conform(algorithm Algorithm, build Constructor) error {
	_, err := Compare(algorithm, build)
	return err
}

// Compare is [Conform], and also says what it compared. A count of 0 reveals a
// method that the checks did not find, perhaps because its signature differs.
func Compare(algorithm Algorithm, build Constructor) (compared Compared, err error) {
	if _, err := algorithm.info(); err != nil {
		return compared, err
	}
	if build == nil {
		return compared, errors.New("there is no constructor to check")
	}
	try := func(dice Dice) (findings, error) {
		c, err := RandomCase(dice, algorithm)
		if err != nil {
			return nil, err
		}
		t, err := newSolvedModel(c.Model).newTrial(c, build)
		if err != nil {
			return nil, err
		}
		r, err := t.lockstep("your agent", t.pathOf(c))
		return t.found.attach(witnessCase(c, r)), err
	}
	for i := range conformCases {
		dice := choose.Record(rand.New(rand.NewPCG(0, uint64(i))))
		found, err := try(dice)
		if err != nil {
			return compared, err
		}
		f := found.on(twinsAgreeID)
		compared.add(f.compared)
		if f.witness != nil {
			return compared, shrink(context.Background(), dice, f.witness, try)
		}
	}
	return compared, nil
}

// Compared counts the steps at which each thing was compared with the reference's.
type Compared struct {
	Actions, Episodes, Q, V int
	// Plans counts whole plans, which only Algorithm 2 and its variants have.
	Plans int
	// Driven counts the actions that a [spec.Driver] took within Drive.
	Driven int
}

func (c *Compared) add(more Compared) {
	*c = Compared{c.Actions + more.Actions, c.Episodes + more.Episodes, c.Q + more.Q, c.V + more.V, c.Plans + more.Plans, c.Driven + more.Driven}
}
