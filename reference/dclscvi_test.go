package reference_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

func TestDCLSCVIByHand(t *testing.T) {
	alg := must(reference.NewDCLSCVI(twoStates().Space(), linear))
	planned := func(u int, want values) {
		t.Helper()
		want.check(t, func(s, a int) float64 { return alg.PlannedQ(u, s, a) }, func(s int) float64 { return alg.PlannedV(u, s) })
	}

	// t = 1. Line 10 raises every V to m₁ = 2, so Q̃ = r + 1 + ¼, capped at 2.
	planned(1, values{[][]float64{{1.25, 1.5}, {2, none}}, []float64{2, 2}})
	observe(t, alg, 1, 0, 0) // s₁ = 1, and m₂ = Ṽ¹₂(0) = 1.5

	// t = 2. At u = 4, Q is as before and V is clipped to [1.5, 1.75]. So at u = 3 an
	// untried pair expects V(s₁) = 1.75, and the tried one 1.75 + (1.5 - 1.75)/2.
	planned(4, values{[][]float64{{1.25, 1.5}, {2, none}}, []float64{1.5, 1.75}})
	planned(3, values{[][]float64{{1.125, 1.375}, {1.8125 + b, none}}, []float64{1.5, 1.75}})
	if a := must(alg.Act(0)); a != 1 {
		t.Errorf("the action is %d", a)
	}
	observe(t, alg, 0, 1, 0) // m₃ = Ṽ²₃(0) = 1.375

	// t = 3. At u = 3 both tried pairs expect 1.625 + (1.25 + b - 1.625)/2. That makes
	// Q̃(0,1) = 1.19, which line 8 raises to L = Q̃²₃(0,1) - m₂ + m₃ = 1.25.
	planned(4, values{[][]float64{{1.25, 1.25 + b}, {2, none}}, []float64{1.25 + b, 1.625}})
	values{[][]float64{{1.0625, 1.25}, {1.71875 + 1.25*b, none}}, []float64{1.375, 1.625}}.check(t, alg.Q, alg.V)

	observe(t, alg, 0, 0, 1)
	observe(t, alg, 1, 0, 1)
	allAtCap.check(t, alg.Q, alg.V)
}

func TestDCLSCVIRefusesMisuse(t *testing.T) {
	space := twoStates().Space()
	for want, params := range map[string]spec.Params{
		"gamma is 1":  {T: 1, Gamma: 1, Lambda: 1},
		"lambda is 0": {T: 1},
		"of memory":   {T: 1e9, Lambda: 1},
	} {
		if _, err := reference.NewDCLSCVI(space, params); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := reference.NewDCLSCVI(spec.Space[int]{}, linear); err == nil {
		t.Error("an empty space was accepted")
	}

	alg, untouched := must(reference.NewDCLSCVI(space, linear)), must(reference.NewDCLSCVI(space, linear))
	act := func(s int) error { _, err := alg.Act(s); return err }
	expect := func(want error, errs ...error) {
		t.Helper()
		for i, err := range errs {
			if !errors.Is(err, want) {
				t.Errorf("call %d gave %v, want %v", i, err, want)
			}
		}
	}
	for step := range linear.T {
		expect(spec.ErrState, act(2), alg.Observe(-1, 0, 0), alg.Observe(0, 0, 2))
		expect(spec.ErrAction, alg.Observe(1, 1, 0), alg.Observe(0, 2, 0))
		if alg.Q(0, 1) != untouched.Q(0, 1) || max(alg.V(2), alg.Q(0, 2), alg.PlannedV(step, 0), alg.PlannedQ(linear.T+2, 0, 0)) != none {
			t.Errorf("after %d steps, misuse changed a value or was given one", step)
		}
		observe(t, alg, 0, 1, 0)
		observe(t, untouched, 0, 1, 0)
	}
	expect(spec.ErrHorizon, act(0), alg.Observe(0, 0, 0))
}

// The states are all of [0, 1]. Action 1 pays more, and the order of the
// actions favours action 0.
func TestDCLSCVIOnContinuousStates(t *testing.T) {
	space := spec.Space[float64]{
		Actions: 2, Dim: 2,
		Reward:  func(s float64, a int) float64 { return (s + float64(a)) / 2 },
		Feature: func(s float64, _ int) []float64 { return []float64{s, 1 - s} },
	}
	alg := must(reference.NewDCLSCVI(space, spec.Params{T: 20, Gamma: 0.8, H: 1, Beta: 0.2, Lambda: 1}))
	for s, step := 0.3, 1; step <= 20; step++ {
		a, next := must(alg.Act(s)), math.Mod(s+math.Phi, 1)
		if err := alg.Observe(s, a, next); err != nil || a != 1 {
			t.Fatalf("at step %d the action is %d, and the error %v", step, a, err)
		}
		s = next
	}
}
