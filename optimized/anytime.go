package optimized

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// The constants of the anytime planner. Package reference explains them.
const (
	anytimeDamping      = 0.8
	anytimePlanSweeps   = 50
	anytimePolicySweeps = 1000
	anytimeReachDivisor = 2.5
)

// anytime is what the two anytime learners share: the plan, and the methods that
// read it. Its values are for rewards scaled to [0,1].
type anytime struct {
	problem *spec.Problem
	params  spec.AnytimeParams
	actions int
	rewards []float64 // by pair: the known reward, 0 for an unknown one, or unavailable
	unknown float64   // the most that a reward can exceed its entry in rewards: 0 or 1
	dim     float64   // the number of features, or S·A for a table

	steps, episode int
	gamma          float64
	top            float64   // max V when the plan was made
	q              []float64 // by pair
	v              []float64
	greedy         []int32   // by state: the first action of greatest Q
	swept          []float64 // by state: the result of a sweep

	learned     []int32 // the learned policy; nil until asked for
	learnedAsOf int     // the step of anytime-cvi, or the episode of anytime-lscvi, that it is for
}

// A sweepFunc sets q to the backup of every available pair, for values v whose
// greatest is 0.
type sweepFunc func(q, v []float64)

func newAnytime(problem *spec.Problem, params spec.AnytimeParams) (anytime, error) {
	params, err := params.Resolve(problem)
	if err != nil {
		return anytime{}, err
	}
	size := problem.Size()
	core := anytime{
		problem: problem, params: params, actions: size.Actions, rewards: rewardsOf(problem), q: rewardsOf(problem),
		v: make([]float64, size.States), swept: make([]float64, size.States), greedy: make([]int32, size.States),
	}
	if !problem.RewardsKnown() {
		core.unknown = 1
	}
	return core, nil
}

// beginEpisode counts a plan, and sets its discount factor.
func (agent *anytime) beginEpisode() {
	agent.episode++
	agent.gamma = 1 - 1/math.Sqrt(float64(agent.steps)+100)
}

// span returns the span to which a plan clips its values.
func (agent *anytime) span() float64 {
	if agent.params.H == 0 {
		return math.Inf(1)
	}
	return agent.params.H / (agent.problem.Units().Scale * agent.gamma)
}

// reach is how much more a tempered learner hopes for than the best that it has met.
func (agent *anytime) reach() float64 {
	return 1 + 1/(anytimeReachDivisor*agent.dim*(1-agent.gamma))
}

// sweepOnce lowers v so that its greatest is 0, and backs it up into q. It leaves each
// state's greatest Q, clipped to the span, in agent.swept, and returns the least and
// the greatest amount by which that exceeds v.
func (agent *anytime) sweepOnce(q, v []float64, sweep sweepFunc, span float64) (least, greatest float64) {
	top := slices.Max(v)
	for s := range v {
		v[s] -= top
	}
	sweep(q, v)
	for s := range v {
		agent.swept[s] = slices.Max(agent.ofState(q, s))
	}
	ceiling := slices.Min(agent.swept) + span
	least, greatest = math.Inf(1), math.Inf(-1)
	for s := range v {
		agent.swept[s] = min(agent.swept[s], ceiling)
		change := agent.swept[s] - v[s]
		least, greatest = min(least, change), max(greatest, change)
	}
	return least, greatest
}

// iterate is damped value iteration on v. It stops when the values have settled, or
// when it has made the given number of sweeps and the residual is at most enough.
// Its results are those of its last sweepOnce.
func (agent *anytime) iterate(q, v []float64, sweep sweepFunc, span float64, sweeps int, enough float64) (least, greatest float64) {
	settled := (1 - agent.gamma) * math.Sqrt(agent.dim) / (4 * math.Pi)
	for made := 1; ; made++ {
		least, greatest = agent.sweepOnce(q, v, sweep, span)
		residual := greatest - least
		if residual <= settled || made >= sweeps && !(residual > enough) {
			return least, greatest
		}
		for s := range v {
			v[s] += anytimeDamping * (agent.swept[s] - v[s])
		}
	}
}

// hold makes the sweep in agent.q and agent.v the plan, with its values raised so
// that the greatest is top.
func (agent *anytime) hold(top float64) {
	agent.top = top
	for s := range agent.v {
		agent.v[s] += top
	}
	for pair := range agent.q {
		agent.q[pair] += agent.gamma * top
	}
	agent.chooseActions(agent.greedy, agent.q)
}

