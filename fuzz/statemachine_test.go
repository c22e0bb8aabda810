package fuzz

import (
	"bytes"
	"encoding"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spanclip/spanclip/internal/tuning"
	"github.com/spanclip/spanclip/internal/twin"
	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/spec"
)

// TestAnyOrderOfCalls is a state machine over everything that a caller can do to
// one of the paper's agents. Each choice is a range whose low end is the simplest.
func TestAnyOrderOfCalls(t *testing.T) {
	for _, algorithm := range []invariants.Algorithm{
		invariants.UCBCVI, invariants.UCBCVIPrinted, invariants.LSCVI, invariants.LSCVIMinOracle, invariants.LSCVIVisited,
	} {
		t.Run(string(algorithm), func(t *testing.T) {
			t.Parallel()
			cases, finished, restarted := 0, 0, 0
			rapid.Check(t, func(t *rapid.T) {
				m := newCallMachine(t, algorithm)
				t.Repeat(map[string]func(*rapid.T){
					"": m.sameEpisode, "Act": m.act, "Observe": m.observe, "Drive": m.drive,
					"PlannedQ": m.plannedQ, "Policy": m.policy, "misuse": m.misuse, "restore": m.restore,
				})
				m.sameAsUndisturbed(t)
				if cases++; m.step > m.Params.T {
					finished++
				}
				if m.reference.Episode() > 2 {
					restarted++
				}
			})
			if least := leastReach * float64(cases); cases >= 100 &&
				(float64(min(finished, cases-finished)) < least || algorithm.Setting() == spec.LinearSetting && float64(restarted) < least) {
				t.Errorf("of %d cases, %d reached T and %d a third episode", cases, finished, restarted)
			}
		})
	}
}

type calledAgent interface {
	spec.Inspectable
	spec.PolicyLearner
}

