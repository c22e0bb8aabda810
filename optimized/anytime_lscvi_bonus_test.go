package optimized

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// A plan's values depend on the data, so the explicit bonus must cover the error of the
// regression for every V. The worst V is 1 on the states that have come up too seldom,
// and 0 on the others. With many states its error is of order √(S/N), far above that
// of any V chosen in advance, and within a small factor of the bonus.
func TestTheExplicitBonusCoversTheWorstValues(t *testing.T) {
	const states, steps = 400, 40_000
	problem := must(spec.NewProblem(
		slices.Repeat([][]float64{{0, 0}}, states), slices.Repeat([][][]float64{{{1, 0}, {0, 1}}}, states)))
	agent := must(NewAnytimeLSCVI(problem, spec.AnytimeParams{Explicit: true}))
	random, counts := rand.New(rand.NewPCG(1, 9)), make([]int, states)
	for step, state := 1, 0; step <= steps; step++ {
		episode, next := agent.Episode(), random.IntN(states)
		if err := agent.Observe(state, 0, next); err != nil {
			t.Fatal(err)
		}
		counts[next]++
		state = next
		if agent.Episode() == episode || step < states {
			continue
		}

		v, truth := make([]float64, states), 0.0
		for s, count := range counts {
			if count*states >= step {
				v[s] = -1
			}
			truth += agent.gamma * v[s] / states
		}
		fitted, hoped := make([]float64, 2*states), make([]float64, 2*states)
		agent.sweep(fitted, v, bonusTerms{})
		agent.sweep(hoped, v, agent.bonus())
		shortfall, bonus := truth-fitted[0], hoped[0]-fitted[0]
		if !(shortfall <= bonus && bonus <= 2*shortfall) {
			t.Errorf("after %d steps the fit is too low by %v, and the bonus is %v", step, shortfall, bonus)
		}
	}
}
