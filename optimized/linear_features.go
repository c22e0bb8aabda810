package optimized

import (
	"cmp"
	"math"
	"slices"

	"github.com/spanclip/spanclip/optimized/internal/kernel"
)

// unavailable is the reward, the score and the Q of an action that a state lacks.
var unavailable = math.Inf(-1)

// A featureTable holds φ for each pair, numbered s·A + a, with a base that is
// constant over an episode. A pair's score for a weight w is base + ⟨φ,w⟩.
type featureTable interface {
	setBase(pair int, base float64)
	// scores sets dst[a] to the score of each action of a state.
	scores(dst []float64, state int, w []float64)
	// best sets dst[s] to the greatest score of each state. dst has spare
	// capacity up to a multiple of kernel.Lanes.
	best(dst, w []float64)
	// greedy sets policy[s] to the first action whose score, capped at the
	// ceiling, is greatest. It returns the gap around the ceiling.
	greedy(policy []int32, w []float64, ceiling float64) gap
	// leverages sets dst[pair] to φᵀΛ_k⁻¹φ.
	leverages(dst []float64, f *factor)
	// addTo adds c·φ to dst, which has the padded length.
	addTo(dst []float64, pair int, c float64)
}

// A gap is the range (below, above] in which a ceiling caps the same scores.
type gap struct{ below, above float64 }

var unboundedGap = gap{math.Inf(-1), math.Inf(1)}

// narrow shrinks the gap around the ceiling so that the score lies outside it.
func (g gap) narrow(score, ceiling float64) gap {
	if score < ceiling && score > g.below {
		g.below = score
	} else if score >= ceiling && score < g.above {
		g.above = score
	}
	return g
}

// firstGreatest returns the first action whose capped score is greatest.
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

// padLanes rounds n up to a whole number of panels.
func padLanes(n int) int { return ceilDiv(n, kernel.Lanes) * kernel.Lanes }
