package invariants

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/internal/choose"
)

// A point outside its ball would break a lemma's premise, and one far inside would
// leave the bound slack.
func TestRandomPointsReachTheEdgeOfTheirBall(t *testing.T) {
	random, longest := choose.Random(1), 0.0
	for range 100 {
		longest = max(longest, floats.Norm(inBall(random, 3, 2), 2))
	}
	if longest > 2 || longest < 2-1e-8 {
		t.Errorf("in a ball of radius 2, the longest point has norm %v", longest)
	}
}
