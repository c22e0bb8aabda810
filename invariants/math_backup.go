package invariants

import (
	"math"
	"slices"
)

// This file has the backups of both algorithms, written a third time, apart from
// the twins.

// A backup is one step of value iteration that an agent has taken.
type backup struct {
	at       place
	from, to values
	estimate estimate
	// floor is the m of m + P̂(V - m).
	floor float64
	// visited has the states seen before the plan was made, in Algorithm 2.
	visited []int
	event   event
}

// An event says how one backup's estimates of PV fared against their bonuses. It
// is the event of Lemma 3 or 6, measured with the true P.
type event struct {
	// notTooLow is all that optimism needs. The theorems need both.
	notTooLow, notTooHigh bool
}

// measureEvent holds the estimate for v against the true expectation of target.
func (t *trial) measureEvent(e estimate, v, target []float64, floor, beta float64) event {
	held := event{true, true}
	if t.Params.Gamma == 0 {
		return held // the estimate is never used
	}
	for _, sa := range t.pairs {
		err := e.expect(sa, v, floor) - t.expect(sa, target)
		// An exact tie is common at β = 0. Its rounding stays well inside the
		// tolerance of what follows from the event.
		bonus := beta*e.width[sa.s][sa.a] + t.rounding(0)/16
		held = event{held.notTooLow && err >= -bonus, held.notTooHigh && err <= bonus}
	}
	return held
}

func (r *run) findTabularBackups() {
	counter, chain := r.newCounter(), make([]backup, len(r.steps()))
	for i, now := range r.steps() {
		r.widths = append(r.widths, counter.width[now.state][now.Action])
		counter.add(now.state, now.Move)
		b := backup{at: place{r.who, i + 2, i + 2}, from: now.values, to: r.records[i+1].values, estimate: counter.estimate}
		if r.Algorithm != UCBCVIPrinted {
			b.floor = slices.Min(now.v)
		}
		// Algorithm 1 does not discount its bonus, so the estimate may be off by β/γ.
		b.event = r.measureEvent(b.estimate, now.v, now.v, b.floor, r.Params.Beta/r.Params.Gamma)
		chain[i] = b
	}
	r.chains = [][]backup{chain}
}

// tabularBackup returns the Q that line 8 of Algorithm 1 gives, and the V that
// lines 9 and 10 give from the agent's own Q.
func (t *trial) tabularBackup(b backup) values {
	q := t.tableOf(func(s, a int) float64 {
		return min(t.problem.Reward(s, a)+t.Params.Gamma*b.estimate.expect(pair{s, a}, b.from.v, b.floor)+t.Params.Beta*b.estimate.width[s][a], b.from.q[s][a])
	})
	unclipped := t.vectorOf(func(s int) float64 { return min(slices.Max(b.to.q[s]), b.from.v[s]) })
	ceiling := slices.Min(unclipped) + t.Params.H
	return values{q: q, v: t.vectorOf(func(s int) float64 { return min(unclipped[s], ceiling) })}
}

func (r *run) findLinearBackups() {
	r.history = r.historyOf(r, r.Params.Lambda)
	for i, now := range r.steps() {
		r.widths = append(r.widths, r.history.estimates[r.planOf[i]].width[now.state][now.Action])
	}
	for k := 1; k < len(r.plans); k++ {
		var chain []backup
		for u, plan := r.Params.T, r.plans[k]; u >= plan.from; u-- {
			b := backup{at: place{r.who, plan.from, u}, from: plan.at(u + 1), to: plan.at(u), estimate: r.history.estimates[k], visited: r.history.visited[k]}
			b.floor = r.linearFloor(b.from.q, b.visited)
			// The clip changes nothing here, but at step T+1 of Lemma 17's variant.
			clipped := r.vectorOf(func(s int) float64 { return min(b.from.v[s], b.floor+r.Params.H) })
			b.event = r.measureEvent(b.estimate, b.from.v, clipped, b.floor, r.Params.Beta)
			chain = append(chain, b)
		}
		r.chains = append(r.chains, chain)
	}
}

// linearFloor returns the m from which a variant of Algorithm 2 clips.
func (t *trial) linearFloor(q [][]float64, visited []int) float64 {
	if t.Algorithm == LSCVIMinOracle {
		return t.MinValue
	}
	least := math.Inf(1)
	for s, row := range q {
		if t.Algorithm != LSCVIVisited || slices.Contains(visited, s) {
			least = min(least, slices.Max(row))
		}
	}
	return least
}

// linearQ is lines 9 and 10 of Algorithm 2.
func (t *trial) linearQ(e estimate, later []float64, floor float64) [][]float64 {
	return t.tableOf(func(s, a int) float64 {
		return min(t.problem.Reward(s, a)+t.Params.Gamma*(e.expect(pair{s, a}, later, floor)+t.Params.Beta*e.width[s][a]), t.Params.Cap())
	})
}

// linearV is lines 11 and 12.
func (t *trial) linearV(q [][]float64, visited []int) []float64 {
	floor := t.linearFloor(q, visited)
	return t.vectorOf(func(s int) float64 {
		v := min(slices.Max(q[s]), floor+t.Params.H)
		if t.Algorithm == LSCVIVisited {
			return max(v, floor)
		}
		return v
	})
}
