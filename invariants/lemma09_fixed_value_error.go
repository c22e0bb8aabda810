package invariants

import (
	"math"
	"slices"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/spec"
)

// Lemma 9, for the repaired estimate. For one V with least value m, with
// probability 1 - δ, at every step:
//
//	|m + P̂(V - m) - PV| ≤ sp(V)·(1 + √(ln(2SAT/δ)/2))/√N
var lemma9 = claim{
	id:        "lemma-9",
	statement: "for one fixed V, the repaired estimate errs by order 1/√N",
	group:     NeedsRepair,
	differs:   "m + P̂(V - m) for P̂V, with m = min V; sp(V) for sp(v*); explicit constants",
	proof:     "lemma_9",
	cases: []*generator{{name: "lemma-9", seconds: countingSeconds, try: func(f *finding, t *trial) error {
		steps, seed := choose.Between(t.dice, 1, 400), choose.Seed(t.dice)
		v := t.vectorOf(func(int) float64 { return choose.OneOf(t.dice, 0, 1, 0.5) })
		t.checkLemma9(f, t.randomWalk(seed, steps), steps, v)
		return nil
	}}},
}

// The printed lemma has the fault of Lemma 3, and sp(v*) in place of sp(V).
var lemma9Printed = claim{
	id:        "lemma-9-printed",
	statement: "Lemma 9 as printed (witness: that of Lemma 3)",
	group:     NeedsRepair,
	proof:     "lemma_9_printed_false",
	refute:    refutedByRun(oneAction, UCBCVIPrinted, 4, checkPrintedModelError),
}

func lemma9Beta(size spec.Size, steps int, span float64) float64 {
	return span * (1 + math.Sqrt(math.Log(2*float64(size.States*size.Actions*steps)/delta)/2))
}

func (m *solvedModel) checkLemma9(f *finding, path walk, steps int, v []float64) {
	beta := lemma9Beta(m.Size, steps, span(v))
	counter, worst := m.newCounter(), 0.0
	for s, move := range path {
		counter.add(s, move)
		sa := pair{s, move.Action}
		err := counter.expect(sa, v, slices.Min(v)) - m.expect(sa, v)
		worst = max(worst, ratio(math.Abs(err)-sumRounding, beta*counter.width[s][move.Action]))
	}
	f.byChance("the error ≤ its bound", worst)
}
