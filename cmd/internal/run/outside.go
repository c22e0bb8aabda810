package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"sync"

	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// An Outside agent is a program that runs in place of an algorithm, and is sent
// that algorithm's parameters.
type Outside struct {
	Name    string
	Program protocol.Program
}

// A name goes into tables and charts, where it must not pass for a formula or a number.
// The pattern is compiled on demand, since that takes milliseconds.
var outsideName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\pL[\pL\pN_.+-]{0,39}$`) })

// CheckOutsideName returns an error unless an outside agent may have this name.
func CheckOutsideName(name string) error {
	if !outsideName().MatchString(name) {
		return fmt.Errorf("the name %q must be a letter and up to 39 more letters, digits or signs _.+-", name)
	}
	if _, err := Lookup(name); err == nil {
		return fmt.Errorf("the name %s belongs to a built-in algorithm", name)
	}
	return nil
}

// outsideRun is an outside agent that has not been started.
type outsideRun struct {
	program protocol.Program
	run     protocol.Run
	remote  *protocol.Remote
}

// useOutside finishes a learner whose parameters are resolved.
func (b *builder) useOutside(agent *Outside) error {
	var params protocol.Params
	switch b.algorithm.origin {
	case fromPaper:
		params = ParamsMessage(b.algorithm, b.Params, b.minValue)
	case ours:
		params = protocol.Params{Horizon: new(float64(b.config.T)), Delta: b.Settings.Delta, Beta: b.Settings.Beta}
		if b.anytime.H > 0 {
			params.Span = &b.anytime.H
		}
	default:
		return errors.New("an outside agent can be sent only the parameters of the paper's algorithms or of the anytime learners")
	}
	b.Settings.Algo, b.Settings.Impl, b.Settings.Revision = agent.Name, External, 0
	b.outside = &outsideRun{program: agent.Program, run: protocol.Run{Problem: b.problem, Seed: b.config.Seed, Params: params}}
	return CheckOutsideName(agent.Name)
}

// ParamsMessage returns the inputs of one of the paper's algorithms, as the protocol has them.
func ParamsMessage(a Algorithm, p spec.Params, minValue float64) protocol.Params {
	params := protocol.Params{Horizon: new(float64(p.T)), Gamma: &p.Gamma, Span: &p.H, Beta: &p.Beta, Lambda: new(cmp.Or(p.Lambda, 1))}
	if a.needsMinValue {
		params.MinValue = &minValue
	}
	return params
}

// runOutside starts the program, runs it and ends it.
func (e *execution) runOutside(ctx context.Context) (err error) {
	process, err := e.outside.program.Start()
	if err != nil {
		return err
	}
	defer process.Kill()
	// Begin cannot be cancelled, so an interrupt kills the program. The run watches ctx itself.
	stop := context.AfterFunc(ctx, process.Kill)
	e.outside.remote, err = process.Begin(e.outside.run)
	stop()
	if err != nil {
		return err
	}
	e.Agent = e.outside.remote
	if err := e.run(ctx); err != nil {
		if failure, ok := errors.AsType[*protocol.Error](err); ok {
			return failure // it gives the step itself
		}
		return err
	}
	defer context.AfterFunc(ctx, process.Kill)()
	// The run is complete, so whatever goes wrong now does not undo it.
	shown, err := e.outside.remote.Finish()
	if err != nil {
		e.result.Warning = err.Error()
	} else if shown.Episode != nil {
		e.result.Episodes = *shown.Episode
	}
	return nil
}

// inspectOutside fills in what the agent shows of a step.
func (e *execution) inspectOutside(step *modelfile.Step) error {
	shown, err := e.outside.remote.Inspect()
	step.HasEpisode = shown.Episode != nil
	if step.HasEpisode {
		step.Episode = *shown.Episode
	}
	// Without a fixed γ, Q cannot be put in the model's units.
	units := e.prepared.Model.Units()
	convertible := e.Settings.Gamma != nil || !units.Rescaled()
	if err == nil && shown.Q != nil && convertible && !math.IsNaN(shown.Q[step.State][step.Action]) {
		step.Q, step.HasQ = units.Value(shown.Q[step.State][step.Action], e.Params.Gamma), true
	}
	return err
}
