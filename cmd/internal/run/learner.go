package run

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spanclip/spanclip/spec"
)

// A Learner is an agent before its first step, with the parameters it got.
type Learner struct {
	// Agent is nil for an outside agent, which only Execute starts.
	Agent    spec.Agent
	Settings Settings
	// PresetNote names the preset in the Settings, and says what it promises.
	PresetNote string
	// Params are those of one of the paper's algorithms, in the learner's units.
	Params spec.Params

	outside *outsideRun
}

// CappedValues returns the agent if it is one of the paper's. Their values are all
// discounted by the γ of Params, and never exceed the cap 1/(1-γ).
func (l Learner) CappedValues() (spec.Inspectable, bool) {
	agent, ok := l.Agent.(spec.Inspectable)
	return agent, ok && l.Params.T > 0
}

// NewLearner builds the agent that a Config asks for. With an error from the
// algorithm's own constructor, it still returns the settings.
func NewLearner(prepared *PreparedModel, config Config) (Learner, error) {
	b := &builder{prepared: prepared, problem: prepared.Problem, units: prepared.Model.Units(), config: config}
	if config.Rewards.Resolved().Unknown {
		var err error
		if b.problem, err = b.problem.WithUnknownRewards(0, 1); err != nil {
			return Learner{}, err
		}
	}
	err := b.build()
	return b.Learner, err
}

// NewLearnerOn builds an agent for a problem whose model is not known. No default
// can then come from solving the model. The Config is in the learner's units.
func NewLearnerOn(problem *spec.Problem, config Config, minValue *float64) (Learner, error) {
	algorithm, err := Lookup(config.Algo)
	switch {
	case err != nil:
		return Learner{}, err
	case algorithm.origin == fromOracle:
		return Learner{}, fmt.Errorf("%s needs a model", algorithm.Name)
	case algorithm.needsMinValue && minValue == nil:
		return Learner{}, fmt.Errorf("%s needs min_value, which is min V*", algorithm.Name)
	case algorithm.origin == ours:
		config.T = cmp.Or(config.T, 1) // it has no use for one
	case config.T == 0:
		return Learner{}, fmt.Errorf("%s needs a horizon; the anytime learners do not", algorithm.Name)
	}
	config.Rewards.Unknown = !problem.RewardsKnown()
	b := &builder{problem: problem, units: spec.Units{Scale: 1}, config: config, minValue: valueOr(minValue, 0)}
	err = b.build()
	return b.Learner, err
}

// A builder resolves a Config, and notes each parameter in the Settings as it does.
type builder struct {
	Learner
	algorithm Algorithm
	preset    Preset
	config    Config
	prepared  *PreparedModel // nil where there is no model
	problem   *spec.Problem
	units     spec.Units

	minValue float64 // min V*, for the variant that is given it
	anytime  spec.AnytimeParams
}

func (b *builder) build() error {
	if err := b.config.Check(); err != nil {
		return err
	}
	b.algorithm, _ = Lookup(cmp.Or(b.config.Algo, DefaultAlgo)) // Check has found it
	b.preset, _ = b.algorithm.Preset(b.config.Preset)
	if err := b.construct(); err != nil {
		b.Agent = nil // and not a nil pointer in an interface
		return fmt.Errorf("%s: %w", b.algorithm.Name, err)
	}
	b.PresetNote = b.algorithm.PresetNote(b.Settings.Preset)
	return nil
}

func (b *builder) construct() (err error) {
	a, c := b.algorithm, b.config
	b.Settings = Settings{Algo: a.Name, Impl: a.Impl(c.Impl), Revision: a.Revision, Horizon: c.T, Seed: c.Seed, Rewards: c.Rewards.Resolved()}
	switch a.origin {
	case fromPaper:
		err = resolvePaper(b)
	case ours:
		err = resolveAnytime(b)
	}
	switch {
	case err != nil:
	case c.Outside != nil:
		err = b.useOutside(c.Outside)
	case b.Settings.Impl == Reference:
		b.Agent, err = a.reference(b)
	default:
		b.Agent, err = a.optimized(b)
	}
	return err
}

// takes reports whether the algorithm has a parameter under its preset.
func (b *builder) takes(key string) bool { return b.algorithm.Takes(parameter(key), b.preset, false) }

// set overrides a default if the user gave a value, and notes the result in the
// Settings. It does nothing if the algorithm lacks the parameter.
func (b *builder) set(key string, value *float64) {
	if p := parameter(key); b.takes(key) {
		*value = valueOr(*p.Given(&b.config), *value)
		*p.used(&b.Settings) = new(*value)
	}
}

// setCount does for a whole number what set does.
func (b *builder) setCount(key string, count *int) {
	value := float64(*count)
	b.set(key, &value)
	*count = int(value)
}

// span returns H in the learner's units. The default is the theorems' 2·sp(v*).
func (b *builder) span() (float64, error) {
	if !b.takes(Span) {
		return 0, nil
	}
	span := valueOr(b.config.Span, 0)
	if b.config.Span == nil && b.prepared == nil {
		return 0, errors.New("it needs a span, which bounds 2·sp(v*); the anytime learners do not")
	} else if b.config.Span == nil {
		truth, err := b.prepared.Truth()
		if err != nil {
			return 0, err
		}
		span = 2 * truth.Span
	}
	span *= valueOr(b.config.SpanScale, 1)
	b.Settings.Span = &span
	return span / b.units.Scale, nil
}

// setBeta overrides β if the user gave one, and applies its multiplier. The user's
// β is unit times the learner's, as the model's rewards may have another scale.
func (b *builder) setBeta(beta *float64, unit float64) {
	used := valueOr(b.config.Beta, *beta*unit) * valueOr(b.config.BetaScale, 1)
	*beta, b.Settings.Beta = used/unit, &used
}
