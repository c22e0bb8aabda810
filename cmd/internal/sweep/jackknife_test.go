package sweep

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// An unfinished sweep has fewer seeds at its long horizons. The interval must
// still be that of fitting again with each seed's runs deleted.
func TestSlopeIntervalWithSeedsMissing(t *testing.T) {
	const (
		seeds   = 6
		student = 2.5705818 // the 97.5% point at 5 degrees
	)
	random := rand.New(rand.NewPCG(3, 4))
	for _, finished := range [][3]int{{6, 6, 6}, {6, 4, 2}, {2, 6, 3}, {5, 5, 6}} {
		groups := synthetic(seeds, func(T float64, _ int) float64 { return math.Sqrt(T) * (1 + random.Float64()) })
		for i, n := range finished {
			runs := groups[i].Finished
			random.Shuffle(seeds, func(a, b int) { runs[a], runs[b] = runs[b], runs[a] })
			groups[i].Finished = runs[:n]
		}
		sum, squares := 0.0, 0.0
		for seed := range uint64(seeds) {
			slope := slopeWithout(groups, seed)
			sum, squares = sum+slope, squares+slope*slope
		}
		want := student * math.Sqrt((seeds-1)*(squares-sum*sum/seeds)/seeds)

		fit, _ := FitPower(groups, Regret)
		low, high := fit.Slope.Interval()
		// The quantile has eight digits.
		if !(math.Abs((high-low)/2-want) <= 1e-7*want && math.Abs(fit.Slope.Value-slopeWithout(groups, seeds)) <= 1e-12) {
			t.Errorf("with %v runs the slope is %s, want %.4f ± %.4f", finished, fit.Slope.Text(4), slopeWithout(groups, seeds), want)
		}
	}
}

// slopeWithout uses that, of three evenly spaced points, the ends set the slope.
func slopeWithout(groups []Group, seed uint64) float64 {
	mean := func(g Group) float64 {
		g.Finished = slices.DeleteFunc(slices.Clone(g.Finished), func(r Record) bool { return r.Seed == seed })
		return Mean(g.Values(Regret.Of)).Value
	}
	return math.Log(mean(groups[2])/mean(groups[0])) / math.Log(float64(groups[2].Horizon)/float64(groups[0].Horizon))
}
