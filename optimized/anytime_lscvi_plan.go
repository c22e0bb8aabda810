package optimized

import (
	"math"
	"slices"
)

// This file has anytime-lscvi's plans and backups. reference/anytime_lscvi.go
// explains the rules.

// plan begins an episode.
func (agent *AnytimeLSCVI) plan() {
	agent.beginEpisode()
	agent.hold(agent.solve(agent.q, agent.v, agent.bonus(), agent.span(), anytimePlanSweeps))
}

// solve is value iteration on v, followed by a descent if some value would still fall
// by more than τ. The values that it finds are top + v, and q is the backup of v.
func (agent *AnytimeLSCVI) solve(q, v []float64, bonus bonusTerms, span float64, sweeps int) (top float64) {
	sweep := func(q, v []float64) { agent.sweep(q, v, bonus) }
	gamma, tau := agent.gamma, agent.dim*(1-agent.gamma)/4

	least, greatest := agent.iterate(q, v, sweep, span, sweeps, math.Inf(1))
	top = greatest / (1 - gamma)
	for (1-gamma)*top-least > tau {
		for s, value := range agent.swept {
			v[s] = min(v[s], value-(1-gamma)*top)
		}
		top += slices.Max(v)
		least, _ = agent.sweepOnce(q, v, sweep, span)
	}
	return top
}

// GainBound returns (1-γ)·max V as of the current plan. With the explicit bonus that
// is at least the optimal gain, at all times with probability 1-δ.
func (agent *AnytimeLSCVI) GainBound() float64 { return (1 - agent.gamma) * agent.inUnits(agent.top) }

// bonusTerms give the bonus of a pair, for a target whose range is expected to have
// one width and hoped to have another:
//
//	(perRoot·width + extra)·√leverage + perLeverage·hopedWidth·leverage
type bonusTerms struct{ perRoot, extra, perLeverage float64 }

func (agent *AnytimeLSCVI) bonus() bonusTerms {
	scale := agent.params.BonusScale
	if !agent.params.Explicit {
		return bonusTerms{perRoot: scale / 2, perLeverage: scale * math.Log1p(float64(agent.steps)) / 4}
	}
	ridge := math.Sqrt(agent.dim)
	surprise := (float64(len(agent.v))+agent.unknown)*math.Ln2 - math.Log(agent.params.Delta)
	return bonusTerms{perRoot: scale * (ridge + math.Sqrt(2*surprise+agent.logDet)) / 2, extra: scale * agent.unknown * ridge}
}

// targetRange returns the least value of the target, the greatest that is expected,
// and the greatest that is hoped for. The greatest v must be 0.
func (agent *AnytimeLSCVI) targetRange(v []float64) (low, high, hope float64) {
	least := slices.Min(v)
	if agent.params.Explicit {
		return agent.gamma * least, agent.unknown, agent.unknown
	}
	greatestRecent := least
	for s, visited := range agent.visited {
		if 2*visited >= agent.plannedAt && v[s] > greatestRecent {
			greatestRecent = v[s]
		}
	}
	high = agent.unknown + agent.gamma*greatestRecent
	return agent.gamma * least, high, min(agent.unknown, high+agent.reach())
}

// sweep is a sweepFunc, given the bonus.
func (agent *AnytimeLSCVI) sweep(q, v []float64, bonus bonusTerms) {
	low, high, hope := agent.targetRange(v)
	middle, perRoot, perLeverage := (low+high)/2, bonus.perRoot*(high-low)+bonus.extra, bonus.perLeverage*(hope-low)
	for s, value := range v {
		agent.targets[s] = agent.gamma*value - middle
	}
	agent.regression.weights(agent.weight, agent.targets)
	for j := range agent.weight {
		agent.weight[j] += agent.rewardWeight[j]
	}
	for s := range v {
		agent.features.scores(agent.ofState(q, s), s, agent.weight)
	}
	for pair, fitted := range q {
		leverage := agent.leverage[pair]
		q[pair] = agent.rewards[pair] + max(low, min(hope, middle+fitted+perRoot*math.Sqrt(leverage)+perLeverage*leverage))
	}
}
