package cli

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/atomicfile"
	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec"
)

type agentCommand struct {
	learner       learnerFlags
	save, restore string
	acknowledge   bool
}

func newAgentCommand() *cobra.Command {
	var c agentCommand
	cmd := &cobra.Command{
		Use:   "agent",
		Short: "Be a learner for your own environment, over standard input and output",
		Long: `Agent reads one JSON object a line, and answers in kind. A program given to
--agent must do the same. States and actions are numbers from 0.

  {"protocol": 1, "states": S, "actions": A, "rewards": [s][a],
   "features": [s][a][d], "available": [s][a], "seed": N,
   "params": {"horizon", "gamma", "span", "beta", "lambda"}}
                                           {"ready": true}
  {"act": s}                               {"action": a}
  {"observe": [s, a, next], "reward": r}   no reply
  {"inspect": true}                        any of q, v and episode; {} will do

The first message may come again, and starts a new run. It leaves out features
for a table, rewards where they are unknown, and available where every state
has every action. Unknown keys are ignored. The end of input ends the agent.

This command also answers {"policy": true} and {"save": true}, and its first
message may have "reward_range": [least, greatest], which is [0, 1] if left out.
A flag overrides the same parameter in that message. The anytime learners need
no parameter, and ignore those in a message that has a gamma.`,
		Example: `  spanclip agent --algo anytime-cvi --save learner.bin
  spanclip agent --algo anytime-cvi --restore learner.bin --save learner.bin
  spanclip check --agent 'spanclip agent --algo ucb-cvi' --algo ucb-cvi`,
		Args: cobra.NoArgs,
		RunE: c.run,
	}
	c.learner.config.Algo = "anytime-cvi"
	c.learner.register(cmd, run.Learners(), 0, "the number of steps T, for an algorithm that needs it")
	flags := cmd.Flags()
	flags.StringVar(&c.save, "save", "", "save the learner in this `file` as the command ends, for whatever reason but kill -9")
	flags.StringVar(&c.restore, "restore", "", "go on from the learner in this `file`; the first message must be the same as before")
	flags.BoolVar(&c.acknowledge, "acknowledge", false, "answer observe with {}, and answer a wrong message with {\"error\": ...} in place of ending")
	return cmd
}

func (c *agentCommand) run(cmd *cobra.Command, _ []string) error {
	server := &protocol.Server{
		Build:    func(r protocol.Run) (spec.Agent, error) { return c.build(cmd, r) },
		MustSave: c.save != "", Acknowledge: c.acknowledge,
	}
	if err := c.prepare(server); err != nil {
		return err
	}
	ctx, stop := untilInterrupt(cmd)
	defer stop()
	surviveBrokenPipe()
	served := make(chan error, 1)
	go func() { served <- server.Serve(cmd.InOrStdin(), cmd.OutOrStdout()) }()
	var ended error
	select {
	case ended = <-served:
	case <-ctx.Done():
		ended = errInterrupted
	}
	if c.save == "" {
		return ended
	}
	saved, err := server.Save()
	if saved != nil {
		err = atomicfile.WriteBytes(c.save, saved)
	}
	if err != nil {
		return fmt.Errorf("--save: %w", err)
	}
	return ended
}

// prepare finds what is wrong with the flags before any learning can be lost.
func (c *agentCommand) prepare(server *protocol.Server) (err error) {
	if _, err := run.Lookup(c.learner.config.Algo); err != nil {
		return err
	}
	if c.restore != "" {
		if server.Restore, err = readSaved(c.restore); err != nil {
			return fmt.Errorf("--restore: %w", err)
		}
	}
	if c.save != "" {
		if err := atomicfile.CheckWritable(c.save); err != nil {
			return fmt.Errorf("--save: %w", err)
		}
	}
	return nil
}

func readSaved(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	return os.ReadFile(path)
}

// build makes the agent of a run, from the flags and then the first message.
func (c *agentCommand) build(cmd *cobra.Command, r protocol.Run) (spec.Agent, error) {
	config, sent := c.learner.config, r.Params
	if !cmd.Flags().Changed("seed") {
		config.Seed = r.Seed
	}
	if T := sent.Horizon; T != nil && config.T == 0 {
		if *T != math.Trunc(*T) || *T < 1 || *T > math.MaxInt/2 {
			return nil, fmt.Errorf("the horizon is %v; it must be a whole number from 1", *T)
		}
		config.T = int(*T)
	}
	if sent.Gamma != nil && slices.Contains(run.AnytimeAlgorithms(), config.Algo) {
		sent = protocol.Params{} // they are the paper's, as "run --agent" sends by default
	}
	config.Gamma, config.Span, config.Lambda = cmp.Or(config.Gamma, sent.Gamma), cmp.Or(config.Span, sent.Span), cmp.Or(config.Lambda, sent.Lambda)
	// A β that comes with a γ is the paper's bonus factor, and means nothing to the others.
	if sent.Gamma == nil || run.HasPaperBonus(config.Algo) && config.Preset == "" {
		config.Beta = cmp.Or(config.Beta, sent.Beta)
	}
	config.Delta = cmp.Or(config.Delta, sent.Delta)
	learner, err := run.NewLearnerOn(r.Problem, config, sent.MinValue)
	if err == nil {
		c.learner.warnOfUnused(cmd, learner.Settings)
	}
	return learner.Agent, err
}
