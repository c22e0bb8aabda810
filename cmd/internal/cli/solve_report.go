package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spanclip/spanclip/spec"
)

// A solveReport's lists have one entry for each state.
type solveReport struct {
	States            idList    `json:"states"`
	Gains             []float64 `json:"gains"`
	Bias              []float64 `json:"bias"`
	Span              float64   `json:"span"`
	Policy            idList    `json:"policy"`
	Assumption1       bool      `json:"assumption1"`
	Assumption1Proved bool      `json:"assumption1_proved"`
	Exact             bool      `json:"exact"`
	GainError         float64   `json:"gain_error"`
	BiasError         *float64  `json:"bias_error"`
	ExactGains        []string  `json:"exact_gains,omitempty"`
	ExactBias         []string  `json:"exact_bias,omitempty"`
	ExactSpan         string    `json:"exact_span,omitempty"`
	*solveDiscounted
	*solveDiameter

	actions idList
}

type solveDiscounted struct {
	Gamma            float64   `json:"gamma"`
	Values           []float64 `json:"values"`
	ValueError       float64   `json:"value_error"`
	DiscountedPolicy idList    `json:"discounted_policy"`
	ExactValues      []string  `json:"exact_values,omitempty"`

	gamma spec.Number
	exact bool
}

type solveDiameter struct {
	Communicating bool     `json:"communicating"`
	Diameter      *float64 `json:"diameter"`
}

// A jsonID is a user's id. It is a JSON number if every id of its kind is an
// integer, so that a list has one type.
type jsonID struct {
	text    string
	numeric bool
}

func (id jsonID) MarshalJSON() ([]byte, error) {
	if id.numeric {
		return []byte(id.text), nil
	}
	return json.Marshal(id.text)
}

func jsonIDs(count int, label func(int) string) []jsonID {
	ids, numeric := make([]jsonID, count), true
	for i := range ids {
		ids[i].text = label(i)
		// "007" would lose its zeros, and most readers round beyond 2⁵³.
		n, err := strconv.ParseInt(ids[i].text, 10, 54)
		numeric = numeric && err == nil && strconv.FormatInt(n, 10) == ids[i].text
	}
	for i := range ids {
		ids[i].numeric = numeric
	}
	return ids
}

// An idList is written in one piece, which is much quicker than an id at a time.
type idList []jsonID

func (ids idList) MarshalJSON() ([]byte, error) {
	texts := make([]string, len(ids))
	for i, id := range ids {
		texts[i] = id.text
	}
	if len(ids) > 0 && ids[0].numeric {
		return []byte("[" + strings.Join(texts, ",") + "]"), nil
	}
	return json.Marshal(texts)
}

func newSolveReport(m *spec.MDP) *solveReport {
	return &solveReport{States: jsonIDs(m.States(), m.Labels().State), actions: jsonIDs(m.Actions(), m.Labels().Action)}
}

func (r *solveReport) actionIDs(policy []int) idList {
	ids := make([]jsonID, len(policy))
	for s, a := range policy {
		ids[s] = r.actions[a]
	}
	return ids
}

func (r *solveReport) text() string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, line := range slices.Concat(r.summary(), [][]string{nil}, r.table()) {
		_, _ = fmt.Fprintln(w, strings.Join(line, "\t")) // a Builder cannot fail
	}
	_ = w.Flush()
	return b.String() + r.explanation()
}

func (r *solveReport) summary() [][]string {
	gain := fmt.Sprintf("from %s to %s, by state", r.gain(slices.Index(r.Gains, slices.Min(r.Gains))), r.gain(slices.Index(r.Gains, slices.Max(r.Gains))))
	if r.Assumption1 {
		gain = r.gain(0)
	}
	assumption := "fails"
	if r.Assumption1 && r.Assumption1Proved {
		assumption = "holds"
	} else if r.Assumption1 {
		assumption = "holds to within the gain's error"
	}
	lines := [][]string{
		{"gain J*", gain},
		{"span sp(v*)", solvedNumber(r.Span, 2*r.biasError(), r.ExactSpan)},
		{"Assumption 1", assumption},
	}
	if d := r.solveDiameter; d != nil && d.Communicating {
		lines = append(lines, []string{"diameter", strconv.FormatFloat(*d.Diameter, 'g', 7, 64)})
	} else if d != nil {
		lines = append(lines, []string{"diameter", "infinite: some state cannot reach another"})
	}
	method := "exact, in rationals"
	if !r.Exact {
		method = fmt.Sprintf("floating point, certified: gain ± %s, the policy's bias ± %s", roundedUp(r.GainError), roundedUp(r.biasError()))
	}
	lines = append(lines, []string{"method", method})
	if d := r.solveDiscounted; d != nil && d.exact {
		lines = append(lines, []string{"discount γ", d.gamma.String() + ", V* exact"})
	} else if d != nil {
		lines = append(lines, []string{"discount γ", d.gamma.String() + ", V* ± " + roundedUp(d.ValueError)})
	}
	return lines
}

func (r *solveReport) table() [][]string {
	var header []string
	lines := make([][]string, len(r.States))
	column := func(name string, cell func(s int) string) {
		header = append(header, name)
		for s := range lines {
			lines[s] = append(lines[s], cell(s))
		}
	}
	column("state", func(s int) string { return r.States[s].text })
	column("action", func(s int) string { return r.Policy[s].text })
	if !r.Assumption1 {
		column("gain", r.gain)
	}
	column("bias", func(s int) string { return solvedNumber(r.Bias[s], r.biasError(), fractionAt(r.ExactBias, s)) })
	if d := r.solveDiscounted; d != nil {
		column("action at γ", func(s int) string { return d.DiscountedPolicy[s].text })
		column("V*", func(s int) string { return solvedNumber(d.Values[s], d.ValueError, fractionAt(d.ExactValues, s)) })
	}
	return append([][]string{header}, lines...)
}

func (r *solveReport) explanation() string {
	if r.Assumption1 {
		return ""
	}
	return `
Assumption 1 asks for one optimal gain, whatever the start state. Here some
states cannot be sure to reach the rewards that others can. A learner could fall
into them and never recover, so the paper's regret bounds do not apply. If such
states end an episode, let them lead back to the start.
`
}

func (r *solveReport) gain(s int) string {
	if r.Exact {
		return solvedNumber(r.Gains[s], 0, fractionAt(r.ExactGains, s))
	}
	return solvedNumber(r.Gains[s], r.GainError, "")
}

func (r *solveReport) biasError() float64 {
	switch {
	case r.Exact:
		return 0
	case r.BiasError == nil:
		return math.Inf(1)
	}
	return *r.BiasError
}

func fractionAt(fractions []string, s int) string {
	if fractions == nil {
		return ""
	}
	return fractions[s]
}

// solvedNumber writes up to ten digits of x, but none that its error swamps.
func solvedNumber(x, bound float64, fraction string) string {
	digits := 10
	if fraction == "" && bound > 0 && !math.IsInf(bound, 1) {
		if math.Abs(x) <= bound && bound < 1e-6 { // noise around 0
			return "0"
		}
		digits = min(digits, 1+int(math.Log10(max(1, math.Abs(x)/bound))))
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	decimal := strconv.FormatFloat(x, 'g', 10, 64)
	if fraction == "" || fraction == decimal {
		return decimal
	}
	return fraction + " (" + decimal + ")"
}

// roundedUp writes a bound in two digits, without shrinking it.
func roundedUp(bound float64) string { return strconv.FormatFloat(bound*1.06, 'g', 2, 64) }
