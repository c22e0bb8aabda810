package baselines

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/spec"
)

// A confidenceSet returns the greatest ⟨p, v⟩ over the plausible rows p of a
// pair that has been visited, at step t. order lists the states by falling v.
type confidenceSet func(pair *pairCounts, t float64, v []float64, order []int) float64

// A rewardWidth returns the half-width of the confidence interval on the mean
// reward of a pair that has been visited, at step t.
type rewardWidth func(pair *pairCounts, t float64) float64

// planRules are what UCRL2, UCRL2B and SCAL differ in.
type planRules struct {
	best        confidenceSet
	rewardWidth rewardWidth             // used only where the rewards are unknown
	maxSpan     float64                 // of the bias; only SCAL has a finite one
	stepSize    float64                 // the share of the way from v to Lv that a sweep goes
	accuracy    func(t float64) float64 // to which the gain is planned at step t
	fromZero    bool                    // each plan starts from v = 0, and not from the last bias
	extraVisits float64                 // the visits that a pair may still get after its count has doubled
}

// ucrl2Rules are UCRL2's, for any confidence set.
func ucrl2Rules(best confidenceSet) planRules {
	return planRules{best: best, maxSpan: math.Inf(1), stepSize: 0.5, accuracy: func(t float64) float64 { return 1 / math.Sqrt(t) }}
}

// extendedPlanner is what UCRL2, UCRL2B and SCAL share: episodes that end when
// a count doubles, each planned by extended value iteration.
type extendedPlanner struct {
	stepCounter
	planRules
	counts    counts
	maxSweeps int

	episode int
	policy  []int
	bias    []float64 // with least entry 0
	gain    float64   // at least the optimistic gain, and within the accuracy of it

	// Only SCAL with augmented rewards has these.
	mixtures []mixture
	random   *rand.Rand
	coin     float64 // decides the action of the current step
}

// maxPlanWork bounds the table entries that one plan reads: some tens of
// seconds. A large model is still given minSweeps.
const (
	maxPlanWork = 4e9
	minSweeps   = 1e4
)

func (o *extendedPlanner) start(p *spec.Problem, horizon int) (err error) {
	if o.counts, err = newCounts(p, 1); err != nil {
		return err
	}
	S, A, _ := dimensions(p.Size())
	o.stepCounter = newStepCounter(p, horizon)
	o.maxSweeps = int(max(minSweeps, maxPlanWork/(S*A*(S+10))))
	o.policy, o.bias = make([]int, p.Size().States), make([]float64, p.Size().States)
	return o.plan()
}

// Act returns the action of the episode's policy.
func (o *extendedPlanner) Act(state int) (int, error) {
	if err := o.checkAct(state); err != nil {
		return 0, err
	}
	return o.action(state), nil
}

func (o *extendedPlanner) action(state int) int {
	if o.mixtures != nil && o.coin < o.mixtures[state].prob {
		return o.mixtures[state].action
	}
	return o.policy[state]
}

func (o *extendedPlanner) tossCoin() {
	if o.mixtures != nil {
		o.coin = o.random.Float64()
	}
}

// Observe records a transition. The episode ends if the pair that the policy
// would play next has doubled its count. The error wraps [spec.ErrNumerical] if
// the next plan does not converge.
func (o *extendedPlanner) Observe(state, action, next int) error {
	if err := o.advance(state, action, next); err != nil {
		return err
	}
	return o.learn(state, action, next, o.p.Reward(state, action))
}

// ObserveReward is Observe with the reward that the step paid. See [spec.RewardObserver].
func (o *extendedPlanner) ObserveReward(state, action, next int, paid float64) error {
	reward, err := o.advanceWithReward(state, action, next, paid)
	if err != nil {
		return err
	}
	return o.learn(state, action, next, reward)
}

func (o *extendedPlanner) learn(state, action, next int, reward float64) error {
	o.counts.add(state, action, next, reward)
	o.tossCoin()
	visitsLeft := func(pair pairCounts) float64 { return max(1, pair.atStart) + o.extraVisits - (pair.n - pair.atStart) }
	// The second test matters only if the agent is driven off its policy.
	if visitsLeft(o.counts[next][o.action(next)]) <= 0 || visitsLeft(o.counts[state][action]) < 0 {
		return o.fail(o.plan())
	}
	return nil
}

// Episode returns the episode of the current step, counting from 1.
func (o *extendedPlanner) Episode() int { return o.episode }

func (o *extendedPlanner) plan() error {
	o.episode++
	o.counts.startEpisode()
	o.tossCoin() // the last toss helped to end the episode, and so is biased
	if o.fromZero {
		clear(o.bias)
	}
	return o.iterate(o.accuracy(float64(o.t)))
}

// iterate runs extended value iteration until the span of Lv - v is below
// epsilon. It moves v only part of the way to Lv. That changes neither the gain
// nor the bias, and converges on periodic models too.
func (o *extendedPlanner) iterate(epsilon float64) error {
	v, step := o.bias, make([]float64, len(o.bias))
	order := make([]int, len(v))
	for s := range order {
		order[s] = s
	}
	for range o.maxSweeps {
		slices.SortFunc(order, func(x, y int) int { return cmp.Compare(v[y], v[x]) })
		o.backUp(step, order)
		floats.Sub(step, v)
		o.gain = floats.Max(step)
		if o.gain-floats.Min(step) < epsilon {
			if o.mixtures != nil {
				o.mixWhereClipped(order)
			}
			return nil
		}
		floats.AddScaled(v, o.stepSize, step)
		floats.AddConst(-floats.Min(v), v)
	}
	return fmt.Errorf("extended value iteration did not reach %.3g in %d sweeps; a larger beta speeds it up", epsilon, o.maxSweeps)
}

// backUp sets Lv to the optimistic backup of the bias, clipped to maxSpan, and
// the policy to the greedy one.
func (o *extendedPlanner) backUp(Lv []float64, order []int) {
	for s := range Lv {
		o.policy[s], Lv[s] = o.greedy(s, order)
	}
	ceiling := floats.Min(Lv) + o.maxSpan
	for s := range Lv {
		Lv[s] = min(Lv[s], ceiling)
	}
}

// greedy returns the action of greatest optimistic value, and that value.
func (o *extendedPlanner) greedy(s int, order []int) (action int, value float64) {
	return greedy(o.p, s, func(a int) float64 { return o.bestReward(s, a) + o.bestMean(s, a, o.bias, order) })
}

// bestReward returns the greatest plausible mean reward of a pair.
func (o *extendedPlanner) bestReward(s, a int) float64 {
	switch pair := &o.counts[s][a]; {
	case o.p.RewardsKnown():
		return o.p.Reward(s, a)
	case pair.n == 0:
		return 1
	default:
		return min(1, pair.earned/pair.n+o.rewardWidth(pair, float64(o.t)))
	}
}

// bestMean returns the greatest plausible mean of v after a pair. Every row is
// plausible for a pair that has not been visited.
func (o *extendedPlanner) bestMean(s, a int, v []float64, order []int) float64 {
	if pair := &o.counts[s][a]; pair.n > 0 {
		return o.best(pair, float64(o.t), v, order)
	}
	return v[order[0]]
}
