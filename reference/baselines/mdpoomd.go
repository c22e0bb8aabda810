package baselines

import (
	"errors"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/spec"
)

// MDPOOMDParams are the parameters of [MDPOOMD].
type MDPOOMDParams struct {
	T      int // the horizon
	Length int // N, the steps of a rollout
	// Rollouts is how many an episode has. One starts at each of its first steps,
	// so they overlap, and the episode has B = Rollouts + N steps.
	Rollouts int
	Beta     float64 // the learning rate η; a smaller one explores for longer
	Seed     uint64  // of the actions
}

// DefaultMDPOOMD returns parameters that learn on an ergodic model. The span
// stands in for the mixing time.
func DefaultMDPOOMD(_ spec.Size, horizon int, span float64) MDPOOMDParams {
	length := steps(3+span, horizon)
	return MDPOOMDParams{T: horizon, Length: length, Rollouts: steps(4*float64(length), horizon), Beta: 1 / float64(length)}
}

// SourceMDPOOMD returns N = 10, B = 30 and η = 0.01, the values of the authors'
// experiment on JumpRiverSwim. They were tuned, and have no guarantee.
func SourceMDPOOMD(_ spec.Size, horizon int, _ float64) MDPOOMDParams {
	return MDPOOMDParams{T: horizon, Length: 10, Rollouts: 20, Beta: 0.01}
}

// MDPOOMD is MDP-OOMD, by Wei, Jafarnia-Jahromi, Luo, Sharma and Jain, for ergodic
// models. Each state runs a bandit algorithm, optimistic online mirror descent
// with a log barrier, on the returns of the rollouts that start there. It keeps
// no model and ignores features.
//
// It follows its authors' code, whose rewards lie in [-1,0], so it takes 1 off
// each reward. It may not learn where some policy never reaches some state.
//
// A step costs O(A), and an episode O(SA) more.
type MDPOOMD struct {
	stepCounter
	params MDPOOMDParams
	random *rand.Rand
	coin   float64 // decides the action of the current step

	// These are by state, and then by position among its available actions.
	policy    [][]float64 // π, which acts
	auxiliary [][]float64 // π', which accumulates the estimates
	estimate  [][]float64 // β̂, the estimate of π's action values

	episode int
	path    []pathStep // of the episode so far
}

type pathStep struct {
	state  int
	choice int     // the action's position among the available ones
	before float64 // the sum of the episode's earlier rewards
}

// oomdStream keeps the agent's random numbers apart from those of a simulator
// with the same seed.
const oomdStream = 0x6f6f6d64

// NewMDPOOMD returns the agent at step 1, with a uniform policy.
func NewMDPOOMD(p *spec.Problem, params MDPOOMDParams) (*MDPOOMD, error) {
	if err := validate(p, params.T,
		checkCount("the rollout length", params.Length),
		checkCount("the number of rollouts", params.Rollouts),
		checkRange("beta", params.Beta, 0, maxParam),
	); err != nil {
		return nil, err
	}
	S, A, _ := dimensions(p.Size())
	pathLength := min(params.Rollouts+params.Length, params.T)
	if err := checkMemory(p.Size(), 3*S*(A+4)+3*float64(pathLength)); err != nil {
		return nil, err
	}
	m := &MDPOOMD{
		stepCounter: newStepCounter(p, params.T), params: params, episode: 1,
		random: rand.New(rand.NewPCG(params.Seed, oomdStream)), path: make([]pathStep, 0, pathLength),
	}
	for s := range p.Size().States {
		n := len(p.Available(s))
		uniform := slices.Repeat([]float64{1 / float64(n)}, n)
		m.policy, m.auxiliary = append(m.policy, uniform), append(m.auxiliary, slices.Clone(uniform))
		m.estimate = append(m.estimate, make([]float64, n))
	}
	m.coin = m.random.Float64()
	return m, nil
}

// Act draws an action from the policy. The draw is fixed until time advances.
func (m *MDPOOMD) Act(state int) (int, error) {
	if err := m.checkAct(state); err != nil {
		return 0, err
	}
	return sampleAction(m.p.Available(state), m.policy[state], m.coin), nil
}

// Observe records a transition. The estimates take the action to be the
// policy's own, and are biased if it was not.
func (m *MDPOOMD) Observe(state, action, next int) error {
	if err := m.advance(state, action, next); err != nil {
		return err
	}
	m.coin = m.random.Float64()
	step := pathStep{state: state, choice: slices.Index(m.p.Available(state), action)}
	if len(m.path) > 0 {
		last := m.path[len(m.path)-1]
		step.before = last.before + m.p.Reward(last.state, m.p.Available(last.state)[last.choice]) - 1
	}
	m.path = append(m.path, step)
	if len(m.path) == m.params.Rollouts+m.params.Length {
		return m.fail(m.update())
	}
	return nil
}

// Episode returns the episode of the current step, counting from 1.
func (m *MDPOOMD) Episode() int { return m.episode }

// update ends an episode. β̂(s,a) is the mean, over the rollouts from s, of the
// return divided by π(a|s) if the rollout began with a, and of 0 if it did not.
// π' takes one step along β̂, and π is π' after a second one.
func (m *MDPOOMD) update() error {
	starts := make([]float64, len(m.policy))
	for s := range m.estimate {
		clear(m.estimate[s])
	}
	for i, first := range m.path[:m.params.Rollouts] {
		earned := m.path[i+m.params.Length].before - first.before
		m.estimate[first.state][first.choice] += earned / m.policy[first.state][first.choice]
		starts[first.state]++
	}
	for s, estimate := range m.estimate {
		if starts[s] == 0 {
			copy(m.policy[s], m.auxiliary[s])
			continue
		}
		floats.Scale(1/starts[s], estimate)
		mirrorStep(m.auxiliary[s], m.auxiliary[s], estimate, m.params.Beta)
		mirrorStep(m.policy[s], m.auxiliary[s], estimate, m.params.Beta)
		if !(slices.Min(m.policy[s]) > 0) {
			return errors.New("an action's probability fell to 0; a smaller beta prevents it")
		}
	}
	m.episode, m.path = m.episode+1, m.path[:0]
	return nil
}

// mirrorStep writes into to the distribution π that maximizes η·⟨π, gain⟩ - D(π, from),
// where D is the divergence of the log barrier -Σ ln π(a). That is
//
//	1/π(a) = 1/from(a) - η·gain(a) + λ
//
// with the λ that makes π sum to 1.
func mirrorStep(to, from, gain []float64, eta float64) {
	x := to
	for a := range x {
		x[a] = 1/from[a] - eta*gain[a]
	}
	// With the least x at 0, λ is at least 1. The sum falls and is convex in λ, so
	// Newton's method rises to the root, and ends when rounding stops it.
	floats.AddConst(-floats.Min(x), x)
	lambda := 0.0
	for next := 1.0; next > lambda; {
		lambda = next
		sum, slope := 0.0, 0.0
		for _, xa := range x {
			prob := 1 / (xa + lambda)
			sum, slope = sum+prob, slope+prob*prob
		}
		next = lambda + (sum-1)/slope
	}
	for a := range to {
		to[a] = 1 / (x[a] + lambda)
	}
}
