package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

type sweepCommand struct {
	model   modelFlags
	output  outputFlags
	agents  agentFlags
	grid    sweep.Grid
	dir     string
	shard   string
	workers int
}

func newSweepCommand() *cobra.Command {
	var c sweepCommand
	cmd := &cobra.Command{
		Use:   "sweep MODEL... --out DIR",
		Short: "Run models × algorithms × parameters × horizons × seeds",
		Long: `Sweep runs every combination on all cores, prints mean regrets with 95%
confidence intervals, and writes runs.csv, summary.csv and curves.csv to DIR.

Each run is saved as it ends. After Ctrl-C, a crash or a full disk, the same
command does the rest. A list is separated by commas. A parameter left out has
the default that "spanclip run" gives it.

Each --agent runs beside the algorithms that --algo names, under its
--agent-name. It is sent the parameters of lscvi-ucb.`,
		Example: `  spanclip sweep riverswim:6 riverswim:10 --algo lscvi-ucb,ucb-cvi,psrl -T 1e4,1e5,1e6 --out rivers
  spanclip sweep linear:dim=8 --beta-scale 1/4,1,4 --seeds 30 --out bonus
  spanclip sweep riverswim:6 -T 1e8 --seeds 100 --out long --shard 3/8`,
		RunE: c.run,
	}
	c.model.register(cmd)
	c.output.register(cmd)
	c.agents.registerNamed(cmd)
	registerRewards(cmd, &c.grid.Rewards)
	g, flags := &c.grid, cmd.Flags()
	g.Seeds, g.FirstSeed, g.Values = 10, 1, map[string][]float64{}
	flags.StringVarP(&c.dir, "out", "o", "", "the `folder` for the results")
	flags.StringSliceVar(&g.Algos, "algo", []string{run.DefaultAlgo}, "a `list` of algorithms: "+strings.Join(run.Algorithms(), ", "))
	flags.StringVar(&g.Impl, "impl", run.Optimized, "the `twin`: optimized or reference")
	flags.StringSliceVar(&g.Presets, "preset", nil, "a `list` of practical (the default), paper, explicit or source; each algorithm runs under those that it has")
	flags.VarP(listValue(func(text string) error {
		T, err := parseCount(text)
		g.Horizons = append(g.Horizons, T)
		return err
	}), "horizon", "T", fmt.Sprintf("the numbers of steps T, such as 1e4,1e6 (default %d)", defaultHorizon))
	for _, p := range run.Parameters {
		flags.Var(listValue(func(text string) error {
			var x *float64
			err := optionalValue{&x}.Set(text)
			if err == nil {
				g.Values[p.Key] = append(g.Values[p.Key], *x)
			}
			return err
		}), p.Flag(), p.Usage)
	}
	flags.Var((*countValue)(&g.Seeds), "seeds", "how many seeds, counting up from --first-seed")
	flags.Var((*seedValue)(&g.FirstSeed), "first-seed", "the first of the seeds")
	flags.StringVar(&c.shard, "shard", sweep.Whole.String(), "do only part `I/N` of the runs; \"spanclip merge\" joins the parts")
	flags.Var((*countValue)(&c.workers), "workers", "how many runs at a time (default: one for each core)")
	return cmd
}

func (c *sweepCommand) run(cmd *cobra.Command, names []string) error {
	shard, err := sweep.ParseShard(c.shard)
	switch {
	case len(names) == 0:
		return errors.New("sweep takes one MODEL or more, each a file or a name such as riverswim:6")
	case c.dir == "":
		return errors.New("sweep needs --out DIR, the folder for its results")
	case err != nil:
		return fmt.Errorf("--shard is %q; %w", c.shard, err)
	case c.workers < 0:
		return fmt.Errorf("--workers is %d; it must not be negative", c.workers)
	}
	runner, err := c.prepare(cmd, names)
	if err != nil {
		return err
	}
	// Whatever can be refused is, before the folder is tied to this command.
	if err := runner.Solve(shard.Runs(runner.Plan)); err != nil {
		return err
	}
	warnOfSlowestCell(cmd, runner)
	log, err := sweep.OpenLog(c.dir, runner.Plan, shard)
	if err != nil {
		return err
	}
	if !slices.EqualFunc(runner.Plan.Cells, log.Plan.Cells, func(a, b sweep.Cell) bool { return a.Preset == b.Preset }) {
		gained := run.Names(func(a run.Algorithm) bool { return a.OnceHadNoPresets })
		warn(cmd, fmt.Sprintf("%s was planned when %s had no presets, so its runs here take the default; for another preset, choose a new folder", c.dir, run.OneOf(gained)))
	}
	runner.Plan = log.Plan
	stopped := cmp.Or(c.work(cmd, runner, shard, log), log.Close())
	if stopped != nil && !errors.Is(stopped, context.Canceled) {
		return stopped
	}

	results, err := sweep.Read(c.dir)
	if err != nil {
		return err
	}
	switch left := len(results.Pending(shard)); {
	case left > 0:
		cmd.PrintErrf("interrupted with %d of %d runs to do; the same command resumes\n", left, len(shard.Runs(results.Plan)))
		return cmp.Or(printSweep(cmd, &c.output, results), errInterrupted)
	case shard != sweep.Whole:
		return c.output.print(cmd, shardReport{c.dir, shard.String(), len(shard.Runs(results.Plan))})
	}
	return publishSweep(cmd, &c.output, c.dir, results)
}

