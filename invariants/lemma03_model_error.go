package invariants

import (
	"math"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/spec"
)

// Lemma 3, for the repaired estimate and the explicit β. With probability 1 - δ,
// for every V of span H with least value m, and at every step:
//
//	|m + P̂(V - m) - PV| ≤ β/√N
var lemma3 = claim{
	id:        "lemma-3",
	statement: "the bonus covers the repaired estimate's error, for every V",
	group:     NeedsRepair,
	differs:   "m + P̂(V - m) for P̂V, with m = min V; explicit constants",
	proof:     "lemma_3",
	cases: []*generator{{name: "lemma-3", seconds: countingSeconds, try: func(f *finding, t *trial) error {
		steps := choose.Between(t.dice, 1, 400)
		return t.checkLemma3(f, t.randomWalk(choose.Seed(t.dice), steps), steps)
	}}},
}

// As printed, a row of P̂ sums to 1 - 1/N, so even a constant V has an error.
var lemma3Printed = claim{
	id:        "lemma-3-printed",
	statement: "Lemma 3 as printed (witness: a row of P̂ sums to 1/2)",
	group:     NeedsRepair,
	proof:     "lemma_3_printed_false",
	refute:    refutedByRun(oneAction, UCBCVIPrinted, 4, checkPrintedModelError),
}

func (m *solvedModel) checkLemma3(f *finding, path walk, steps int) error {
	explicit, err := spec.Explicit(delta).Params(spec.TabularSetting, m.Size, steps, 1)
	if err != nil {
		return err
	}
	counter, worst := m.newCounter(), 0.0
	for s, move := range path {
		counter.add(s, move)
		// The worst V is 1 where P̂ is too low and 0 elsewhere. P̂ lacks mass, so
		// its shortfalls outweigh its excesses.
		shortfall := 0.0
		for next, p := range counter.phat[s][move.Action] {
			shortfall += max(m.transitions()[s][move.Action][next]-p, 0)
		}
		worst = max(worst, ratio(shortfall, explicit.Beta*counter.width[s][move.Action]))
	}
	f.byChance("the error ≤ β/√N", worst)
	return nil
}

// checkPrintedModelError checks the printed Lemmas 3 and 9 for V_1, which is a
// fixed function. Both bound the error by a multiple of sp(v*).
func checkPrintedModelError(f *finding, r *run) {
	b, sa := r.chains[0][0], r.records[0].pair()
	err := b.estimate.expect(sa, b.from.v, 0) - r.expect(sa, b.from.v)
	f.atMost(1, math.Abs(err), r.Params.H, r.rounding(0), named("|(P̂ - P)V_1|", "any multiple of sp(v*)"))
}
