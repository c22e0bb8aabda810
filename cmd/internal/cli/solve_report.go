package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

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
	var names, values []string
	for _, line := range r.summary() {
		names, values = append(names, line[0]), append(values, line[1])
	}
	var b strings.Builder
	writeColumns(&b, [][]string{names, values})
	b.WriteString("\n")
	writeColumns(&b, r.columns())
	b.WriteString(r.explanation())
	return b.String()
}

// writeColumns aligns columns of equal length. text/tabwriter would take a tenth of
// the time of solving a large model.
func writeColumns(b *strings.Builder, columns [][]string) {
	const gap = 2
	last := len(columns) - 1
	widths := make([]int, last)
	for j := range widths {
		for _, cell := range columns[j] {
			widths[j] = max(widths[j], utf8.RuneCountInString(cell)+gap)
		}
	}
	for i, end := range columns[last] {
		for j, width := range widths {
			b.WriteString(columns[j][i])
			b.WriteString(strings.Repeat(" ", width-utf8.RuneCountInString(columns[j][i])))
		}
		b.WriteString(end)
		b.WriteByte('\n')
	}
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

// columns returns the table of states. Each column begins with its name.
func (r *solveReport) columns() (columns [][]string) {
	column := func(name string, cell func(s int) string) {
		cells := append(make([]string, 0, 1+len(r.States)), name)
		for s := range r.States {
			cells = append(cells, cell(s))
		}
		columns = append(columns, cells)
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
	return columns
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
	decimal := strconv.FormatFloat(x, 'g', digits, 64)
	if strings.Contains(decimal, "e+") { // write 1200, and not 1.2e+03
		x, _ = strconv.ParseFloat(decimal, 64)
		decimal = strconv.FormatFloat(x, 'g', 10, 64)
	}
	if fraction == "" || fraction == decimal {
		return decimal
	}
	return fraction + " (" + decimal + ")"
}

// roundedUp writes a bound in two digits, without shrinking it.
func roundedUp(bound float64) string { return strconv.FormatFloat(bound*1.06, 'g', 2, 64) }
