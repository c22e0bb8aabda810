package run

import (
	"math"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/spec/models"
)

func presetsOrNone(a Algorithm) []Preset {
	if len(a.presets) == 0 {
		return []Preset{{}}
	}
	return a.presets
}

func TestAnAlgorithmUsesJustTheParametersOfItsRow(t *testing.T) {
	prepared := Prepare(must(models.Parse("linear:states=3,actions=2,dim=2")))
	values := map[string]float64{C: 2, Delta: 0.25, Gamma: 0.75, Lambda: 3, Span: 5, Beta: 0.5, Length: 7, Rollouts: 9, GridPoints: 11}
	for _, algorithm := range table {
		for _, preset := range presetsOrNone(algorithm) {
			for key, value := range values {
				config, p := Config{Algo: algorithm.Name, Preset: preset.Name, T: 100}, parameter(key)
				*p.Given(&config) = &value
				learner, err := NewLearner(prepared, config)
				used := err == nil && valueOr(p.Used(learner.Settings), -1) == value
				objected := err != nil || slices.Contains(learner.Settings.Ignored(config), p.Flag())
				if takes := algorithm.Takes(p, preset, false); used != takes || objected == takes {
					t.Errorf("%s %s with %s: used %v, objected %v (%v), but its row says %v", algorithm.Name, preset.Name, key, used, objected, err, takes)
				}
			}
		}
	}
}

// A sweep relies on the row to refuse whatever the library would, and no more.
func TestARowsRangesAreTheLibrarys(t *testing.T) {
	prepared := Prepare(must(models.Parse("linear:states=2,actions=2,dim=1")))
	edges := map[string][]float64{
		Beta: {1e-13, 1e-12, 1e-7, 1e-6, 1e6, 2e6}, Delta: {1e-9, 1e-100, 1e-101}, C: {-1, 0}, Span: {1e-9}, Gamma: {0}, Lambda: {1e-12},
		Length: {1}, Rollouts: {1, 2}, GridPoints: {1, 2, 1e8, 1e8 + 1},
	}
	for _, algorithm := range table {
		for _, preset := range presetsOrNone(algorithm) {
			for key, values := range edges {
				if !algorithm.Takes(parameter(key), preset, false) {
					continue
				}
				for _, value := range values {
					config := Config{Algo: algorithm.Name, Preset: preset.Name, T: 2}
					*parameter(key).Given(&config) = &value
					unchecked := builder{algorithm: algorithm, preset: preset, config: config, prepared: prepared, problem: prepared.Problem, units: prepared.Model.Units()}
					if row, library := config.Check(), unchecked.construct(); (row == nil) != (library == nil) {
						t.Errorf("%s %s with %s = %v: the row says %v, and the library %v", algorithm.Name, preset.Name, key, value, row, library)
					}
				}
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
