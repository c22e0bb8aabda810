package cli

import (
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/audit"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

type auditCommand struct {
	model     modelFlags
	learner   learnerFlags
	output    outputFlags
	tolerance float64
}

func newAuditCommand() *cobra.Command {
	c := auditCommand{tolerance: 1e-9}
	cmd := &cobra.Command{
		Use:   "audit MODEL TRACE",
		Short: "Check a trace from any implementation against the paper",
		Long: `Audit replays a CSV trace, or standard input if TRACE is "-". It reports the
first step whose action is not greedy, whose transition the model cannot make,
or whose q or episode differs, where the trace has them. Any action of greatest
Q is accepted. A first departure in Q can look like rounding, so the greatest is
reported beside it.

The trace needs the columns state, action and next_state. Add q if you can: a
pass without it is weak, and says so. Give the parameters that the run had, -T
among them. The exit code is 1 for a departure, and 2 for a trace that is empty
or cut off.

By default Q may differ by 1e-9/(1-γ), but by no more than 1e-4 of the range of
the rewards, unless γ is so near 1 or λ so small that float64 needs more.`,
		Example: `  spanclip run riverswim:6 -T 5000 --trace trace.csv
  spanclip audit riverswim:6 trace.csv -T 5000
  spanclip audit model.json mine.csv --algo ucb-cvi -T 1e6 --gamma 0.999 --span 10 --beta 5`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("audit takes a MODEL and a TRACE, which are 2 arguments, but got %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0], args[1]) },
	}
	c.model.register(cmd)
	c.learner.register(cmd, run.PaperAlgorithms(), defaultHorizon, "the horizon T of the run, which is the number of steps in the trace")
	c.output.register(cmd)
	hideFlag(cmd, "seed") // accepted, so that run's flags can be passed on as they are
	cmd.Flags().Var((*numberValue)(&c.tolerance), "tolerance", "the difference in Q that counts as none, as a share of 1/(1-γ); try 1e-5 for float32")
	return cmd
}

func (c *auditCommand) run(cmd *cobra.Command, model, path string) error {
	if !(c.tolerance >= 0 && c.tolerance < 1) {
		return fmt.Errorf("--tolerance is %v; it must be at least 0 and below 1", c.tolerance)
	}
	if algo := c.learner.config.Algo; !slices.Contains(run.PaperAlgorithms(), algo) {
		return fmt.Errorf("%q cannot be audited; choose from %s", algo, strings.Join(run.PaperAlgorithms(), ", "))
	}
	m, err := c.model.load(model)
	if err != nil {
		return err
	}
	prepared := run.Prepare(m)
	learner, err := c.learner.build(cmd, prepared)
	if err != nil {
		return err
	}
	input := cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		input = file
	}

	bar := newProgress(cmd, "audit", learner.Params.T)
	auditor := audit.New(prepared, c.learner.config, learner)
	auditor.FixedStart, auditor.Progress = c.model.start != "", bar.set
	if cmd.Flags().Changed("tolerance") {
		auditor.Tolerance = c.tolerance
	}
	found, err := c.replay(auditor, m, input)
	bar.clear()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if found.Remark != "" {
		warn(cmd, found.Remark)
	}
	report := newAuditReport(found, learner.Settings)
	for _, weakness := range report.Weaknesses {
		warn(cmd, weakness)
	}
	if err := c.output.print(cmd, report); err != nil || report.OK {
		return err
	}
	return errFailed
}

func (c *auditCommand) replay(auditor audit.Auditor, m *spec.MDP, input io.Reader) (audit.Report, error) {
	trace, err := modelfile.NewTraceReader(input, m, c.model.readOptions())
	if err != nil {
		return audit.Report{}, err
	}
	return auditor.Run(trace)
}

type auditReport struct {
	OK    bool `json:"ok"`
	Steps int  `json:"steps"` // before the first departure
	// Compared lists the columns that had values to check.
	Compared []string `json:"compared"`
	Decisive bool     `json:"decisive"`
	// Tolerance is the difference in Q that counted as none, in the model's units.
	Tolerance float64 `json:"q_tolerance"`
	// Weak says that a pass proves little, and Weaknesses says why.
	Weak       bool     `json:"weak"`
	Weaknesses []string `json:"weaknesses,omitempty"`
	Excused    int      `json:"excused_steps,omitempty"`
	*audit.Departure
	Departures int              `json:"departures,omitempty"`
	Greatest   *audit.Departure `json:"greatest,omitempty"`
	Unfinished string           `json:"unfinished,omitempty"`
	run.Settings
}

func newAuditReport(found audit.Report, settings run.Settings) auditReport {
	r := auditReport{
		OK: found.Departure == nil, Steps: found.Steps, Compared: []string{"state", "action", "next_state"},
		Decisive: found.Decisive, Tolerance: found.Tolerance, Weak: len(found.Weaknesses) > 0, Weaknesses: found.Weaknesses, Excused: found.Excused,
		Departure: found.Departure, Departures: found.Departures, Greatest: found.Greatest, Settings: settings,
	}
	if found.WithEpisode > 0 {
		r.Compared = append(r.Compared, "episode")
	}
	if found.WithQ > 0 {
		r.Compared = append(r.Compared, "q")
	}
	if found.Unfinished != nil {
		r.Unfinished = found.Unfinished.Error()
	}
	return r
}

func (r auditReport) text() string {
	var text strings.Builder
	against := fmt.Sprintf("%s with T = %d, %s", r.Algo, r.Horizon, r.Parameters(run.AllDigits))
	if r.OK {
		if r.Excused == 0 {
			fmt.Fprintf(&text, "ok: all %d steps follow %s\n", r.Steps, against)
		} else {
			fmt.Fprintf(&text, "ok: %d steps follow %s, and rounding could explain the other %d\n", r.Steps-r.Excused, against, r.Excused)
		}
		fmt.Fprintf(&text, "columns compared: %s\n", strings.Join(r.Compared, ", "))
		if r.Weak {
			text.WriteString("this pass is weak: see the warnings\n")
		}
		return text.String()
	}
	fmt.Fprintf(&text, "step %d (line %d) departs from %s\n", r.Step, r.Line, against)
	writeDeparture(&text, r.Departure)
	if r.Greatest != nil {
		fmt.Fprintf(&text, "that is off by %.3g, and the tolerance is %.3g\n", r.Size, r.Tolerance)
	}
	switch {
	case r.Greatest != nil && r.Greatest != r.Departure:
		fmt.Fprintf(&text, "\n%d steps depart; the greatest departure is %.3g, at step %d (line %d)\n", r.Departures, r.Greatest.Size, r.Greatest.Step, r.Greatest.Line)
		writeDeparture(&text, r.Greatest)
	case r.Departures > 1:
		fmt.Fprintf(&text, "\n%d steps depart, and none by more than this one\n", r.Departures)
	}
	if r.Unfinished != "" {
		fmt.Fprintf(&text, "\nthe audit could not go on to the end: %s\n", r.Unfinished)
	}
	return text.String()
}

func writeDeparture(text *strings.Builder, d *audit.Departure) {
	fmt.Fprintf(text, "%s is %s; expected %s\n", d.Field, d.Got, d.Expected)
	for _, action := range slices.Sorted(maps.Keys(d.Values)) {
		fmt.Fprintf(text, "  Q of action %s: %v\n", action, d.Values[action])
	}
}
