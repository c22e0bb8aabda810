package invariants

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/rat"
	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

// These tests break a lemma's premise, to see its check fail. The checks that
// watch an agent are broken by the mutants in package fuzz.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func rats(xs ...int) (out []*big.Rat) {
	for _, x := range xs {
		out = append(out, rat.Int(x))
	}
	return out
}

func TestDeterministicChecksCanFail(t *testing.T) {
	one, class := rat.Int(1), valueClass{d: 2, L: 5, D: 3, B: 1, lambda: 1}
	scalar := func(lambda *big.Rat, x int) vectors { return vectors{d: 1, lambda: lambda, xs: [][]*big.Rat{rats(x)}} }
	river := newSolvedModel(must(models.RiverSwim(2)))
	for name, c := range map[string]struct {
		check func(*finding)
		want  string
	}{
		"1 (i), with too small a span": {func(f *finding) { checkLemma1(f, rat.Frac(1, 2), rats(0, 3), rat.Frac(3, 4), one) }, "sp(V*) = 3 is above 2·sp(v*) = 2"},
		"1 (ii), with a wrong gain":    {func(f *finding) { checkLemma1(f, rat.Frac(1, 2), rats(2, 2), rat.Int(0), one) }, "J*| = 1 is above (1-γ)·sp(v*) = 1/2"},
		"10, with N never rising":      {func(f *finding) { checkLemma10(f, []float64{1, 1, 1, 1, 1}, 1) }, "Σ 1/√N = 5 is above"},
		"12, with V above B":           {func(f *finding) { river.checkLemma12(f, rats(2, 2)) }, "‖w‖² = 16 is above B²d = 4"},
		"13, with a target above B":    {func(f *finding) { checkLemma13(f, scalar(one, 1), rats(3)) }, "‖w‖² = 9/4 is above B²dn/λ = 1"},
		"15, with too coarse a cover":  {func(f *finding) { class.checkCover(f, class.cover(4), 1, choose.Random(1)) }, "the distance from"},
		"15, with too fine a cover":    {func(f *finding) { class.checkCover(f, class.cover(1), 4, choose.Random(1)) }, "ln N"},
		"15, with a smaller class's":   {func(f *finding) { class.checkCover(f, valueClass{2, 1, 3, 1, 1}.cover(1), 1, choose.Random(1)) }, "is not in the cover"},
		"18, with a negative λ":        {func(f *finding) { checkLemma18(f, scalar(rat.Frac(-1, 2), 1)) }, "Σ φᵀΛ⁻¹φ = 2 is above d = 1"},
		"19, with a long feature":      {func(f *finding) { checkLemma19(f, scalar(one, 2)) }, "= 4 is above 2·ln det Λ"},
		"20, with A not above B": {func(f *finding) {
			checkLemma20(f, rat.Matrix{rats(2, 0), rats(0, 1)}, rat.Matrix{rats(1, 0), rats(0, 2)}, rats(1, 0))
		}, "xᵀAx = 2 is above xᵀBx·det A/det B = 1"},
	} {
		var found findings
		c.check(found.on(name))
		if w := found[0].witness; w == nil || !strings.Contains(w.Detail, c.want) {
			t.Errorf("Lemma %s: got %v, want %q", name, w, c.want)
		}
	}
}

// rigged is a walk whose coin always falls the same way.
func rigged(steps int) walk {
	return func(yield func(int, Move) bool) {
		for range steps {
			if !yield(0, Move{Action: 1, Next: 0}) {
				return
			}
		}
	}
}

func TestChecksByChanceCanFail(t *testing.T) {
	const cases, steps = 20, 1500
	m, stats := newSolvedModel(must(models.RiverSwim(2))), statsByClaim{}
	data := must(m.newRegressionData(rigged(steps), steps, 1, 0))
	for i := range cases {
		var found findings
		if err := m.checkLemma3(found.on(lemma3.id), rigged(steps), steps); err != nil {
			t.Fatal(err)
		}
		m.checkLemma9(found.on(lemma9.id), rigged(steps), steps, []float64{0, 1})
		checkLemma6(found.on(lemma6.id), data)
		checkLemma14OnFiniteClass(found.on(lemma14.id), data)
		checkLemma16(found.on(lemma16.id), data)
		for d, id := range map[int]string{1: lemma8.id, 3: lemma11.id} {
			wild := randomProcess(choose.Random(uint64(i)), d)
			fair := wild.noise
			wild.steps, wild.noise = 400, func() float64 { return 4 * fair() } // σ = 4, not 1
			wild.check(found.on(id))
		}
		stats.add(found)
	}
	results := stats.results(claims, false)
	for _, r := range results {
		if r.Verdict != Violated {
			t.Errorf("%s %s on rigged data: %s", r.ID, r.Verdict, r.Note)
		}
	}
	if len(results) != 7 {
		t.Errorf("got %d claims, want 7", len(results))
	}
}

