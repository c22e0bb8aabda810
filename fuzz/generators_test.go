package fuzz

import (
	"maps"
	"math/big"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// models is the rapid generator of models.
var models = rapid.Custom(func(t *rapid.T) *spec.MDP { return invariants.RandomModel(rapidDice{t}) })

// requireReached draws until each trait has been seen three times.
func requireReached[T any](t *testing.T, tries int, generate func(invariants.Dice) T, traits map[string]func(T) bool) {
	t.Helper()
	seen, missing := map[string]int{}, maps.Clone(traits)
	for i := 0; i < tries && len(missing) > 0; i++ {
		value := generate(seededDice(i))
		maps.DeleteFunc(missing, func(name string, has func(T) bool) bool {
			if has(value) {
				seen[name]++
			}
			return seen[name] >= 3
		})
	}
	for name := range missing {
		t.Errorf("%d of %d draws reached %s", seen[name], tries, name)
	}
}

func allPairs(m *spec.MDP, has func(s, a int) bool) bool {
	for s := range m.States() {
		if slices.ContainsFunc(m.Available(s), func(a int) bool { return !has(s, a) }) {
			return false
		}
	}
	return true
}

func successors(m *spec.MDP, s, a int) []int {
	next, _ := m.Row(s, a)
	return next
}

func isPeriodic(m *spec.MDP) bool {
	return allPairs(m, func(s, a int) bool {
		return !slices.ContainsFunc(successors(m, s, a), func(next int) bool { return next%2 == s%2 })
	})
}

// isWeaklyCommunicatingOnly looks for states that nothing leads to, while every
// other state can be reached from all.
func isWeaklyCommunicatingOnly(m *spec.MDP) bool {
	n := m.States()
	steps := mat.NewDense(n, n, nil)
	allPairs(m, func(s, a int) bool {
		for _, next := range successors(m, s, a) {
			steps.Set(s, next, 1)
		}
		return true
	})
	var reach mat.Dense
	reach.Exp(steps) // positive exactly where there is a path
	transient := 0
	for s := range n {
		switch {
		case mat.Max(steps.ColView(s)) == 0:
			transient++
		case mat.Min(reach.ColView(s)) < 1e-6:
			return false
		}
	}
	return transient > 0
}

func allFeatures(m *spec.MDP, has func(phi []*big.Rat) bool) bool {
	problem := m.Problem()
	return m.Linear() != nil && allPairs(m, func(s, a int) bool { return has(problem.ExactFeature(s, a)) })
}

func nonzeros(phi []*big.Rat) int {
	return len(slices.DeleteFunc(slices.Clone(phi), func(x *big.Rat) bool { return x.Sign() == 0 }))
}

func isRotatedUnit(phi []*big.Rat) bool {
	square := new(big.Rat)
	for _, x := range phi {
		square.Add(square, new(big.Rat).Mul(x, x))
	}
	return square.Cmp(big.NewRat(1, 1)) == 0 && nonzeros(phi) > 1
}

func isRankDeficient(m *spec.MDP) bool {
	var rows []float64
	problem := m.Problem()
	allPairs(m, func(s, a int) bool { rows = append(rows, problem.Feature(s, a)...); return true })
	d := problem.Size().Dim
	var svd mat.SVD
	return len(rows) >= d*d && svd.Factorize(mat.NewDense(len(rows)/d, d, rows), mat.SVDNone) && svd.Rank(1e-12) < d
}

func isNegative(x spec.Number) bool { return x.Sign() < 0 }

func modelTraits() map[string]func(*spec.MDP) bool {
	rows := func(has func(m *spec.MDP, next []int) bool) func(*spec.MDP) bool {
		return func(m *spec.MDP) bool {
			return m.States() > 2 && allPairs(m, func(s, a int) bool { return has(m, successors(m, s, a)) })
		}
	}
	return map[string]func(*spec.MDP) bool{
		"S = 1":                func(m *spec.MDP) bool { return m.States() == 1 },
		"A = 1":                func(m *spec.MDP) bool { return m.Actions() == 1 },
		"deterministic":        rows(func(_ *spec.MDP, next []int) bool { return len(next) == 1 }),
		"sparse":               rows(func(m *spec.MDP, next []int) bool { return len(next) < m.States() }),
		"dense":                rows(func(m *spec.MDP, next []int) bool { return len(next) == m.States() }),
		"periodic":             isPeriodic,
		"weakly communicating": isWeaklyCommunicatingOnly,
		"multichain":           func(m *spec.MDP) bool { return !must(oracle.SolveExact(m)).Assumption1 },
		"sp(v*) = 0, S > 1":    func(m *spec.MDP) bool { return m.States() > 1 && must(oracle.SolveExact(m)).Span.Sign() == 0 },
		"sp(v*) > 1":           func(m *spec.MDP) bool { return must(oracle.Solve(m)).Span > 1 },
		"tied rewards": func(m *spec.MDP) bool {
			return m.Actions() > 1 && allPairs(m, func(s, a int) bool { return m.Reward(s, a) == m.Reward(s, m.Available(s)[0]) })
		},
		"an unavailable action": func(m *spec.MDP) bool { return len(m.Available(0)) < m.Actions() },
		"one-hot features":      func(m *spec.MDP) bool { return m.Linear() == nil },
		"dense features": func(m *spec.MDP) bool {
			return allFeatures(m, func(phi []*big.Rat) bool { return len(phi) > 1 && nonzeros(phi) == len(phi) })
		},
		"sparse features": func(m *spec.MDP) bool {
			return allFeatures(m, func(phi []*big.Rat) bool { return 8*nonzeros(phi) <= len(phi) }) &&
				!allFeatures(m, func(phi []*big.Rat) bool { return nonzeros(phi) == 1 })
		},
		"rank-deficient features": isRankDeficient,
		"signed features": func(m *spec.MDP) bool {
			return m.Linear() != nil && slices.ContainsFunc(slices.Concat(slices.Concat(m.Linear().Features...)...), isNegative)
		},
		"signed measures": func(m *spec.MDP) bool {
			return m.Linear() != nil && slices.ContainsFunc(slices.Concat(m.Linear().Mu...), isNegative)
		},
	}
}

func TestGeneratorsReachEveryKindOfModel(t *testing.T) {
	t.Parallel()
	t.Run("with uniform dice", func(t *testing.T) { requireReached(t, 1000, invariants.RandomModel, modelTraits()) })
	t.Run("with rapid's dice", func(t *testing.T) {
		requireReached(t, 1000, func(dice invariants.Dice) *spec.MDP { return models.Example(dice.IntN(1 << 30)) }, modelTraits())
	})
}

func TestEmptyInputIsTheSimplestCase(t *testing.T) {
	c := must(invariants.RandomCase(&choose.Bytes{}, invariants.LSCVI))
	if size := c.Model.Problem().Size(); size != (spec.Size{States: 1, Actions: 1, Dim: 1}) || c.Params.T != 1 {
		t.Errorf("got %v", &c)
	}
}
