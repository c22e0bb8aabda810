package invariants

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spanclip/spanclip/internal/cost"
	"github.com/spanclip/spanclip/spec"
)

// A generator draws random cases of one kind, and checks each.
type generator struct {
	// name gives this generator random numbers of its own.
	name string
	// seconds estimates the time of one case on a user's model. It is nil for a
	// generator that is given no model.
	seconds func(*solvedModel) float64
	// algorithm is set if the cases are runs. They count toward every claim about
	// that algorithm or, with comparesOnly, toward twins-agree alone.
	algorithm    Algorithm
	comparesOnly bool
	// needsOptimized marks a generator that is used only if [Options.Optimized] is set.
	needsOptimized bool
	// ownModels marks a generator that makes its own models. It is left out when
	// the user gives one.
	ownModels bool
	// rarity, if set, divides the number of cases, for a generator that is slow.
	rarity int
	// noShrinking marks a generator whose witnesses would take minutes to shrink.
	noShrinking bool
	// try draws one case from the trial's dice, and checks it. f is the trial's
	// finding on the first claim that the generator serves.
	try func(f *finding, t *trial) error
}

// bySize makes a generator's seconds from an estimate in nanoseconds.
func bySize(nanoseconds func(S, A, d float64) float64) func(*solvedModel) float64 {
	return func(m *solvedModel) float64 {
		return 1e-9 * nanoseconds(float64(m.States), float64(m.Actions), float64(m.Dim))
	}
}

// generatorsFor returns the generators that serve any of the claims.
func generatorsFor(wanted []*claim) (generators []*generator) {
	for _, info := range algorithms {
		generators = append(generators, runGenerators(info)...)
	}
	for _, c := range claims {
		for _, g := range c.cases {
			if !slices.Contains(generators, g) {
				generators = append(generators, g)
			}
		}
	}
	return slices.DeleteFunc(generators, func(g *generator) bool { return !slices.ContainsFunc(wanted, g.serves) })
}

// serves reports whether the generator's cases count toward a claim.
func (g *generator) serves(c *claim) bool {
	if g.comparesOnly {
		return c.id == twinsAgreeID
	}
	return slices.Contains(c.cases, g) || slices.Contains(c.algorithms, g.algorithm)
}

// isCommon reports whether the generator is a quick one on the usual random models.
// [Try] prefers those.
func (g *generator) isCommon() bool { return !g.ownModels && g.rarity <= 1 }

// dice returns the random source for case i.
func (g *generator) dice(seed uint64, i int) Dice {
	name := fnv.New64a()
	name.Write([]byte(g.name))
	return rand.New(rand.NewPCG(seed, name.Sum64()+uint64(i)))
}

// tryOnce tries one case. It draws a model too, if it needs one and the trial has none.
func (g *generator) tryOnce(t *trial) (findings, error) {
	if g.seconds == nil {
		t.solvedModel = nil
	} else if t.solvedModel == nil {
		t.solvedModel = newSolvedModel(t.family.Small(t.dice))
	}
	first := claims[slices.IndexFunc(claims, g.serves)]
	err := g.try(t.found.on(first.id), t)
	if t.solvedModel != nil {
		t.found.attach(&Case{Model: t.given})
	}
	return t.found, err
}

// runSeconds estimates how long a checked run takes. To the reference's backups it
// adds the checker's, and the determinants in rationals.
func (m *solvedModel) runSeconds(info algorithmInfo, horizon int) float64 {
	S, pairs, d, T := float64(m.States), float64(len(m.pairs)), float64(m.Dim), float64(horizon)
	backups, determinants := T, 0.0
	if info.setting == spec.LinearSetting {
		backups, determinants = cost.Backups(m.Size, horizon), 150*T*d*d
	}
	if m.mdp.Linear() != nil {
		determinants *= d * d / 4
	}
	return info.seconds(m.Size, horizon) + 1e-9*(backups*pairs*(240+8*S)+determinants)
}

// affordableRun shortens the longest run on a large model.
func (m *solvedModel) affordableRun(info algorithmInfo) int {
	const shortest, seconds = 8, 0.5
	horizon := info.longestRun
	for horizon > shortest && m.runSeconds(info, horizon) > seconds {
		horizon--
	}
	return horizon
}

// affordableCases returns how many cases to try on a user's model if the user
// does not say, or the reason to try none.
func (g *generator) affordableCases(m *solvedModel) (cases int, reason string) {
	const allCases, slowestCase = 3, 5 // seconds
	if m == nil || g.seconds == nil {
		return defaultCases, ""
	}
	seconds := g.seconds(m)
	if seconds > slowestCase {
		return 0, fmt.Sprintf("the model (S = %d, A = %d, d = %d) is too large for this check: one case would take about %.2g s", m.States, m.Actions, m.Dim, seconds)
	}
	return int(min(defaultCases, math.Ceil(allCases/seconds))), ""
}
