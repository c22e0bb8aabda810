package reference_test

import (
	"testing"

	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// The instances at the end of spec/proofs/Statements.v are of runs that the Go would start.
func TestTheProofsInstancesAreAccepted(t *testing.T) {
	chance := [][]float64{{0.25, 0.5}, {0.5, 0.75}}
	problem := must(spec.NewProblem(chance, [][][]float64{{{0.75, 0.25}, {0.5, 0.5}}, {{0.5, 0.5}, {0.25, 0.75}}}))
	params := func(preset spec.Preset, setting spec.Setting, T int, H float64) spec.Params {
		return must(preset.Params(setting, problem.Size(), T, H))
	}
	explicit := spec.Explicit(0.1)
	for i, err := range []error{
		errorOf(reference.NewUCBCVI(problem, params(spec.Paper(3, 0.1), spec.TabularSetting, 1e12, 2.0/3))),
		errorOf(reference.NewLSCVI(problem, params(explicit, spec.LinearSetting, 1e8, 2.0/3))),
		errorOf(reference.NewLSCVIVisited(problem.Space(), params(explicit, spec.LinearSetting, 1e8, 2.0/3))),
		errorOf(optimized.NewLSCVI(problem, params(explicit, spec.LinearSetting, 1e12, 2.0/3))),
		errorOf(optimized.NewLSCVI(problem, params(spec.Paper(6, 0.1), spec.LinearSetting, 1e12, 2.0/3))),
		errorOf(optimized.NewLSCVIVisited(problem.Space(), params(explicit, spec.LinearSetting, 1e12, 1))),
		errorOf(optimized.NewLSCVIVisited(problem.Space(), params(spec.Paper(8, 0.1), spec.LinearSetting, 1e15, 1))),
	} {
		if err != nil {
			t.Errorf("instance %d: %v", i, err)
		}
	}
}
