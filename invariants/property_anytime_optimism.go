package invariants

import (
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// The anytime learners are optimistic. With probability 1 - δ, after every step and
// in every state, V(s) and the greatest Q(s,a) are at least
//
//	L(s) = J*/(1-γ) - (max v* - v*(s))/γ,
//
// and so the gain bound is at least J*. Premise: Assumption 1, and H ≥ sp(v*) if H
// is given.
//
// For anytime-cvi the proof has two halves, and each is checked. The counts of the
// optimal actions mislead with probability at most δ. Until they do, optimism
// holds for certain, and does so for a smaller bonus too.
var anytimeCVIOptimism = claim{
	id:        "anytime-cvi-optimism",
	statement: "anytime-cvi is optimistic at all times",
	proof:     "anytime_cvi_optimistic",
	cases: []*generator{{
		name: "anytime-cvi-optimism", rarity: 4, seconds: anytimeCVISeconds,
		try: func(f *finding, t *trial) error {
			return t.drawAnytimeRun(t.dice, choose.OneOf(t.dice, 1, 1, 0.2, 0.02)).checkCVIOptimism(f, anytimeCVI)
		},
	}},
}

// The same for anytime-lscvi, with the explicit bonus. Further premise: μ ≥ 0, and
// the paper's bounds on ‖φ‖, ‖μ(S)‖ and ‖θ‖, for rewards scaled to [0,1].
var anytimeLSCVIOptimism = claim{
	id:        "anytime-lscvi-optimism",
	statement: "anytime-lscvi is optimistic, with the explicit bonus",
	proof:     "anytime_lscvi_optimistic",
	cases: []*generator{{
		name: "anytime-lscvi-optimism", rarity: 4, seconds: anytimeLSCVISeconds,
		try: func(f *finding, t *trial) error {
			return t.drawAnytimeRun(t.dice, 1).checkLSCVIOptimism(f, anytimeLSCVI)
		},
	}},
}

// An anytimeConstructor makes one of the reference's anytime learners, or in a test
// a faulty one.
type anytimeConstructor func(*spec.Problem, spec.AnytimeParams) (spec.Anytime, error)

func anytimeCVI(problem *spec.Problem, params spec.AnytimeParams) (spec.Anytime, error) {
	return reference.NewAnytimeCVI(problem, params)
}

func anytimeLSCVI(problem *spec.Problem, params spec.AnytimeParams) (spec.Anytime, error) {
	return reference.NewAnytimeLSCVI(problem, params)
}

const longestAnytimeRun = 150

var (
	anytimeCVISeconds   = bySize(func(S, A, _ float64) float64 { return 5e6 + 3e4*S*A })
	anytimeLSCVISeconds = bySize(func(S, A, d float64) float64 { return 2e6 + 300*S*A*(300+d*d) })
)

// An anytimeRun is one run of an anytime learner on a model.
type anytimeRun struct {
	*solvedModel
	steps int
	seed  uint64
	// unknown hides the rewards. Each is then 0 or 1, with the right mean.
	unknown bool
	// spanScale is H over sp(v*), or 0 for no clip.
	spanScale, bonusScale float64
}

func (m *solvedModel) drawAnytimeRun(dice Dice, bonusScale float64) anytimeRun {
	return anytimeRun{
		solvedModel: m, steps: choose.Between(dice, 1, longestAnytimeRun), seed: choose.Seed(dice),
		unknown: choose.OneOf(dice, false, true), spanScale: choose.OneOf(dice, 0.0, 0, 1, 2), bonusScale: bonusScale,
	}
}

func (r anytimeRun) String() string {
	return fmt.Sprintf("with seed %d, unknown rewards %v, H = %v·sp(v*) and bonus scale %v", r.seed, r.unknown, r.spanScale, r.bonusScale)
}

// task returns the problem as the learner is given it.
func (r anytimeRun) task() (*spec.Problem, error) {
	if r.unknown {
		return r.problem.WithUnknownRewards(0, 1)
	}
	return r.problem, nil
}

// follow runs an agent, and calls after once it has observed each step.
func (r anytimeRun) follow(agent spec.Anytime, after func(step int, sa pair, next int, reward float64) error) error {
	state, transition, coin := r.mdp.Start(), r.simulator(r.seed), choose.Random(r.seed)
	for step := 1; step <= r.steps; step++ {
		action, err := agent.Act(state)
		if err != nil {
			return err
		}
		next, reward := transition(state, action), 0.0
		if r.unknown && coin.Float64() < r.problem.Reward(state, action) {
			reward = 1
		}
		if err := agent.ObserveReward(state, action, next, reward); err != nil {
			return err
		}
		if err := after(step, pair{state, action}, next, reward); err != nil {
			return err
		}
		state = next
	}
	return nil
}

// start returns the truth and a new agent, or no agent if the premise is not met.
func (r anytimeRun) start(f *finding, build anytimeConstructor) (*oracle.Average, spec.Anytime, error) {
	truth, err := r.average()
	if err != nil {
		return nil, nil, err
	}
	if !truth.Assumption1 || math.IsInf(truth.BiasError, 1) {
		f.skip("Assumption 1 fails, or the bias is not certified")
		return nil, nil, nil
	}
	task, err := r.task()
	if err != nil {
		return nil, nil, err
	}
	f.inputs = r.String
	agent, err := build(task, spec.AnytimeParams{H: r.spanScale * truth.Span, Delta: delta, Explicit: true, BonusScale: r.bonusScale})
	return truth, agent, err
}

// eachOptimisticBound yields what should be at most what: each is a gain, or a value
// times 1-γ. The tolerance is the oracle's error, and the rounding of one plan.
func (r anytimeRun) eachOptimisticBound(truth *oracle.Average, agent spec.Anytime, yield func(low, high, tolerance float64, names sides)) {
	gamma, top := agent.Gamma(), slices.Max(truth.Bias)
	tolerance := truth.GainError + 4*truth.BiasError + sumRounding/(1-gamma)
	yield(truth.Gains[0], agent.GainBound(), tolerance, named("J*", "the gain bound"))
	for s := range r.States {
		low, best := truth.Gains[0]-(1-gamma)*(top-truth.Bias[s])/gamma, math.Inf(-1)
		for _, a := range r.problem.Available(s) {
			best = max(best, agent.Q(s, a))
		}
		yield(low, (1-gamma)*min(agent.V(s), best), tolerance, func() (string, string) {
			return fmt.Sprintf("(1-γ)·L(%d)", s), "(1-γ)·min(V, max Q)"
		})
	}
}

func (r anytimeRun) checkCVIOptimism(f *finding, build anytimeConstructor) error {
	truth, agent, err := r.start(f, build)
	if agent == nil || err != nil {
		return err
	}
	counts, worst := newTable[float64](r.States, 2*r.States), 0.0
	f.vacuous = true
	err = r.follow(agent, func(step int, sa pair, next int, reward float64) error {
		if sa.a == truth.Policy[sa.s] {
			counts[sa.s][2*next+int(reward)]++
			worst = max(worst, r.misleading(truth, sa, counts[sa.s]))
		}
		if worst < 1-1e-3 { // the margin is for the search in misleading
			f.vacuous = false
			r.eachOptimisticBound(truth, agent, func(low, high, tolerance float64, names sides) { f.atMost(step, low, high, tolerance, names) })
		}
		return nil
	})
	if r.bonusScale == 1 {
		f.byChance("the evidence against the true mean ≤ x", worst)
	}
	return err
}

// misleading returns the evidence that a pair's counts give against the true mean
// of X = reward + v*(s'), as a share of the threshold x. The evidence is the most
// that a bet on X being smaller could have won: max over λ of Σ ln(1 - λ(X - E X)).
// The counts are by next state, and then by a reward of 0 or 1.
func (r anytimeRun) misleading(truth *oracle.Average, sa pair, counts []float64) float64 {
	mean, top := r.expect(sa, truth.Bias), slices.Max(truth.Bias)
	if r.unknown {
		mean, top = mean+r.problem.Reward(sa.s, sa.a), top+1
	}
	if top-mean < sumRounding {
		return 0 // X is always the top
	}
	visits := 0.0
	won := func(stake float64) (sum float64) {
		visits = 0
		for i, n := range counts {
			if n > 0 {
				sum += n * math.Log1p(-stake*(float64(i%2)+truth.Bias[i/2]-mean)/(top-mean))
				visits += n
			}
		}
		return sum
	}
	low, high := 0.0, 1.0
	for range 35 { // the winnings are concave in the stake
		if left, right := (2*low+high)/3, (low+2*high)/3; won(left) < won(right) {
			low = left
		} else {
			high = right
		}
	}
	evidence := won(low)
	return ratio(evidence, r.bonusScale*math.Log(float64(r.States)/delta*2*math.Sqrt(visits)))
}

func (r anytimeRun) checkLSCVIOptimism(f *finding, build anytimeConstructor) error {
	if withinBounds := r.mdp.CheckBounds() == nil; r.signedMeasures() || !withinBounds {
		f.skip("μ is signed, or the model is outside the paper's bounds on norms")
		return nil
	}
	truth, agent, err := r.start(f, build)
	if agent == nil || err != nil {
		return err
	}
	worst := 0.0
	err = r.follow(agent, func(int, pair, int, float64) error {
		lift := truth.Span * (1 - agent.Gamma()) / agent.Gamma() // makes every lower bound positive
		r.eachOptimisticBound(truth, agent, func(low, high, tolerance float64, _ sides) {
			worst = max(worst, ratio(low+lift, high+lift+tolerance))
		})
		return nil
	})
	f.byChance("L ≤ V", worst)
	return err
}
