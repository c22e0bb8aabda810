package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec"
)

// learnerFlags choose an algorithm and its parameters.
type learnerFlags struct {
	config run.Config
}

func (f *learnerFlags) register(cmd *cobra.Command, algorithms []string, horizon int, horizonUsage string) {
	c, flags := &f.config, cmd.Flags()
	c.T, c.Seed = horizon, 1
	flags.StringVar(&c.Algo, "algo", cmp.Or(c.Algo, run.DefaultAlgo), "the algorithm's `name`: "+strings.Join(algorithms, ", "))
	flags.StringVar(&c.Impl, "impl", run.Optimized, "the `twin`: optimized or reference")
	flags.VarP((*countValue)(&c.T), "horizon", "T", horizonUsage)
	flags.Var((*seedValue)(&c.Seed), "seed", "the seed of the transitions, and of a randomized algorithm")
	flags.StringVar(&c.Preset, "preset", "", "the `name` of the algorithm's constants: practical (the default) is tuned, paper and explicit have the theorems' bonuses, and source is a baseline as its source states it")
	for _, p := range run.ParametersOf(algorithms) {
		flags.Var(optionalValue{p.Given(c)}, p.Flag(), p.Usage)
	}
}

// parameterFlags returns the flags of the parameters that the algorithms take.
func parameterFlags(algorithms []string) (flags []string) {
	for _, p := range run.ParametersOf(algorithms) {
		flags = append(flags, p.Flag())
	}
	return flags
}

// algorithmsHelp lists each algorithm with its setting and its parameters.
func algorithmsHelp() string {
	var b strings.Builder
	b.WriteString("The algorithms, with their parameters:\n")
	for _, a := range run.Table() {
		setting := "tabular"
		if a.Setting == spec.LinearSetting {
			setting = "linear"
		}
		line := fmt.Sprintf("\n  %-22s%-9s%s", a.Name, setting, strings.Join(parameterFlags([]string{a.Name}), ", "))
		b.WriteString(strings.TrimRight(line, " "))
	}
	return b.String()
}

// registerRewards adds the flags that hide the rewards from the learner.
func registerRewards(cmd *cobra.Command, rewards *run.Rewards) {
	cmd.Flags().BoolVar(&rewards.Unknown, "unknown-rewards", false, "tell the learner only the range of the rewards, and each reward as it is earned")
	cmd.Flags().StringVar(&rewards.Noise, "reward-noise", "", "the `kind` of noise in unknown rewards: bernoulli pays the least or the greatest reward, with the true mean")
}

// build returns the learner, after warning of what the user may not expect.
func (f *learnerFlags) build(cmd *cobra.Command, prepared *run.PreparedModel) (run.Learner, error) {
	learner, err := run.NewLearner(prepared, f.config)
	warnIfSlow(cmd, prepared, learner.Settings)
	if err == nil {
		f.warnOfUnused(cmd, learner.Settings)
	}
	return learner, err
}

func warnIfSlow(cmd *cobra.Command, prepared *run.PreparedModel, used run.Settings) {
	if _, warning := used.Slowness(prepared); warning != "" {
		warn(cmd, warning)
	}
}

func (f *learnerFlags) warnOfUnused(cmd *cobra.Command, used run.Settings) {
	ignored := used.Ignored(f.config)
	if cmd.Flags().Changed("impl") && f.config.Impl != used.Impl {
		ignored = append(ignored, "impl")
	}
	for _, name := range ignored {
		warn(cmd, fmt.Sprintf("this run of %s has no use for --%s", used.Algo, name))
	}
}

// warnIfSpanIsShort warns of an H that clips what the learner needs to see. The
// model must have been solved.
func warnIfSpanIsShort(cmd *cobra.Command, prepared *run.PreparedModel, used run.Settings) {
	const printed = 1 - 1e-5 // a span copied from "solve" is rounded, and gets no warning
	truth, err := prepared.Truth()
	if err == nil && used.Span != nil && *used.Span < printed*truth.Span {
		warn(cmd, fmt.Sprintf("--span %.6g is below the model's true span sp(v*) = %.6g, so the clip can hide the best actions for good; the theorems take twice that", *used.Span, truth.Span))
	}
}
