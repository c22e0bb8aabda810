// Package randommodel draws the small models on which the checks and the tests
// run. Their numbers are rationals, and smaller choices give simpler models.
package randommodel

import (
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/rat"
	"github.com/spanclip/spanclip/spec"
)

// A Family narrows what is drawn. The zero value leaves nothing out.
type Family struct {
	// AllActions gives every state every action.
	AllActions bool
}

// Small returns a model with up to 4 states and 3 actions, rewards in [0,1] and
// small denominators. It reaches deterministic, periodic, sparse, weakly
// communicating and multichain models, tied rewards and unavailable actions, and
// one-hot, dense, sparse, rank-deficient and signed features.
func (f Family) Small(dice choose.Dice) *spec.MDP {
	g := generator{Family: f, dice: dice, states: choose.OneOf(dice, 1, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4), actions: choose.OneOf(dice, 1, 2, 2, 3)}
	g.dynamics, g.rewardSteps = choose.OneOf(dice, deterministic, sparse, dense, periodic, sparse, dense), choose.OneOf(dice, 2, 1, 4, 10)
	return valid(choose.OneOf(dice, g.tabular, g.tabular, g.mixture, g.mixture, g.extrapolating)())
}

// Small is [Family.Small] with nothing left out.
func Small(dice choose.Dice) *spec.MDP { return Family{}.Small(dice) }

// Wide returns a model with 40 to 72 states, which is more than an implementation
// is likely to handle in one block. For the tabular setting its rows are sparse. For
// the linear one it has a few dense features.
func (f Family) Wide(dice choose.Dice, setting spec.Setting) *spec.MDP {
	g := generator{Family: f, dice: dice, states: choose.Between(dice, 40, 72), actions: choose.Between(dice, 2, 3), rewardSteps: 10}
	if setting == spec.TabularSetting {
		g.dynamics = sparse
		return valid(g.tabular())
	}
	g.dynamics = dense
	return valid(g.mixtureOf(choose.Between(dice, 2, 4), 0, 4))
}

// HardToSolve returns a model with up to 5 states and 3 actions, for testing a
// solver. It often has absorbing states, probabilities as small as 10⁻³⁰, or
// rewards that are large or negative.
func HardToSolve(dice choose.Dice) *spec.MDP {
	g := generator{dice: dice, states: choose.Between(dice, 1, 5), actions: choose.Between(dice, 1, 3), rewardSteps: 3}
	g.dynamics = choose.OneOf(dice, sticky, stiff)
	if dice.IntN(4) == 3 {
		return valid(g.mixture())
	}
	g.wideRewards = dice.IntN(4) == 3
	for range g.states {
		g.absorbing = append(g.absorbing, dice.IntN(5) == 4)
	}
	return valid(g.tabular())
}

func valid(m *spec.MDP, err error) *spec.MDP {
	if err != nil {
		panic("randommodel: the generator made an invalid model: " + err.Error())
	}
	return m
}

type dynamics int

const (
	deterministic dynamics = iota
	sparse
	dense
	periodic // even states lead to odd ones, and odd to even
	sticky   // up to three next states, and often only the same state again
	stiff    // sticky, with some probabilities far below the others
)

type generator struct {
	Family
	dice            choose.Dice
	states, actions int
	dynamics        dynamics
	rewardSteps     int    // rewards are multiples of 1/rewardSteps
	wideRewards     bool   // rewards lie in about [-430,430]
	absorbing       []bool // by state; nil for none
}

func (g generator) reward() *big.Rat {
	if g.wideRewards {
		return rat.Frac(1000*choose.Signed(g.dice, 3), 7)
	}
	return rat.Frac(g.dice.IntN(g.rewardSteps+1), g.rewardSteps)
}

// row returns a distribution of the next state.
func (g generator) row(from int) []*big.Rat {
	weights := make([]int, g.states)
	switch g.dynamics {
	case deterministic:
		weights[g.dice.IntN(g.states)]++
	case sparse:
		weights[g.dice.IntN(g.states)] += choose.Between(g.dice, 1, 3)
		weights[g.dice.IntN(g.states)]++
	case dense:
		for s := range weights {
			weights[s] = choose.Between(g.dice, 1, 3)
		}
	case periodic:
		for range 2 {
			weights[(from+1+2*g.dice.IntN((g.states+1)/2))%g.states]++
		}
	case sticky, stiff:
		return g.stickyRow(from)
	}
	return rat.Normalize(weights)
}

func (g generator) stickyRow(from int) []*big.Rat {
	row, total := rat.Zeros(g.states), new(big.Rat)
	if from < len(g.absorbing) && (g.absorbing[from] || g.dice.IntN(5) == 4) {
		row[from] = rat.Int(1)
		return row
	}
	for range choose.Between(g.dice, 1, 3) {
		weight, next := rat.Int(choose.Between(g.dice, 1, 3)), g.dice.IntN(g.states)
		if g.dynamics == stiff && g.dice.IntN(3) == 2 {
			weight = rat.Pow(rat.Frac(1, 10), choose.OneOf(g.dice, 6, 12, 17, 30))
		}
		row[next], total = rat.Add(row[next], weight), rat.Add(total, weight)
	}
	for s := range row {
		row[s] = rat.Quo(row[s], total)
	}
	return row
}

