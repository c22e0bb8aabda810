package invariants

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// This file has two experiments for what the random runs cannot test in Theorems 2
// and 5. Each case is one draw of an event that should have probability 1 - δ.

// coinTosses returns the generator that tests term (c) where it is largest. On
// most random runs V is nearly constant, and the term nearly 0. Here each next state
// is the toss of a coin, and the two values differ by the whole of H.
func coinTosses(algorithm Algorithm, martingale func(*run) float64) *generator {
	coin := sync.OnceValues(func() (*solvedModel, error) {
		row := spec.Floats(0.5, 0.5)
		m, err := spec.NewTabular([][]spec.Pair{{spec.DensePair(spec.Float(0), row)}, {spec.DensePair(spec.Float(1), row)}}, spec.Labels{})
		if err != nil {
			return nil, err
		}
		return newSolvedModel(m), nil
	})
	return &generator{name: string(algorithm) + " on a coin", ownModels: true, try: func(f *finding, t *trial) error {
		var err error
		if t.solvedModel, err = coin(); err != nil {
			return err
		}
		c := Case{Algorithm: algorithm, Params: spec.Params{T: 32, Gamma: 0.75, H: 0.75, Lambda: 1}, Seed: choose.Seed(t.dice)}
		if err := t.setUp(c); err != nil {
			return err
		}
		tr := t.record("the reference", Reference, t.pathOf(c))
		if tr.failure != nil {
			return tr.failure
		}
		r := tr.completed()
		f.drawOnly = true
		r.recordMartingale(f, "(c) on a coin", martingale(r), c.Params.H)
		return nil
	}}
}

// longRuns returns the generator that tests a whole theorem where it says
// something: with its own γ and H and the explicit β, at a horizon where its bound is
// below the regret of always taking the worst action, and so below T. The reference
// is far too slow for that.
func longRuns(algorithm Algorithm, bounds func(regretSetting) regretTerms, longest int) *generator {
	return &generator{name: string(algorithm) + " for long", needsOptimized: true, ownModels: true, rarity: 16, try: func(f *finding, t *trial) error {
		f.drawOnly = true
		const tries, leastLoss = 500, 0.25 // a few in a hundred random models will do
		for range tries {
			m := newSolvedModel(RandomModel(t.dice))
			average, err := m.average()
			if err != nil {
				return err
			}
			loss := worstLoss(average)
			if !average.Assumption1 || m.signedMeasures() || average.Span == 0 || loss < leastLoss {
				continue
			}
			for horizon := 1024; horizon <= longest; horizon *= 2 {
				c, err := m.theoremCase(algorithm, spec.Explicit(delta), horizon)
				if err != nil {
					return err
				}
				// The explicit β fails with probability δ/2, and term (c) has the other half.
				if bound := bounds(regretSetting{m, c.Params, float64(horizon), average.Span, delta / 2}).sum(); bound < loss*float64(horizon) {
					c.Seed = choose.Seed(t.dice)
					m.drawLongRun(f, c, t.optimized, average.Gains[0], bound)
					return nil
				}
			}
		}
		return nil
	}}
}

// worstLoss returns the least that the worst action of a state loses, over the states.
func worstLoss(average *oracle.Average) float64 {
	least := math.Inf(1)
	for _, gaps := range average.Gaps {
		least = min(least, slices.Max(slices.DeleteFunc(slices.Clone(gaps), func(gap float64) bool { return math.IsInf(gap, 1) })))
	}
	return least
}

func (m *solvedModel) drawLongRun(f *finding, c Case, build Constructor, gain, bound float64) {
	world := sim.NewWorld(m.sampler(), c.Seed)
	agent, err := build(Setup{Algorithm: c.Algorithm, Problem: m.problem, Params: c.Params})
	if err == nil {
		err = world.Advance(agent, c.Params.T)
	}
	if err != nil {
		f.fail(0, fmt.Sprintf("%s with %+v and seed %d failed: %v", c.Algorithm, c.Params, c.Seed, err))
		return
	}
	regret := world.Sum(func(s, a int) float64 { return gain - m.problem.Reward(s, a) })
	f.byChance("a long run's regret ≤ a bound below T", ratio(regret, bound))
}
