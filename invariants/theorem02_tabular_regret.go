package invariants

import "math"

// Theorem 2, for the repaired Algorithm 1 and with explicit constants. Premises:
// Assumption 1, H ≥ sp(V*), greedy actions, and the event of Lemma 3.
var theorem2 = claim{
	id:         "theorem-2",
	statement:  "the repaired Algorithm 1 has regret of order √T, term by term",
	group:      NeedsRepair,
	differs:    "line 8 is repaired; explicit constants; 1 + sp(v*) for sp(v*)",
	proof:      "theorem_2",
	algorithms: []Algorithm{UCBCVI},
	onRun:      checkTheorem2,
	cases: []*generator{
		coinTosses(UCBCVI, (*run).tabularMartingale),
		longRuns(UCBCVI, theorem2Bounds, 1<<18),
	},
	informative: "had a backup to check",
}

// As printed, Algorithm 1 never tries the better of two actions.
var theorem2Printed = claim{
	id:        "theorem-2-printed",
	statement: "Theorem 2 as printed (witness: a regret of T/2)",
	group:     NeedsRepair,
	proof:     "theorem_2_printed_false",
	refute:    refutedByRun(twoActions, UCBCVIPrinted, 100, checkRegretIsZero),
}

func theorem2Bounds(s regretSetting) regretTerms {
	return regretTerms{
		opening: 1,
		a:       s.discountingBound(),
		b:       s.Gamma * float64(2*s.States) * s.Cap(),
		c:       s.martingaleBound(s.H),
		d:       4 * s.Beta * math.Sqrt(float64(len(s.pairs))*s.steps),
	}
}

// tabularMartingale returns term (c).
func (r *run) tabularMartingale() (c float64) {
	for i, steps := 1, r.steps(); i < len(steps); i++ {
		c += r.Params.Gamma * (r.expect(steps[i].pair(), steps[i-1].v) - steps[i-1].v[steps[i].Next])
	}
	return c
}

// checkTheorem2 follows the proof, step by step.
func checkTheorem2(f *finding, r *run) {
	if !r.requires(f, r.showsQ || r.showsV, "Q or V") {
		return
	}
	steps, gamma := r.steps(), r.Params.Gamma
	s := regretSplit{regretTerms: regretTerms{c: r.tabularMartingale()}}
	r.recordMartingale(f, "(c)", s.c, r.Params.H)
	average := r.regretPremise(f)
	if average == nil {
		return
	}

	gain := average.Gains[0]
	for i, now := range steps {
		reward := r.problem.Reward(now.state, now.Action)
		s.regret += gain - reward
		if i == 0 {
			s.opening++
			continue
		}
		value, before := now.v[now.state], steps[i-1].v
		future, bonus := gamma*r.expect(now.pair(), before), 2*r.Params.Beta*r.widths[i]
		f.bounded(i+1, "V-r-γPV", value-reward-future, "2β/√N", bonus, r.tolerance())
		s.whole += gain - value + future
		s.a += gain - (1-gamma)*value
		s.b += gamma * (before[now.Next] - value)
		s.d += bonus
	}
	r.checkSplit(f, s, theorem2Bounds(r.regretSetting(average.Span)), average)
}
