package invariants

import (
	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// runGenerators returns the generators of runs of an algorithm.
func runGenerators(info algorithmInfo) []*generator {
	seconds := func(m *solvedModel) float64 { return m.runSeconds(info, m.affordableRun(info)) }
	small := &generator{name: string(info.name), algorithm: info.name, seconds: seconds}
	small.try = runOf(func(t *trial) (Case, error) {
		return t.randomCase(t.dice, info.name, t.affordableRun(info))
	})

	generators := []*generator{small}
	if info.wideRarity > 0 {
		generators = append(generators, wideRuns(info))
	}
	if !info.hasTheorem {
		return generators
	}

	asInTheorem := &generator{name: string(info.name) + " as in its theorem", algorithm: info.name, seconds: seconds, rarity: 4}
	asInTheorem.try = runOf(func(t *trial) (Case, error) {
		horizon := choose.Between(t.dice, 1, t.affordableRun(info))
		c, err := t.theoremCase(info.name, choose.OneOf(t.dice, spec.Practical(), spec.Practical(), spec.Explicit(delta)), horizon)
		c.Seed = choose.Seed(t.dice)
		return c, err
	})
	return append(generators, asInTheorem)
}

// wideRuns compares the twins on models with many states, since an implementation
// may work on its states in blocks, or change its method with their number. It
// checks no lemma, because solving such a model would take most of the time.
func wideRuns(info algorithmInfo) *generator {
	return &generator{
		name: string(info.name) + " on many states", algorithm: info.name, comparesOnly: true,
		ownModels: true, rarity: info.wideRarity, noShrinking: true,
		try: func(f *finding, t *trial) error {
			if t.twin == nil {
				f.skip(noTwin)
				return nil
			}
			t.solvedModel = newSolvedModel(t.family.Wide(t.dice, info.setting))
			c := Case{Model: t.given, Algorithm: info.name, Stray: choose.OneOf(t.dice, 0, 0, 0.25), Seed: choose.Seed(t.dice), Params: spec.Params{
				T: choose.Between(t.dice, info.longestRun/2, info.longestRun), Gamma: choose.OneOf(t.dice, 0.5, 0.25, 0.25, 0.9),
				H: choose.OneOf(t.dice, 1, 0.25), Beta: choose.OneOf(t.dice, 0.1, 0, 0.5), Lambda: choose.OneOf(t.dice, 1, 2, 0.5),
			}}
			t.Setup, t.star = Setup{Algorithm: info.name, Problem: t.problem, Params: c.Params}, &oracle.DiscountedValues{}
			r, err := t.lockstep(t.nameOfTwin(), t.pathOf(c))
			t.found.attach(witnessCase(c, r))
			return err
		},
	}
}

// runOf returns a function that draws one run and checks every claim on it.
func runOf(draw func(*trial) (Case, error)) func(*finding, *trial) error {
	return func(_ *finding, t *trial) error {
		c, err := draw(t)
		if err != nil {
			return err
		}
		return t.runCase(c)
	}
}
