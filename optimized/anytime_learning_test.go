package optimized

import (
	"math/rand/v2"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// These tests run the default learners on small systems that are hard in one way each.

// A smallSystem starts in state 0, and pays known rewards.
type smallSystem struct {
	rewards [][]float64
	step    func(state, action int) (next int)
}

// shortfall returns by how much a learner's reward in so many steps falls short of the gain.
func (system smallSystem) shortfall(agent spec.Anytime, gain float64, steps int) (lost float64) {
	must(agent.Drive(0, steps, func(state, action int) int {
		lost += gain - system.rewards[state][action]
		return system.step(state, action)
	}))
	return lost
}

func eachAnytimeLearner(t *testing.T, system smallSystem, test func(*testing.T, spec.Anytime)) {
	t.Helper()
	problem := must(spec.NewProblem(system.rewards, nil))
	t.Run("anytime-cvi", func(t *testing.T) { test(t, must(NewAnytimeCVI(problem, spec.AnytimeParams{}))) })
	t.Run("anytime-lscvi", func(t *testing.T) { test(t, must(NewAnytimeLSCVI(problem, spec.AnytimeParams{}))) })
}

// The last state pays 1/2 for action 0. Another state would pay 1 for ever, but is never
// entered, or is left at the first step. A learner that keeps looking for the way there
// loses over 5√T. With a limited reach it loses under √T.
func TestAnytimeLearnersGiveUpOnAStateOutOfReach(t *testing.T) {
	const steps, rootOfSteps = 1_000_000, 1000
	for name, system := range map[string]smallSystem{
		"never entered": {[][]float64{{0.5, 0.25}, {1, 1}}, func(_, _ int) int { return 0 }},
		"left for good": {[][]float64{{1, 1}, {0.5, 0.25}}, func(_, _ int) int { return 1 }},
	} {
		t.Run(name, func(t *testing.T) {
			eachAnytimeLearner(t, system, func(t *testing.T, agent spec.Anytime) {
				if lost := system.shortfall(agent, 0.5, steps); lost > rootOfSteps {
					t.Errorf("it loses %v", lost)
				}
			})
		})
	}
}

// Action 1 changes the state and pays nothing. To stay pays 1 - Δ in state 0, and 1 in
// state 1. A plan must tell them apart once its τ, a few times 1/√n, is below Δ. Fifty
// sweeps a plan would need far more steps than there are here.
func TestAnytimeLearnersSeeASmallGap(t *testing.T) {
	const gap, steps = 0.0005, 36_000_000
	system := smallSystem{[][]float64{{1 - gap, 0}, {1, 0}}, func(state, action int) int { return state ^ action }}
	eachAnytimeLearner(t, system, func(t *testing.T, agent spec.Anytime) {
		lost := system.shortfall(agent, 1, steps)
		if first, second := must(agent.Policy(0)), must(agent.Policy(1)); lost > 0.9*gap*steps || first != 1 || second != 0 {
			t.Errorf("it loses %v, and learns the actions %d and %d", lost, first, second)
		}
	})
}

// Action 1 pays nothing, and leads to the better state once in a hundred tries.
func TestAnytimeLearnersFindAHiddenState(t *testing.T) {
	const steps = 2_000_000
	random := rand.New(rand.NewPCG(1, 10))
	system := smallSystem{[][]float64{{0.5, 0}, {1, 0}}, func(state, action int) int {
		if action == 1 && (state == 1 || random.IntN(100) == 0) {
			return 1 - state
		}
		return state
	}}
	eachAnytimeLearner(t, system, func(t *testing.T, agent spec.Anytime) {
		if lost := system.shortfall(agent, 1, steps); lost > steps/4 || must(agent.Policy(0)) != 1 {
			t.Errorf("it loses %v, and learns action %d", lost, must(agent.Policy(0)))
		}
	})
}
