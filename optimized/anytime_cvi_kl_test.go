package optimized

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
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

// checkLeastMeanGap compares with a search of the dual that uses no derivative.
func checkLeastMeanGap(t *testing.T, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 7))
	wide := func(decades float64) float64 { return math.Pow(10, -decades*random.Float64()) }
	p, total := make([]weightedGap, 1+random.IntN(6)), 0.0
	for i := range p {
		p[i] = weightedGap{pickFrom(random, 1, wide(2), wide(9)), pickFrom(random, 0, 1, wide(1), wide(1), wide(20))}
		total += p[i].weight
	}
	for i := range p {
		p[i].weight /= total
	}
	epsilon := 100 * wide(8)

	dual := func(logNu float64) float64 {
		nu, logs := math.Exp(logNu), 0.0
		for _, x := range p {
			logs += x.weight * math.Log1p(x.gap/nu)
		}
		return nu * math.Expm1(logs-epsilon)
	}
	want, centre := 0.0, -30.0
	for width := 50.0; width > 1e-8; width /= 8 {
		around := centre
		for i := -16.0; i <= 16; i++ {
			if at := around + width*i/16; dual(at) > dual(centre) {
				centre = at
			}
		}
		want = max(want, dual(centre))
	}
	// The gaps are at most 1, and the search stops at a relative error near 1e-13.
	if got := leastMeanGap(slices.Clone(p), epsilon); !(math.Abs(got-want) <= 1e-12) {
		t.Fatalf("seed %d: %v at ε = %v gives %v, want %v", seed, p, epsilon, got, want)
	}
}

func TestLeastMeanGapSolvesTheDual(t *testing.T) {
	for seed := range uint64(2000) {
		checkLeastMeanGap(t, seed)
	}
}

func FuzzLeastMeanGap(f *testing.F) {
	f.Add(uint64(2000))
	f.Fuzz(checkLeastMeanGap)
}
