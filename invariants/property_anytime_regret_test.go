package invariants

import (
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

// Each of these is anytime-cvi with one fault.
type (
	unsettled     struct{ spec.Anytime }
	notRaised     struct{ spec.Anytime }
	underpaid     struct{ spec.Anytime }
	firstAction   struct{ spec.Anytime }
	alwaysPlans   struct{ spec.Anytime }
	keepsDiscount struct{ spec.Anytime }
	farApart      struct{ spec.Anytime }
)

func (a unsettled) V(s int) float64      { return a.Anytime.V(s) + 0.1 }
func (a notRaised) V(s int) float64      { return a.Anytime.V(s) - 0.01 }
func (firstAction) Act(int) (int, error) { return 0, nil }
func (a alwaysPlans) Episode() int       { return 20 * a.Anytime.Episode() }
func (a farApart) V(s int) float64       { return a.Anytime.V(s) + 100*float64(s) }

func (a underpaid) ObserveReward(s, action, next int, reward float64) error {
	return a.Anytime.ObserveReward(s, action, next, 0.9*reward)
}

func (a keepsDiscount) ObserveReward(s, action, next int, reward float64) error {
	if a.Gamma() > 0.95 {
		return nil
	}
	return a.Anytime.ObserveReward(s, action, next, reward)
}

func withFault[A interface {
	~struct{ spec.Anytime }
	spec.Anytime
}]() anytimeConstructor {
	return func(problem *spec.Problem, params spec.AnytimeParams) (spec.Anytime, error) {
		agent, err := anytimeCVI(problem, params)
		return A{agent}, err
	}
}

func regretRun(model string, steps int) anytimeRun {
	return anytimeRun{solvedModel: newSolvedModel(must(models.Parse(model))), steps: steps, seed: 1, unknown: true, bonusScale: 1}
}

// brokenSteps returns the inequalities that a run breaks, certain or by chance.
func brokenSteps(t *testing.T, run anytimeRun, build anytimeConstructor) string {
	t.Helper()
	var found findings
	f := found.on(anytimeCVIRegret.id)
	if err := run.checkCVIRegret(f, build); err != nil {
		t.Fatal(err)
	}
	var broken []string
	if f.witness != nil {
		broken = append(broken, f.witness.Detail)
	}
	for _, r := range f.ratios {
		if r.ratio > 1 {
			broken = append(broken, r.inequality)
		}
	}
	return strings.Join(broken, "; ")
}

func TestEachStepOfTheAnytimeRegretCanFail(t *testing.T) {
	run := regretRun("garnet:states=3,actions=2,branching=3", 5000)
	if broken := brokenSteps(t, run, anytimeCVI); broken != "" {
		t.Errorf("the learner as it is breaks %s", broken)
	}
	for want, build := range map[string]anytimeConstructor{
		"a plan's residual ≤ τ":      withFault[unsettled](),
		"is above U(":                withFault[notRaised](),
		"sp(γU) ≤ 6D":                withFault[farApart](),
		"the fall of the chosen Q":   withFault[firstAction](),
		"Q less its sample's mean ≤": anytimeConstructor(anytimeCVI).altered(func(p *spec.AnytimeParams) { p.BonusScale = 3 }),
		"the number of plans ≤":      withFault[alwaysPlans](),
		"the step t ≤":               withFault[keepsDiscount](),
	} {
		if broken := brokenSteps(t, run, build); !strings.Contains(broken, want) {
			t.Errorf("a faulty learner breaks %q, and not %q", broken, want)
		}
	}
	run.tempered = true
	if broken := brokenSteps(t, run, withFault[underpaid]()); !strings.Contains(broken, "J* less the shortfall") {
		t.Errorf("a learner that is told too little of each reward breaks %q", broken)
	}
}

// In RiverSwim, the optimal action of state 0 reaches state 1 with probability 0.6.
func TestRiggedSamplesBreakTheStepsThatHoldByChance(t *testing.T) {
	run := regretRun("riverswim:2", 0)
	var found findings
	f := found.on(anytimeCVIRegret.id)
	truth, agent, err := run.start(f, anytimeCVI)
	if err != nil {
		t.Fatal(err)
	}
	optimal := pair{0, 1}
	after := func(stays, moves float64) *regretSteps {
		sample := &pairSample{counts: []float64{stays, 0, moves, 0}, visits: int(stays + moves)}
		c := &regretSteps{anytimeRun: run, f: f, truth: truth, agent: agent, planned: []float64{0, 50}, samples: map[pair]*pairSample{optimal: sample, {1, 1}: {}}}
		c.checkGain()
		c.checkNotTooHigh(optimal)
		return c
	}
	if fair := after(400, 600); fair.worstShortfall > 1e-9 || fair.worstExcess > 1e-9 {
		t.Errorf("fair counts give ratios of %v and %v", fair.worstShortfall, fair.worstExcess)
	}
	if unlucky, lucky := after(700, 300), after(100, 900); unlucky.worstShortfall <= 1 || lucky.worstExcess <= 1 {
		t.Errorf("rigged counts give ratios of only %v and %v", unlucky.worstShortfall, lucky.worstExcess)
	}
}
