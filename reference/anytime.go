package reference

import (
	"errors"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// This file has what the two anytime learners share: value iteration, and the
// methods of an agent. The learners are ours, and not the paper's.
//
// Inside them a reward is r(s,a) + u, with u from 0 to ρ. Either the rewards are
// known, and ρ is 0, or they are not, and r(s,a) is 0 and ρ is 1.

const (
	// damping is the share of a sweep's change that is kept. It is below 1 so
	// that periodic models settle.
	damping = 0.8
	// planSweeps and policySweeps are the sweeps after which a plan, and the search
	// for the learned policy, may stop although the values have not settled.
	planSweeps, policySweeps = 50, 1000
	// reachDivisor was chosen by experiment. A smaller one finds a rare way into a
	// good state sooner, and looks longer for one that does not exist.
	reachDivisor = 2.5
)

// A backup gives one Q(s,a) for the values V and the discount factor γ.
type backup func(V []float64, γ float64) func(s, a int) float64

type anytime struct {
	problem *spec.Problem
	params  spec.AnytimeParams
	ρ       float64
	d       int // the number of features, or S·A for a table

	learn    func(s, a, next int, u float64) // records a step, after n has counted it
	estimate func() [][]float64              // returns the Q of a plan with no bonus and no clip

	n, k    int // the steps seen, and the plans made
	γ       float64
	q       [][]float64
	v       []float64
	top     float64     // max V when the plan was made
	learned [][]float64 // the Q of the learned policy; nil until asked for
}

func newAnytime(problem *spec.Problem, params spec.AnytimeParams) (anytime, error) {
	params, err := params.Resolve(problem)
	if err != nil {
		return anytime{}, err
	}
	alg := anytime{problem: problem, params: params, v: vector(problem.Size().States, 0)}
	if !problem.RewardsKnown() {
		alg.ρ = 1
	}
	return alg, nil
}

// beginEpisode counts a plan, and gives it a discount factor that looks about √n
// steps ahead.
func (alg *anytime) beginEpisode() {
	alg.k++
	alg.γ = 1 - 1/math.Sqrt(float64(alg.n)+100)
}

// span returns the span to which a plan clips its values.
func (alg *anytime) span() float64 {
	if alg.params.H == 0 {
		return math.Inf(1)
	}
	return alg.params.H / alg.problem.Units().Scale / alg.γ
}

// reach is how much more a tempered learner hopes for than the best that it has met.
// A state that is never entered keeps a value near 1/(1-γ), and hoping for all of
// that would keep the learner looking for a way in. The reach grows as √n, so a way
// that does exist is found in the end.
func (alg *anytime) reach() float64 { return 1 + 1/(reachDivisor*float64(alg.d)*(1-alg.γ)) }

// A sweep is one backup of every pair.
type sweep struct {
	V []float64   // the values backed up, lowered so that the greatest is 0
	Q [][]float64 // their backup
	W []float64   // each state's greatest Q, clipped to the span

	// The least and the greatest change W(s) - V(s). Their difference is the residual.
	least, greatest float64
}

func (alg *anytime) sweep(B backup, V []float64, span float64) sweep {
	S, A := alg.problem.Size().States, alg.problem.Size().Actions
	V = minus(V, slices.Max(V))
	Q, W, backedUp := table(S, A, unavailable), vector(S, 0), B(V, alg.γ)
	for s := range S {
		for _, a := range alg.problem.Available(s) {
			Q[s][a] = backedUp(s, a)
		}
		W[s] = slices.Max(Q[s])
	}
	ceiling, change := slices.Min(W)+span, vector(S, 0)
	for s := range S {
		W[s] = min(W[s], ceiling)
		change[s] = W[s] - V[s]
	}
	return sweep{V: V, Q: Q, W: W, least: slices.Min(change), greatest: slices.Max(change)}
}

// iterate is damped value iteration from the held values, and returns its last
// sweep. It stops when the values have settled, or when it has made the given
// number of sweeps and the residual is at most enough.
func (alg *anytime) iterate(B backup, span float64, sweeps int, enough float64) sweep {
	// This is a small share of the error of estimation, √(d/n). With π in it no
	// residual is exactly as large, which would leave the stop to rounding.
	settled := (1 - alg.γ) * math.Sqrt(float64(alg.d)) / (4 * math.Pi)

	V := slices.Clone(alg.v)
	for made := 1; ; made++ {
		last := alg.sweep(B, V, span)
		residual := last.greatest - last.least
		if residual <= settled || made >= sweeps && residual <= enough {
			return last
		}
		for s := range V {
			V[s] = last.V[s] + damping*(last.W[s]-last.V[s])
		}
	}
}

// hold makes a sweep the plan, with its values raised so that the greatest is top.
// The held Q is then exactly the backup of the held V.
//
// With a top of last.greatest/(1-γ), no backup exceeds the value that it would
// replace. That makes up for the sweeps that were not made.
func (alg *anytime) hold(last sweep, top float64) {
	alg.v, alg.top = minus(last.V, -top), top
	alg.q = make([][]float64, len(last.Q))
	for s := range last.Q {
		alg.q[s] = minus(last.Q[s], -alg.γ*top)
	}
}

// Act returns the first action of greatest Q.
func (alg *anytime) Act(s int) (int, error) {
	if err := alg.problem.CheckState(s); err != nil {
		return 0, err
	}
	return argmax(alg.q[s]), nil
}

// Observe records a step whose reward is known.
func (alg *anytime) Observe(s, a, next int) error {
	if err := alg.problem.CheckRewardsKnown(); err != nil {
		return err
	}
	return alg.ObserveReward(s, a, next, 0)
}

// ObserveReward records a step and its reward.
func (alg *anytime) ObserveReward(s, a, next int, reward float64) error {
	if err := firstError(alg.problem.CheckTransition(s, a, next), alg.problem.CheckReward(reward)); err != nil {
		return err
	}
	units := alg.problem.Units()
	alg.n, alg.learned = alg.n+1, nil
	alg.learn(s, a, next, alg.ρ*(reward-units.Offset)/units.Scale)
	return nil
}

// Drive is so many rounds of Act, step and Observe.
func (alg *anytime) Drive(s, steps int, step func(s, a int) (next int)) (int, error) {
	if steps < 0 || step == nil {
		return s, errors.New("driving needs a number of steps that is not negative, and a step function")
	}
	if err := alg.problem.CheckRewardsKnown(); err != nil {
		return s, err
	}
	for range steps {
		a, err := alg.Act(s)
		if err != nil {
			return s, err
		}
		next := step(s, a)
		if err := alg.Observe(s, a, next); err != nil {
			return s, err
		}
		s = next
	}
	return s, nil
}

// Policy returns the first action of greatest LearnedQ.
func (alg *anytime) Policy(s int) (int, error) {
	if err := alg.problem.CheckState(s); err != nil {
		return 0, err
	}
	return argmax(alg.LearnedQ(s)), nil
}

// LearnedQ returns a state's Q, by action, in a plan with no bonus and no clip. It
// is for rewards scaled to [0,1], and only its differences have a meaning. It is
// nil for a state that does not exist.
func (alg *anytime) LearnedQ(s int) []float64 {
	if alg.problem.CheckState(s) != nil {
		return nil
	}
	if alg.learned == nil {
		alg.learned = alg.estimate()
	}
	return slices.Clone(alg.learned[s])
}

// Episode returns the number of plans so far, the one before the first step included.
func (alg *anytime) Episode() int { return alg.k }

// Gamma returns the discount factor of the current plan.
func (alg *anytime) Gamma() float64 { return alg.γ }

// Q returns the plan's Q(s,a).
func (alg *anytime) Q(s, a int) float64 {
	if alg.problem.CheckTransition(s, a, s) != nil {
		return unavailable
	}
	return alg.inUnits(alg.q[s][a])
}

// V returns the plan's V(s).
func (alg *anytime) V(s int) float64 {
	if alg.problem.CheckState(s) != nil {
		return unavailable
	}
	return alg.inUnits(alg.v[s])
}

func (alg *anytime) inUnits(value float64) float64 { return alg.problem.Units().Value(value, alg.γ) }
