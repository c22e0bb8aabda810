package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/run"
)

// A checkMode is one of the three things that check can do.
type checkMode int

const (
	randomCases checkMode = iota
	oneRun
	wholeGrid
)

// The flags that belong to one mode each.
var (
	randomFlags = []string{"cases"}
	oneRunFlags = slices.Concat([]string{"horizon", "preset"}, parameterFlags(run.PaperAlgorithms()), []string{"path"})
	gridFlags   = []string{"states", "actions", "steps", "depth"}
)

// firstGiven returns the first of the flags that the user gave, or "".
func firstGiven(cmd *cobra.Command, names []string) string {
	if i := slices.IndexFunc(names, cmd.Flags().Changed); i >= 0 {
		return "--" + names[i]
	}
	return ""
}

// chooseMode refuses a flag that the mode would ignore.
func (c *checkCommand) chooseMode(cmd *cobra.Command, args []string) (mode checkMode, err error) {
	random, single, grid := firstGiven(cmd, randomFlags), firstGiven(cmd, oneRunFlags), firstGiven(cmd, gridFlags)
	if cmd.Flags().Changed("algo") && !c.agent.given() { // with --agent, it says what the agent implements
		single = "--algo"
	}
	switch _, agentErr := c.agent.one(cmd); {
	case agentErr != nil:
		err = agentErr
	case cmd.Flags().Changed("impl"):
		err = errors.New("check always runs both twins, so it has no use for --impl")
	case len(args) == 0 && firstGiven(cmd, c.modelFlagNames) != "":
		err = fmt.Errorf("%s says how to read a MODEL, and none is given", firstGiven(cmd, c.modelFlagNames))
	case c.allActions && !c.agent.given():
		err = errors.New("--all-actions goes with --agent COMMAND")
	case random != "" && c.cases < 1:
		err = fmt.Errorf("--cases is %d; it must be at least 1", c.cases)
	case c.exhaustive && (len(args) > 0 || random+single != "" || c.claims != nil || c.agent.given()):
		err = errors.New("--exhaustive takes every model and claim of its grid, so it goes with no MODEL, --cases, --claim, --agent or parameter")
	case !c.exhaustive && grid != "":
		err = fmt.Errorf("%s describes the grid of --exhaustive", grid)
	case single != "" && len(args) == 0:
		err = fmt.Errorf("%s describes one run, which needs a MODEL; with --agent, --algo may stand alone", single)
	case single != "" && (random != "" || c.claims != nil):
		err = fmt.Errorf("%s describes one run, so it goes with neither --cases nor --claim", single)
	case !slices.Contains(run.PaperAlgorithms(), c.learner.config.Algo):
		err = fmt.Errorf("the paper makes no claim about %q; choose from %s", c.learner.config.Algo, strings.Join(run.PaperAlgorithms(), ", "))
	case c.exhaustive:
		mode = wholeGrid
	case single != "":
		mode = oneRun
	}
	return mode, err
}
