package optimized

import (
	"math"
	"testing"

	"github.com/spanclip/spanclip/internal/searchtest"
)

// With gaps of 0 and 1 only, the answer is the lower KL bound on a coin's bias.
func TestLeastMeanGapOfACoin(t *testing.T) {
	divergence := func(p, q float64) float64 { return p*math.Log(p/q) + (1-p)*math.Log((1-p)/(1-q)) }
	for _, p := range []float64{1e-9, 0.001, 0.3, 0.5, 0.999, 1 - 1e-9} {
		for _, share := range []float64{1e-30, 1e-6, 0.1, 0.9, 0.999} {
			want := share * p
			got := leastMeanGap([]weightedGap{{p, 1}, {1 - p, 0}}, divergence(p, want))
			if math.Abs(got-want) > 1e-12 {
				t.Errorf("p = %v: got %v, want %v", p, got, want)
			}
		}
	}
}

// With one outcome, all that q can do is move mass to the gap of 0.
func TestLeastMeanGapOfOneOutcome(t *testing.T) {
	for _, gap := range []float64{0, 1e-300, 3} {
		if got, want := leastMeanGap([]weightedGap{{1, gap}}, 2), gap*math.Exp(-2); math.Abs(got-want) > 1e-15*gap {
			t.Errorf("gap %v: got %v, want %v", gap, got, want)
		}
	}
}

func checkLeastMeanGap(t *testing.T, seed uint64) {
	search := func(weights, gaps []float64, epsilon float64) float64 {
		p := make([]weightedGap, len(gaps))
		for i := range p {
			p[i] = weightedGap{weights[i], gaps[i]}
		}
		return leastMeanGap(p, epsilon)
	}
	if err := searchtest.Check(search, seed); err != nil {
		t.Fatal(err)
	}
}

func TestTheSearchMeetsItsContract(t *testing.T) {
	for seed := range uint64(2000) {
		checkLeastMeanGap(t, seed)
	}
}

func FuzzLeastMeanGap(f *testing.F) {
	f.Add(uint64(2000))
	f.Fuzz(checkLeastMeanGap)
}
