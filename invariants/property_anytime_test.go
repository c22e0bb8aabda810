package invariants

import (
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

// altered builds a learner with other parameters than it is asked to.
func (build anytimeConstructor) altered(alter func(*spec.AnytimeParams)) anytimeConstructor {
	return func(problem *spec.Problem, params spec.AnytimeParams) (spec.Anytime, error) {
		alter(&params)
		return build(problem, params)
	}
}

// anytimeVerdict returns the verdict on a claim after a check of forty runs.
func anytimeVerdict(t *testing.T, c *claim, run anytimeRun, check func(anytimeRun, *finding) error) Result {
	t.Helper()
	stats := statsByClaim{}
	for run.seed = range uint64(40) {
		var found findings
		run.unknown = run.seed%2 == 1
		if err := check(run, found.on(c.id)); err != nil {
			t.Fatal(err)
		}
		stats.add(found)
	}
	return stats.results([]*claim{c}, false)[0]
}

func TestAnytimeOptimismCanFail(t *testing.T) {
	run := anytimeRun{solvedModel: newSolvedModel(must(models.Parse("garnet:states=3,actions=2,branching=3"))), steps: 300, bonusScale: 1}
	for name, c := range map[string]struct {
		alter func(*spec.AnytimeParams)
		want  Verdict
	}{
		"as it is":         {func(*spec.AnytimeParams) {}, Holds},
		"with no bonus":    {func(p *spec.AnytimeParams) { p.BonusScale = 1e-6 }, Violated},
		"clipped too much": {func(p *spec.AnytimeParams) { p.H = 1e-3 }, Violated},
	} {
		tabular := anytimeVerdict(t, &anytimeCVIOptimism, run, func(r anytimeRun, f *finding) error {
			return r.checkCVIOptimism(f, anytimeConstructor(anytimeCVI).altered(c.alter))
		})
		linear := anytimeVerdict(t, &anytimeLSCVIOptimism, run, func(r anytimeRun, f *finding) error {
			return r.checkLSCVIOptimism(f, anytimeConstructor(anytimeLSCVI).altered(c.alter))
		})
		if tabular.Verdict != c.want || linear.Verdict != c.want {
			t.Errorf("%s, anytime-cvi's claim %s and anytime-lscvi's %s; want %s", name, tabular.Verdict, linear.Verdict, c.want)
		}
	}
}

// In RiverSwim, action 1 of state 0 reaches state 1 with probability 0.6.
func TestRiggedCountsMislead(t *testing.T) {
	run := anytimeRun{solvedModel: newSolvedModel(must(models.RiverSwim(2))), bonusScale: 1}
	truth := must(run.average())
	fair, unlucky := []float64{40, 0, 60, 0}, []float64{70, 0, 30, 0}
	// 100·kl(0.3, 0.6) = 18.379, and x = ln(2/0.1) + ln(2·√100) = 5.9915.
	if none, much := run.misleading(truth, pair{0, 1}, fair), run.misleading(truth, pair{0, 1}, unlucky); none > 1e-9 || much < 3.067 || much > 3.068 {
		t.Errorf("the evidence is %v of x for fair counts, and %v for unlucky ones", none, much)
	}
}

func TestAnytimeTwinsCanDisagree(t *testing.T) {
	run := anytimeRun{solvedModel: newSolvedModel(must(models.RiverSwim(2))), steps: 40, bonusScale: 1}
	for name, build := range map[Algorithm]anytimeConstructor{"anytime-cvi": anytimeCVI, "anytime-lscvi": anytimeLSCVI} {
		faulty := func(s Setup) (spec.Agent, error) { return build(s.Problem, spec.AnytimeParams{BonusScale: 1 + 1e-5}) }
		var found findings
		if err := run.checkTwins(found.on(anytimeTwinsAgree.id), name, faulty, build); err != nil {
			t.Fatal(err)
		}
		if w := found[0].witness; w == nil || !strings.Contains(w.Detail, "but the reference's is") {
			t.Errorf("%s with another bonus gives %v", name, w)
		}
	}
}

// planGain gives the gain of the tempered plan as its bound.
type planGain struct{ spec.Anytime }

func (a planGain) GainBound() float64 { return (1 - a.Gamma()) * max(a.V(0), a.V(1), a.V(2)) }

func TestTheTemperedPlanIsNoBoundOnTheGain(t *testing.T) {
	run := anytimeRun{solvedModel: newSolvedModel(must(models.Parse("garnet:states=3,actions=2,branching=3"))), steps: 300, bonusScale: 1, tempered: true}
	for want, build := range map[Verdict]anytimeConstructor{Holds: anytimeCVI, Violated: withFault[planGain]()} {
		got := anytimeVerdict(t, &anytimeCVIOptimism, run, func(r anytimeRun, f *finding) error { return r.checkCVIOptimism(f, build) })
		if got.Verdict != want {
			t.Errorf("the claim %s; want %s", got.Verdict, want)
		}
	}
}
