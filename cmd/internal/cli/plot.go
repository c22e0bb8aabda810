package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

type plotCommand struct {
	chart                    chartFlags
	file, kind               string
	models, algos            []string
	horizon, fitFrom, number countValue
	log, linear              bool
}

// plotFlags are the flags that each kind of chart has a use for.
var plotFlags = map[string][]string{
	"regret":  {"metric", "model", "algo", "horizon", "log", "linear"},
	"scaling": {"metric", "model", "algo", "fit-from"},
	"values":  {"run"},
}

func newPlotCommand() *cobra.Command {
	c := plotCommand{number: 1}
	cmd := &cobra.Command{
		Use:   "plot DIR --out FILE",
		Short: "Draw a sweep's results as SVG, PNG or PDF",
		Long: `Plot draws one of three kinds of chart from a sweep's folder.

  regret   mean regret against time on a log axis, with 95% confidence bands
  scaling  final regret against T on log axes, with fitted slopes and a √T guide
  values   V against V* with the episode boundaries, by repeating one run`,
		Example: `  spanclip plot rivers --out regret.svg
  spanclip plot rivers --size 3.3x2.5 --title RiverSwim --legend psrl=PSRL --no-caption --out paper.pdf
  spanclip plot rivers --kind scaling --fit-from 1e5 --algo lscvi-ucb --out scaling.pdf
  spanclip plot rivers --kind values --run 21 --out values.png`,
		Args: oneFolder,
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&c.file, "out", "o", "", "the chart's `file`, ending in .svg, .png or .pdf")
	flags.StringVar(&c.kind, "kind", "regret", "the chart's `name`: regret, scaling or values")
	c.chart.register(flags)
	flags.StringArrayVar(&c.models, "model", nil, "draw only the model of this `name`; may be repeated")
	flags.StringSliceVar(&c.algos, "algo", nil, "draw only this `list` of algorithms")
	flags.VarP(&c.horizon, "horizon", "T", "regret: the horizon to draw, or 0 for the longest")
	flags.BoolVar(&c.log, "log", false, "regret: make both axes logarithmic, and not only that of time")
	flags.BoolVar(&c.linear, "linear", false, "regret: make both axes linear")
	flags.Var(&c.fitFrom, "fit-from", "scaling: the least horizon that the slope is fitted to")
	flags.Var(&c.number, "run", "values: the run's number in runs.csv")
	return cmd
}

func (c *plotCommand) checkFlags(cmd *cobra.Command) error {
	switch {
	case c.file == "":
		return errors.New("plot needs --out FILE, ending in .svg, .png or .pdf")
	case plotFlags[c.kind] == nil:
		return fmt.Errorf("--kind is %q; it must be regret, scaling or values", c.kind)
	case c.log && c.linear:
		return errors.New("give --log or --linear, and not both")
	}
	for _, name := range slices.Concat(plotFlags["regret"], plotFlags["scaling"], plotFlags["values"]) {
		if cmd.Flags().Changed(name) && !slices.Contains(plotFlags[c.kind], name) {
			return fmt.Errorf("--kind %s has no use for --%s", c.kind, name)
		}
	}
	return cmp.Or(c.chart.check(), chart.CheckPath(c.file))
}

func (c *plotCommand) run(cmd *cobra.Command, dir string) error {
	if err := c.checkFlags(cmd); err != nil {
		return err
	}
	results, err := readFolderOf(cmd, dir)
	if err != nil {
		return err
	}
	draw := c.regrets
	if c.kind == "values" {
		draw = c.values
	}
	figure, err := draw(cmd, results)
	if err != nil {
		return err
	}
	err = c.chart.save(cmd, figure, c.file)
	if errors.Is(err, chart.ErrCrowded) {
		err = fmt.Errorf("%w; choose some with --model and --algo", err)
	}
	return err
}

// readFolderOf reads a sweep, given its folder or one of the files that it wrote.
func readFolderOf(cmd *cobra.Command, path string) (*sweep.Results, error) {
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		return sweep.Read(path)
	}
	dir, name := filepath.Dir(path), filepath.Base(path)
	_, err := os.Stat(filepath.Join(dir, "sweep.json"))
	if err != nil || !slices.Contains([]string{"runs.csv", "summary.csv", "curves.csv", "sweep.json"}, name) {
		return nil, fmt.Errorf("%s is a file; give plot the whole folder that sweep --out wrote, or draw one run with run --plot", path)
	}
	warn(cmd, fmt.Sprintf("plot draws the whole sweep in the folder %s, so edits to %s do not show", dir, name))
	return sweep.Read(dir)
}

