package cli

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/internal/shell"
)

// agentFlags name outside programs that speak the protocol. They are the only
// source of a command to run: none is ever read from a file.
type agentFlags struct {
	commands, names []string
	seconds         float64
}

const defaultAgentName = "agent"

func (f *agentFlags) register(cmd *cobra.Command) {
	f.seconds = 30
	cmd.Flags().StringArrayVar(&f.commands, "agent", nil, "the shell `command` of your own agent, which speaks the protocol in \"spanclip agent --help\"")
	cmd.Flags().Var((*numberValue)(&f.seconds), "agent-timeout", "the seconds that one of its replies may take")
}

// registerNamed adds --agent-name too, for a command that reports on the agent by name.
func (f *agentFlags) registerNamed(cmd *cobra.Command) {
	f.register(cmd)
	cmd.Flags().StringArrayVar(&f.names, "agent-name", nil, "the agent's `name` in the results (default \""+defaultAgentName+"\")")
}

func (f *agentFlags) given() bool { return len(f.commands) > 0 }

// all returns the agents, each with the name in the same position.
func (f *agentFlags) all(cmd *cobra.Command) (agents []run.Outside, err error) {
	names := f.names
	if len(f.commands) == 1 && names == nil {
		names = []string{defaultAgentName}
	}
	switch {
	case !f.given() && (names != nil || cmd.Flags().Changed("agent-timeout")):
		return nil, errors.New("--agent-name and --agent-timeout go with --agent COMMAND")
	case len(names) != len(f.commands):
		return nil, fmt.Errorf("there are %d --agent and %d --agent-name; give each agent one name", len(f.commands), len(names))
	}
	if err := checkSeconds("--agent-timeout", f.seconds); err != nil {
		return nil, err
	}
	for i, command := range f.commands {
		if strings.TrimSpace(command) == "" {
			return nil, errors.New("--agent needs a command")
		}
		if err := run.CheckOutsideName(names[i]); err != nil {
			return nil, fmt.Errorf("--agent-name: %w", err)
		}
		program := protocol.Program{
			Command: command, Timeout: time.Duration(f.seconds * float64(time.Second)),
			Stderr: cmd.ErrOrStderr(), Stdin: cmd.InOrStdin(), Stdout: cmd.OutOrStdout(),
		}
		agents = append(agents, run.Outside{Name: names[i], Program: program})
	}
	return agents, nil
}

// one returns the agent of a command that takes one at most, or nil if none was given.
func (f *agentFlags) one(cmd *cobra.Command) (*run.Outside, error) {
	if len(f.commands) > 1 {
		return nil, fmt.Errorf("%s takes one --agent; sweep takes several", cmd.Name())
	}
	agents, err := f.all(cmd)
	if len(agents) == 0 {
		return nil, err
	}
	return &agents[0], nil
}

// words returns the flag as a shell would need it, after a space.
func (f *agentFlags) words() string {
	if !f.given() {
		return ""
	}
	if f.commands[0] == protocol.Caller {
		return " --agent COMMAND"
	}
	return " --agent " + shell.Quote(f.commands[0])
}