func TestFalseAlarmRate(t *testing.T) {
	for _, n := range []int{9, 20, 400, 10_000} {
		draws := &boundStats{byChance: true, ratios: make([]float64, n)}
		binomial, stats, least := distuv.Binomial{N: float64(n), P: delta}, claimStats{cases: n, informative: n, bounds: []*boundStats{draws}}, 0
		for ; stats.result(&claim{}, false).Verdict != Violated && least < n; least++ {
			draws.ratios[least] = 2
		}
		if stats.result(&claim{}, false).Verdict != Violated {
			least++
		}
		tail := 0.0
		for k := least; k <= n; k++ {
			tail += binomial.Prob(float64(k))
		}
		if sharper := tail + binomial.Prob(float64(least-1)); tail > falseAlarm || sharper < falseAlarm*(1-1e-9) {
			t.Errorf("n = %d: a violation takes %d misses, whose chance is %g; with one fewer it is %g", n, least, tail, sharper)
		}
	}
}

func TestVacuousOptimismIsNoPass(t *testing.T) {
	vacuous := &claimStats{cases: enoughCases, informative: 3}
	if r := vacuous.result(&claim{}, true); r.Verdict != Violated {
		t.Errorf("with 3 informative cases of %d, it %s", enoughCases, r.Verdict)
	}
	// With reward 1 everywhere, V* is the cap, and no sound V can leave it.
	results := must(Check(context.Background(), Options{Model: must(oneAction()), Claims: []string{lemma4.id, lemma7.id}, Cases: 20}))
	for _, r := range results {
		if r.Verdict != Skipped || !strings.Contains(r.Note, "no case could have failed") {
			t.Errorf("%s %s: %s", r.ID, r.Verdict, r.Note)
		}
	}
}

func TestAnErratumNeedsItsWitness(t *testing.T) {
	repaired := func(s Setup) (spec.Agent, error) {
		s.Algorithm = UCBCVI
		return Reference(s)
	}
	if r := must(Check(context.Background(), Options{Twin: repaired, Claims: []string{"lemma-4-printed"}}))[0]; r.Verdict != Violated {
		t.Errorf("a twin that is optimistic leaves the erratum %s", r.Verdict)
	}
}

func TestEachTermOfTheRegretCanFail(t *testing.T) {
	m := newSolvedModel(must(models.RiverSwim(2)))
	c := Case{Algorithm: UCBCVI, Params: spec.Params{T: 4, Gamma: 0.5}}
	trial := must(m.newTrial(c, nil))
	tr := trial.record("the reference", Reference, m.pathOf(c))
	r := tr.completed()
	for want, s := range map[string]regretSplit{
		"(a) + (b) + (c)":  {whole: 1},
		"sum of its terms": {regret: 1},
		"the opening":      {regretTerms: regretTerms{opening: 1}},
		"(a) = 9":          {regretTerms: regretTerms{a: 9}, whole: 9},
		"(b) = 1":          {regretTerms: regretTerms{b: 1}, whole: 1},
		"(d) = 1":          {regretTerms: regretTerms{d: 1}},
		"the regret = NaN": {regret: math.NaN()},
	} {
		var found findings
		r.checkSplit(found.on(want), s, regretTerms{}, must(m.average()))
		if w := found[0].witness; w == nil || !strings.Contains(w.Detail, want) {
			t.Errorf("%+v: got %v, want %q", s, w, want)
		}
	}
	var f finding
	r.recordMartingale(&f, "(c)", 1, 0)
	if len(f.ratios) != 1 || f.ratios[0].ratio <= 1 {
		t.Errorf("a term (c) above its bound is counted as %+v", f.ratios)
	}
}

