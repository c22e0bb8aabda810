package oracle

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// ExactAverage is the solution of the average-reward problem in rationals.
type ExactAverage struct {
	// Gains is the optimal long-run average reward from each state.
	Gains []*big.Rat
	// Bias is v*. The optimality equations have many solutions; this one is
	// the greatest bias of any policy that attains Gains. It is the limit of
	// V* - Gains/(1-γ) as γ rises to 1.
	Bias []*big.Rat
	// Q is q*(s,a) = r(s,a) - Gains[s] + Σ P(s'|s,a)·Bias[s'], or nil for an
	// unavailable action. It exceeds Bias[s] only for an action that gives up
	// gain, and under Assumption 1 there is none.
	Q [][]*big.Rat
	// Span is max Bias - min Bias.
	Span *big.Rat
	// Policy attains Gains and Bias from every state.
	Policy []int
	// Assumption1 reports whether the paper's Bellman optimality equation has
	// a solution, which is so exactly when all the gains are equal.
	Assumption1 bool

	gaps [][]*big.Rat // v* - q*; nil for an action that is unavailable or gives up gain
}

// ExactDiscounted is the solution of a discounted problem in rationals.
type ExactDiscounted struct {
	V      []*big.Rat   // V*
	Q      [][]*big.Rat // Q*; nil for an unavailable action
	Policy []int        // the first action that attains V*
}

var errResidual = errors.New("the answer does not satisfy the optimality equations; this is a bug in spanclip")

// SolveExact solves any finite MDP for the long-run average reward, by policy
// iteration in rationals. It gives up with [ErrTooLarge] after a fixed amount
// of work, of the order of a minute, or at once where it can foresee that.
func SolveExact(m *spec.MDP) (*ExactAverage, error) { return Solver{}.SolveExact(m) }

// SolveExact is the function [SolveExact], with options.
func (o Solver) SolveExact(m *spec.MDP) (*ExactAverage, error) {
	solution, err := quickThenLong(m, func(work float64) (*ExactAverage, error) { return o.solveExact(m, work) })
	if err != nil {
		return nil, fmt.Errorf("solving exactly: %w", err)
	}
	return solution, nil
}

func (o Solver) solveExact(m *spec.MDP, work float64) (*ExactAverage, error) {
	e, policy, err := o.startExact(m, big.NewRat(1, 1), work)
	if err != nil {
		return nil, err
	}
	var x expansion
	for improved := true; improved; {
		if x, improved, err = e.improveAverage(policy); err != nil {
			return nil, err
		}
	}
	if !e.solvesAverage(x, policy) {
		return nil, errResidual
	}
	out := &ExactAverage{
		Gains: x.gains, Bias: x.bias, Policy: e.actions(m, policy),
		Span:        sub(slices.MaxFunc(x.bias, (*big.Rat).Cmp), slices.MinFunc(x.bias, (*big.Rat).Cmp)),
		Assumption1: !slices.ContainsFunc(x.gains, func(g *big.Rat) bool { return !equal(g, x.gains[0]) }),
	}
	if o.OmitPairs {
		return out, nil
	}
	q, nextGain := e.backup(big.NewRat(1, 1), x.bias), e.expectAll(x.gains)
	gaps := make([]*big.Rat, len(q))
	for s := range policy {
		for row := range e.rows(s) {
			q[row].Sub(q[row], x.gains[s])
			if equal(nextGain[row], x.gains[s]) {
				gaps[row] = sub(x.bias[s], q[row])
			}
		}
	}
	out.Q = byPair(m, nil, func(_, row int) *big.Rat { return q[row] })
	out.gaps = byPair(m, nil, func(_, row int) *big.Rat { return gaps[row] })
	return out, nil
}

// An expansion holds the first terms of a policy's discounted value as a
// series around γ = 1. The third tells apart actions that tie on the others.
type expansion struct{ gains, bias, third []*big.Rat }

// improveAverage evaluates a policy and improves it in place, comparing actions
// on the three terms in turn. Each change raises the expansion in that order,
// so no policy comes twice, and one that cannot be improved is bias-optimal.
func (e *exactModel) improveAverage(policy []int) (x expansion, improved bool, err error) {
	c, err := e.chain(slices.Clone(policy))
	if err != nil {
		return x, false, err
	}
	tied := filled(e.rowCount(), true)
	x.gains = c.average(pick(e.reward, policy))
	if len(c.anchors) > 1 && e.improve(policy, e.expectAll(x.gains), tied) {
		return x, true, nil
	}
	x.bias = c.deviation(tabulate(len(policy), func(s int) *big.Rat { return sub(e.reward[policy[s]], x.gains[s]) }))
	if e.improve(policy, e.backup(big.NewRat(1, 1), x.bias), tied) {
		return x, true, nil
	}
	x.third = c.deviation(tabulate(len(policy), func(s int) *big.Rat { return new(big.Rat).Neg(x.bias[s]) }))
	return x, e.improve(policy, e.expectAll(x.third), tied), nil
}

