package invariants

import "github.com/spanclip/spanclip/spec"

// Lemma 17. The variant that clips at min V* has Q_u ≥ Q* and V_u ≥ V*. Premises:
// those of Lemma 7, and one more. The estimate in the backup at T must be no lower
// than it would need to be if V_{T+1} were clipped too.
var lemma17 = claim{
	id:         "lemma-17",
	statement:  "clipping at min V* is optimistic, given one more premise",
	group:      SmallCorrection,
	differs:    "the first backup's estimate must be high enough; for any β, for as long as the event of Lemma 6 holds",
	proof:      "lemma_17",
	proofLimit: "for the explicit β only",
	algorithms: []Algorithm{LSCVIMinOracle},
	onRun:      checkOptimism,
}

// The repair clips V_{T+1} to min V* + H like every other V, and then Lemma 7's
// premises are enough. No twin has it, so the check makes each plan again itself,
// from the data of the run.
var lemma17Repaired = claim{
	id:         "lemma-17-repaired",
	statement:  "clipping at min V* is optimistic, if the first V is clipped too",
	group:      SmallCorrection,
	differs:    "V at T + 1 is clipped too; for any β, for as long as the event of Lemma 6 holds",
	proof:      "lemma_17_repaired",
	algorithms: []Algorithm{LSCVIMinOracle},
	onRun:      checkLemma17Repaired,
}

// Without that premise or repair the first target is far above H, and a regression
// that weighs it negatively falls below Q*.
var lemma17Printed = claim{
	id:        "lemma-17-printed",
	statement: "Lemma 17 as printed (witness: the first backup is below Q*)",
	group:     SmallCorrection,
	proof:     "lemma_17_printed_false",
	refute:    refutedByRun(opposedActions, LSCVIMinOracle, 3, checkAlwaysOptimistic),
}

func checkLemma17Repaired(f *finding, r *run) {
	if r.follows {
		return // the other agent had the same data
	}
	var chains [][]backup
	atCap := r.tableOf(func(_, _ int) float64 { return r.Params.Cap() })
	for k := 1; k < len(r.plans); k++ {
		var chain []backup
		e, later := r.history.estimates[k], values{v: r.linearV(atCap, nil)}
		for u := r.Params.T; u >= r.plans[k].from; u-- {
			q := r.linearQ(e, later.v, r.MinValue)
			b := backup{at: place{"the repaired variant", r.plans[k].from, u}, from: later, to: values{q: q, v: r.linearV(q, nil)}}
			b.event = r.measureEvent(e, later.v, later.v, r.MinValue, r.Params.Beta)
			chain, later = append(chain, b), b.to
		}
		chains = append(chains, chain)
	}
	r.checkOptimismOf(f, chains)
}

// opposedActions has one state, and two actions that differ only in their features,
// whose inner product is negative. Its measures are not negative.
func opposedActions() (*spec.MDP, error) {
	return spec.NewLinear(spec.Linear{
		Features: [][][]spec.Number{{spec.Floats(0.6, 0.8, 0), spec.Floats(0.6, -0.8, 0)}},
		Mu:       [][]spec.Number{{spec.Frac(5, 3)}, spec.Floats(0), spec.Floats(0)},
		Theta:    []spec.Number{spec.Frac(5, 6), {}, {}},
	}, spec.Labels{})
}
