package invariants

import (
	"math"

	"github.com/spanclip/spanclip/oracle"
)

// Theorem 5, with explicit constants. Premises: Assumption 1, H ≥ sp(V*), greedy
// actions, and the event of Lemma 6.
var theorem5 = claim{
	id:         "theorem-5",
	statement:  "main result: Algorithm 2's regret is of order √T, term by term",
	group:      SmallCorrection,
	differs:    "explicit constants; 1 + sp(v*) for sp(v*); a factor √ln T",
	proof:      "theorem_5",
	algorithms: []Algorithm{LSCVI},
	onRun:      checkTheorem5,
	cases: []*generator{
		coinTosses(LSCVI, func(r *run) float64 { return r.linearMartingale(r.vAfter) }),
		longRuns(LSCVI, theorem5Bounds, 1<<20),
	},
	informative: "had a backup to check",
}

// The printed bound is 0 where sp(v*) is, and yet the first episode costs something.
var theorem5Printed = claim{
	id:        "theorem-5-printed",
	statement: "Theorem 5 with no constant term (witness: regret 1 at span 0)",
	group:     SmallCorrection,
	proof:     "theorem_5_printed_false",
	refute:    refutedByRun(twoActions, LSCVI, 2, checkRegretIsZero),
}

func theorem5Bounds(s regretSetting) regretTerms { return linearBounds(s, s.H, 2*s.Beta) }

// linearBounds are for values of the given span, and a Q that exceeds its true
// backup by at most γ·excess·‖φ‖.
func linearBounds(s regretSetting, span, excess float64) regretTerms {
	shortest, _ := s.squaredNorms()
	return regretTerms{
		opening: 1 + s.Lambda*(1+tieWindow)/shortest,
		a:       s.discountingBound(),
		b:       s.information() / math.Ln2 * s.Cap(),
		c:       s.martingaleBound(span),
		d:       excess * s.widthSumBound(),
	}
}

// information is I, which bounds ln(det Λ̄_T/det λI).
func (s regretSetting) information() float64 {
	_, longest := s.squaredNorms()
	d := float64(s.Dim)
	return d * math.Log1p(s.steps*longest/(s.Lambda*d))
}

// widthSumBound bounds Σ ‖φ‖ under Λ_k⁻¹, by Cauchy-Schwarz and Lemma 19's argument.
func (s regretSetting) widthSumBound() float64 { return s.kappa() * math.Sqrt(s.steps*s.information()) }

// kappa bounds the ratio of ‖φ‖ under Λ_k⁻¹ to ‖φ‖ under Λ̄_t⁻¹. That is Lemma 20,
// since det Λ̄_t ≤ 2(1 + ‖φ‖²/λ)·det Λ_k within an episode. It is the paper's 2 at λ = 1.
func (s regretSetting) kappa() float64 {
	_, longest := s.squaredNorms()
	return math.Sqrt((2 + tieWindow) * (1 + longest/s.Lambda))
}

// checkTheorem5 follows the proof, step by step.
func checkTheorem5(f *finding, r *run) {
	if !r.requires(f, r.showsQ || r.showsV, "Q or V") {
		return
	}
	r.recordMartingale(f, "(c)", r.linearMartingale(r.vAfter), r.Params.H)
	if average := r.regretPremise(f); average != nil {
		split := r.splitLinearRegret(f, average, r.vAfter, 2*r.Params.Beta)
		r.checkSplit(f, split, theorem5Bounds(r.regretSetting(average.Span)), average)
	}
}

func (r *run) vAfter(i int) []float64 { return r.valuesAfter(i).v }

// linearMartingale returns term (c). later(i) is the V that follows step i+1.
func (r *run) linearMartingale(later func(i int) []float64) (c float64) {
	for i, now := range r.steps() {
		v := later(i)
		c += r.Params.Gamma * (r.expect(now.pair(), v) - v[now.Next])
	}
	return c
}

// splitLinearRegret returns the terms, and checks the two inequalities of each step.
// Q may exceed its true backup by γ·excess·‖φ‖.
func (r *run) splitLinearRegret(f *finding, average *oracle.Average, later func(i int) []float64, excess float64) (s regretSplit) {
	gain, gamma, kappa := average.Gains[0], r.Params.Gamma, r.regretSetting(average.Span).kappa()
	s.c = r.linearMartingale(later)
	for i, now := range r.steps() {
		reward := r.problem.Reward(now.state, now.Action)
		s.regret += gain - reward
		if r.planOf[i] == 0 {
			s.opening++
			continue
		}
		q, v := now.q[now.state][now.Action], later(i)
		future := gamma * r.expect(now.pair(), v)
		f.bounded(i+1, "Q-r-γPV", q-reward-future, "its bonuses", gamma*excess*r.widths[i], r.tolerance())
		f.bounded(i+1, "‖φ‖", r.widths[i], "κ‖φ‖ under Λ̄_t", kappa*r.history.finalWidth[i], r.rounding(0))
		s.whole += gain - q + future
		s.a += gain - (1-gamma)*v[now.Next]
		s.b += v[now.Next] - q // the paper's γ before this term is a slip
		s.d += excess * kappa * r.history.finalWidth[i]
	}
	return s
}