// prepare reads the models and expands the grid.
func (c *sweepCommand) prepare(cmd *cobra.Command, names []string) (sweep.Runner, error) {
	runner := sweep.Runner{Prepared: map[string]*run.PreparedModel{}, Programs: map[string]protocol.Program{}, Workers: c.workers}
	agents, err := c.agents.all(cmd)
	if err != nil {
		return runner, err
	}
	for _, agent := range agents {
		if agent.Program.Command == protocol.Caller {
			return runner, errors.New("a sweep starts its agent once for each run, so --agent needs a command and not -")
		}
		c.grid.Outside, runner.Programs[agent.Name] = append(c.grid.Outside, agent.Name), agent.Program
	}
	if c.agents.given() && !cmd.Flags().Changed("algo") {
		c.grid.Algos = nil
	}
	for _, name := range names {
		model, prepared, err := loadForSweep(c.model, name, storedModel(c.dir, name))
		if err != nil {
			return runner, err
		}
		c.grid.Models, runner.Prepared[name] = append(c.grid.Models, model), prepared
	}
	if len(c.grid.Horizons) == 0 {
		c.grid.Horizons = []int{defaultHorizon}
	}
	runner.Plan, err = c.grid.Plan()
	return runner, err
}

func warnOfSlowestCell(cmd *cobra.Command, runner sweep.Runner) {
	longest, warning := 0.0, ""
	for _, c := range runner.Plan.Cells {
		seconds, text := run.Settings{Algo: c.Algo, Impl: c.Impl, Horizon: c.Horizon}.Slowness(runner.Prepared[c.Model])
		if seconds > longest && text != "" {
			longest, warning = seconds, text
		}
	}
	if warning != "" {
		warn(cmd, warning)
	}
}

// warnOfOtherPrograms warns if an agent's saved runs were made by another program.
func (c *sweepCommand) warnOfOtherPrograms(cmd *cobra.Command, runner sweep.Runner, saved *sweep.Results) error {
	for _, name := range c.grid.Outside {
		fingerprint, err := runner.Fingerprint(name)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(saved.Programs(name), func(other string) bool { return other != fingerprint }) {
			warn(cmd, fmt.Sprintf("%s holds runs of %s by another program, which are kept apart and not repeated; to run this one (%s) on every seed, choose a new folder", c.dir, name, fingerprint))
		}
	}
	return nil
}

// work does the shard's runs that the folder lacks.
func (c *sweepCommand) work(cmd *cobra.Command, runner sweep.Runner, shard sweep.Shard, log *sweep.Log) error {
	before, err := sweep.Read(c.dir)
	if err != nil {
		return err
	}
	pending, all := before.Pending(shard), len(shard.Runs(runner.Plan))
	if len(pending) > 0 {
		if err := checkStoredGains(runner, before); err != nil {
			return err
		}
	}
	if len(pending) < all {
		cmd.PrintErrf("resuming: %d of %d runs are done\n", all-len(pending), all)
	}
	if err := c.warnOfOtherPrograms(cmd, runner, before); err != nil {
		return err
	}
	bar := newShareProgress(cmd)
	defer bar.clear()
	var done atomic.Int64
	runner.Progress = func(share float64) { bar.setShare(share, fmt.Sprintf("%d of %d runs", done.Load(), len(pending))) }
	ctx, stop := untilInterrupt(cmd)
	defer stop()
	err = runner.Do(ctx, pending, func(record sweep.Record) error {
		done.Add(1)
		if record.Warning != "" {
			warn(cmd, fmt.Sprintf("run %d: %s", record.Run, record.Warning))
		}
		return log.Append(record)
	})
	if err != nil {
		return fmt.Errorf("%w; the runs saved so far are safe, and the same command resumes", err)
	}
	return nil
}
