package baselines

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/oracle/regret"
	"github.com/spanclip/spanclip/spec"
)

func (a algorithm) learnsRewards() bool {
	return slices.Contains([]string{"ucrl2", "ucrl2b", "scal", "scal-source", "psrl", "optimistic-q"}, a.name)
}

func TestNoisyRewardsAreLearned(t *testing.T) {
	const T = 40_000
	w := solved("garnet:states=4,actions=3,branching=2,seed=20")
	hidden := must(w.p.WithUnknownRewards(0, 1))
	_, unlearned := w.run(t, w.uniform(), T/2, 1, nil)
	forEachAlgorithm(t, func(t *testing.T, a algorithm) {
		agent, err := a.make(hidden, w.defaults(T, 1))
		if !a.learnsRewards() {
			wantRefusal(t, err, "the rewards are unknown")
			return
		}
		if a.name == "scal-source" {
			return // its intervals need far longer runs
		}
		options := regret.Options{Steps: T, Seed: 1, Rewards: regret.Bernoulli, Marks: []int{T / 2}}
		result := must(regret.NewMeter(w.model).Run(t.Context(), must(agent, err), options))
		if late := result.PseudoRegret - result.Curve[0].PseudoRegret; !(late < unlearned/4) {
			t.Errorf("late pseudo-regret %.0f, against %.0f without learning", late, unlearned)
		}
	})
}

// Each pair of agents must act alike. Eighths survive the change of units exactly.
func TestRewardsInOtherUnitsAndWrongCalls(t *testing.T) {
	const T = 400
	w := solved("riverswim:3")
	unit, wide := must(w.p.WithUnknownRewards(0, 1)), must(w.p.WithUnknownRewards(-3, 5))
	forEachAlgorithm(t, func(t *testing.T, a algorithm) {
		if !a.learnsRewards() {
			return
		}
		build := func(p *spec.Problem) spec.RewardObserver {
			return must(a.make(p, w.defaults(T+1, 1))).(spec.RewardObserver)
		}
		inUnit, inWide, known, knownAndTold := build(unit), build(wide), build(w.p), build(w.p)
		w.run(t, w.uniform(), T, 1, func(x transition) {
			for _, err := range []error{
				inWide.Observe(x.state, x.action, x.next), inWide.ObserveReward(x.state, x.action, x.next, 5.5),
				inWide.ObserveReward(x.state, x.action, x.next, math.NaN()), knownAndTold.ObserveReward(x.state, x.action, x.next, 2),
			} {
				if !errors.Is(err, spec.ErrReward) {
					t.Fatalf("got %v, want an invalid reward", err)
				}
			}
			eighths := float64(2*x.state + 3*(1-x.action) + x.next%2)
			if err := errors.Join(
				inUnit.ObserveReward(x.state, x.action, x.next, eighths/8), inWide.ObserveReward(x.state, x.action, x.next, eighths-3),
				known.Observe(x.state, x.action, x.next), knownAndTold.ObserveReward(x.state, x.action, x.next, eighths/8),
			); err != nil {
				t.Fatal(err)
			}
			if must(inUnit.Act(x.next)) != must(inWide.Act(x.next)) || must(known.Act(x.next)) != must(knownAndTold.Act(x.next)) {
				t.Fatal("two agents with the same data chose different actions")
			}
		})
	})
}
