package optimized

import (
	"math"
	"slices"
)

// This file has anytime-cvi's plans and backups. reference/anytime_cvi.go explains
// the rules and these constants.
const (
	anytimeMostFall     = 5
	anytimeTaperDivisor = 12
)

// tau is the greatest residual that a plan may keep.
func (agent *AnytimeCVI) tau() float64 {
	return float64(len(agent.v)) * math.Sqrt(float64(agent.actions)) * (1 - agent.gamma)
}

// update follows a step at which a pair is due. It plans again, unless the last plan
// is too recent for its cost and still holds once that pair has been refreshed. A
// sweep costs in proportion to size, and T steps bring about 4√(T/size) such plans.
func (agent *AnytimeCVI) update(state, pair int) {
	if agent.steps < agent.nextPlan {
		greatest := agent.refresh(state, pair)
		if agent.planned[state]-greatest <= anytimeMostFall*agent.tau() {
			return
		}
	}
	agent.plan()
	size := len(agent.pairs) + agent.store.outcomes
	agent.nextPlan = agent.steps + int(math.Sqrt(float64(agent.steps)*float64(size))/2)
}

// plan begins an episode, from the last plan's values stretched to the new γ.
func (agent *AnytimeCVI) plan() {
	agent.collectAll()
	before := agent.gamma
	agent.beginEpisode()
	stretch := (1 - before) / (1 - agent.gamma)
	for s := range agent.v {
		agent.v[s] *= stretch
	}
	sweep := func(q, v []float64) { agent.hopefulSweep(q, v, !agent.params.Explicit) }
	_, greatest := agent.iterate(agent.q, agent.v, sweep, agent.span(), anytimePlanSweeps, agent.tau())
	agent.hold(greatest / (1 - agent.gamma))
	copy(agent.planned, agent.v)
}

// refresh backs up one pair, and returns the greatest Q of its state.
func (agent *AnytimeCVI) refresh(state, pair int) float64 {
	agent.collect(pair)
	before := slices.Max(agent.ofState(agent.q, state))
	agent.gaps = agent.appendGaps(agent.gaps[:0], pair, agent.v, agent.top)
	agent.q[pair] = agent.hopefulQ(pair, agent.gaps, agent.top, !agent.params.Explicit)
	after := slices.Max(agent.ofState(agent.q, state))
	agent.greedy[state] = agent.bestAction(agent.q, state)
	agent.v[state] = min(agent.v[state], max(after, agent.v[state]-(before-after)))
	return after
}

// GainBound returns a number that is at least the optimal gain, at all times with
// probability 1-δ. A call costs up to 50 sweeps, and changes nothing that the agent
// does later.
func (agent *AnytimeCVI) GainBound() float64 {
	agent.collectAll()
	sweep := func(q, v []float64) { agent.hopefulSweep(q, v, false) }
	_, greatest := agent.iterate(slices.Clone(agent.q), slices.Clone(agent.v), sweep, agent.span(), anytimePlanSweeps, math.Inf(1))
	return (1 - agent.gamma) * agent.inUnits(greatest/(1-agent.gamma))
}

// hopefulSweep gathers the gaps of several pairs before it solves for any, so that
// their reads from memory overlap.
func (agent *AnytimeCVI) hopefulSweep(q, v []float64, tempered bool) {
	const batch = 32
	for first := 0; first < len(q); first += batch {
		var bounds [batch + 1]int
		n, gaps := min(batch, len(q)-first), agent.gaps[:0]
		for i := range n {
			gaps = agent.appendGaps(gaps, first+i, v, 0)
			bounds[i+1] = len(gaps)
		}
		for i := range n {
			q[first+i] = agent.hopefulQ(first+i, gaps[bounds[i]:bounds[i+1]], 0, tempered)
		}
		agent.gaps = gaps
	}
}

// appendGaps lists how far a pair's outcomes fall short of the best reward and the
// value top, which is at least every v.
func (agent *AnytimeCVI) appendGaps(gaps []weightedGap, pair int, v []float64, top float64) []weightedGap {
	p := &agent.pairs[pair]
	perVisit := 1 / float64(p.visits())
	for _, o := range p.outcomes {
		gap := agent.gamma * (top - v[o.next()])
		if o.count > o.upper {
			gaps = append(gaps, weightedGap{(o.count - o.upper) * perVisit, gap + (agent.unknown - o.level()/rewardLevels)})
		}
		if o.upper > 0 {
			gaps = append(gaps, weightedGap{o.upper * perVisit, gap + (agent.unknown - (o.level()+1)/rewardLevels)})
		}
	}
	return gaps
}

// hopefulQ backs up one pair, given its gaps below top, which it overwrites.
func (agent *AnytimeCVI) hopefulQ(pair int, gaps []weightedGap, top float64, tempered bool) float64 {
	hope := agent.rewards[pair] + agent.unknown + agent.gamma*top
	if len(gaps) == 0 {
		return hope
	}
	visits := float64(agent.pairs[pair].visits())
	radius := agent.params.BonusScale * (agent.surprise + math.Log(visits)/2) / visits
	if tempered {
		radius *= min(1, math.Log1p((float64(agent.steps)+100)/(visits*agent.dim))/anytimeTaperDivisor)
		hope -= limitLeastGap(gaps, agent.reach())
	}
	return hope - leastMeanGap(gaps, radius)
}

// limitLeastGap takes the same amount off every gap, so that the least is at most
// limit. It returns that amount.
func limitLeastGap(gaps []weightedGap, limit float64) float64 {
	least := math.Inf(1)
	for _, x := range gaps {
		least = min(least, x.gap)
	}
	excess := max(0, least-limit)
	for i := range gaps {
		gaps[i].gap -= excess
	}
	return excess
}

// meanSweep trusts the counts, and expects the worst of a pair never tried.
func (agent *AnytimeCVI) meanSweep(q, v []float64) {
	worst := agent.gamma * slices.Min(v)
	for pair := range q {
		p, sum := &agent.pairs[pair], 0.0
		if len(p.outcomes) == 0 {
			q[pair] = agent.rewards[pair] + worst
			continue
		}
		for _, o := range p.outcomes {
			sum += (o.count*o.level()+o.upper)/rewardLevels + o.count*agent.gamma*v[o.next()]
		}
		q[pair] = agent.rewards[pair] + sum/float64(p.visits())
	}
}
