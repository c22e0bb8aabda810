package run

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/spec"
)

// A Learner is an agent before its first step, with the parameters it got.
type Learner struct {
	// Agent is nil for an outside agent, which only Execute starts.
	Agent    spec.Agent
	Settings Settings
	// Params are those of one of the paper's algorithms, in the learner's units.
	Params spec.Params

	outside *outsideRun
}

// CappedValues returns the agent if it is one of the paper's, whose values are
// for the one γ of Params, and at most 1/(1-γ).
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

// NewLearnerOn is NewLearner where there is no model, and so no default that
// comes from solving one. The Config is in the learner's units.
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
	config    Config
	prepared  *PreparedModel // nil where there is no model
	problem   *spec.Problem
	units     spec.Units

	minValue float64 // min V*, for the variant that is given it
	anytime  spec.AnytimeParams
}

func (b *builder) build() (err error) {
	b.algorithm, err = Lookup(cmp.Or(b.config.Algo, DefaultAlgo))
	if err := cmp.Or(err, b.config.validate()); err != nil {
		return err
	}
	if err := b.construct(); err != nil {
		b.Agent = nil // and not a nil pointer in an interface
		return fmt.Errorf("%s: %w", b.algorithm.Name, err)
	}
	return nil
}

func (b *builder) construct() (err error) {
	a, c := b.algorithm, b.config
	impl, constructor := a.choose(c.Impl)
	b.Settings = Settings{Algo: a.Name, Impl: impl, Horizon: c.T, Seed: c.Seed, Rewards: c.Rewards.Resolved()}
	if b.Settings.Unknown && c.Outside == nil && !a.learnsRewards {
		able := names(func(a Algorithm) bool { return a.learnsRewards && a.origin != fromOracle })
		return fmt.Errorf("it must be given the rewards; these can learn them: %s", strings.Join(able, ", "))
	}
	switch a.origin {
	case fromPaper:
		err = resolvePaper(b)
	case ours:
		err = resolveAnytime(b)
	}
	if err != nil {
		return err
	}
	if c.Outside != nil {
		return b.useOutside(c.Outside)
	}
	b.Agent, err = constructor(b)
	return err
}

func (b *builder) takes(key string) bool { return slices.Contains(b.algorithm.Parameters, key) }

// set replaces a default by the value given, if the algorithm takes the parameter.
func (b *builder) set(key string, value *float64) {
	if p := parameter(key); b.takes(key) {
		*value = valueOr(*p.Given(&b.config), *value)
		*p.used(&b.Settings) = new(*value)
	}
}

// setCount is set for a whole number.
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

// setBeta is set for β, where the learner's 1 is worth unit to the user.
func (b *builder) setBeta(beta *float64, unit float64) {
	used := valueOr(b.config.Beta, *beta*unit) * valueOr(b.config.BetaScale, 1)
	*beta, b.Settings.Beta = used/unit, &used
}

func newOptimal(b *builder) (spec.Agent, error) {
	truth, err := b.prepared.Truth()
	if err != nil {
		return nil, err
	}
	return sim.NewPolicy(truth.Policy), nil
}