// The checker's own algebra, against gonum's.
func TestRidgeMatchesADirectSolve(t *testing.T) {
	r, gram, random := newRidge(3, 0.5), mat.NewSymDense(3, []float64{0.5, 0, 0, 0, 0.5, 0, 0, 0, 0.5}), choose.Random(1)
	for range 50 {
		phi := mat.NewVecDense(3, inBall(random, 3, 1))
		r.grow(phi)
		gram.SymRankOne(gram, 1, phi)
	}
	var product mat.Dense
	product.Mul(gram, r.inverse)
	// Fifty updates of a matrix whose condition number is about 2.
	if !mat.EqualApprox(&product, mat.NewDiagDense(3, []float64{1, 1, 1}), 1e-13) || math.Abs(r.logDet-math.Log(8*mat.Det(gram))) > 1e-13 {
		t.Errorf("Λ·Λ⁻¹ = %v, ln det = %v", product, r.logDet)
	}
}

// The printed variant falls below Q* on the erratum's witness, where the repaired one
// does not, although the event holds in every backup.
func TestLemma17sRepairMendsItsWitness(t *testing.T) {
	m := newSolvedModel(must(opposedActions()))
	c := must(m.theoremCase(LSCVIMinOracle, spec.Paper(1, delta), 3))
	trial := must(m.newTrial(c, nil))
	tr := trial.record("the reference", Reference, m.pathOf(c))
	var found findings
	checkAlwaysOptimistic(found.on("printed"), tr.completed())
	checkLemma17Repaired(found.on("repaired"), tr.completed())
	if found[0].witness == nil || found[1].witness != nil || found[1].margin != 0 {
		t.Errorf("printed: %v; repaired: %v, with margin %v", found[0].witness, found[1].witness, found[1].margin)
	}
	trial.MinValue /= 2 // not min V*, which is the premise
	checkLemma17Repaired(found.on("wrong"), tr.completed())
	if found[2].witness == nil {
		t.Error("the repair is optimistic even when it clips too low")
	}
}

func TestLongRunsCatchAnAgentThatDoesNotLearn(t *testing.T) {
	worst := func(s Setup) (spec.Agent, error) {
		policy := make([]int, s.Problem.Size().States)
		for state := range policy {
			policy[state] = slices.MinFunc(s.Problem.Available(state), func(a, b int) int {
				return cmp.Compare(s.Problem.Reward(state, a), s.Problem.Reward(state, b))
			})
		}
		return sim.NewPolicy(policy), nil
	}
	for _, theorem := range []*claim{&theorem2, &theorem5} {
		g, stats := theorem.cases[1], statsByClaim{}
		for i := range defaultCases / g.rarity {
			stats.add(must(g.tryOnce(&trial{dice: g.dice(1, i), optimized: worst})))
		}
		if r := stats.results(claims, false)[0]; r.Verdict != Violated {
			t.Errorf("%s %s, with regrets of %v times the bound", r.ID, r.Verdict, stats.of(r.ID).bounds[0].ratios)
		}
	}
}

func TestTheVisitedVariantsClaimsCanFail(t *testing.T) {
	c := Case{Model: must(models.RiverSwim(2)), Algorithm: LSCVIVisited, Params: spec.Params{T: 20, Gamma: 0.5, H: 2, Beta: 2, Lambda: 1}}
	for _, broken := range []struct {
		id, want string
		change   func(*Snapshot)
	}{
		{visitedOptimism.id, "V* = ", func(s *Snapshot) { s.V[1] -= 2 }},
		{visitedDeficitRange.id, "γ·m = ", func(s *Snapshot) { s.Q[1][0], s.Q[1][1] = 0, 0 }},
		{visitedDeficitRange.id, "Ṽ - γ·m = ", func(s *Snapshot) { s.Q[1][0] += 5 }},
		{visitedDeficitMean.id, "that of a visited state", func(s *Snapshot) { s.V[0] += 0.01 }},
	} {
		twin := inspected(func(_ Setup, s *Snapshot) error { broken.change(s); return nil })
		if r := byID(must(CheckCase(c, twin)))[broken.id]; r.Witness == nil || !strings.Contains(r.Witness.Detail, broken.want) {
			t.Errorf("%s %s (%s), with %v; want %q", r.ID, r.Verdict, r.Note, r.Witness, broken.want)
		}
	}
	staysAtCap := func(s Setup) (spec.Agent, error) {
		s.Params.Beta = 1000
		return Reference(s)
	}
	c.Params.T, c.Params.Beta = 200, 1
	if r := byID(must(CheckCase(c, staysAtCap)))[visitedRegret.id]; r.Verdict != Violated {
		t.Errorf("%s %s of an agent that stays at the cap: %s", r.ID, r.Verdict, r.Note)
	}
}
