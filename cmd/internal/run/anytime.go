package run

import "github.com/spanclip/spanclip/spec"

// anytimeRanges are those of [spec.AnytimeParams].
var anytimeRanges = ranges{Beta: {1e-6, 1e6}}

// resolveAnytime resolves the parameters of one of our own learners. They get
// nothing from the oracle, and their β multiplies the bonus.
func resolveAnytime(b *builder) error {
	p := &b.anytime
	p.Delta, p.BonusScale, p.Explicit = spec.DefaultDelta, 1, b.preset.Name == Explicit
	b.Settings.Preset = b.preset.Name
	b.set(Delta, &p.Delta)
	b.setBeta(&p.BonusScale, ownUnit)
	if b.config.Span != nil {
		p.H, _ = b.span() // only a default can fail
	}
	_, err := p.Resolve(b.problem)
	return err
}

func anytime[A spec.Agent](build func(*spec.Problem, spec.AnytimeParams) (A, error)) constructor {
	return func(b *builder) (spec.Agent, error) { return build(b.problem, b.anytime) }
}