func (c *plotCommand) regrets(cmd *cobra.Command, results *sweep.Results) (figure chart.Figure, err error) {
	if missing := missingRuns(results); missing != "" {
		warn(cmd, missing)
	}
	warnOfVersions(cmd, results)
	groups := slices.DeleteFunc(results.Groups(), func(g sweep.Group) bool { return len(g.Finished) == 0 })
	if len(groups) == 0 {
		return figure, errors.New("no run of the sweep has finished")
	}
	if groups, err = choose(groups, "model", c.models, func(g sweep.Group) string { return g.Model }); err != nil {
		return figure, err
	}
	if groups, err = choose(groups, "algo", c.algos, func(g sweep.Group) string { return g.Algo }); err != nil {
		return figure, err
	}
	longest := slices.MaxFunc(groups, func(a, b sweep.Group) int { return a.Horizon - b.Horizon }).Horizon
	if c.kind == "scaling" {
		if !slices.ContainsFunc(groups, func(g sweep.Group) bool { return g.Horizon >= int(c.fitFrom) && g.Horizon < longest }) {
			warn(cmd, "a slope needs two horizons or more")
		}
		return chart.Scaling(groups, c.chart.metric, int(c.fitFrom)), nil
	}
	if c.horizon == 0 {
		c.horizon = countValue(longest)
	}
	groups, err = choose(groups, "horizon", []string{c.horizon.String()}, func(g sweep.Group) string { return fmt.Sprint(g.Horizon) })
	figure = chart.Regret(groups, c.chart.metric, c.log)
	if !c.linear {
		figure = figure.LogTime()
	}
	return figure, err
}

// choose keeps the groups whose key is wanted, or all if none is.
func choose(groups []sweep.Group, flag string, wanted []string, key func(sweep.Group) string) ([]sweep.Group, error) {
	var present []string
	for _, g := range groups {
		if !slices.Contains(present, key(g)) {
			present = append(present, key(g))
		}
	}
	for _, name := range wanted {
		if !slices.Contains(present, name) {
			return nil, fmt.Errorf("--%s: no finished run has %s; choose from %s", flag, name, strings.Join(present, "  "))
		}
	}
	return slices.DeleteFunc(groups, func(g sweep.Group) bool { return len(wanted) > 0 && !slices.Contains(wanted, key(g)) }), nil
}

// values repeats a run, since a sweep stores no values.
func (c *plotCommand) values(cmd *cobra.Command, results *sweep.Results) (figure chart.Figure, err error) {
	record, found := results.Record(int(c.number))
	if !found || record.Error != "" {
		return figure, fmt.Errorf("--run: the sweep has no finished run %d", c.number)
	}
	if !run.HasPaperBonus(record.Algo) {
		return figure, fmt.Errorf("run %d is of %s, which shows no values; choose a run of %s", c.number, record.Algo, run.OneOf(run.Names(run.Algorithm.HasPaperBonus)))
	}
	was := results.Plan.Model(results.Plan.Cell(record.Run).Model)
	model, prepared, err := loadForSweep(flagsOf(was), was.Name, was)
	if err != nil {
		return figure, fmt.Errorf("repeating run %d needs its model: %w", c.number, err)
	} else if model != was {
		return figure, fmt.Errorf("the content of %s has changed since the sweep", was.Name)
	}
	learner, err := run.NewLearner(prepared, run.Config{
		Algo: record.Algo, Impl: record.Impl, T: record.Horizon, Seed: record.Seed,
		Gamma: record.Gamma, Span: record.Span, Beta: record.Beta, Lambda: record.Lambda,
	})
	if err != nil {
		return figure, err
	}
	bar := newProgress(cmd, record.Algo, record.Horizon)
	defer bar.clear()
	hooks := run.Hooks{Progress: bar.set}
	recorder, err := chart.Record(prepared.Model, learner, &hooks)
	if err != nil {
		return figure, err
	}
	again, err := run.Execute(cmd.Context(), prepared, learner, hooks)
	if err == nil && again.Regret != record.Regret {
		warn(cmd, fmt.Sprintf("the run now has regret %v, not the %v that release %s stored", again.Regret, record.Regret, record.Release))
	}
	figure, _ = recorder.Values(was.Name)
	return figure, err
}