// ofState returns one state's part of a list by pair.
func (agent *anytime) ofState(byPair []float64, state int) []float64 {
	return byPair[state*agent.actions:][:agent.actions]
}

func (agent *anytime) bestAction(q []float64, state int) int32 {
	return int32(firstGreatest(agent.ofState(q, state), math.Inf(1)))
}

func (agent *anytime) chooseActions(policy []int32, q []float64) {
	for s := range policy {
		policy[s] = agent.bestAction(q, s)
	}
}

// policy answers Policy, given a function that plans with no bonus, from v into q.
// The answer is kept for as long as asOf stays the same.
func (agent *anytime) policy(state, asOf int, estimate func(q, v []float64)) (int, error) {
	if err := agent.problem.CheckState(state); err != nil {
		return 0, err
	}
	if agent.learned == nil || agent.learnedAsOf != asOf {
		q := slices.Clone(agent.rewards)
		estimate(q, slices.Clone(agent.v))
		agent.learned, agent.learnedAsOf = extend(agent.learned, len(agent.v)), asOf
		agent.chooseActions(agent.learned, q)
	}
	return int(agent.learned[state]), nil
}

// allows reports whether a transition lies within the problem.
func (agent *anytime) allows(state, action, next int) bool {
	return uint(state) < uint(len(agent.v)) && uint(next) < uint(len(agent.v)) && uint(action) < uint(agent.actions) &&
		agent.rewards[state*agent.actions+action] != unavailable
}

// checkObserve returns why a step that comes with no reward cannot be recorded.
func (agent *anytime) checkObserve(state, action, next int) error {
	return cmp.Or(agent.problem.CheckRewardsKnown(), agent.problem.CheckTransition(state, action, next))
}

// unknownPart checks a step, and returns by how much its reward, scaled to [0,1],
// exceeds the pair's entry in agent.rewards.
func (agent *anytime) unknownPart(state, action, next int, reward float64) (float64, error) {
	least, greatest := agent.problem.RewardRange()
	if !agent.allows(state, action, next) || !(reward >= least && reward <= greatest) {
		return 0, cmp.Or(agent.problem.CheckTransition(state, action, next), agent.problem.CheckReward(reward))
	}
	return agent.unknown * (reward - least) / (greatest - least), nil
}

// A stepCounter is an anytime learner as its driven loop sees it.
type stepCounter interface {
	Observe(state, action, next int) error
	// countSteps counts the given transition and follows the greedy policy on from
	// it, until a step needs more than counting, leads to an invalid state, or has
	// limit steps before it. It returns that step, not yet counted.
	countSteps(state, action, next, limit int, step func(state, action int) int) (int, int, int)
}

func (agent *anytime) drive(counter stepCounter, state, steps int, step func(state, action int) int) (int, error) {
	if steps < 0 || step == nil {
		return state, errors.New("driving needs a number of steps that is not negative, and a step function")
	}
	if err := agent.problem.CheckRewardsKnown(); err != nil {
		return state, err
	}
	for end := agent.steps + min(steps, math.MaxInt-agent.steps); agent.steps < end; {
		action, err := agent.Act(state)
		if err != nil {
			return state, err
		}
		var next int
		state, action, next = counter.countSteps(state, action, step(state, action), end-1, step)
		if err := counter.Observe(state, action, next); err != nil {
			return state, err
		}
		state = next
	}
	return state, nil
}

// Act returns the first action of greatest Q.
func (agent *anytime) Act(state int) (int, error) {
	if uint(state) < uint(len(agent.greedy)) {
		return int(agent.greedy[state]), nil
	}
	return 0, agent.problem.CheckState(state)
}

// Episode returns the number of plans so far, the one before the first step included.
func (agent *anytime) Episode() int { return agent.episode }

// Gamma returns the discount factor of the current plan.
func (agent *anytime) Gamma() float64 { return agent.gamma }

// Q returns the plan's Q(s,a), in the units of the rewards.
func (agent *anytime) Q(state, action int) float64 {
	if !agent.allows(state, action, state) {
		return unavailable
	}
	return agent.inUnits(agent.q[state*agent.actions+action])
}

// V returns the plan's V(s), in the units of the rewards.
func (agent *anytime) V(state int) float64 {
	if agent.problem.CheckState(state) != nil {
		return unavailable
	}
	return agent.inUnits(agent.v[state])
}

func (agent *anytime) inUnits(value float64) float64 {
	return agent.problem.Units().Value(value, agent.gamma)
}
