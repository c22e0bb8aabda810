package baselines

import (
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// OptimisticQParams are the parameters of [OptimisticQ].
type OptimisticQParams struct {
	T     int     // the horizon
	Gamma float64 // the discount factor γ
	Beta  float64 // c in the bonus c·√(h/N), where h = γ/(1-γ)
}

// DefaultOptimisticQ returns parameters that learn. The lookahead 1/(1-γ) is
// ∛(T/(SA)), or more if the span calls for it.
func DefaultOptimisticQ(size spec.Size, horizon int, span float64) OptimisticQParams {
	S, A, _ := dimensions(size)
	lookahead := min(max(math.Cbrt(float64(max(horizon, 1))/(S*A)), 2*(1+span)), maxHorizon)
	return OptimisticQParams{T: horizon, Gamma: 1 - 1/lookahead, Beta: (1 + span/2) / 8}
}

// SourceOptimisticQ returns γ = 0.99 and c = 1, the values of the authors'
// experiments. They were tuned, and have no guarantee.
func SourceOptimisticQ(_ spec.Size, horizon int, _ float64) OptimisticQParams {
	return OptimisticQParams{T: horizon, Gamma: 0.99, Beta: 1}
}

// OptimisticQ is the optimistic Q-learning of Wei, Jafarnia-Jahromi, Luo, Sharma
// and Jain, for weakly communicating models. It is discounted Q-learning with a
// bonus, which acts on the least value that each pair has had. It keeps no
// model, has no episodes and ignores features.
//
// It follows its authors' code, which starts Q at γ/(1-γ) for rewards in [-1,0].
// For rewards in [0,1] that is (1+γ)/(1-γ), about twice the greatest value.
//
// A step costs O(A).
type OptimisticQ struct {
	stepCounter
	params OptimisticQParams
	pairs  []learnedPair // by s·A + a
}

type learnedPair struct {
	n     float64 // N(s,a)
	q     float64 // Q(s,a)
	least float64 // Q̂(s,a), the running minimum of Q
}

// NewOptimisticQ returns the agent at step 1.
func NewOptimisticQ(p *spec.Problem, params OptimisticQParams) (*OptimisticQ, error) {
	var badGamma error
	if !(params.Gamma >= 0 && params.Gamma < 1) {
		badGamma = fmt.Errorf("gamma is %v; it must be at least 0 and below 1", params.Gamma)
	}
	if err := validateLearningRewards(p, params.T, badGamma, checkRange("beta", params.Beta, 0, maxParam)); err != nil {
		return nil, err
	}
	// Three numbers for each of at most spec.MaxPairs pairs are within maxBytes.
	size, start := p.Size(), (1+params.Gamma)/(1-params.Gamma)
	pairs := slices.Repeat([]learnedPair{{q: start, least: start}}, size.States*size.Actions)
	return &OptimisticQ{stepCounter: newStepCounter(p, params.T), params: params, pairs: pairs}, nil
}

// Act returns the first action of greatest Q̂.
func (o *OptimisticQ) Act(state int) (int, error) {
	if err := o.checkAct(state); err != nil {
		return 0, err
	}
	action, _ := o.best(state)
	return action, nil
}

// Observe moves Q(s,a) towards its optimistic target, at the rate (h+1)/(h+N).
func (o *OptimisticQ) Observe(state, action, next int) error {
	if err := o.advance(state, action, next); err != nil {
		return err
	}
	o.learn(state, action, next, o.p.Reward(state, action))
	return nil
}

// ObserveReward is Observe with the reward that the step paid. See [spec.RewardObserver].
func (o *OptimisticQ) ObserveReward(state, action, next int, paid float64) error {
	reward, err := o.advanceWithReward(state, action, next, paid)
	if err != nil {
		return err
	}
	o.learn(state, action, next, reward)
	return nil
}

func (o *OptimisticQ) learn(state, action, next int, reward float64) {
	pair, h := o.pair(state, action), o.params.Gamma/(1-o.params.Gamma)
	pair.n++
	_, V := o.best(next)
	target := reward + o.params.Gamma*V + o.params.Beta*math.Sqrt(h/pair.n)
	rate := (h + 1) / (h + pair.n)
	pair.q = (1-rate)*pair.q + rate*target
	pair.least = min(pair.least, pair.q)
}

func (o *OptimisticQ) pair(state, action int) *learnedPair {
	return &o.pairs[state*o.p.Size().Actions+action]
}

func (o *OptimisticQ) best(state int) (action int, value float64) {
	return greedy(o.p, state, func(a int) float64 { return o.pair(state, a).least })
}
