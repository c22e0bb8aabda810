// Package cli is the spanclip command line, one file a command.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/sweep"
	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/internal/twin"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// Exit codes. Scripts depend on them.
const (
	exitOK          = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// A command returns one of these after it has printed its result.
var (
	errFailed      = errors.New("a check failed")
	errInterrupted = errors.New("interrupted")
)

// Main runs the command line and returns its exit code.
func Main(args []string, stdout, stderr io.Writer) int {
	memory.Confine()
	root := newRootCommand(stdout, stderr)
	root.SetArgs(args)
	switch err := root.ExecuteContext(context.Background()); {
	case err == nil:
		return exitOK
	case errors.Is(err, errFailed):
		return exitFailed
	case errors.Is(err, errInterrupted):
		return exitInterrupted
	default:
		root.PrintErrln("spanclip:", err)
		return exitBadInput
	}
}

func newRootCommand(stdout, stderr io.Writer) *cobra.Command {
	root := &cobra.Command{
		Use:   "spanclip",
		Short: "Average-reward reinforcement learning, checked against an exact oracle",
		Long: `Spanclip implements γ-UCB-CVI and γ-LSCVI-UCB (arXiv:2405.15050) and checks
the paper's lemmas against an exact oracle.

A MODEL is a built-in name such as riverswim:6, or a file in one of these formats:

` + formatsHelp(modelfile.Formats()) + `
Exit codes: 0 success, 1 a failed check or audit, 2 bad input, 130 interrupted.`,
		Example: `  spanclip check
  spanclip solve riverswim:6 --exact
  spanclip run riverswim:6 -T 1e8`,
		Version:       sweep.Release(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(
		newAgentCommand(),
		newAuditCommand(),
		newCheckCommand(twin.Optimized),
		newMergeCommand(),
		newModelsCommand(),
		newPlotCommand(),
		newRunCommand(),
		newSolveCommand(),
		newSweepCommand(),
	)
	root.SetOut(stdout)
	root.SetErr(stderr)
	refuseUnknownTopics(root)
	return root
}

// refuseUnknownTopics mends cobra's commands help and completion, which would answer an
// unknown word with their usage and exit code 0.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = func(_ *cobra.Command, args []string) error {
				topic, rest, err := root.Find(args)
				return cmp.Or(err, cobra.NoArgs(topic, rest))
			}
		case "completion": // cobra checks the arguments only of a command that runs
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		}
	}
}

// warn writes a line to standard error.
func warn(cmd *cobra.Command, message string) {
	cmd.PrintErrln("warning:", message)
}

// hideFlag leaves a shared flag out of one command's help.
func hideFlag(cmd *cobra.Command, name string) { cmd.Flags().Lookup(name).Hidden = true }

// oneModel accepts exactly the argument MODEL.
func oneModel(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one MODEL, a file or a name such as riverswim:6, but got %d arguments", cmd.Name(), len(args))
	}
	return nil
}
