package run

import (
	"github.com/spanclip/spanclip/reference/baselines"
	"github.com/spanclip/spanclip/spec"
)

// A baseline's β sets how much it explores, and is not always an amount of reward, so it is
// never converted between units.
const ownUnit = 1

const sourceNote = "a baseline as its source states it, but for any parameter given; docs/algorithms.md says which have a guarantee"

var (
	tunedBaseline   = Preset{Name: Practical, Implied: true}
	statedBaseline  = Preset{Name: Source, note: sourceNote}
	baselinePresets = []Preset{tunedBaseline, statedBaseline}

	ucrlRanges = ranges{Beta: {1e-12, maxValue}, Delta: {1e-100, 1}}
	gridRanges = ranges{GridPoints: {2, 1e8}}
)

// baseline adapts a baseline's constructor to the table. params gets H in the
// learner's units, or 0 if the baseline takes none.
func baseline[P any, A spec.Agent](params func(b *builder, span float64) P, build func(*spec.Problem, P) (A, error)) constructor {
	return func(b *builder) (spec.Agent, error) {
		span, err := b.span()
		if err != nil {
			return nil, err
		}
		if b.config.Preset == Source {
			b.Settings.Preset = Source
		}
		return build(b.problem, params(b, span))
	}
}

// presetParams returns a baseline's parameters before any is replaced.
func presetParams[P any](b *builder, span float64, practical, source func(spec.Size, int, float64) P) P {
	if b.config.Preset == Source {
		return source(b.problem.Size(), b.config.T, span)
	}
	return practical(b.problem.Size(), b.config.T, span)
}

// delta returns δ, and notes it in the settings.
func (b *builder) delta() float64 {
	delta := float64(spec.DefaultDelta)
	b.set(Delta, &delta)
	return delta
}

func fopoParams(b *builder, span float64) baselines.FOPOParams {
	p := baselines.DefaultFOPO(b.problem.Size(), b.config.T, span)
	if b.config.Preset == Source {
		p = baselines.SourceFOPO(b.problem.Size(), b.config.T, span, b.delta())
		if b.config.Beta != nil && *b.config.Beta != p.Beta {
			b.Settings.Delta = nil // it only chooses β
		}
	}
	b.setBeta(&p.Beta, ownUnit)
	b.set(Lambda, &p.Lambda)
	b.setCount(GridPoints, &p.Points)
	return p
}

func loopParams(b *builder, span float64) baselines.LOOPParams {
	p := presetParams(b, span, baselines.DefaultLOOP, baselines.SourceLOOP)
	b.setBeta(&p.Beta, ownUnit)
	b.setCount(GridPoints, &p.Points)
	return p
}

func olsviParams(b *builder, span float64) baselines.OLSVIFHParams {
	p := presetParams(b, span, baselines.DefaultOLSVIFH, baselines.SourceOLSVIFH)
	b.set(Lambda, &p.Lambda)
	b.setCount(Length, &p.Length)
	if p.AsStated {
		p.Beta = p.SourceBeta(b.problem.Size())
	}
	b.setBeta(&p.Beta, ownUnit)
	return p
}

func exp2Params(b *builder, span float64) baselines.MDPEXP2Params {
	p := presetParams(b, span, baselines.DefaultMDPEXP2, baselines.SourceMDPEXP2)
	b.setCount(Length, &p.Length)
	b.setCount(Rollouts, &p.Rollouts)
	b.set(Lambda, &p.Lambda)
	if p.AsStated {
		p.Beta = p.SourceBeta()
	}
	b.setBeta(&p.Beta, ownUnit)
	p.Seed = b.config.Seed
	return p
}

func ucrl2Params(b *builder, span float64) baselines.UCRL2Params {
	p := presetParams(b, span, baselines.DefaultUCRL2, baselines.SourceUCRL2)
	p.Delta = b.delta()
	b.setBeta(&p.Beta, ownUnit)
	return p
}

func ucrl2bParams(b *builder, span float64) baselines.UCRL2BParams {
	p := presetParams(b, span, baselines.DefaultUCRL2B, baselines.SourceUCRL2B)
	p.Delta = b.delta()
	b.setBeta(&p.Beta, ownUnit)
	return p
}

func scalParams(b *builder, span float64) baselines.SCALParams {
	p := presetParams(b, span, baselines.DefaultSCAL, baselines.SourceSCAL)
	p.Delta, p.Seed = b.delta(), b.config.Seed
	b.setBeta(&p.Beta, ownUnit)
	return p
}

// PSRL's source leaves the prior open, so its two presets are the same.
func psrlParams(b *builder, span float64) baselines.PSRLParams {
	p := baselines.DefaultPSRL(b.problem.Size(), b.config.T, span)
	b.setBeta(&p.Beta, ownUnit)
	p.Seed = b.config.Seed
	return p
}

func optimisticQParams(b *builder, span float64) baselines.OptimisticQParams {
	p := presetParams(b, span, baselines.DefaultOptimisticQ, baselines.SourceOptimisticQ)
	b.set(Gamma, &p.Gamma)
	b.setBeta(&p.Beta, ownUnit)
	return p
}

func oomdParams(b *builder, span float64) baselines.MDPOOMDParams {
	p := presetParams(b, span, baselines.DefaultMDPOOMD, baselines.SourceMDPOOMD)
	b.setBeta(&p.Beta, ownUnit)
	b.setCount(Length, &p.Length)
	b.setCount(Rollouts, &p.Rollouts)
	p.Seed = b.config.Seed
	return p
}
