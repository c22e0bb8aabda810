package optimized

import (
	"math"

	"github.com/spanclip/spanclip/spec"
)

const (
	// doubled is the growth of the determinant that starts an episode. The
	// margin is above the rounding of a ratio that is exactly 2, as it is at
	// each first visit with one-hot features. The twins can differ within it. It
	// covers the factor's error up to about t/λ = 10¹¹ with rank-deficient
	// features, and always with one-hot ones.
	doubled = 2 * (1 + 1e-10)

	// Costs and budgets are integers, in units of 1/budgetUnit, so that 10⁹
	// subtractions add no rounding error.
	budgetUnit = 1 << 60
	// overBudget is more than any budget, which is at most ln 2.
	overBudget = budgetUnit
)

// A learner is Algorithm 2 over numbered states. Its callers check their input.
//
// Most steps only add to counts, and skip the determinant of line 5. Since
// Λ̄ ⪰ Λ_k, a visit adds at most the pair's leverage φᵀΛ_k⁻¹φ to ln det Λ̄. That
// is the cost of the visit, and the budget is how much ln det Λ̄ may still grow
// before the determinant has doubled. Line 5 is evaluated when it runs out.
type learner struct {
	backend
	t       int
	horizon int // T, or 0 after a failure
	states  int
	actions int

	policy      []int32
	policyUntil int // the last step for which policy holds

	budget  int64
	pairs   []pairVisits // by pair
	table   []uint16     // by pair and next state: transitions not yet recorded; nil if too large
	touched []bool       // by pair: whether its row of table may hold any
	log     []transition // more transitions not yet recorded

	// leftIn is, by state, the first episode in which a step from that state was
	// added to Λ̄, or 0 if none has been.
	leftIn []int32

	episode  int
	rewards  []float64 // by pair
	leverage []float64 // by pair
	scores   []float64 // by action
	zero     []float64 // the weight w = 0
	plan     plan
	learned  learnedPolicy
	slow     slowPaths
	failure  error
}

// slowPaths counts the steps that missed a shortcut, for tests.
type slowPaths struct {
	scoredActs  int // actions that were not read from the policy table
	driveRounds int // steps of Drive that were not taken by countSteps
	logged      int // entries made in the log
}

type pairVisits struct {
	cost   int64 // of one visit
	visits int64 // since the last determinant
}

func (l *learner) init(b backend, features featureTable, r regression, actions, dim int, params spec.Params) {
	*l = learner{
		backend: b, t: 1, horizon: params.T, actions: actions, episode: 1,
		budget: budgetFor(1), scores: make([]float64, actions), zero: make([]float64, dim),
		plan: plan{backup: backup{backend: b, features: features, regression: r, params: params}, solver: newPolicyIteration(r), dim: dim},
	}
}

// addStates adds states with the given rewards, by pair. Their bonuses and
// costs are not yet computed.
func (l *learner) addStates(rewards []float64) {
	l.states += len(rewards) / l.actions
	l.rewards = append(l.rewards, rewards...)
	l.leftIn = extend(l.leftIn, l.states)
	l.leverage = extend(l.leverage, len(l.rewards))
	l.pairs = append(l.pairs, make([]pairVisits, len(rewards))...)
}

// setBonuses computes two things from the leverage of each pair from lo up to hi:
// its reward plus bonus, and the cost of a visit.
func (l *learner) setBonuses(lo, hi int) {
	for pair := lo; pair < hi; pair++ {
		reward, leverage := l.rewards[pair], l.leverage[pair]
		l.plan.features.setBase(pair, l.base(reward, leverage))
		l.pairs[pair].cost = overBudget
		if reward != unavailable && leverage < 1 {
			l.pairs[pair].cost = int64(leverage*budgetUnit) + 1
		}
	}
}

type setAllBonuses struct{ *learner }

func (j setAllBonuses) run(lo, hi int) { j.setBonuses(lo, hi) }

// base returns r + γβ‖φ‖, the part of a score that is constant in an episode.
func (l *learner) base(reward, leverage float64) float64 {
	return reward + l.plan.params.Gamma*l.plan.params.Beta*math.Sqrt(leverage)
}

// budgetFor returns ln(2/growth), the budget once the determinant has grown by
// that factor. It uses 2 and not the slightly larger doubled, so that rounding in the
// costs cannot make line 5 come too late.
func budgetFor(growth float64) int64 { return int64(math.Log(2/growth) * budgetUnit) }

// checkStep returns why the agent can take no more steps, or nil.
func (l *learner) checkStep() error {
	if l.failure != nil {
		return l.failure
	}
	return spec.CheckStep(l.t, l.horizon)
}

