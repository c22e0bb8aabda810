package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

type agentCommand struct {
	learner              learnerFlags
	state, save, restore string
	saveEvery            float64 // seconds
	acknowledge          bool
}

func newAgentCommand() *cobra.Command { return new(agentCommand).command() }

func (c *agentCommand) command() *cobra.Command {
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

This command also takes these messages:

  {"observe": [s, a, next], "act": next, "reward": r}
                                           {"action": a}, or {} after step T
  {"policy": true}                         {"policy": [s]}
  {"gain_bound": true}                     {"gain_bound": g}
  {"save": true}                           {"saved": "BASE64"}
  {"echo": "TEXT"}                         TEXT, to find your place in the replies

Its first message may have "reward_range": [least, greatest], which is [0, 1]
if left out, and "restore": "BASE64". A flag overrides the same parameter in
that message. The anytime learners need no parameter, and ignore those in a
message that has a gamma. Inspect also shows gamma. Its values, and the bound
on the gain, are for rewards scaled to [0, 1].

With --state FILE, the learner goes on from FILE if that exists. It is saved
there every --save-every seconds, on {"save": true}, and as the command ends:
at the end of input, on a wrong message, or on SIGINT, SIGTERM, SIGHUP, SIGQUIT
or SIGABRT. Even kill -9 leaves a whole file. FILE.lock keeps a second process
out. A repeated first message goes on with the same learner. A damaged file, or
one for another problem or reward_range, is refused and left as it is. If a
save fails, the learner warns and goes on; if the last one fails, it is saved
among the temporary files, and the error says where.

A line may have 16 MiB, or up to 1 GiB if it holds tables or a saved learner.
On Linux, a problem too large for ulimit -v or the cgroup is refused.`,
		Example: `  spanclip agent --state learner.bin
  spanclip agent --restore monday.bin --save tuesday.bin
  spanclip check --agent 'spanclip agent --algo ucb-cvi' --algo ucb-cvi`,
		Args: cobra.NoArgs,
		RunE: c.run,
	}
	c.learner.config.Algo, c.saveEvery = "anytime-cvi", 60
	c.learner.register(cmd, run.Learners(), 0, "the number of steps T, for an algorithm that needs it")
	flags := cmd.Flags()
	flags.StringVar(&c.state, "state", "", "keep the learner in this `file`, and go on from it if it exists")
	flags.Var((*numberValue)(&c.saveEvery), "save-every", "the `seconds` between saves")
	flags.StringVar(&c.save, "save", "", "keep the learner in this `file` as --state does, but replace what the file held")
	flags.StringVar(&c.restore, "restore", "", "go on from the learner in this `file`; the first message must be the same as before")
	flags.BoolVar(&c.acknowledge, "acknowledge", false, "answer observe with {}, and answer a wrong message with {\"error\": ...} in place of ending")
	return cmd
}

func (c *agentCommand) run(cmd *cobra.Command, _ []string) error {
	if err := c.checkFlags(cmd); err != nil {
		return err
	}
	server := c.server(cmd)
	surviveBrokenPipe()
	if c.state != "" || c.save != "" {
		return c.serveAndSave(cmd, server)
	}
	if err := c.readRestore(server); err != nil {
		return err
	}
	ctx, stop := untilInterrupt(cmd)
	defer stop()
	select {
	case err := <-startServing(server, cmd.InOrStdin(), cmd.OutOrStdout()):
		return err
	case <-ctx.Done():
		return errInterrupted
	}
}

func (c *agentCommand) server(cmd *cobra.Command) *protocol.Server {
	return &protocol.Server{
		Build:       func(r protocol.Run) (protocol.Learner, error) { return c.build(cmd, r) },
		Warn:        func(message string) { warn(cmd, message) },
		Acknowledge: c.acknowledge,
	}
}

// checkFlags finds what is wrong with the flags before any learning can be lost.
func (c *agentCommand) checkFlags(cmd *cobra.Command) error {
	switch {
	case cmd.Flags().Changed("state") && c.state == "":
		return errors.New("--state needs the name of a file")
	case c.state != "" && (c.save != "" || c.restore != ""):
		return errors.New("--state both restores and saves, so it does not go with --save or --restore")
	case cmd.Flags().Changed("save-every") && c.state == "" && c.save == "":
		return errors.New("--save-every needs a file to save in; add --state FILE")
	}
	if err := checkSeconds("--save-every", c.saveEvery); err != nil {
		return err
	}
	_, err := run.Lookup(c.learner.config.Algo)
	return err
}

func (c *agentCommand) readRestore(server *protocol.Server) (err error) {
	if c.restore == "" {
		return nil
	}
	server.Restore, err = readSaved(c.restore)
	if err != nil {
		return fmt.Errorf("--restore: %w", err)
	}
	return nil
}

// openFile locks the file to save in, and only then reads the one to restore from,
// since until then another process may be saving it.
func (c *agentCommand) openFile(server *protocol.Server) (*learnerFile, error) {
	flag, name := "--state", c.state
	if name == "" {
		flag, name = "--save", c.save
	}
	file, err := openLearnerFile(name, server, server.Warn)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	switch resumes := c.state != "" || c.restore != "" && samePlace(c.restore, c.save); {
	case !resumes:
		err = c.readRestore(server)
	case file.exists():
		server.Restore, err = readSaved(name)
	}
	if err != nil {
		file.unlock()
		return nil, err
	}
	return file, nil
}

func (c *agentCommand) serveAndSave(cmd *cobra.Command, server *protocol.Server) error {
	file, err := c.openFile(server)
	if err != nil {
		return err
	}
	defer file.unlock()
	server.Keep, server.Checkpoint = true, file.checkpoint

	// The signals stay caught during the last save, because they often come twice.
	ctx, stopSignals := signal.NotifyContext(cmd.Context(), endingSignals()...)
	defer stopSignals()
	saving, stopSaving := context.WithCancel(ctx)
	defer stopSaving()
	go file.saveEvery(saving, time.Duration(c.saveEvery*float64(time.Second)))

	replies := &replyWriter{output: cmd.OutOrStdout(), failed: make(chan error, 1)}
	var ended error
	select {
	case ended = <-startServing(server, cmd.InOrStdin(), replies):
	case ended = <-replies.failed:
		server.Stop()
	case <-ctx.Done():
		ended = errInterrupted
		server.Stop()
	}
	if ended == nil && len(replies.failed) > 0 {
		ended = <-replies.failed
	}
	stopSaving()
	err = file.saveAtEnd()
	if err != nil && ended != nil && !errors.Is(ended, errInterrupted) {
		warn(cmd, ended.Error())
	}
	return cmp.Or(err, ended)
}

// endingSignals are those by which a process is asked to end.
func endingSignals() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT, syscall.SIGABRT}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}

func startServing(server *protocol.Server, input io.Reader, output io.Writer) <-chan error {
	ended := make(chan error, 1)
	go func() { ended <- server.Serve(input, output) }()
	return ended
}

// A replyWriter reports its first failure on a channel, and then drops the replies.
// So the steps that a client sent before it died are still learned.
type replyWriter struct {
	output io.Writer
	failed chan error
}

func (w *replyWriter) Write(reply []byte) (int, error) {
	if _, err := w.output.Write(reply); err != nil {
		w.failed <- fmt.Errorf("writing a reply: %w", err)
		w.output = io.Discard
	}
	return len(reply), nil
}

// build makes the agent of a run, from the flags and then the first message.
func (c *agentCommand) build(cmd *cobra.Command, r protocol.Run) (protocol.Learner, error) {
	config, sent := c.learner.config, r.Params
	if !cmd.Flags().Changed("seed") {
		config.Seed = r.Seed
	}
	if T := sent.Horizon; T != nil && config.T == 0 {
		if *T != math.Trunc(*T) || *T < 1 || *T > math.MaxInt/2 {
			return protocol.Learner{}, fmt.Errorf("the horizon is %v; it must be a whole number from 1", *T)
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
	if err := checkRoomToRegress(config.Algo, r.Problem); err != nil {
		return protocol.Learner{}, err
	}
	learner, err := run.NewLearnerOn(r.Problem, config, sent.MinValue)
	if err == nil {
		c.learner.warnOfUnused(cmd, learner.Settings)
	}
	return protocol.Learner{Agent: learner.Agent, Gamma: learner.Settings.Gamma}, err
}

// checkRoomToRegress refuses features whose d×d matrices would not fit in memory.
// There are no such matrices where each feature has one nonzero entry, as in a table.
func checkRoomToRegress(algo string, problem *spec.Problem) error {
	algorithm, err := run.Lookup(algo)
	if err != nil || algorithm.Setting != spec.LinearSetting {
		return err
	}
	size := problem.Size()
	for s := range size.States {
		for _, a := range problem.Available(s) {
			nonzeros := 0
			problem.Nonzeros(s, a, func(int, spec.Number) { nonzeros++ })
			if nonzeros > 1 {
				need := memory.ToServe(size.States, size.Actions) + memory.ToServeFeatures(size.States, size.Actions, size.Dim)
				return memory.Check(fmt.Sprintf("a learner for features of dimension %d", size.Dim), need, memory.Limit())
			}
		}
	}
	return nil
}