type savedAgent interface {
	calledAgent
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

type callMachine struct {
	invariants.Setup
	thresholds tuning.Thresholds
	step       int

	reference calledAgent
	optimized savedAgent
	// undisturbed is an optimized agent that is told each step, and gets no other call.
	undisturbed savedAgent
}

func newCallMachine(t *rapid.T, algorithm invariants.Algorithm) *callMachine {
	params := spec.Params{
		T:      10 * rapid.IntRange(1, 7).Draw(t, "T/10"),
		Gamma:  rapid.SampledFrom([]float64{0.5, 0.25, 0.9, 0}).Draw(t, "gamma"),
		H:      rapid.SampledFrom([]float64{1, 0.25, 8, 0}).Draw(t, "H"),
		Beta:   rapid.SampledFrom([]float64{0, 0.25, 2}).Draw(t, "beta"),
		Lambda: rapid.SampledFrom([]float64{1, 0.5, 2}).Draw(t, "lambda"),
	}
	m := &callMachine{step: 1, thresholds: tuning.Draw(rapidDice{t}.IntN)}
	m.Setup = invariants.Setup{Algorithm: algorithm, Problem: drawProblem(t), Params: params}
	m.MinValue = params.Cap() * float64(rapid.IntRange(0, 4).Draw(t, "min V*, in quarters of the cap")) / 4
	m.reference = must(invariants.Reference(m.Setup)).(calledAgent)
	m.optimized, m.undisturbed = m.newOptimized(), m.newOptimized()
	return m
}

func (m *callMachine) newOptimized() savedAgent {
	agent := must(twin.Optimized(m.Setup))
	tuning.Apply(agent, m.thresholds)
	return agent.(savedAgent)
}

// drawProblem draws rewards in quarters, and features in quarters up to a half.
func drawProblem(t *rapid.T) *spec.Problem {
	states, dim := rapid.IntRange(1, 4).Draw(t, "S"), rapid.IntRange(0, 4).Draw(t, "d, or 0 for one-hot")
	rewards, features := make([][]float64, states), make([][][]float64, states)
	for s := range states {
		for range rapid.IntRange(1, 3).Draw(t, "actions") {
			phi := make([]float64, dim)
			for j := range phi {
				phi[j] = 0.5 - float64(rapid.IntRange(0, 4).Draw(t, "quarters below a half"))/4
			}
			rewards[s], features[s] = append(rewards[s], float64(rapid.IntRange(0, 4).Draw(t, "reward"))/4), append(features[s], phi)
		}
	}
	if dim == 0 {
		features = nil
	}
	return must(spec.NewProblem(rewards, features))
}

func (m *callMachine) drawState(t *rapid.T) int {
	return rapid.IntRange(0, m.Problem.Size().States-1).Draw(t, "state")
}

func (m *callMachine) drawAction(t *rapid.T, state int) int {
	return rapid.SampledFrom(m.Problem.Available(state)).Draw(t, "action")
}

// near allows 1e-11 of the cap. The optimized twin may be off by 2η times the cap,
// and its settling tolerance η is 6e-14·(1 + H).
func (m *callMachine) near(got, want float64) bool {
	return got == want || math.Abs(got-want) <= 1e-11*m.Params.Cap()
}

// inHorizon wants ErrHorizon from a call after step T, and no error before.
func (m *callMachine) inHorizon(t *rapid.T, errs ...error) bool {
	var want error
	if m.step > m.Params.T {
		want = spec.ErrHorizon
	}
	for _, err := range errs {
		if !errors.Is(err, want) {
			t.Fatalf("step %d: got %v, want %v", m.step, err, want)
		}
	}
	return want == nil
}

func (m *callMachine) sameEpisode(t *rapid.T) {
	if got, want := m.optimized.Episode(), m.reference.Episode(); got != want {
		t.Fatalf("step %d: episode %d, and the reference's is %d", m.step, got, want)
	}
}

func (m *callMachine) checkAction(t *rapid.T, state, action int) {
	if want := must(m.reference.Act(state)); !m.near(m.reference.Q(state, action), m.reference.Q(state, want)) {
		t.Fatalf("step %d: action %d in state %d, and the reference takes %d", m.step, action, state, want)
	}
}

func (m *callMachine) act(t *rapid.T) {
	state := m.drawState(t)
	action, err := m.optimized.Act(state)
	if _, errReference := m.reference.Act(state); m.inHorizon(t, err, errReference) {
		m.checkAction(t, state, action)
	}
}

func (m *callMachine) observe(t *rapid.T) {
	state := m.drawState(t)
	action, next := m.drawAction(t, state), m.drawState(t)
	m.inHorizon(t, m.optimized.Observe(state, action, next))
	m.follow(t, state, action, next)
}

// follow tells the other two agents of a step.
func (m *callMachine) follow(t *rapid.T, state, action, next int) {
	if m.inHorizon(t, m.reference.Observe(state, action, next), m.undisturbed.Observe(state, action, next)) {
		m.step++
	}
}

// drive may ask for more steps than are left, and may end in a state that does
// not exist. Drive must record the steps before that, and no other.
func (m *callMachine) drive(t *rapid.T) {
	state, steps := m.drawState(t), rapid.IntRange(0, 30).Draw(t, "steps")
	valid := steps - rapid.IntRange(0, 1).Draw(t, "ends in an invalid state")
	left, end := m.Params.T+1-m.step, m.step+valid
	last, err := driveAny(m.optimized, state, steps, func(s, action int) int {
		if s != state {
			t.Fatalf("step %d: Drive is in state %d, not %d", m.step, s, state)
		}
		if m.checkAction(t, s, action); m.step == end {
			return -1
		}
		state = m.drawState(t)
		m.follow(t, s, action, state)
		return state
	})
	var want error
	switch {
	case steps > left:
		want = spec.ErrHorizon
	case valid < steps && steps > 0:
		want = spec.ErrState
	}
	if wantStep := min(end+max(-valid, 0), m.Params.T+1); !errors.Is(err, want) || last != state || m.step != wantStep {
		t.Fatalf("Drive returned state %d and %v at step %d; want %d and %v at step %d", last, err, m.step, state, want, wantStep)
	}
}

// driveAny is Drive, for an agent that may have only Act and Observe.
func driveAny(agent spec.Agent, state, steps int, step func(state, action int) int) (int, error) {
	if driver, ok := agent.(spec.Driver); ok {
		return driver.Drive(state, steps, step)
	}
	for range steps {
		action, err := agent.Act(state)
		if err != nil {
			return state, err
		}
		next := step(state, action)
		if err := agent.Observe(state, action, next); err != nil {
			return state, err
		}
		state = next
	}
	return state, nil
}

// plannedQ compares the present values, and those of any step of a plan or next to it.
func (m *callMachine) plannedQ(t *rapid.T) {
	state := m.drawState(t)
	action, u := m.drawAction(t, state), m.step+rapid.IntRange(-1, m.Params.T+2-m.step).Draw(t, "steps ahead")
	values := func(agent spec.Inspectable) []float64 {
		values := []float64{agent.Q(state, action), agent.V(state)}
		if planner, ok := agent.(spec.Planner); ok {
			values = append(values, planner.PlannedQ(u, state, action), planner.PlannedV(u, state))
		}
		return values
	}
	if got, want := values(m.optimized), values(m.reference); !slices.EqualFunc(got, want, m.near) {
		t.Fatalf("step %d: Q and V, now and at step %d, are %v; the reference has %v", m.step, u, got, want)
	}
}

func (m *callMachine) policy(t *rapid.T) {
	state := m.drawState(t)
	q := m.reference.(interface{ LearnedQ(int) []float64 }).LearnedQ(state)
	// Value iteration stops within 2e-11/(1-γ) of the cap, and γ is at most 0.9.
	if action := must(m.optimized.Policy(state)); q[action] < slices.Max(q)-1e-9*m.Params.Cap() {
		t.Fatalf("step %d: the policy takes action %d in state %d, and the reference has learned %v", m.step, action, state, q)
	}
}

func (m *callMachine) misuse(t *rapid.T) {
	state := m.drawState(t)
	action := m.drawAction(t, state)
	badState := rapid.SampledFrom([]int{-1, m.Problem.Size().States, math.MaxInt, math.MinInt}).Draw(t, "bad state")
	badAction := rapid.SampledFrom([]int{-1, len(m.Problem.Available(state)), math.MaxInt, math.MinInt}).Draw(t, "bad action")
	for _, agent := range []calledAgent{m.optimized, m.reference} {
		refused := func(err, want error) {
			if m.step > m.Params.T {
				want = spec.ErrHorizon
			}
			if !errors.Is(err, want) {
				t.Fatalf("%T at step %d: got %v, want %v", agent, m.step, err, want)
			}
		}
		_, err := agent.Act(badState)
		refused(err, spec.ErrState)
		refused(agent.Observe(badState, action, state), spec.ErrState)
		refused(agent.Observe(state, action, badState), spec.ErrState)
		refused(agent.Observe(state, badAction, state), spec.ErrAction)
		_, err = agent.Policy(badState)
		if !errors.Is(err, spec.ErrState) || !math.IsInf(max(agent.Q(badState, action), agent.Q(state, badAction), agent.V(badState)), -1) {
			t.Fatalf("%T has a policy or a value for state %d or action %d", agent, badState, badAction)
		}
	}
}

func (m *callMachine) restore(t *rapid.T) {
	saved := must(m.optimized.MarshalBinary())
	m.optimized = m.newOptimized()
	if err := m.optimized.UnmarshalBinary(saved); err != nil {
		t.Fatal(err)
	}
}

// sameAsUndisturbed checks that no call but a step has changed a bit.
func (m *callMachine) sameAsUndisturbed(t *rapid.T) {
	same := bytes.Equal(must(m.optimized.MarshalBinary()), must(m.undisturbed.MarshalBinary()))
	for s := range m.Problem.Size().States {
		for _, a := range m.Problem.Available(s) {
			same = same && m.optimized.Q(s, a) == m.undisturbed.Q(s, a)
		}
	}
	if !same {
		t.Fatalf("at step %d the agent differs from one that was only told the steps", m.step)
	}
}
