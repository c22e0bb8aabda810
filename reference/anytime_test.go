package reference_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// These tests work a few steps of the anytime learners by hand. The numbers of
// states, actions and features differ from 1, so that none drops out of a formula.

// An anytimeSheet is an agent whose values are being worked out.
type anytimeSheet struct {
	spec.Anytime
	t *testing.T
}

func newAnytimeSheet[A spec.Anytime](t *testing.T, build func(*spec.Problem, spec.AnytimeParams) (A, error), problem *spec.Problem, params spec.AnytimeParams) anytimeSheet {
	t.Helper()
	agent, err := build(problem, params)
	if err != nil {
		t.Fatal(err)
	}
	return anytimeSheet{agent, t}
}

// observe records a step from state 0 back to itself.
func (sheet anytimeSheet) observe(action int, reward float64) {
	sheet.t.Helper()
	if err := sheet.ObserveReward(0, action, 0, reward); err != nil {
		sheet.t.Fatal(err)
	}
}

// worth returns what the plan takes a step of action 0 in state 0 to be worth,
// beyond the value of staying there.
func (sheet anytimeSheet) worth() float64 { return sheet.Q(0, 0) - sheet.Gamma()*sheet.V(0) }

// want allows for the rounding of a few operations on numbers below 1000.
func (sheet anytimeSheet) want(what string, got, want float64) {
	sheet.t.Helper()
	if !(math.Abs(got-want) < 1e-10) {
		sheet.t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func anytimeProblem(t *testing.T, task spec.Task, rewards ...[]float64) *spec.Problem {
	t.Helper()
	problem, err := task.Problem()
	if rewards != nil {
		problem, err = spec.NewProblem(rewards, nil)
	}
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// With no data and γ = 0.9, every pair may lead to the best state. From V = 0 each
// sweep gives W = (0.2, 0.7, 0.2), so V(0) - V(1) goes 0, -0.4, -0.48, -0.496, and the
// residuals are 0.5, 0.1, 0.02, 0.004. The fourth is below 0.1·√6/4π = 0.0195. Its
// greatest change is 0.7, so V is raised to a top of 7, and Q by 6.3.
func TestAnytimePlanBeforeAnyStep(t *testing.T) {
	problem := anytimeProblem(t, spec.Task{}, []float64{0.2, 0.1}, []float64{0.7, 0.3}, []float64{0, 0.2})
	sheet := newAnytimeSheet(t, reference.NewAnytimeCVI, problem, spec.AnytimeParams{})
	sheet.want("γ", sheet.Gamma(), 0.9)
	sheet.want("Q(0,0)", sheet.Q(0, 0), 6.5)
	sheet.want("V(0)", sheet.V(0), 6.504)
	sheet.want("V(1)", sheet.V(1), 7)
	sheet.want("the gain bound", sheet.GainBound(), 0.7)

	// H = 0.09 clips W to (0.2, 0.3, 0.2). V(0) - V(1) goes 0, -0.08, -0.096, and the
	// greatest change is 0.3.
	sheet = newAnytimeSheet(t, reference.NewAnytimeCVI, problem, spec.AnytimeParams{H: 0.09})
	sheet.want("the clipped V(0)", sheet.V(0), 2.904)
	sheet.want("the clipped V(1)", sheet.V(1), 3)
	sheet.want("the clipped Q(1,0)", sheet.Q(1, 0), 3.4)
}

// Rewards run from 10 to 30, and every state has an untried action, so V is constant.
// After N rewards that are all 1/4 when scaled, the set KL ≤ ε keeps a mass of exp(-ε)
// on 1/4, and moves the rest to 1. In full, ε = ln(2S√N/δ)/N = ln(12√N)/N.
func TestAnytimeCVIByHand(t *testing.T) {
	problem := anytimeProblem(t, spec.Task{States: 3, Actions: 2, MinReward: 10, MaxReward: 30})
	explicit := newAnytimeSheet(t, reference.NewAnytimeCVI, problem, spec.AnytimeParams{Delta: 0.5, Explicit: true})
	tempered := newAnytimeSheet(t, reference.NewAnytimeCVI, problem, spec.AnytimeParams{Delta: 0.5})

	// A plan after n steps puts off the next until n + ⌊√(7n)/2⌋, so plans follow steps
	// 1, 2, 3, 5, 7 and 10. N = 8 is followed by 8 + 8/8 + 1, so step 9 changes nothing.
	counts, episodes := []float64{1, 2, 3, 4, 5, 6, 7, 8, 8, 10}, []float64{2, 3, 4, 4, 5, 5, 6, 6, 6, 7}
	for i, N := range counts {
		explicit.observe(0, 15)
		tempered.observe(0, 15)
		ε, taper := math.Log(12*math.Sqrt(N))/N, math.Log(1+(N+100)/(6*N))/12
		after := fmt.Sprint(" after step ", i+1)
		explicit.want("the explicit worth"+after, explicit.worth(), 30-15*math.Exp(-ε))
		tempered.want("the tempered worth"+after, tempered.worth(), 30-15*math.Exp(-ε*taper))
		tempered.want("the episode"+after, float64(tempered.Episode()), episodes[i])
	}
	tempered.want("γ", tempered.Gamma(), 1-1/math.Sqrt(110))
	tempered.want("the untried Q", tempered.Q(0, 1), 30*math.Sqrt(110))

	// Acting hopes for the best of an untried action. The learned policy expects the worst.
	act, _ := tempered.Act(0)
	if learned, _ := tempered.Policy(0); act != 1 || learned != 0 {
		t.Errorf("it takes action %d, and has learned action %d", act, learned)
	}
}

// State 0 pays nothing, and both its actions have stayed there. The other states pay
// 1, and have never been entered.
func spareStates(t *testing.T) *spec.Problem {
	t.Helper()
	return anytimeProblem(t, spec.Task{}, []float64{0, 0}, []float64{1, 1}, []float64{1, 1})
}

// The explicit learner moves a mass of 1 - exp(-ε) to the best state. The tempered one
// moves less, and only as far as its reach, 1 + √(n+100)/(2.5·6).
func TestAnytimeCVIReachByHand(t *testing.T) {
	params := spec.AnytimeParams{Delta: 0.5, BonusScale: 0.1}
	tempered := newAnytimeSheet(t, reference.NewAnytimeCVI, spareStates(t), params)
	params.Explicit = true
	explicit := newAnytimeSheet(t, reference.NewAnytimeCVI, spareStates(t), params)
	for action := range 2 {
		tempered.observe(action, 0)
		explicit.observe(action, 0)
	}
	ε, taper := math.Log(12)/10, math.Log(1+102.0/6)/12
	explicit.want("the explicit worth", explicit.worth(), (1-math.Exp(-ε))*explicit.Gamma()*(explicit.V(1)-explicit.V(0)))
	tempered.want("the tempered worth", tempered.worth(), (1-math.Exp(-ε*taper))*(1+math.Sqrt(102)/15))
}

// A reward of 1/32 is kept as half a 0 and half a 1/16. Every state has an untried
// action, so V is constant. With ε = ln(2S/δ) = ln 120 the best ν is 0, and the dual
// is the geometric mean of the two gaps, times exp(-ε).
func TestAnytimeCVISplitsAReward(t *testing.T) {
	problem := anytimeProblem(t, spec.Task{States: 3, Actions: 2, MaxReward: 1})
	sheet := newAnytimeSheet(t, reference.NewAnytimeCVI, problem, spec.AnytimeParams{Explicit: true})
	sheet.observe(0, 1.0/32)
	sheet.want("the worth", sheet.worth(), 1-math.Sqrt(15.0/16)/120)
}

// Five states share the features (1,0,0) and (0,1,0), so V is constant. Action 0 pays 0.
// The target has range 1, so after n steps that action has Λ = n + 1 and w = -n/2Λ, and
// is worth min(1, 1/2Λ + β/√Λ). A step adds 1/Λ to the novelty, so plans follow steps
// 1, 3, 6, 11, 20, 35, 60 and 103.
func TestAnytimeLSCVIByHand(t *testing.T) {
	features := slices.Repeat([][][]float64{{{1, 0, 0}, {0, 1, 0}}}, 5)
	problem := anytimeProblem(t, spec.Task{States: 5, Actions: 2, MaxReward: 1, Features: features})
	practical := newAnytimeSheet(t, reference.NewAnytimeLSCVI, problem, spec.AnytimeParams{})
	explicit := newAnytimeSheet(t, reference.NewAnytimeLSCVI, problem, spec.AnytimeParams{Explicit: true, Delta: 0.25})
	n := 0.0
	for k, planned := range []float64{1, 3, 6, 11, 20, 35, 60, 103} {
		for ; n < planned; n++ {
			practical.want(fmt.Sprint("the episode after step ", n), float64(practical.Episode()), float64(k+1))
			practical.observe(0, 0)
			explicit.observe(0, 0)
		}
		worth := func(β float64) float64 { return min(1, 0.5/(n+1)+β/math.Sqrt(n+1)) }
		practical.want("the practical worth", practical.worth(), worth(0.5+math.Log(n+1)/math.Sqrt(n+1)/4))
		// β = √d/2 + √(2·ln(2^(S+1)/δ) + ln Λ)/2 + √d.
		explicit.want("the explicit worth", explicit.worth(), worth(1.5*math.Sqrt(3)+math.Sqrt(math.Log(256*256*(n+1)))/2))
		explicit.want("the gain bound, which the untried action sets", explicit.GainBound(), 1)
	}
}

// Only state 0 has been visited, so the practical bonus expects a target of no width,
// and only its second term is left. The other states are higher by less than the reach.
// Plans follow steps 1 and 2, and each pair has Λ = 2.
func TestAnytimeLSCVIRangeByHand(t *testing.T) {
	sheet := newAnytimeSheet(t, reference.NewAnytimeLSCVI, spareStates(t), spec.AnytimeParams{})
	sheet.observe(0, 0)
	sheet.observe(1, 0)
	hopedWidth := sheet.Gamma() * (sheet.V(1) - sheet.V(0))
	sheet.want("the worth", sheet.worth(), hopedWidth*math.Log(3)/8)

	// After four steps each pair has Λ = 3. The bonus of an untried pair is 2.5·ln(5)/4 times the hoped
	// width, which is above the cap. So the other states lie beyond the reach.
	sheet = newAnytimeSheet(t, reference.NewAnytimeLSCVI, spareStates(t), spec.AnytimeParams{BonusScale: 2.5})
	for step := range 4 {
		sheet.observe(step%2, 0)
	}
	reach := 1 + math.Sqrt(104)/15
	sheet.want("the untried Q", sheet.Q(1, 0), 1+sheet.Gamma()*sheet.V(0)+reach)
	sheet.want("the worth with a larger bonus", sheet.worth(), 2.5*reach*math.Log(5)/12)
}
