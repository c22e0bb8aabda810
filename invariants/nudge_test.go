package invariants

import (
	"math"
	"testing"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

// These tests move one value of the reference's run by a little. So they
// fail if a tolerance grows, or if a check passes over some place in a run.

// referenceRun records the reference on RiverSwim, where it takes random actions.
func referenceRun(algorithm Algorithm, params spec.Params) (*trial, *run) {
	m, c := newSolvedModel(must(models.RiverSwim(2))), Case{Algorithm: algorithm, Params: params, Stray: 1}
	trial := must(m.newTrial(c, nil))
	return trial, trial.record("the reference", Reference, m.pathOf(c))
}

// violates reports whether a claim fails while one entry has the given value.
func violates(c *claim, r *run, entry *float64, value float64) bool {
	old := *entry
	defer func() { *entry = old }()
	*entry = value
	var f finding
	c.onRun(&f, r)
	return f.witness != nil
}

func TestTwinsMayDifferByRoundingAlone(t *testing.T) {
	// Each tolerance is 2⁻⁴⁰ · conditioning · 1/(1-γ) · min(T, 1/(1-γ)).
	for name, c := range map[string]struct {
		algorithm Algorithm
		params    spec.Params
		tolerance float64
	}{
		"a long run":         {UCBCVI, spec.Params{T: 64, Gamma: 0.75, H: 1}, 0x1p-40 * 4 * 4},
		"a short run":        {UCBCVI, spec.Params{T: 4, Gamma: 63.0 / 64, H: 1}, 0x1p-40 * 64 * 4},
		"a regression":       {LSCVI, spec.Params{T: 32, Gamma: 0.75, H: 1, Lambda: 1}, 0x1p-40 * (1 + 1.0/32) * 4 * 4},
		"a small λ":          {LSCVI, spec.Params{T: 32, Gamma: 0.75, H: 1, Lambda: 1.0 / 128}, 0x1p-40 * (1 + 4) * 4 * 4},
		"a short regression": {LSCVI, spec.Params{T: 4, Gamma: 63.0 / 64, H: 1, Lambda: 1}, 0x1p-40 * (1 + 1.0/256) * 64 * 4},
	} {
		trial, want := referenceRun(c.algorithm, c.params)
		for _, share := range []float64{-1.1, -0.9, 0.9, 1.1} {
			_, got := referenceRun(c.algorithm, c.params)
			got.records[1].q[0][0] += share * c.tolerance
			trial.found = nil
			comparison := trial.newComparison(want)
			comparison.compareRuns(got)
			if (comparison.witness != nil) != (math.Abs(share) > 1) {
				t.Errorf("%s: a Q that is off by %v of the tolerance gives %v", name, share, comparison.witness)
			}
		}
	}
}

// nudge is 7 times the rounding that the runs below are allowed.
const nudge = 0x1p-35

func nudgedRun(t *testing.T, algorithm Algorithm) *run {
	trial, tr := referenceRun(algorithm, spec.Params{T: 16, Gamma: 0.75, H: 1, Beta: 0.25, Lambda: 1})
	r := tr.completed()
	if trial.isLinear() && len(r.plans) < 4 {
		t.Fatalf("%s makes only %d plans", algorithm, len(r.plans))
	}
	return r
}

func TestAnyOneRiseIsNoticed(t *testing.T) {
	check := func(r *run, step int, entry *float64, before float64) {
		t.Helper()
		if !violates(&monotone, r, entry, before+nudge) {
			t.Errorf("%s: a rise at step %d passes", r.Algorithm, step)
		}
	}
	r := nudgedRun(t, UCBCVI)
	for i, now := range r.records[1:] {
		for _, p := range r.pairs {
			check(r, i+2, &now.q[p.s][p.a], r.records[i].q[p.s][p.a])
			check(r, i+2, &now.v[p.s], r.records[i].v[p.s])
		}
	}
	for _, algorithm := range []Algorithm{LSCVI, LSCVIVisited} {
		r := nudgedRun(t, algorithm)
		for k, later := range r.plans[1:] {
			for i := 0; i < len(r.pairs) && later.from <= r.Params.T; i++ {
				p := r.pairs[i]
				check(r, later.from, &later.at(r.Params.T).q[p.s][p.a], r.plans[k].at(r.Params.T).q[p.s][p.a])
			}
		}
	}
}

func TestAnyOneWrongBackupIsNoticed(t *testing.T) {
	for _, algorithm := range Algorithms() {
		r := nudgedRun(t, algorithm)
		var shown []values
		for _, now := range r.records {
			shown = append(shown, now.plan...)
			if !r.isLinear() {
				shown = append(shown, now.values)
			}
		}
		for i, at := range shown {
			p := r.pairs[i%len(r.pairs)]
			for name, entry := range map[string]*float64{"Q": &at.q[p.s][p.a], "V": &at.v[p.s]} {
				if violates(&recursion, r, entry, *entry) || !violates(&recursion, r, entry, *entry-nudge) {
					t.Errorf("%s: the check cannot tell a wrong %s at %v, in table %d of %d", algorithm, name, p, i+1, len(shown))
				}
			}
		}
	}
}
