package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/spec"
)

type checkCommand struct {
	model      modelFlags
	modelName  string
	output     outputFlags
	learner    learnerFlags // for one run; its seed serves every mode
	agent      agentFlags
	claims     []string
	cases      int
	path       string
	exhaustive bool
	grid       invariants.Grid
	witnesses  string
	notes      bool
	allActions bool
	// modelFlagNames are the flags that say how to read MODEL.
	modelFlagNames []string
	// twin is the implementation that is checked beside the reference.
	twin invariants.Constructor
	// optimized makes the long runs, at the thresholds that users get.
	optimized invariants.Constructor
}

func newCheckCommand(twin invariants.Constructor) *cobra.Command {
	c := checkCommand{twin: withSmallThresholds(twin), optimized: twin}
	cmd := &cobra.Command{
		Use:   "check [MODEL]",
		Short: "Check the paper's claims, and the twins against each other",
		Long: `Check draws small random models, or takes MODEL, solves each exactly, runs both
twins of the paper's algorithms, and gives a verdict on each claim:

  holds      no case contradicted it
  refuted    it is false as printed; its own fixed witness was run, even with a MODEL
  skipped    no case met its premise, or none could have failed
  violated   a bug or a new erratum; the exit code is 1, and the witness is shrunk
             and saved, with the command that replays it

The margin is the least slack seen in any inequality. For a claim that holds with
probability 1 - δ, it is δ less the share of draws that failed. "proved" means that
Coq has checked the statement for finite models, or for a refuted one its witness;
--notes names the theorem.

With --algo or a parameter, it checks that one run on MODEL instead, which is
how a witness is replayed. With --exhaustive it takes every model on a grid and
every path through it.

With --agent, your program takes the place of the optimized twin of --algo. Its
actions, and any of Q, V and its episode that it shows, are held against the
reference and the lemmas. Some states of the random models lack some actions,
unless you add --all-actions.`,
		Example: `  spanclip check
  spanclip check riverswim:4 --claim lemma-7 --cases 2000 --seed 5
  spanclip check riverswim:3 --algo ucb-cvi -T 50 --beta 0.5
  spanclip check --exhaustive --depth 3
  spanclip check --algo ucb-cvi --agent 'python3 mine.py'`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return oneModel(cmd, args)
		},
		RunE: c.run,
	}
	c.model.register(cmd)
	cmd.Flags().VisitAll(func(f *pflag.Flag) { c.modelFlagNames = append(c.modelFlagNames, f.Name) })
	c.output.register(cmd)
	c.learner.register(cmd, run.PaperAlgorithms(), 50, "the horizon T of the one run")
	hideFlag(cmd, "impl")
	c.agent.register(cmd)
	flags := cmd.Flags()
	flags.StringSliceVar(&c.claims, "claim", nil, "check only these `ids`, such as lemma-7,span")
	flags.Var((*countValue)(&c.cases), "cases", "the number of cases of each kind (default 400, or fewer on a large model)")
	flags.StringVar(&c.path, "path", "", "the `moves` of the one run, as action>next state by position from 0: '1>0,0>2'")
	flags.StringVar(&c.witnesses, "witnesses", "", "save every witness in this `folder` (default: only violations, in spanclip-witnesses)")
	flags.BoolVar(&c.notes, "notes", false, "also print each claim's theorem, counts, witness, and how it differs from the paper")
	flags.BoolVar(&c.allActions, "all-actions", false, "with --agent, give every state of the random models every action")
	flags.BoolVar(&c.exhaustive, "exhaustive", false, "take every model on a grid, and every path; the default grid takes minutes")
	c.grid = invariants.Grid{States: 2, Actions: 2, Steps: 2, Depth: 8}
	flags.Var((*countValue)(&c.grid.States), "states", "the grid's S")
	flags.Var((*countValue)(&c.grid.Actions), "actions", "the grid's A")
	flags.Var((*countValue)(&c.grid.Steps), "steps", "the grid's probabilities and rewards are multiples of 1/steps")
	flags.Var((*countValue)(&c.grid.Depth), "depth", "the length of the grid's paths")
	return cmd
}

