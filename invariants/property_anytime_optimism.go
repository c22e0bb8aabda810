package invariants

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// With the explicit preset and probability 1 - δ, after every step and in every state,
// V(s) and the greatest Q(s,a) are at least the floor
//
//	L(s) = J*/(1-γ) - (max v* - v*(s))/γ.
//
// That is weaker than V ≥ V*. With either preset, the gain bound is at least J*.
// Premise: Assumption 1, and H ≥ sp(v*) if H is given.
//
// The proof has two halves, and each is checked. The counts of the optimal actions
// mislead with probability at most δ. Until they do, the claim holds for certain, and
// does so for a smaller bonus too.
var anytimeCVIOptimism = claim{
	id:        "anytime-cvi-optimism",
	statement: "anytime-cvi's gain bound is ≥ J*; if explicit, V is ≥ a floor",
	proof:     "anytime_cvi_optimistic",
	cases: []*generator{{
		name: "anytime-cvi-optimism", rarity: 4, seconds: anytimeCVISeconds,
		try: func(f *finding, t *trial) error {
			r := t.drawAnytimeRun(t.dice, choose.OneOf(t.dice, 1, 1, 0.2, 0.02))
			r.tempered = choose.OneOf(t.dice, false, false, true)
			return r.checkCVIOptimism(f, anytimeCVI)
		},
	}},
}

// The same for anytime-lscvi, with the explicit bonus. Further premise: μ ≥ 0, and
// the paper's bounds on ‖φ‖, ‖μ(S)‖ and ‖θ‖, for rewards scaled to [0,1].
var anytimeLSCVIOptimism = claim{
	id:        "anytime-lscvi-optimism",
	statement: "explicit anytime-lscvi's gain bound is ≥ J*, and V ≥ a floor",
	proof:     "anytime_lscvi_optimistic",
	cases: []*generator{{
		name: "anytime-lscvi-optimism", rarity: 4, seconds: anytimeLSCVISeconds,
		try: func(f *finding, t *trial) error {
			return t.drawAnytimeRun(t.dice, 1).checkLSCVIOptimism(f, anytimeLSCVI)
		},
	}},
}

// gainTolerance is for a gain, or a value times 1-γ. It is the oracle's error, and the
// rounding of one plan.
func gainTolerance(truth *oracle.Average, gamma float64) float64 {
	return truth.GainError + 4*truth.BiasError + sumRounding/(1-gamma)
}

// floorAndValue returns L(s), and the lesser of V(s) and the greatest Q(s,a), both times 1-γ.
func (r anytimeRun) floorAndValue(truth *oracle.Average, agent spec.Anytime, s int) (floor, value float64) {
	gamma := agent.Gamma()
	floor = truth.Gains[0] - (1-gamma)*(slices.Max(truth.Bias)-truth.Bias[s])/gamma
	return floor, (1 - gamma) * min(agent.V(s), r.greatestQ(agent, s))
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
		if worst >= 1-1e-3 { // the margin is for the search in misleading
			return nil
		}
		f.vacuous = false
		tolerance := gainTolerance(truth, agent.Gamma())
		if step == r.steps || bits.OnesCount(uint(step)) == 1 { // each call costs a plan
			f.atMost(step, truth.Gains[0], agent.GainBound(), tolerance, named("J*", "the gain bound"))
		}
		if r.tempered {
			return nil
		}
		for s := range r.States {
			floor, value := r.floorAndValue(truth, agent, s)
			f.atMost(step, floor, value, tolerance, func() (string, string) {
				return fmt.Sprintf("(1-γ)·L(%d)", s), "(1-γ)·min(V, max Q)"
			})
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
		tolerance := gainTolerance(truth, agent.Gamma())
		worst = max(worst, ratio(truth.Gains[0]+lift, agent.GainBound()+lift+tolerance))
		for s := range r.States {
			floor, value := r.floorAndValue(truth, agent, s)
			worst = max(worst, ratio(floor+lift, value+lift+tolerance))
		}
		return nil
	})
	f.byChance("L ≤ V", worst)
	return err
}
