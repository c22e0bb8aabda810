package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

type shardReport struct {
	Folder string `json:"folder"`
	Shard  string `json:"shard"`
	Runs   int    `json:"runs"`
}

func (r shardReport) text() string {
	return fmt.Sprintf("shard %s is done, with %d runs; when all are, run: spanclip merge %s\n", r.Shard, r.Runs, r.Folder)
}

type sweepReport struct {
	Format  int             `json:"format"`
	Planned int             `json:"planned"`
	Pending int             `json:"pending"`
	Cells   []sweep.Summary `json:"cells"`
}

// publishSweep writes the CSV files and prints the table.
func publishSweep(cmd *cobra.Command, output *outputFlags, dir string, results *sweep.Results) error {
	if err := results.WriteTables(dir); err != nil {
		return fmt.Errorf("%w; the runs are safe, and the same command writes the tables", err)
	}
	return printSweep(cmd, output, results)
}

func printSweep(cmd *cobra.Command, output *outputFlags, results *sweep.Results) error {
	r := sweepReport{Format: sweep.Format, Planned: results.Plan.Runs(), Pending: len(results.Pending(sweep.Whole)), Cells: []sweep.Summary{}}
	for _, group := range results.Groups() {
		s := group.Summary()
		r.Cells = append(r.Cells, s)
		if s.Failed > 0 {
			warn(cmd, fmt.Sprintf("%v failed on %d of %d seeds: %s", s.Cell, s.Failed, s.Failed+s.Runs, s.Error))
		}
	}
	warnOfVersions(cmd, results)
	if releases := results.Releases(); len(releases) > 1 {
		warn(cmd, "the runs come from different releases, whose defaults may differ: "+strings.Join(releases, ", "))
	}
	return output.print(cmd, r)
}

func warnOfVersions(cmd *cobra.Command, results *sweep.Results) {
	for _, warning := range results.VersionWarnings() {
		warn(cmd, warning)
	}
}

func (r sweepReport) text() string {
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	// A strings.Builder takes every write.
	row := func(fields ...string) { _, _ = fmt.Fprintln(table, strings.Join(fields, "\t")) }
	row("model", "algorithm", "T", "runs", "regret", "pseudo-regret", "seconds")
	var notes []string
	note := func(text string) {
		if !slices.Contains(notes, text) {
			notes = append(notes, text)
		}
	}
	for _, s := range r.Cells {
		if s.Runs == 0 {
			row(s.Model, s.Method(), strconv.Itoa(s.Horizon), "0", "failed", "-", "-")
			continue
		}
		if s.Runs > 1 {
			note("Means over the seeds, ± half of a 95% confidence interval.")
		}
		if scale, given := s.Given[sweep.BetaScale]; s.Preset != "" && given && scale != 1 {
			note("Preset: " + s.Preset + " with β multiplied (which may put it outside the theorem).")
		} else if text := s.Algorithm().PresetNote(s.Preset); text != "" && s.Revision == s.Algorithm().Revision {
			note("Preset: " + text + ".")
		}
		if s.Unknown {
			note("The rewards were " + s.Describe() + ".")
		}
		pseudo := s.PseudoRegret.String()
		if s.StuckAtCap > 0 {
			pseudo += " *"
			note("* In some runs the bonus was so large that the greedy Q never left the cap 1/(1-γ).")
		}
		row(s.Model, s.Method(), strconv.Itoa(s.Horizon), strconv.Itoa(s.Runs), s.Regret.String(), pseudo, fmt.Sprintf("%.3f", s.Seconds.Value))
	}
	_ = table.Flush()
	if r.Pending > 0 {
		note(fmt.Sprintf("Partial: %d of %d runs are missing.", r.Pending, r.Planned))
	}
	if len(notes) > 0 {
		slices.Sort(notes)
		b.WriteString("\n" + strings.Join(notes, "\n") + "\n")
	}
	return b.String()
}
