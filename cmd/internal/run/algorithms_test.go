package run

import (
	"math"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/spec/models"
)

func TestAnAlgorithmUsesJustTheParametersOfItsRow(t *testing.T) {
	prepared := Prepare(must(models.Parse("linear:states=3,actions=2,dim=2")))
	values := map[string]float64{C: 2, Delta: 0.25, Gamma: 0.75, Lambda: 3, Span: 5, Beta: 0.5, Length: 7, Rollouts: 9, GridPoints: 11}
	for _, algorithm := range table {
		for key, value := range values {
			config, p := Config{Algo: algorithm.Name, T: 100}, parameter(key)
			switch {
			case slices.Contains(algorithm.Parameters, C):
				config.Preset = Paper
			case algorithm.origin == ours:
				config.Preset = Explicit
			case algorithm.Name == "fopo":
				config.Preset = Source
			}
			*p.Given(&config) = &value
			settings := must(NewLearner(prepared, config)).Settings
			takes := slices.Contains(algorithm.Parameters, key)
			if got := valueOr(p.Used(settings), -1); (got == value) != takes || slices.Contains(settings.Ignored(config), p.Flag()) == takes {
				t.Errorf("%s with %s = %v used %v and ignored %v, but its row has %v", algorithm.Name, key, value, got, settings.Ignored(config), algorithm.Parameters)
			}
		}
	}
}

func TestTheTableAgreesWithTheChecks(t *testing.T) {
	for _, checked := range invariants.Algorithms() {
		row := must(Lookup(string(checked)))
		if hasTwins := row.reference != nil && row.optimized != nil; !hasTwins || row.Setting != checked.Setting() {
			t.Errorf("%s has twins: %v, and setting %v", checked, hasTwins, row.Setting)
		}
	}
}

// A preset's β depends on λ and H, so it must be worked out after they are known.
func TestAPresetFollowsTheParametersGiven(t *testing.T) {
	prepared := Prepare(must(models.Parse("linear:states=5,actions=3,dim=7")))
	config := Config{T: 1000, Preset: Explicit, Delta: new(0.2), Span: new(1.0), SpanScale: new(2.0), Lambda: new(4.0), BetaScale: new(3.0)}
	want := 3 * 2 * (math.Sqrt(4*7) + math.Sqrt(2*(5*math.Ln2+math.Log(5))+7*math.Log(1+1000.0/(4*7)))/2)
	const rounding = 1e-13
	if got := must(NewLearner(prepared, config)); math.Abs(got.Params.Beta-want) > rounding || *got.Settings.Beta != got.Params.Beta {
		t.Errorf("β is %v and is reported as %v, want %v", got.Params.Beta, *got.Settings.Beta, want)
	}
}