// allows reports whether a transition lies within the problem.
func (l *learner) allows(state, action, next int) bool {
	return uint(state) < uint(l.states) && uint(next) < uint(l.states) && uint(action) < uint(l.actions) &&
		l.rewards[state*l.actions+action] != unavailable
}

// countSteps is the inner loop of Drive. It counts the given transition and
// follows the policy on from it, until a step needs a determinant, leads to an
// invalid state or is step last. It returns that step, not yet counted.
func (l *learner) countSteps(state, action, next, last int, step func(state, action int) int) (int, int, int) {
	full := l.MaxCell
	for l.t < last && uint(next) < uint(len(l.policy)) {
		pair := state*l.actions + action
		visited := &l.pairs[pair]
		if l.budget < visited.cost {
			break
		}
		if cell := pair*len(l.policy) + next; uint(cell) < uint(len(l.table)) && l.table[cell] < full {
			l.table[cell]++
		} else {
			l.count(pair, next)
		}
		visited.visits++
		l.budget -= visited.cost
		l.t++
		state, action = next, int(l.policy[next])
		next = step(state, action)
	}
	return state, action, next
}

// observe is lines 4 to 12.
func (l *learner) observe(state, action, next int) error {
	pair := state*l.actions + action
	l.pairs[pair].visits++
	l.budget -= l.pairs[pair].cost
	l.t++
	l.count(pair, next)
	if l.budget >= 0 {
		return nil
	}
	growth := l.measureGrowth()
	if growth <= doubled {
		l.budget = budgetFor(growth)
		return nil
	}
	l.failure = l.restart()
	if l.failure != nil {
		l.horizon, l.policyUntil = 0, 0
	}
	return l.failure
}

// count keeps a transition until it is recorded: in the table if there is one,
// and otherwise in the log. A full cell of the table is moved to the log.
func (l *learner) count(pair, next int) {
	if l.table == nil {
		l.appendLog(transition{int32(pair), int32(next), 1})
	} else if cell := &l.table[pair*l.states+next]; *cell < l.MaxCell {
		*cell++
	} else {
		l.appendLog(transition{int32(pair), int32(next), int32(l.MaxCell) + 1})
		*cell = 0
	}
}

func (l *learner) appendLog(seen transition) {
	l.slow.logged++
	l.log = append(l.log, seen)
	if len(l.log) >= l.logLimit() {
		l.flushLog()
	}
}

// logLimit keeps the log short where the table does most of the counting.
func (l *learner) logLimit() int {
	if l.table != nil {
		return min(256, l.LogLength)
	}
	return l.LogLength
}

func (l *learner) flushLog() {
	l.plan.regression.record(l.log)
	l.log = l.log[:0]
}

// measureGrowth is line 4 for all the steps since it last ran. It returns
// det Λ̄ / det Λ_k.
func (l *learner) measureGrowth() float64 {
	l.plan.work.Determinants++
	for pair := range l.pairs {
		if visits := l.pairs[pair].visits; visits > 0 {
			l.plan.regression.visit(pair, float64(visits))
			l.pairs[pair].visits = 0
			if first := &l.leftIn[pair/l.actions]; *first == 0 {
				*first = int32(l.episode)
			}
			if l.table != nil {
				l.touched[pair] = true
			}
		}
	}
	return l.plan.regression.growth()
}

// restart is lines 6 to 12.
func (l *learner) restart() error {
	l.flushTable()
	l.flushLog()
	l.episode++
	l.freeze()
	return l.planFrom(l.t, l.states)
}

// planFrom plans an episode that begins at the given step, over the states
// numbered below the given count.
func (l *learner) planFrom(first, states int) error {
	if err := l.plan.build(l.horizon-first+1, states); err != nil {
		return err
	}
	l.policy = extend(l.policy, states)
	l.policyUntil = first - 1 + l.plan.stationary(l.policy)
	return nil
}

// freeze sets Λ_k to Λ̄, and computes the bonuses and costs of the new episode.
func (l *learner) freeze() {
	const bonusWork = 16 // a square root and a division, in multiply-adds
	l.plan.regression.freeze(l.leverage)
	runChunks(l.backend, len(l.pairs), l.chunkSize(bonusWork), setAllBonuses{l})
	l.budget = budgetFor(1)
}

func (l *learner) flushTable() {
	for pair, touched := range l.touched {
		if !touched {
			continue
		}
		row := l.table[pair*l.states:][:l.states]
		for next, count := range row {
			if count > 0 {
				l.appendLog(transition{int32(pair), int32(next), int32(count)})
			}
		}
		clear(row)
	}
	clear(l.touched)
}
