package optimized

import (
	"cmp"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// This file has the learned policy of the paper's agents. reference/policy.go
// defines it, and gives the reasons.

var (
	_ spec.PolicyLearner = (*UCBCVI)(nil)
	_ spec.PolicyLearner = (*LSCVI)(nil)
	_ spec.PolicyLearner = (*LSCVIVisited[int])(nil)
)

// A learnedPolicy is computed when it is asked for, and kept until the estimates change.
type learnedPolicy struct {
	asOf    int       // the step of Algorithm 1, or the episode of Algorithm 2
	actions []int32   // by state
	w       []float64 // Algorithm 2's weight, times γ, for states that have no number
}

// learnTargets returns V - min V for an estimate with no bonus. backup sets best
// to the greatest score of each state. The minimum is over the states in left.
func learnTargets(params spec.Params, states int, left []int, backup func(best, targets []float64)) []float64 {
	const tolerance, mostRounds = 1e-11, 1e5
	targets, best := make([]float64, states), make([]float64, states, padLanes(states))
	if len(left) == 0 {
		return targets
	}
	top := params.Cap()
	for range int(math.Ceil(min(40/(1-params.Gamma), mostRounds))) {
		backup(best, targets)
		least, moved, size := math.Inf(1), 0.0, 0.0
		for _, s := range left {
			least = min(least, best[s]+targets[s])
		}
		for s, old := range targets {
			targets[s] = min(max((best[s]+old-least)/2, 0), top)
			moved, size = max(moved, math.Abs(targets[s]-old)), max(size, targets[s])
		}
		if moved <= tolerance*(1+size) {
			break
		}
	}
	return targets
}

// Policy returns the best action for the γ-discounted values that the counts so
// far give, with no bonus. An action not yet tried is taken to lead to the worst
// state. See [spec.PolicyLearner].
func (agent *UCBCVI) Policy(state int) (int, error) {
	if err := agent.problem.CheckState(state); err != nil {
		return 0, err
	}
	if agent.learned.asOf != agent.t {
		agent.learned = agent.learnPolicy()
	}
	return int(agent.learned.actions[state]), nil
}

func (agent *UCBCVI) learnPolicy() learnedPolicy {
	states := len(agent.v)
	var left []int
	for s := range states {
		if slices.ContainsFunc(agent.pairs[s*agent.actions:][:agent.actions], func(p pairTerms) bool { return p.n > 1 }) {
			left = append(left, s)
		}
	}
	rewards, actions := rewardsOf(agent.problem), make([]int32, states)
	backup := func(best, targets []float64) {
		scores := agent.counts.times(targets)
		for pair, sum := range scores {
			scores[pair] = rewards[pair] + agent.pairs[pair].weight*sum
		}
		for s := range best {
			row := scores[s*agent.actions:][:agent.actions]
			actions[s] = int32(firstGreatest(row, math.Inf(1)))
			best[s] = row[actions[s]]
		}
	}
	backup(make([]float64, states), learnTargets(agent.params, states, left, backup))
	return learnedPolicy{asOf: agent.t, actions: actions}
}

// Policy returns the best action for the γ-discounted values that the regression
// gives, with no bonus and no horizon. It uses the steps before the present
// episode, and so changes only when an episode begins. See [spec.PolicyLearner].
func (agent *LSCVI) Policy(state int) (int, error) {
	if err := cmp.Or(agent.learner.failure, agent.problem.CheckState(state)); err != nil {
		return 0, err
	}
	return int(agent.learner.learnedPolicy().actions[state]), nil
}

// Policy is as [LSCVI.Policy]. The state need not have been visited.
func (agent *LSCVIVisited[State]) Policy(state State) (int, error) {
	choices, err := agent.space.Choices(state)
	if err := cmp.Or(agent.learner.failure, err); err != nil {
		return 0, err
	}
	w := agent.learner.learnedPolicy().w
	best := slices.MaxFunc(choices, func(x, y spec.Choice) int {
		return cmp.Compare(denseDot(x.Reward, x.Feature, w), denseDot(y.Reward, y.Feature, w))
	})
	return best.Action, nil
}

func (l *learner) isPastEpisode(k int32) bool { return k != 0 && int(k) < l.episode }

func (l *learner) learnedPolicy() *learnedPolicy {
	if l.learned.asOf == l.episode {
		return &l.learned
	}
	// The feature table scores with the bonus. Take it out, and put it back after.
	features, regression := l.plan.features, l.plan.regression
	for pair, reward := range l.rewards {
		features.setBase(pair, reward)
	}
	defer l.setBonuses(0, len(l.pairs))

	var left []int
	for s, first := range l.leftIn {
		if l.isPastEpisode(first) {
			left = append(left, s)
		}
	}
	w := make([]float64, l.plan.dim)
	targets := learnTargets(l.plan.params, len(l.policy), left, func(best, targets []float64) {
		regression.weights(w, targets)
		features.best(best, w)
	})
	if len(left) > 0 {
		regression.weights(w, targets)
	}
	l.learned = learnedPolicy{asOf: l.episode, actions: make([]int32, l.states), w: w}
	features.greedy(l.learned.actions, w, math.Inf(1))
	return &l.learned
}