func (c *checkCommand) run(cmd *cobra.Command, args []string) error {
	mode, err := c.chooseMode(cmd, args)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("seed") && (c.exhaustive || c.path != "") {
		warn(cmd, "nothing here is random, so there is no use for --seed")
	}
	var m *spec.MDP
	if len(args) == 1 {
		c.modelName = args[0]
		if m, err = c.model.load(c.modelName); err != nil {
			return err
		}
		if c.allActions && lacksActions(m.Problem()) {
			return fmt.Errorf("--all-actions changes only the random models, and some state of %s lacks an action", c.modelName)
		}
	}
	stopAgent := func() error { return nil }
	if c.agent.given() {
		if c.twin, stopAgent, err = c.agent.start(cmd, c.missingActionsHint()); err != nil {
			return err
		}
	}
	report := checkReport{Seed: c.learner.config.Seed, allNotes: c.notes}
	if c.agent.given() {
		report.agentAlgo = c.learner.config.Algo
	}
	results, err := c.check(cmd, mode, m, &report)
	// The agent's messages may share standard output, so it ends before the report.
	if stopErr := stopAgent(); stopErr != nil && err == nil {
		warn(cmd, fmt.Sprintf("the agent did not end well: %v", stopErr))
	}
	if errors.Is(err, context.Canceled) {
		return errInterrupted
	} else if err != nil {
		return err
	}
	return c.finish(cmd, report, results)
}

func (c *checkCommand) check(cmd *cobra.Command, mode checkMode, m *spec.MDP, report *checkReport) ([]invariants.Result, error) {
	if mode == oneRun {
		return c.replay(cmd, m) // it has no progress to keep, so Ctrl-C may end it at once
	}
	ctx, stop := untilInterrupt(cmd)
	defer stop()
	bar := newProgress(cmd, "check", 1)
	defer bar.clear()
	if mode == wholeGrid {
		c.grid.Progress = bar.setOf
		coverage, err := invariants.Exhaust(ctx, c.grid, c.twin)
		report.Exhaustive = newGridReport(c.grid, coverage)
		return coverage.Results, err
	}
	opts := c.options(m)
	opts.Progress = bar.setOf
	return invariants.Check(ctx, opts)
}

func (c *checkCommand) options(m *spec.MDP) invariants.Options {
	opts := invariants.Options{Twin: c.twin, Optimized: c.optimized, Model: m, Claims: c.claims, Seed: c.learner.config.Seed, Cases: c.cases}
	if c.agent.given() {
		opts.Algorithm, opts.Sequential = invariants.Algorithm(c.learner.config.Algo), true
		opts.TwinName, opts.AllActions = "your agent", c.allActions
	}
	return opts
}

func (c *checkCommand) replay(cmd *cobra.Command, m *spec.MDP) ([]invariants.Result, error) {
	learner, err := c.learner.build(cmd, run.Prepare(m))
	if err != nil {
		return nil, err
	}
	one := invariants.Case{Model: m, Algorithm: invariants.Algorithm(learner.Settings.Algo), Params: learner.Params, Seed: learner.Settings.Seed}
	for move := range strings.FieldsFuncSeq(c.path, func(r rune) bool { return r == ',' }) {
		left, right, _ := strings.Cut(strings.TrimSpace(move), ">")
		action, errAction := strconv.Atoi(left)
		next, errNext := strconv.Atoi(right)
		if errAction != nil || errNext != nil {
			return nil, fmt.Errorf("--path: %q is not a move such as 1>0; quote the path, since > is special to a shell", move)
		}
		one.Path = append(one.Path, invariants.Move{Action: action, Next: next})
	}
	return c.options(m).CheckCase(one)
}

// finish saves the witnesses and prints the report.
func (c *checkCommand) finish(cmd *cobra.Command, report checkReport, results []invariants.Result) error {
	report.OK = !slices.ContainsFunc(results, func(r invariants.Result) bool { return r.Verdict == invariants.Violated })
	for _, r := range results {
		row := newClaimReport(r)
		if r.Witness != nil {
			row.Witness = &witnessReport{Step: r.Witness.Step, Detail: r.Witness.Detail}
			if one := r.Witness.Case; c.agent.given() && r.Verdict == invariants.Violated && one != nil && lacksActions(one.Model.Problem()) {
				row.Witness.Hint = c.missingActionsHint()
			}
			if err := c.save(cmd, r, row.Witness); err != nil {
				// The verdict matters more than the file.
				warn(cmd, fmt.Sprintf("the witness was not saved: %v\n%v", err, r.Witness))
			}
		}
		report.Claims = append(report.Claims, row)
	}
	if err := c.output.print(cmd, report); err != nil || report.OK {
		return err
	}
	return errFailed
}
