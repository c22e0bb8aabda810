package optimized

import (
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// AnytimeCVI is anytime-cvi, the learner to try first. It is ours, and not the
// paper's: see docs/learners.md. It needs no horizon and no span, can learn the
// rewards, and ignores any features.
//
// Most steps only count. Memory is in proportion to S·A plus the distinct
// transitions seen, and a step allocates only when the room for those runs out.
type AnytimeCVI struct {
	anytime
	backend backend

	pairs []pairOutcomes
	store outcomeStore
	// recent counts the transitions that are not yet among the outcomes, by pair and
	// next state, so that a step need not search for its outcome. It is nil unless the
	// problem is small and its rewards are known.
	recent   []int64
	nextPlan int       // the least number of steps at which to plan again
	planned  []float64 // V when the plan was made

	surprise float64       // ln(2S/δ)
	gaps     []weightedGap // room for a backup
}

var _ spec.Anytime = (*AnytimeCVI)(nil)

type pairOutcomes struct {
	due      int // the N(s,a) at which Q(s,a) is next computed
	left     int // due - N(s,a)
	outcomes []outcome
}

func (p *pairOutcomes) visits() int { return p.due - p.left }

// postpone is called when N(s,a) has reached due. It raises due by more than an eighth.
func (p *pairOutcomes) postpone() {
	p.left = p.due/8 + 1
	p.due += p.left
}

// NewAnytimeCVI returns anytime-cvi. The zero params are the defaults.
func NewAnytimeCVI(problem *spec.Problem, params spec.AnytimeParams) (*AnytimeCVI, error) {
	return newAnytimeCVI(defaultBackend(), problem, params)
}

func newAnytimeCVI(b backend, problem *spec.Problem, params spec.AnytimeParams) (*AnytimeCVI, error) {
	core, err := newAnytime(problem, params)
	if err != nil {
		return nil, err
	}
	states, pairs := len(core.v), len(core.q)
	core.dim = float64(pairs)
	agent := &AnytimeCVI{
		anytime: core, backend: b,
		pairs:    slices.Repeat([]pairOutcomes{{due: 1, left: 1}}, pairs),
		planned:  make([]float64, states),
		surprise: math.Log(2*float64(states)) - math.Log(core.params.Delta),
	}
	// Each plan reads all of this table, so it is smaller than Algorithm 2's.
	if problem.RewardsKnown() && pairs <= b.MaxTable/16/states {
		agent.recent = make([]int64, pairs*states)
	}
	agent.plan()
	return agent, nil
}

func (agent *AnytimeCVI) reset(b backend) error {
	fresh, err := newAnytimeCVI(b, agent.problem, agent.params)
	if err == nil {
		*agent = *fresh
	}
	return err
}

// Observe records a step. If the rewards are unknown, call ObserveReward instead.
func (agent *AnytimeCVI) Observe(state, action, next int) error {
	if agent.unknown != 0 || !agent.allows(state, action, next) {
		return agent.checkObserve(state, action, next)
	}
	agent.record(state, action, next, 0)
	return nil
}

// ObserveReward records a step and its reward, which must lie in the problem's range.
func (agent *AnytimeCVI) ObserveReward(state, action, next int, reward float64) error {
	part, err := agent.unknownPart(state, action, next, reward)
	if err == nil {
		agent.record(state, action, next, part)
	}
	return err
}

// Drive takes so many steps from a state, calling step for each transition. It
// decides as Act and Observe would, a little faster. The rewards must be known.
func (agent *AnytimeCVI) Drive(state, steps int, step func(state, action int) (next int)) (int, error) {
	return agent.drive(agent, state, steps, step)
}

// Policy returns the best action of the model that the counts estimate. A pair
// that was never tried is taken to lead to the worst state.
func (agent *AnytimeCVI) Policy(state int) (int, error) {
	return agent.policy(state, agent.steps, func(q, v []float64) {
		agent.collectAll()
		agent.iterate(q, v, agent.meanSweep, math.Inf(1), anytimePolicySweeps, agent.tau())
	})
}

func (agent *AnytimeCVI) countSteps(state, action, next, limit int, step func(state, action int) int) (int, int, int) {
	for agent.steps < limit && uint(next) < uint(len(agent.greedy)) {
		pair := state*agent.actions + action
		p := &agent.pairs[pair]
		if p.left == 1 {
			break
		}
		p.left--
		agent.steps++
		if cell := pair*len(agent.greedy) + next; uint(cell) < uint(len(agent.recent)) {
			agent.recent[cell]++
		} else {
			agent.store.find(&p.outcomes, uint32(next*rewardLevels)).count++
		}
		state, action = next, int(agent.greedy[next])
		next = step(state, action)
	}
	return state, action, next
}

// record counts a step, given the unknown part of its reward.
func (agent *AnytimeCVI) record(state, action, next int, part float64) {
	pair := state*agent.actions + action
	p := &agent.pairs[pair]
	if agent.recent != nil {
		agent.recent[pair*len(agent.v)+next]++
	} else {
		level := min(int(part*rewardLevels), rewardLevels-1)
		o := agent.store.find(&p.outcomes, uint32(next*rewardLevels+level))
		o.count++
		o.upper += part*rewardLevels - float64(level)
	}
	agent.steps++
	p.left--
	if p.left == 0 {
		p.postpone()
		agent.update(state, pair)
	}
}

// collect moves a pair's recent counts to its outcomes. Counts are whole
// numbers, so it makes no difference when that is done.
func (agent *AnytimeCVI) collect(pair int) {
	if agent.recent == nil {
		return
	}
	row := agent.recent[pair*len(agent.v):][:len(agent.v)]
	for next, count := range row {
		if count > 0 {
			agent.store.find(&agent.pairs[pair].outcomes, uint32(next*rewardLevels)).count += float64(count)
			row[next] = 0
		}
	}
}

func (agent *AnytimeCVI) collectAll() {
	for pair := range agent.pairs {
		agent.collect(pair)
	}
}
