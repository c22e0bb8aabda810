package run

import (
	"math"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// A preset's β must follow every value that the user overrides, in the model's units.
func TestPresetsFollowTheirFormulas(t *testing.T) {
	pair := func(reward float64, row ...float64) spec.Pair {
		return spec.DensePair(spec.Float(reward), spec.Floats(row...))
	}
	// The rewards have a range of 10, and each of the five pairs has its own coordinate.
	prepared := Prepare(must(spec.NewTabular([][]spec.Pair{
		{pair(-2, 1, 0, 0), pair(0, 0, 1, 0)}, {pair(8, 0.5, 0, 0.5), pair(1, 0, 1, 0)}, {pair(3, 1, 0, 0)},
	}, spec.Labels{})))
	const S, A, d, T, scale = 3.0, 2.0, 5.0, 900.0, 10.0
	const H, lambda, c, delta = 40.0, 7.0, 3.0, 0.2
	for _, want := range []struct {
		algo, preset string
		gamma, beta  float64
	}{
		{"ucb-cvi", Practical, 1 - 1/math.Sqrt(T), H / 2},
		{"ucb-cvi", Paper, 1 - 1/math.Sqrt(T), c * H * math.Sqrt(S*math.Log(S*A*T/delta))},
		{"ucb-cvi", Explicit, 1 - 1/math.Sqrt(T), H * (1 + math.Sqrt((S*math.Ln2+math.Log(S*A*T/delta))/2))},
		{"lscvi-ucb", Practical, 1 - math.Sqrt(math.Log(T)/T), H / 2},
		{"lscvi-ucb", Paper, 1 - math.Sqrt(math.Log(T)/T), c * H * d * math.Sqrt(math.Log(d*T/delta))},
		{"lscvi-ucb", Explicit, 1 - math.Sqrt(math.Log(T)/T), H * (math.Sqrt(lambda*d) + math.Sqrt(2*(S*math.Ln2+math.Log(1/delta))+d*math.Log(1+T/(lambda*d)))/2)},
	} {
		config := Config{Algo: want.algo, Preset: want.preset, T: T, Span: new(H), Lambda: new(lambda)}
		if want.preset != Practical {
			config.Delta = new(delta)
		}
		if want.preset == Paper {
			config.C = new(c)
		}
		learner := must(NewLearner(prepared, config))
		// Both sides are a few roundings from the true value.
		near := func(got, want float64) bool { return math.Abs(got-want) <= 1e-13*want }
		if p := learner.Params; !near(p.Gamma, want.gamma) || !near(p.Beta, want.beta/scale) || !near(p.H, H/scale) || !near(*learner.Settings.Beta, want.beta) {
			t.Errorf("%+v: got %+v, and β = %v in the model's units", want, p, *learner.Settings.Beta)
		}
	}
}
