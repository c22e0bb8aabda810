package invariants

import (
	"cmp"
	"fmt"
	"math"
	"math/big"

	"github.com/spanclip/spanclip/internal/rat"
)

// A finding is what one case says of one claim. Both twins add to the same one.
type finding struct {
	claim string
	// skipped says why the premise is not met.
	skipped string
	// vacuous says that the premise is met, but that the check could not have failed.
	vacuous bool
	// drawOnly says that the case only adds a draw to byChance, and is not counted
	// among the cases of the claim.
	drawOnly bool
	// caveat completes "in 12 cases, …", to say what was left unchecked.
	caveat string
	// margin is the least slack in any inequality.
	margin   float64
	ratios   []boundRatio
	compared Compared
	witness  *Witness
	// inputs, if set, describes the case at the start of a failure's message.
	inputs func() string
}

// A boundRatio says how near one case came to a bound. Above 1, it broke it.
type boundRatio struct {
	inequality string
	ratio      float64
	// byChance marks a bound that may be broken with probability delta.
	byChance bool
}

// findings are those of one case.
type findings []*finding

// on returns the finding on a claim, which it adds if need be.
func (found *findings) on(claim string) *finding {
	for _, f := range *found {
		if f.claim == claim {
			return f
		}
	}
	f := &finding{claim: claim, margin: math.Inf(1)}
	*found = append(*found, f)
	return f
}

// attach gives the case to each witness that has none, with no more of the path
// than the witness needs.
func (found findings) attach(c *Case) findings {
	for _, f := range found {
		if f.witness != nil && f.witness.Case == nil {
			f.witness.Case = new(*c)
			if step := f.witness.Step; step > 0 && step < len(c.Path) {
				f.witness.Case.Path = c.Path[:step]
			}
		}
	}
	return found
}

// results returns the verdicts of the one case.
func (found findings) results() []Result {
	stats := statsByClaim{}
	stats.add(found)
	return stats.results(claims, false)
}

// skip keeps the first reason.
func (f *finding) skip(reason string) { f.skipped = cmp.Or(f.skipped, reason) }

func (f *finding) failedBy(step int) bool { return f.witness != nil && f.witness.Step <= step }

// fail keeps the earliest failure. The step is 0 where there is none to name.
func (f *finding) fail(step int, detail string) {
	if f.failedBy(step) {
		return
	}
	if f.inputs != nil {
		detail = f.inputs() + ", " + detail
	}
	f.witness = &Witness{Claim: f.claim, Step: step, Detail: detail}
}

// sides names the two sides of a comparison. It is called only on failure.
type sides func() (left, right string)

func named(left, right string) sides { return func() (string, string) { return left, right } }

// atMost checks left ≤ right + tolerance. A NaN fails.
func (f *finding) atMost(step int, left, right, tolerance float64, names sides) {
	if !(left <= right+tolerance) && !f.failedBy(step) {
		l, r := names()
		f.fail(step, fmt.Sprintf("%s = %.12g is above %s = %.12g", l, left, r, right))
	}
	f.noteSlack(right-left, tolerance)
}

// equal checks |left - right| ≤ tolerance. A NaN fails.
func (f *finding) equal(step int, left, right, tolerance float64, names sides) {
	gap := math.Abs(left - right)
	if left == right { // also two infinities
		gap = 0
	}
	if !(gap <= tolerance) && !f.failedBy(step) {
		l, r := names()
		f.fail(step, fmt.Sprintf("%s is %.15g, but %s is %.15g", l, left, r, right))
	}
	f.noteSlack(0-gap, tolerance)
}

// noteSlack counts a slack within the tolerance as 0, since it may be all rounding.
func (f *finding) noteSlack(slack, tolerance float64) {
	if math.Abs(slack) <= tolerance {
		slack = 0
	}
	if slack < f.margin {
		f.margin = slack
	}
}

// bounded is atMost for a bound whose tightness is measured.
func (f *finding) bounded(step int, name string, value float64, boundName string, bound, tolerance float64) {
	f.atMost(step, value, bound, tolerance, named(name, boundName))
	f.noteRatio(name+" ≤ "+boundName, ratio(value-tolerance, bound))
}

// exactlyBounded is bounded in rationals, with no tolerance.
func (f *finding) exactlyBounded(name string, value *big.Rat, boundName string, bound *big.Rat) {
	if value.Cmp(bound) > 0 {
		f.fail(0, fmt.Sprintf("%s = %s is above %s = %s", name, value.RatString(), boundName, bound.RatString()))
	}
	f.noteSlack(rat.Float(rat.Sub(bound, value)), 0)
	f.noteRatio(name+" ≤ "+boundName, ratio(rat.Float(value), rat.Float(bound)))
}

// noteRatio keeps the greatest ratio of each inequality.
func (f *finding) noteRatio(inequality string, r float64) {
	for i := range f.ratios {
		if known := &f.ratios[i]; known.inequality == inequality {
			known.ratio = max(known.ratio, r)
			return
		}
	}
	f.ratios = append(f.ratios, boundRatio{inequality, r, false})
}

// byChance notes one independent draw of an inequality that should hold with
// probability 1 - delta. r is the [ratio] of its sides, at the worst step.
func (f *finding) byChance(inequality string, r float64) {
	f.ratios = append(f.ratios, boundRatio{inequality, r, true})
}

// ratio returns value/bound. It is 0 for a value that meets even a bound of 0, and
// +Inf for a NaN.
func ratio(value, bound float64) float64 {
	switch r := value / bound; {
	case value <= 0 && bound >= 0:
		return 0
	case r >= 0:
		return r
	}
	return math.Inf(1)
}
