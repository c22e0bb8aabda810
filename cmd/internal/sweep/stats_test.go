package sweep

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestMean(t *testing.T) {
	// The deviation is 10, and Student's 97.5% point at 2 degrees is 4.3027.
	for want, values := range map[string][]float64{"20.0 ± 24.8": {10, 20, 30}, "0.500": {0.5}, "0 ± 127": {-10.1, 9.9}, "0 ± 0": {0, 0}, "123457": {123456.7}} {
		if got := Mean(values).String(); got != want {
			t.Errorf("Mean(%v) = %s, want %s", values, got, want)
		}
	}
}

// synthetic returns groups at T = 100, 1000 and 10000.
func synthetic(seeds int, regret func(T float64, seed int) float64) (groups []Group) {
	for _, T := range []int{100, 1000, 10000} {
		g := Group{Cell: Cell{Horizon: T}, Finished: make([]Record, seeds)}
		for seed := range seeds {
			g.Finished[seed].Seed, g.Finished[seed].Regret = uint64(seed), regret(float64(T), seed)
		}
		groups = append(groups, g)
	}
	return groups
}

func TestSlopeIntervalCoversTheTruth(t *testing.T) {
	const trials = 2000
	random, covered := rand.New(rand.NewPCG(1, 2)), 0
	for range trials {
		// As in a sweep, much of a seed's luck is the same at every horizon.
		var luck [8]float64
		for i := range luck {
			luck[i] = 0.3 * random.NormFloat64()
		}
		fit, _ := FitPower(synthetic(len(luck), func(T float64, seed int) float64 {
			return 3 * math.Sqrt(T) * math.Exp(luck[seed]+0.1*random.NormFloat64())
		}), Regret)
		if low, high := fit.Slope.Interval(); low <= 0.5 && 0.5 <= high {
			covered++
		}
	}
	// The share has a standard error of 0.005, and four of those are allowed.
	if share := float64(covered) / trials; math.Abs(share-0.95) > 0.02 {
		t.Errorf("the 95%% interval held the slope in a share of %v", share)
	}
}

func TestFitPowerAtItsEdges(t *testing.T) {
	for name, c := range map[string]struct {
		groups []Group
		want   string
	}{
		"one seed":          {synthetic(1, func(T float64, _ int) float64 { return T }), "1.00"},
		"a negative mean":   {synthetic(2, func(T float64, _ int) float64 { return math.Copysign(T, T-500) }), "1.00 ± 0.00"},
		"one seed positive": {synthetic(2, func(T float64, seed int) float64 { return T * float64(seed) }), "1.00"},
		"no regret":         {synthetic(2, func(float64, int) float64 { return 0 }), ""},
		"no runs":           {synthetic(0, nil), ""},
	} {
		if fit, ok := FitPower(c.groups, Regret); ok != (c.want != "") || ok && fit.Slope.Text(2) != c.want {
			t.Errorf("%s: got %s, %v; want %q", name, fit.Slope.Text(2), ok, c.want)
		}
	}
}
