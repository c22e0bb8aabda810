package run

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spanclip/spanclip/spec"
)

// resolveAnytime resolves the parameters of one of our own learners. They get
// nothing from the oracle, and their β multiplies the bonus.
func resolveAnytime(b *builder) error {
	c, p := b.config, &b.anytime
	p.Delta, p.BonusScale = spec.DefaultDelta, 1
	// The tabular learner ignores a preset that it lacks, as scripts rely on.
	if c.Preset == "" || c.Preset == Practical || c.Preset == Explicit {
		b.Settings.Preset, p.Explicit = cmp.Or(c.Preset, Practical), c.Preset == Explicit
	} else if b.algorithm.Setting == linear {
		return fmt.Errorf("the preset is %q; it must be practical or explicit", c.Preset)
	}
	if b.algorithm.Setting == tabular || p.Explicit {
		b.set(Delta, &p.Delta)
	}
	b.setBeta(&p.BonusScale, ownUnit)
	if c.Span != nil {
		p.H, _ = b.span() // only a default can fail
	}
	// To the library, each of these zeros would mean the default.
	switch {
	case p.Delta == 0:
		return errors.New("delta is 0; it must lie strictly between 0 and 1")
	case p.BonusScale == 0:
		return errors.New("beta is 0; it multiplies the bonus, and must be positive")
	case c.Span != nil && p.H == 0:
		return errors.New("the span H is 0; give a positive one, or none")
	}
	_, err := p.Resolve(b.problem)
	return err
}

func anytime[A spec.Agent](build func(*spec.Problem, spec.AnytimeParams) (A, error)) constructor {
	return func(b *builder) (spec.Agent, error) { return build(b.problem, b.anytime) }
}
