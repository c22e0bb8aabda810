package run

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

var paperPresets = []Preset{
	{Name: Practical, note: "tuned to learn; outside the theorem"},
	{Name: Paper, betaInputs: []string{C, Delta}, note: "the theorem's formula; the paper does not give its constant c"},
	{Name: Explicit, betaInputs: []string{Delta}, note: "makes ucb-cvi and lscvi-ucb optimistic with probability 1-δ, if H ≥ 2·sp(v*) and μ ≥ 0"},
}

const defaultC = 1.0

// resolvePaper resolves the parameters of one of the paper's algorithms.
func resolvePaper(b *builder) error {
	setting, size := b.algorithm.Setting, b.problem.Size()
	preset, err := b.paperPreset()
	if err != nil {
		return err
	}
	span, err := b.span()
	if err != nil {
		return err
	}
	params, err := preset.Params(setting, size, b.config.T, span)
	if err != nil {
		return err
	}
	b.set(Gamma, &params.Gamma)
	b.set(Lambda, &params.Lambda)
	if params, err = preset.WithBeta(setting, size, params); err != nil {
		return err
	}
	b.setBeta(&params.Beta, b.units.Scale)
	b.Params = params
	if err := params.Validate(setting); err != nil {
		return err
	}
	if b.algorithm.needsMinValue && b.prepared != nil {
		return b.solveForMinValue()
	}
	return nil
}

func (b *builder) solveForMinValue() error {
	// The agent's γ is this very float64, and not the decimal that prints it.
	star, err := oracle.Discounted(b.prepared.Model.Normalized(), spec.Rat(new(big.Rat).SetFloat64(b.Params.Gamma)))
	if err != nil {
		return fmt.Errorf("solving for min V*: %w", err)
	}
	// Rounding can leave the oracle's value just outside its range.
	b.minValue = min(max(slices.Min(star.V), 0), b.Params.Cap())
	return nil
}

// paperPreset returns the preset asked for, and notes it in the settings.
func (b *builder) paperPreset() (preset spec.Preset, err error) {
	c, used := b.config, &b.Settings
	constant, delta := valueOr(c.C, defaultC), valueOr(c.Delta, spec.DefaultDelta)
	switch b.preset.Name {
	case Practical:
		preset = spec.Practical()
	case Paper:
		preset, used.C, used.Delta = spec.Paper(constant, delta), &constant, &delta
	case Explicit:
		preset, used.Delta = spec.Explicit(delta), &delta
	}
	if c.C != nil && used.C == nil {
		return preset, errors.New("the constant c belongs to the paper preset; add --preset paper")
	}
	if c.Delta != nil && used.Delta == nil {
		return preset, errors.New("delta belongs to the paper and explicit presets; choose one with --preset")
	}
	used.Preset = preset.String()
	if c.Beta != nil || valueOr(c.BetaScale, 1) != 1 {
		used.Preset = Custom
	}
	if c.Beta != nil {
		used.C, used.Delta = nil, nil
	}
	return preset, nil
}

// These three adapt the constructors of the paper's algorithms to the table.

func onProblem[A spec.Agent](build func(*spec.Problem, spec.Params) (A, error)) constructor {
	return func(b *builder) (spec.Agent, error) { return build(b.problem, b.Params) }
}

func withMinValue[A spec.Agent](build func(*spec.Problem, spec.Params, float64) (A, error)) constructor {
	return func(b *builder) (spec.Agent, error) { return build(b.problem, b.Params, b.minValue) }
}

func onSpace[A spec.Agent](build func(spec.Space[int], spec.Params) (A, error)) constructor {
	return func(b *builder) (spec.Agent, error) { return build(b.problem.Space(), b.Params) }
}
