package reference

import (
	"testing"

	"github.com/spanclip/spanclip/internal/searchtest"
)

func TestTheSearchMeetsItsContract(t *testing.T) {
	search := func(p, gaps []float64, ε float64) float64 {
		y := vector(len(gaps), 0)
		addScaled(y, gaps, -1)
		return -greatestMean(p, y, ε)
	}
	for seed := range uint64(2000) {
		if err := searchtest.Check(search, seed); err != nil {
			t.Fatal(err)
		}
	}
}
