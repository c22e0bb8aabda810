package invariants

import (
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// regretTerms are the terms into which the proofs of both theorems cut the regret,
// or the bounds on those terms:
//
//	regret ≤ opening + a + b + c + d
//
// Each includes the factor that stands before it in the paper. opening counts the
// steps taken before any backup, which each cost at most 1.
type regretTerms struct{ opening, a, b, c, d float64 }

func (x regretTerms) sum() float64 { return x.opening + x.a + x.b + x.c + x.d }

// A regretSplit is the regret of one run, with its terms.
type regretSplit struct {
	regretTerms
	regret float64
	// whole is Σ (J* - value + γ·PV), which a, b and c are to add up to.
	whole float64
}

// A regretSetting is what the bounds on the terms depend on.
type regretSetting struct {
	*solvedModel
	spec.Params
	steps    float64
	biasSpan float64 // sp(v*)
	// failure is the probability with which term (c) may exceed its bound.
	failure float64
}

// discountingBound is that of term (a), by Lemma 1.
func (s regretSetting) discountingBound() float64 { return s.steps * (1 - s.Gamma) * s.biasSpan }

// martingaleBound is that of term (c): Azuma and Hoeffding's, for a V whose span
// is at most the given one.
func (s regretSetting) martingaleBound(span float64) float64 {
	return s.Gamma * span * math.Sqrt(s.steps*math.Log(1/s.failure)/2)
}

func (r *run) regretSetting(biasSpan float64) regretSetting {
	return regretSetting{r.solvedModel, r.Params, float64(len(r.steps())), biasSpan, delta}
}

// recordMartingale notes whether term (c) kept its bound. Call it before testing
// the premises, which would bias the count. A run is one draw only for the agent
// that led, and only on random transitions.
func (r *run) recordMartingale(f *finding, name string, c, span float64) {
	if setting := r.regretSetting(0); !r.follows && r.randomPath {
		f.byChance(name+" ≤ its bound", ratio(c-setting.steps*r.tolerance(), setting.martingaleBound(span)))
	}
}

const noAssumption1 = "Assumption 1 fails: the optimal gain differs from state to state"

// regretPremise returns the optimal gain and bias. If the proofs do not apply to
// the run, it skips the claim and returns nil.
func (r *run) regretPremise(f *finding) *oracle.Average {
	eventFailed := false
	for b := range r.backups {
		eventFailed = eventFailed || !b.event.notTooLow || !b.event.notTooHigh
	}
	strays := func(now stepRecord) bool {
		return now.q[now.state][now.Action] < slices.Max(now.q[now.state])-r.rounding(0)
	}
	switch average, err := r.average(); {
	case err != nil:
		f.skip(err.Error())
	case !average.Assumption1:
		f.skip(noAssumption1)
	case !r.spanSuffices():
		f.skip(spanTooSmall)
	case slices.ContainsFunc(r.steps(), strays):
		f.skip("the path has an action that is not greedy")
	case eventFailed:
		f.skip("the concentration event failed")
	default:
		return average
	}
	return nil
}

// checkSplit checks each term against its bound, and then the total. Term (c) is
// bounded only with probability 1 - δ, so the total is checked only if it is.
func (r *run) checkSplit(f *finding, s regretSplit, bound regretTerms, average *oracle.Average) {
	steps := float64(len(r.steps()))
	tolerance := steps * (2*r.tolerance() + average.GainError)
	f.vacuous = f.vacuous || s.opening == steps
	f.equal(0, s.a+s.b+s.c, s.whole, tolerance, named("(a) + (b) + (c)", "the sum that they split"))
	f.atMost(0, s.regret, s.sum(), tolerance, named("the regret", "the sum of its terms"))
	f.bounded(0, "the opening", s.opening, "its bound", bound.opening, 0)
	f.bounded(0, "(a)", s.a, "its bound", bound.a, tolerance)
	f.bounded(0, "(b)", s.b, "its bound", bound.b, tolerance)
	f.bounded(0, "(d)", s.d, "its bound", bound.d, tolerance)
	if s.c <= bound.c+tolerance {
		f.bounded(0, "the regret", s.regret, "the sum of the bounds", bound.sum(), tolerance)
	}
}

// checkRegretIsZero checks what both printed theorems say of a model with one
// state: their bounds are multiples of sp(v*), which is 0 there.
func checkRegretIsZero(f *finding, r *run) {
	gain, regret := slices.Max(r.star.V)*(1-r.Params.Gamma), 0.0
	for _, now := range r.steps() {
		regret += gain - r.problem.Reward(now.state, now.Action)
	}
	f.atMost(0, regret, r.Params.H, float64(r.Params.T)*r.rounding(0), named(fmt.Sprintf("at T = %d, the regret", r.Params.T), "any multiple of sp(v*)"))
}
