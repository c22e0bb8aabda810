package fuzz

import (
	"errors"
	"math"
	"testing"

	"github.com/spanclip/spanclip/internal/twin"
	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

func TestConstructorsRefuseBadInput(t *testing.T) {
	problem, params := must(spec.NewProblem([][]float64{{1}}, nil)), spec.Params{T: 1, Gamma: 0.5, Lambda: 1}
	for _, build := range []invariants.Constructor{twin.Optimized, invariants.Reference} {
		for _, algorithm := range invariants.Algorithms() {
			bad := []invariants.Setup{{Params: params}, {Problem: &spec.Problem{}, Params: params}, {Problem: problem}}
			if algorithm == invariants.LSCVIMinOracle {
				bad = append(bad, invariants.Setup{Problem: problem, Params: params, MinValue: math.NaN()}, invariants.Setup{Problem: problem, Params: params, MinValue: 3})
			}
			for _, setup := range bad {
				setup.Algorithm = algorithm
				if _, err := build(setup); err == nil {
					t.Errorf("no error for %+v", setup)
				}
			}
		}
	}
}

type continuous interface {
	Act(float64) (int, error)
	Observe(float64, int, float64) error
	V(float64) float64
}

func TestABadFeatureIsAnErrorOfItsOwnStep(t *testing.T) {
	space := spec.Space[float64]{
		Actions: 1, Dim: 1,
		Reward:  func(s float64, _ int) float64 { return s / 2 },
		Feature: func(s float64, _ int) []float64 { return []float64{math.Sqrt(s - 0.25)} },
	}
	params := spec.Params{T: 4, Gamma: 0.5, H: 1, Lambda: 0.1}
	for _, agent := range []continuous{must(optimized.NewLSCVIVisited(space, params)), must(reference.NewLSCVIVisited(space, params))} {
		for _, bad := range []float64{0.1, 2, -1, math.NaN()} { // NaN feature, long feature, negative reward, NaN state
			_, err := agent.Act(bad)
			for _, err := range []error{err, agent.Observe(bad, 0, 1), agent.Observe(0.5, 0, bad)} {
				if !errors.Is(err, spec.ErrState) {
					t.Errorf("%T at state %v: got %v", agent, bad, err)
				}
			}
		}
		// State 0.5 must not have counted as visited: the least V is state 1's.
		if err := agent.Observe(1, 0, 1); err != nil || agent.V(0.5) != agent.V(1) {
			t.Errorf("%T: %v, with V = %v and %v", agent, err, agent.V(0.5), agent.V(1))
		}
	}
}
