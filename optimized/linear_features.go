package optimized

import (
	"math"

	"github.com/spanclip/spanclip/optimized/internal/kernel"
)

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

// A gap is the range (below, above] between two neighbouring scores. A ceiling can move
// within it without changing which scores are capped, or the greedy policy.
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

// padLanes rounds n up to a whole number of panels.
func padLanes(n int) int { return ceilDiv(n, kernel.Lanes) * kernel.Lanes }
