package invariants

import (
	"errors"

	"github.com/spanclip/spanclip/spec"
)

// A refutation checks a false statement on its fixed witness, and should fail.
// docs/errata.md works each witness through by hand.
type refutation func(f *finding, twin Constructor) error

// refutedByRun returns the refutation that runs an algorithm with its theorem's
// parameters. The check must fail for the twin and for the reference.
//
// The model should have one state. Then the run is certain, and sp(v*) = 0 makes
// H, β and the printed bounds 0, whatever the paper's constants are.
func refutedByRun(model func() (*spec.MDP, error), algorithm Algorithm, horizon int, check func(*finding, *run)) refutation {
	return func(f *finding, twin Constructor) error {
		mdp, err := model()
		if err != nil {
			return err
		}
		m := newSolvedModel(mdp)
		c, err := m.theoremCase(algorithm, spec.Paper(1, delta), horizon)
		if err != nil {
			return err
		}
		t, err := m.newTrial(c, twin)
		if err != nil {
			return err
		}
		for _, build := range []Constructor{twin, Reference} {
			if build == nil {
				continue
			}
			f.witness = nil
			r := t.record("the algorithm", build, m.pathOf(c))
			if errors.Is(r.failure, ErrAborted) {
				return r.failure
			}
			if r.failure != nil || !r.showsAll() {
				continue // other claims judge such a twin
			}
			check(f, r.completed())
			if f.witness == nil {
				return nil
			}
			f.witness.Case = witnessCase(c, r)
		}
		return nil
	}
}

// bandit returns the model with one state and an action for each reward.
func bandit(rewards ...float64) (*spec.MDP, error) {
	pairs := make([]spec.Pair, len(rewards))
	for a, r := range rewards {
		pairs[a] = spec.DensePair(spec.Float(r), spec.Floats(1))
	}
	return spec.NewTabular([][]spec.Pair{pairs}, spec.Labels{})
}

func oneAction() (*spec.MDP, error) { return bandit(1) }

func twoActions() (*spec.MDP, error) { return bandit(0.5, 1) }
