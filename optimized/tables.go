package optimized

import (
	"cmp"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// unavailable is the reward, the score and the Q of an action that a state lacks.
var unavailable = math.Inf(-1)

// rewardsOf returns r by pair. A pair is numbered s·A + a.
func rewardsOf(problem *spec.Problem) []float64 {
	size := problem.Size()
	rewards := make([]float64, size.States*size.Actions)
	for pair := range rewards {
		rewards[pair] = problem.Reward(pair/size.Actions, pair%size.Actions)
	}
	return rewards
}

// firstGreatest returns the first action of greatest score. Scores above the ceiling
// count as equal to it.
func firstGreatest(scores []float64, ceiling float64) int {
	best := 0
	for a, score := range scores {
		if score >= ceiling {
			return a
		}
		if score > scores[best] {
			best = a
		}
	}
	return best
}

// An entry is one nonzero of a sparse vector.
type entry struct {
	index int32
	value float64
}

// addEntry adds value at index to a sparse vector kept in order.
func addEntry(vector []entry, index int, value float64) []entry {
	i, found := slices.BinarySearchFunc(vector, int32(index), func(e entry, index int32) int { return cmp.Compare(e.index, index) })
	if !found {
		vector = slices.Insert(vector, i, entry{index: int32(index)})
	}
	vector[i].value += value
	return vector
}

// sparseDot returns sum + ⟨x,y⟩, rounded as the kernels would round it.
func sparseDot(sum float64, x []entry, y []float64) float64 {
	for _, e := range x {
		sum = math.FMA(e.value, y[e.index], sum)
	}
	return sum
}
