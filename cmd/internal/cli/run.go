package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/oracle/regret"
	"github.com/spanclip/spanclip/spec/modelfile"
)

type runCommand struct {
	model   modelFlags
	learner learnerFlags
	output  outputFlags
	agent   agentFlags
	files   runFiles
	curve   bool

	assumedStart *jsonID // set by prepare
}

func newRunCommand() *cobra.Command {
	var c runCommand
	cmd := &cobra.Command{
		Use:   "run MODEL",
		Short: "Run an algorithm on a model and report its regret",
		Long: `Run simulates an algorithm for T steps. The regret is Σ(J* - r). The
pseudo-regret is Σ(v*(s) - q*(s,a)), which lacks the noise of the transitions.
The same seed gives the same run. Ctrl-C reports the steps taken so far.

With --agent, your own program runs instead, and is sent the parameters that
--algo would have got.

` + algorithmsHelp(),
		Example: `  spanclip run riverswim:6 -T 1e8
  spanclip run riverswim:6 -T 1e6 --plot run.svg
  spanclip run riverswim:6 --algo anytime-cvi --reward-noise bernoulli
  spanclip run riverswim:6 --agent 'python3 mine.py' --agent-name mine
  spanclip run riverswim:6 --algo ucb-cvi --preset explicit --json
  spanclip run linear:states=20,dim=4 --impl reference -T 500 --trace trace.csv`,
		Args: oneModel,
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	c.model.register(cmd)
	c.learner.register(cmd, run.Algorithms(), defaultHorizon, "the number of steps T, such as 5000 or 1e8")
	c.output.register(cmd)
	c.agent.registerNamed(cmd)
	c.files.register(cmd)
	cmd.Flags().BoolVar(&c.curve, "curve", false, "with --json, add both regrets after some of the steps")
	registerRewards(cmd, &c.learner.config.Rewards)
	return cmd
}

const defaultHorizon = 100_000

func (c *runCommand) run(cmd *cobra.Command, name string) error {
	prepared, learner, err := c.prepare(cmd, name)
	if err != nil {
		return err
	}
	bar := newProgress(cmd, learner.Settings.Algo, learner.Settings.Horizon)
	hooks := run.Hooks{Progress: bar.set}
	finishPlot, err := c.files.startPlot(cmd, name, prepared, learner, &hooks)
	if err != nil {
		return err
	}
	report := runReport{Model: name, AssumedStart: c.assumedStart, presetNote: learner.PresetNote}
	if c.curve {
		hooks.AlsoAt(regret.CurveSteps(learner.Settings.Horizon), report.Curve.Add)
	}
	finishTrace, err := c.files.startTrace(prepared, &hooks)
	if err != nil {
		return err
	}
	ctx, stop := untilInterrupt(cmd)
	result, err := run.Execute(ctx, prepared, learner, hooks)
	stop()
	bar.clear()
	if err := cmp.Or(err, finishTrace()); err != nil {
		return err
	}

	if result.StuckAtCap {
		warn(cmd, "the bonus is so large that the greedy Q never left the cap 1/(1-γ), so the order of the actions made every choice; lower --beta or --span, or raise -T")
	}
	if result.Warning != "" {
		warn(cmd, result.Warning)
	}
	report.Result = result
	if !result.Busy {
		if err := report.addPolicy(prepared.Model, learner.Agent); err != nil {
			warn(cmd, err.Error())
		}
	}
	if err := cmp.Or(c.output.print(cmd, report), finishPlot()); err != nil || !result.Interrupted {
		return err
	}
	return errInterrupted
}

// prepare does all that can be refused before the first step.
func (c *runCommand) prepare(cmd *cobra.Command, name string) (prepared *run.PreparedModel, learner run.Learner, err error) {
	if c.curve && !c.output.json {
		return nil, learner, errors.New("--curve goes with --json; --plot draws it")
	}
	config := &c.learner.config
	if config.Outside, err = c.agent.one(cmd); err != nil {
		return nil, learner, err
	}
	if config.Outside != nil && !slices.Contains(run.Algorithms(), config.Algo) {
		return nil, learner, fmt.Errorf("there is no algorithm %q; to name your agent, use --agent-name", config.Algo)
	}
	file, err := c.model.loadFile(name)
	if err != nil {
		return nil, learner, err
	}
	if err := c.files.check(append(file.OtherPaths, name)); err != nil {
		return nil, learner, err
	}
	if m := file.Model; file.StartSource == modelfile.StartAssumed {
		c.assumedStart = &jsonIDs(m.States(), m.Labels().State)[m.Start()]
	}
	prepared = run.Prepare(file.Model)
	if learner, err = c.learner.build(cmd, prepared); err != nil {
		return nil, learner, err
	}
	_, err = prepared.Truth()
	warnIfSpanIsShort(cmd, prepared, learner.Settings)
	return prepared, learner, err
}
