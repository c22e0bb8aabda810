package spec

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestAPresetNeedsEachSizeThatItUses(t *testing.T) {
	for _, preset := range []Preset{Paper(1, 0.05), Explicit(0.05)} {
		for _, c := range []struct {
			size            Size
			tabular, linear bool // whether it is accepted
		}{{Size{1, 1, 1}, true, true}, {Size{0, 1, 1}, false, false}, {Size{1, 0, 1}, false, false}, {Size{1, 1, 0}, true, false}} {
			for setting, accepted := range map[Setting]bool{TabularSetting: c.tabular, LinearSetting: c.linear} {
				if _, err := preset.Params(setting, c.size, 10, 1); (err == nil) != accepted || err != nil && !strings.Contains(err.Error(), "positive size") {
					t.Errorf("%v, %+v, setting %d: got %v", preset, c.size, setting, err)
				}
			}
		}
	}
}

func TestProbabilitiesAtTheEdgesOfFloat64(t *testing.T) {
	build := func(p Number) (*MDP, error) {
		pair := []Pair{DensePair(Float(0), []Number{Float(1), Float(0), p})}
		return NewTabular([][]Pair{pair, pair, pair}, Labels{})
	}
	tiny, _ := ParseNumber("1e-400")
	if m, err := build(tiny); err != nil || !m.Possible(0, 0, 2) || m.Possible(0, 0, 1) || m.Transitions() != 6 {
		t.Errorf("a probability that rounds to 0 was not kept: %v", err)
	}
	negative, _ := ParseNumber("-1e-400")
	for _, p := range []Number{negative, Float(math.Inf(1)), Float(math.NaN())} {
		if _, err := build(p); err == nil || !strings.Contains(err.Error(), "the probability of state 2") {
			t.Errorf("a probability of %v gives %v", p.Float64(), err)
		}
	}
}

// Without this, every change of basis would run to its limit of rounds.
func TestAnOptimalDesignIsRecognized(t *testing.T) {
	points, u := mat.DenseCopyOf(mat.NewDiagDense(4, []float64{2, 2, 2, 2})), []float64{0.25, 0.25, 0.25, 0.25}
	if !improveDesign(points, u) || slices.Min(u) != 0.25 {
		t.Errorf("equal weights on the axes were not called optimal, and became %v", u)
	}
}