// improve moves each state to its best row among those still tied, keeping the
// current one if it is as good, and unmarks the rows that are worse.
func (e *exactModel) improve(policy []int, score []*big.Rat, tied []bool) (improved bool) {
	for s := range policy {
		for row := range e.rows(s) {
			if tied[row] && row != policy[s] && score[row].Cmp(score[policy[s]]) > 0 {
				policy[s], improved = row, true
			}
		}
		for row := range e.rows(s) {
			tied[row] = tied[row] && equal(score[row], score[policy[s]])
		}
	}
	return improved
}

// backup returns r + γPv, by row.
func (e *exactModel) backup(gamma *big.Rat, v []*big.Rat) []*big.Rat {
	q := e.expectAll(v)
	for row, x := range q {
		if !gamma.IsInt() || gamma.Sign() == 0 {
			x.Mul(x, gamma)
		}
		x.Add(x, e.reward[row])
	}
	return q
}

func (e *exactModel) startingPolicy() []int {
	return e.firstPolicy(
		func(row int) float64 { return nearest(e.reward[row]) },
		func(row, k int) float64 { return nearest(new(big.Rat).SetFrac(e.prob[row].num[k], e.prob[row].den)) })
}

// solvesAverage checks, with zero residual, the nested optimality equations
//
//	g = max Pg    g + h = max r + Ph    h + w = max Pw
//
// in which each maximum is over the actions that attain the ones before, and
// that the policy attains all three. They fix g and h, whoever computed them.
func (e *exactModel) solvesAverage(x expansion, policy []int) bool {
	tied := filled(e.rowCount(), true)
	sum := func(a, b []*big.Rat) []*big.Rat {
		return tabulate(len(a), func(s int) *big.Rat { return add(a[s], b[s]) })
	}
	return e.attains(policy, e.expectAll(x.gains), x.gains, tied) &&
		e.attains(policy, e.backup(big.NewRat(1, 1), x.bias), sum(x.gains, x.bias), tied) &&
		e.attains(policy, e.expectAll(x.third), sum(x.bias, x.third), tied)
}

// attains reports whether want is the greatest score of each state's tied rows
// and the policy has it. It unmarks the rows that fall short.
func (e *exactModel) attains(policy []int, score, want []*big.Rat, tied []bool) bool {
	for s := range policy {
		for row := range e.rows(s) {
			if tied[row] && !equal(score[row], want[s]) {
				if row == policy[s] || score[row].Cmp(want[s]) > 0 {
					return false
				}
				tied[row] = false
			}
		}
	}
	return true
}

// DiscountedExact returns V* and Q* for a discount factor in [0,1), by policy
// iteration in rationals. Its limits are those of [SolveExact].
func DiscountedExact(m *spec.MDP, gamma *big.Rat) (*ExactDiscounted, error) {
	return Solver{}.DiscountedExact(m, gamma)
}

// DiscountedExact is the function [DiscountedExact], with options.
func (o Solver) DiscountedExact(m *spec.MDP, gamma *big.Rat) (*ExactDiscounted, error) {
	if err := checkGamma(gamma); err != nil {
		return nil, err
	}
	solution, err := quickThenLong(m, func(work float64) (*ExactDiscounted, error) { return o.discountedExact(m, gamma, work) })
	if err != nil {
		return nil, fmt.Errorf("solving exactly: %w", err)
	}
	return solution, nil
}

func checkGamma(gamma *big.Rat) error {
	if gamma == nil {
		return errors.New("gamma is not a number; it must be at least 0 and below 1")
	}
	if gamma.Sign() < 0 || gamma.Cmp(big.NewRat(1, 1)) >= 0 {
		return fmt.Errorf("gamma is %v; it must be at least 0 and below 1", spec.Rat(gamma))
	}
	return nil
}

func (o Solver) discountedExact(m *spec.MDP, gamma *big.Rat, work float64) (*ExactDiscounted, error) {
	e, policy, err := o.startExact(m, gamma, work)
	if err != nil {
		return nil, err
	}
	var v, q []*big.Rat
	for improved := true; improved; {
		system, err := e.factor(policy, gamma, make([]bool, len(policy)))
		if err != nil {
			return nil, err
		}
		v = system.solve(pick(e.reward, policy))
		q = e.backup(gamma, v)
		improved = e.improve(policy, q, filled(len(q), true))
	}
	best := filled(len(q), true)
	if !e.attains(policy, q, v, best) {
		return nil, errResidual
	}
	for s := range policy {
		policy[s] = e.firstRow[s] + slices.Index(best[e.firstRow[s]:], true)
	}
	out := &ExactDiscounted{V: v, Policy: e.actions(m, policy)}
	if !o.OmitPairs {
		out.Q = byPair(m, nil, func(_, row int) *big.Rat { return q[row] })
	}
	return out, nil
}
