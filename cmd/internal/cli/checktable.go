package cli

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spanclip/spanclip/invariants"
)

var claimGroups = []struct {
	group   invariants.Group
	heading string
}{
	{invariants.TrueAsPrinted, "True as printed"},
	{invariants.SmallCorrection, "True after a small correction, with the same order of regret"},
	{invariants.NeedsRepair, "False in a way that matters: Algorithm 1 is not optimistic until its line 8 is repaired"},
	{invariants.Ours, "Our own properties"},
	{invariants.Sequel, "From another paper: Hong and Tewari's later γ-DC-LSCVI-UCB"},
}

const whatIsProved = `A verdict rests on its cases. "proved" is by Coq, for finite models and with no rounding.
The paper's algorithms are also proved as package reference has them in Go, trusting our translator to Coq.
Package optimized and the Go of the anytime learners are tested, not proved. See docs/proofs.md.
`

// table aligns rows whose cells are separated by tabs.
func table(rows []string) string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(w, strings.Join(rows, "\n")) // a strings.Builder cannot fail
	_ = w.Flush()
	return b.String()
}

func (r checkReport) text() string {
	parts, counts := []string{r.claimsTable()}, map[invariants.Verdict]int{}
	var notes []string
	refutedInSequel := 0 // these are not errata of the first paper
	for _, c := range r.Claims {
		if c.Group == invariants.Sequel && c.Verdict == invariants.Refuted {
			refutedInSequel++
		} else {
			counts[c.Verdict]++
		}
		notes = append(notes, c.notes(r.allNotes, r.agentAlgo != "")...)
	}
	if len(notes) > 0 {
		parts = append(parts, table(notes))
	}
	if r.Exhaustive != nil {
		parts = append(parts, r.Exhaustive.text())
	}
	summary := fmt.Sprintf("%d hold, %d refuted as printed, %d skipped, %d violated.\n",
		counts[invariants.Holds], counts[invariants.Refuted], counts[invariants.Skipped], counts[invariants.Violated])
	if refutedInSequel > 0 {
		summary += fmt.Sprintf("Apart from those, %d of the later paper is refuted as printed: see docs/visited.md.\n", refutedInSequel)
	}
	if r.agentAlgo != "" {
		summary += fmt.Sprintf("Your agent was checked as %s (--algo).\n", r.agentAlgo)
	}
	if slices.ContainsFunc(r.Claims, func(c claimReport) bool { return c.Differs != "" }) {
		summary += "* marks a row that checks a variant of the printed statement; --notes says how they differ.\n"
	}
	return strings.Join(append(parts, summary+whatIsProved), "\n")
}

// claimsTable aligns all rows together, and then puts the headings between them.
func (r checkReport) claimsTable() string {
	rows, headings := []string{"claim\tverdict\tcases\tmargin\tproved\t  statement"}, map[int]string{}
	for _, g := range claimGroups {
		first := len(rows)
		for _, c := range r.Claims {
			if c.Group == g.group {
				rows, headings[first] = append(rows, c.row()), "\n"+g.heading+"\n"
			}
		}
	}
	var b strings.Builder
	for i, line := range slices.Collect(strings.Lines(table(rows))) {
		b.WriteString(headings[i] + line)
	}
	return b.String()
}

func (c claimReport) row() string {
	margin, proved, mark := fmt.Sprintf("%.3g", c.Margin), "-", " "
	if c.Verdict == invariants.Skipped {
		margin = "-"
	}
	if c.ProofLimit != "" {
		proved = "partly"
	} else if c.Proof != "" {
		proved = "yes"
	}
	if c.Differs != "" {
		mark = "*"
	}
	return fmt.Sprintf("%s\t%s\t%d\t%s\t%s\t%s %s", c.ID, c.Verdict, c.Cases, margin, proved, mark, c.Statement)
}

// notes returns all of them, or only those without which the row would mislead.
func (c claimReport) notes(all, ofAgent bool) (lines []string) {
	add := func(wanted bool, label, text string) {
		if wanted && text != "" {
			lines = append(lines, "\t"+label+text)
		}
	}
	violated, wholeNote := c.Verdict == invariants.Violated, all || c.Verdict == invariants.Skipped
	if !wholeNote {
		c.Note = c.Caveat
	}
	for part := range strings.SplitSeq(c.Note, "; ") {
		add(true, "", part)
	}
	if n := c.Compared; n.Actions > 0 {
		add(all || ofAgent, "compared with the reference: ", fmt.Sprintf("%d actions, %d episode numbers, %d tables of Q and %d of V", n.Actions, n.Episodes, n.Q, n.V))
		add(all && !ofAgent, "also compared: ", fmt.Sprintf("%d whole plans, and %d actions taken within Drive", n.Plans, n.Driven))
	}
	if w := c.Witness; w != nil {
		at := ""
		if w.Step > 0 {
			at = fmt.Sprintf("at step %d, ", w.Step)
		}
		add(all || violated, at, w.Detail)
		add(true, "", w.Hint)
		add(true, "saved: ", w.File)
		add(violated, "replay: ", w.Replay)
	}
	add(all, "differs from the paper: ", c.Differs)
	add(all, "theorem in spec/proofs/Statements.v: ", c.Proof)
	add(all, "it is proved ", c.ProofLimit)
	if len(lines) > 0 {
		lines[0] = c.ID + lines[0]
	}
	return lines
}

func (g *gridReport) text() string {
	rows := []string{"algorithm\tβ\tpaths\tmodels where it can\tworst chance\tmean chance"}
	for _, o := range g.Odds {
		mean, _ := o.Mean.Float64()
		rows = append(rows, fmt.Sprintf("%s\t%s\t%d\t%d\t%s\t%.4g", o.Algo, o.Preset, o.Paths, o.Models, o.Worst.RatString(), mean))
	}
	return fmt.Sprintf("Covered all %d models with S = %d, A = %d and multiples of 1/%d, and all %d paths of depth %d.\nThe exact chance that optimism fails:\n\n%s",
		g.Models, g.States, g.Actions, g.Steps, g.Paths, g.Depth, table(rows))
}
