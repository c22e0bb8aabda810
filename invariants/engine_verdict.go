package invariants

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"
)

const (
	// delta is the failure probability at which the high-probability claims are
	// tried. It is large so that a few hundred cases can tell.
	delta = 0.1
	// falseAlarm bounds the chance that such an inequality is true and yet violated.
	falseAlarm = 1e-9
	// Of at least enoughCases random cases, the share leastInformative must be
	// informative. The generators give more than twice that share, so bad
	// luck has a chance of about 10⁻⁵ at the default 400.
	enoughCases      = 300
	leastInformative = 0.05
)

type statsByClaim map[string]*claimStats

func (all statsByClaim) of(claim string) *claimStats {
	if all[claim] == nil {
		all[claim] = &claimStats{margin: math.Inf(1), caveats: map[string]int{}}
	}
	return all[claim]
}

func (all statsByClaim) add(found findings) {
	for _, f := range found {
		all.of(f.claim).add(f)
	}
}

// results returns the verdicts on those of the claims that have statistics.
func (all statsByClaim) results(of []*claim, randomModels bool) (results []Result) {
	for _, c := range of {
		if s := all[c.id]; s != nil {
			results = append(results, s.result(c, randomModels))
		}
	}
	return results
}

// claimStats sum up the findings on one claim.
type claimStats struct {
	cases, informative int
	margin             float64
	bounds             []*boundStats
	compared           Compared
	caveats            map[string]int // the number of cases with each
	skipped            string         // why the first case to be skipped was
	notDrawn           string         // why some kind of case was not drawn at all
	witness            *Witness
}

// boundStats has the ratios of one inequality: every draw's if it holds by chance,
// and otherwise only the greatest.
type boundStats struct {
	inequality string
	byChance   bool
	ratios     []float64
}

func (s *claimStats) add(f *finding) {
	one := claimStats{margin: math.Inf(1), compared: f.compared, skipped: f.skipped, witness: f.witness}
	if f.skipped == "" && !f.drawOnly {
		one.cases, one.margin = 1, f.margin
		if !f.vacuous {
			one.informative = 1
		}
	}
	if f.caveat != "" {
		s.caveats[f.caveat]++
	}
	for _, r := range f.ratios {
		one.bounds = append(one.bounds, &boundStats{r.inequality, r.byChance, []float64{r.ratio}})
	}
	s.merge(&one)
}

// merge adds later cases.
func (s *claimStats) merge(later *claimStats) {
	s.cases, s.informative, s.margin = s.cases+later.cases, s.informative+later.informative, min(s.margin, later.margin)
	s.skipped, s.witness = cmp.Or(s.skipped, later.skipped), cmp.Or(s.witness, later.witness)
	s.compared.add(later.compared)
	for caveat, n := range later.caveats {
		s.caveats[caveat] += n
	}
	for _, b := range later.bounds {
		switch i := slices.IndexFunc(s.bounds, func(known *boundStats) bool { return known.inequality == b.inequality }); {
		case i < 0:
			s.bounds = append(s.bounds, b)
		case b.byChance:
			s.bounds[i].ratios = append(s.bounds[i].ratios, b.ratios...)
		default:
			s.bounds[i].ratios[0] = max(s.bounds[i].ratios[0], b.ratios[0])
		}
	}
}

func (b *boundStats) failures() (n int) {
	for _, r := range b.ratios {
		if r > 1 {
			n++
		}
	}
	return n
}

// binomialTail returns the chance of at least k failures in n draws, if each
// fails with probability delta.
func binomialTail(k, n int) float64 {
	if k == 0 {
		return 1
	}
	return mathext.RegIncBeta(float64(k), float64(n-k+1), delta)
}

// chanceSummary is what the draws say of the inequalities that hold by chance.
type chanceSummary struct {
	notes     []string
	mostDraws int
	margin    float64 // δ less the greatest share of failures
	violation string
}

func (s *claimStats) summarizeChances() chanceSummary {
	sum := chanceSummary{margin: delta}
	for _, b := range s.bounds {
		if !b.byChance {
			continue
		}
		failures, draws := b.failures(), len(b.ratios)
		note := fmt.Sprintf("“%s” failed in %d of %d draws, at δ = %v", b.inequality, failures, draws, delta)
		sum.notes, sum.mostDraws = append(sum.notes, note), max(sum.mostDraws, draws)
		sum.margin = min(sum.margin, delta-float64(failures)/float64(draws))
		if tail := binomialTail(failures, draws); tail < falseAlarm {
			sum.violation = fmt.Sprintf("%s, which has probability at most %.2g", note, tail)
		}
	}
	return sum
}

// result gives the verdict. It requires a minimum of informative cases only of
// random models: a user's model may have none.
func (s *claimStats) result(c *claim, randomModels bool) Result {
	r := Result{
		ID: c.id, Statement: c.statement, Group: cmp.Or(c.group, Ours), Differs: c.differs, Proof: c.proof, ProofLimit: c.proofLimit,
		Verdict: Holds, Cases: s.cases, Informative: s.informative, Margin: s.margin, Compared: s.compared, Witness: s.witness,
	}
	chances, informative := s.summarizeChances(), cmp.Or(c.informative, "could have failed")
	byChanceAlone := chances.mostDraws > 0 && c.onRun == nil && math.IsInf(s.margin, 1)
	if byChanceAlone {
		r.Margin = chances.margin
	} else if math.IsInf(r.Margin, 0) {
		r.Margin = 0
	}
	notes := chances.notes
	if s.informative < s.cases {
		notes = append(notes, fmt.Sprintf("%d of %d cases %s", s.informative, s.cases, informative))
	}
	var caveats []string
	for _, caveat := range slices.Sorted(maps.Keys(s.caveats)) {
		caveats = append(caveats, fmt.Sprintf("in %s, %s", countOfCases(s.caveats[caveat]), caveat))
	}
	r.Note, r.Caveat = strings.Join(append(notes, caveats...), "; "), strings.Join(caveats, "; ")

	violate := func(detail string) { r.Verdict, r.Witness = Violated, &Witness{Claim: c.id, Detail: detail} }
	switch {
	case s.witness != nil && c.showsPremiseNeeded:
		r.Margin = -r.Margin // the claim is that the witness breaks the bound
	case s.witness != nil && c.refute != nil:
		r.Verdict = Refuted
	case s.witness != nil:
		r.Verdict = Violated
	case c.refute != nil:
		violate("the witness of this erratum no longer refutes it")
	case chances.violation != "":
		violate(chances.violation)
	case randomModels && s.cases >= enoughCases && float64(s.informative) < leastInformative*float64(s.cases):
		violate(fmt.Sprintf("only %d of %d cases %s: too few to mean anything", s.informative, s.cases, informative))
	case s.cases == 0:
		r.Verdict, r.Note = Skipped, cmp.Or(s.skipped, s.notDrawn)
	case s.informative == 0:
		r.Verdict, r.Note = Skipped, "no case "+informative
	case byChanceAlone && binomialTail(chances.mostDraws, chances.mostDraws) >= falseAlarm:
		r.Verdict, r.Note = Skipped, fmt.Sprintf("%d draws are too few to contradict it", chances.mostDraws)
	}
	return r
}

func countOfCases(n int) string {
	if n == 1 {
		return "1 case"
	}
	return fmt.Sprintf("%d cases", n)
}
