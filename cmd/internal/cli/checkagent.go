package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/spec"
)

// start starts the one agent, for the checks. Each call of twin begins a new run
// in the same process, so the calls must not overlap. The caller must call stop.
// The hint is added to any failure of the agent on a model that lacks some actions.
func (f *agentFlags) start(cmd *cobra.Command, hint string) (twin invariants.Constructor, stop func() error, err error) {
	agent, err := f.one(cmd)
	if err != nil {
		return nil, nil, err
	}
	process, err := agent.Program.Start()
	if err != nil {
		return nil, nil, err
	}
	// Ctrl-C must not wait for an agent that hangs.
	ctx, stopWatching := untilInterrupt(cmd)
	keep := context.AfterFunc(ctx, process.Kill)
	twin = func(s invariants.Setup) (spec.Agent, error) {
		algorithm, err := run.Lookup(string(s.Algorithm))
		if err != nil {
			return nil, err
		}
		checked := checkedRemote{ctx: ctx}
		if lacksActions(s.Problem) {
			checked.hint = ". " + hint
		}
		checked.remote, err = process.Begin(protocol.Run{Problem: s.Problem, Seed: 1, Params: run.ParamsMessage(algorithm, s.Params, s.MinValue)})
		return checked, checked.abort(err)
	}
	return twin, func() error {
		defer stopWatching()
		defer keep()
		return checkedRemote{ctx: ctx}.abort(process.Close())
	}, nil
}

// lacksActions reports whether some state lacks some action.
func lacksActions(p *spec.Problem) bool {
	for s := range p.Size().States {
		if len(p.Available(s)) < p.Size().Actions {
			return true
		}
	}
	return false
}

// missingActionsHint is for an agent that failed on a model that lacks some actions.
func (c *checkCommand) missingActionsHint() string {
	const cause = `Some state of this model lacks an action, as "available" says in the first message; if your agent needs every action in every state, `
	if c.modelName != "" {
		return cause + "leave out the MODEL and add --all-actions"
	}
	return cause + "add --all-actions"
}

// A checkedRemote adapts an outside agent to the checks.
type checkedRemote struct {
	ctx    context.Context
	remote *protocol.Remote
	hint   string // follows each error
}

// abort marks a failure of the protocol, which is no verdict on the algorithm.
func (c checkedRemote) abort(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w%s", invariants.ErrAborted, cmp.Or(c.ctx.Err(), err), c.hint)
}

func (c checkedRemote) Act(state int) (int, error) {
	action, err := c.remote.Act(state)
	return action, c.abort(err)
}

func (c checkedRemote) Observe(state, action, next int) error {
	return c.abort(c.remote.Observe(state, action, next))
}

func (c checkedRemote) Inspect() (invariants.Snapshot, error) {
	shown, err := c.remote.Inspect()
	return invariants.Snapshot(shown), c.abort(err)
}
