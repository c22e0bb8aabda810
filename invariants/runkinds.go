package invariants

import (
	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/randommodel"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// runKinds returns the kinds of case that are runs of an algorithm.
func runKinds(info algorithmInfo) []*caseKind {
	seconds := func(m *solvedModel) float64 { return m.runSeconds(info, m.affordableRun(info)) }
	small := &caseKind{name: string(info.name), algorithm: info.name, seconds: seconds}
	small.try = runOf(func(in *caseInput) (Case, error) {
		return in.model.randomCase(in.dice, info.name, in.model.affordableRun(info))
	})

	kinds := []*caseKind{small}
	if info.wideRarity > 0 {
		kinds = append(kinds, wideRuns(info))
	}
	if !info.hasTheorem {
		return kinds
	}

	asInTheorem := &caseKind{name: string(info.name) + " as in its theorem", algorithm: info.name, seconds: seconds, rarity: 4}
	asInTheorem.try = runOf(func(in *caseInput) (Case, error) {
		horizon := choose.Between(in.dice, 1, in.model.affordableRun(info))
		c, err := in.model.theoremCase(info.name, choose.OneOf(in.dice, spec.Practical(), spec.Practical(), spec.Explicit(delta)), horizon)
		c.Seed = choose.Seed(in.dice)
		return c, err
	})
	return append(kinds, asInTheorem)
}

// wideRuns compares the twins on models with many states, since an implementation
// may work on its states in blocks, or change its method with their number. It
// checks no lemma, because solving such a model would take most of the time.
func wideRuns(info algorithmInfo) *caseKind {
	return &caseKind{
		name: string(info.name) + " on many states", algorithm: info.name, comparesOnly: true,
		ownModels: true, rarity: info.wideRarity, noShrinking: true,
		try: func(f *finding, in *caseInput) error {
			if in.twin == nil {
				f.skip(noTwin)
				return nil
			}
			m := newSolvedModel(randommodel.Wide(in.dice, info.setting))
			c := Case{Model: m.given, Algorithm: info.name, Stray: choose.OneOf(in.dice, 0, 0, 0.25), Seed: choose.Seed(in.dice), Params: spec.Params{
				T: choose.Between(in.dice, info.longestRun/2, info.longestRun), Gamma: choose.OneOf(in.dice, 0.5, 0.25, 0.25, 0.9),
				H: choose.OneOf(in.dice, 1, 0.25), Beta: choose.OneOf(in.dice, 0.1, 0, 0.5), Lambda: choose.OneOf(in.dice, 1, 2, 0.5),
			}}
			t := &trial{solvedModel: m, Setup: Setup{Algorithm: info.name, Problem: m.problem, Params: c.Params}, star: &oracle.DiscountedValues{}}
			both, err := t.lockstep("the twin", in.twin, m.pathOf(c))
			in.found = t.found.attach(witnessCase(c, both.twin))
			return err
		},
	}
}

// runOf returns the try of a kind that checks every claim about the run it draws.
func runOf(generate func(*caseInput) (Case, error)) func(*finding, *caseInput) error {
	return func(_ *finding, in *caseInput) error {
		c, err := generate(in)
		if err == nil {
			in.found, err = in.model.runCase(c, in.twin)
		}
		return err
	}
}