// eachPair fills a table by state and action. One state in four lacks an action.
func eachPair[E any](g generator, draw func(state int) E) [][]E {
	table := make([][]E, g.states)
	for s := range table {
		table[s] = make([]E, g.actions)
		missing := g.actions*4 - 1 - g.dice.IntN(g.actions*4)
		for a := range table[s] {
			if a != missing || g.actions == 1 || g.AllActions {
				table[s][a] = draw(s)
			}
		}
	}
	return table
}

func (g generator) tabular() (*spec.MDP, error) {
	return spec.NewTabular(eachPair(g, func(s int) spec.Pair {
		return spec.DensePair(spec.Rat(g.reward()), Numbers(g.row(s)))
	}), spec.Labels{})
}

// factors are the φ, μ and θ of a linear model.
type factors struct {
	features [][][]*big.Rat
	mu       [][]*big.Rat
	theta    []*big.Rat
}

// mixture makes each row of P a mixture of a few distributions. Coordinates that
// no feature uses make the features rank-deficient or sparse. A rotation makes
// them signed, and keeps every norm and every tie between determinants.
func (g generator) mixture() (*spec.MDP, error) {
	return g.mixtureOf(choose.Between(g.dice, 1, 4), choose.OneOf(g.dice, 0, 0, 0, 1, 1, 1, 2, 16), choose.OneOf(g.dice, 1, 2, 4))
}

// mixtureOf has so many used and unused coordinates, and features that are
// multiples of 1/portions.
func (g generator) mixtureOf(used, unused, portions int) (*spec.MDP, error) {
	var f factors
	for j := range used {
		f.mu, f.theta = append(f.mu, g.row(j)), append(f.theta, g.reward())
	}
	for range unused {
		f.mu, f.theta = append(f.mu, rat.Zeros(g.states)), append(f.theta, new(big.Rat))
	}
	f.features = eachPair(g, func(int) []*big.Rat {
		weights := make([]int, used+unused)
		for range portions {
			weights[g.dice.IntN(used)]++
		}
		return rat.Normalize(weights)
	})
	if last := len(f.theta) - 1; last > 0 && g.dice.IntN(2) == 1 {
		f.rotate(0, last)
	}
	return f.model()
}

// rotate turns coordinates i and j by the angle of the 3-4-5 triangle.
func (f factors) rotate(i, j int) {
	turn := func(x, y **big.Rat) {
		*x, *y = rat.Sub(rat.Mul(rat.Frac(3, 5), *x), rat.Mul(rat.Frac(4, 5), *y)), rat.Add(rat.Mul(rat.Frac(4, 5), *x), rat.Mul(rat.Frac(3, 5), *y))
	}
	for _, phi := range slices.Concat(f.features...) {
		if phi != nil {
			turn(&phi[i], &phi[j])
		}
	}
	for s := range f.mu[i] {
		turn(&f.mu[i][s], &f.mu[j][s])
	}
	turn(&f.theta[i], &f.theta[j])
}

// extrapolating has one constant coordinate, and signed ones whose measures have
// no total mass, as in the lower-bound instance. Its regressions weigh targets
// negatively, and its measures can break the bound of Lemma 12.
func (g generator) extrapolating() (*spec.MDP, error) {
	shape := choose.OneOf(g.dice, [3]int{2, 80, 60}, [3]int{2, 80, 1}, [3]int{3, 60, 55}, [3]int{4, 50, 50})
	d, constant, reach := shape[0], rat.Frac(shape[1], 100), rat.Frac(shape[2], 100)
	uniform := rat.Quo(rat.Frac(1, g.states), constant)
	f := factors{mu: [][]*big.Rat{slices.Repeat([]*big.Rat{uniform}, g.states)}, theta: []*big.Rat{rat.Quo(rat.Frac(1, 2), constant)}}
	for range d - 1 {
		measure, shift := rat.Zeros(g.states), rat.Quo(rat.Frac(1, g.states*(d-1)), reach)
		if to, from := g.dice.IntN(g.states), g.dice.IntN(g.states); to != from {
			measure[to], measure[from] = shift, rat.Sub(new(big.Rat), shift)
		}
		f.mu, f.theta = append(f.mu, measure), append(f.theta, rat.Frac(3*choose.Signed(g.dice, 1), 10))
	}
	f.features = eachPair(g, func(int) []*big.Rat {
		phi := []*big.Rat{constant}
		for range d - 1 {
			phi = append(phi, rat.Mul(reach, choose.OneOf(g.dice, rat.Int(1), rat.Int(-1), rat.Frac(1, 2), rat.Int(0))))
		}
		return phi
	})
	return f.model()
}

func (f factors) model() (*spec.MDP, error) {
	l := spec.Linear{Theta: Numbers(f.theta), Features: make([][][]spec.Number, len(f.features))}
	for _, measure := range f.mu {
		l.Mu = append(l.Mu, Numbers(measure))
	}
	for s := range f.features {
		for _, phi := range f.features[s] {
			l.Features[s] = append(l.Features[s], Numbers(phi))
		}
	}
	return spec.NewLinear(l, spec.Labels{})
}

// Numbers converts rationals for package spec.
func Numbers(xs []*big.Rat) []spec.Number {
	out := make([]spec.Number, len(xs))
	for i, x := range xs {
		out[i] = spec.Rat(x)
	}
	return out
}
