package baselines

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/spec"
)

// greedy returns the first available action of greatest q, and its q.
func greedy(p *spec.Problem, state int, q func(action int) float64) (action int, value float64) {
	for i, a := range p.Available(state) {
		if x := q(a); i == 0 || x > value {
			action, value = a, x
		}
	}
	return action, value
}

// softmax replaces x with exp(x)/Σ exp(x), without overflow.
func softmax(x []float64) {
	top := floats.Max(x)
	for i := range x {
		x[i] = math.Exp(x[i] - top)
	}
	floats.Scale(1/floats.Sum(x), x)
}

// sampleAction picks an action with the given probabilities. The coin is uniform in [0,1).
func sampleAction(actions []int, prob []float64, coin float64) int {
	for i, p := range prob {
		coin -= p
		if coin < 0 {
			return actions[i]
		}
	}
	return actions[len(actions)-1] // the probabilities were rounded down
}
