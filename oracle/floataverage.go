package oracle

import (
	"errors"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// A floatAverage is a solution of both multichain optimality equations.
type floatAverage[T number[T]] struct {
	guess[T]
	gains  gainBounds[T]
	excess *model[T] // the rows that may keep the gain, with rewards r - gain
	rows   []int     // their numbers in the whole model; the policy uses excess's
	slack  T         // how far the gains of excess may be from 0
	// biasOfBias is the bias of the policy's chain when each node pays its h. raiseBias
	// finds it along the way, and boundBias would otherwise search for it again.
	biasOfBias []T
}

// solveAverage bounds the gains, drops the rows that surely lose gain, and finds a
// bias for the rest.
func (m *model[T]) solveAverage() (x floatAverage[T], err error) {
	if x.gains, err = m.boundGains(nil); err != nil {
		return x, err
	}
	bounds := x.gains.of
	upper := tabulate(len(bounds), func(s int) T { return bounds[s].hi })
	noise := extent(upper).size().mul(m.times(2, m.relative.add(m.rowError)))
	keep := make([]bool, m.rowCount())
	x.slack = m.zero
	middle := make([]T, len(bounds))
	for s, b := range bounds {
		x.slack, middle[s] = larger(x.slack, b.width()), b.middle()
		for row := range m.rows(s) {
			keep[row] = x.gains.constant || !m.drift(s, row, upper).add(b.width()).add(noise).less(m.zero)
		}
	}
	x.excess, x.rows = m.restrict(keep, func(s, row int) T { return m.reward[row].sub(middle[s]) })
	x.guess, err = x.excess.iterate(x.gains.bias, x.slack)
	return x, err
}

// raiseBias turns any solution h of the equations into the optimal bias.
//
// The bias of a policy that uses only best rows is h minus the long-run mean of h. To
// make that greatest, solve another problem: keep the rows that tie for best, and let
// each node pay -h. If u is its optimal gain, the optimal bias is h + u on the
// recurrent classes. Elsewhere h + u may be too low, and iterating from it repairs that.
func (x *floatAverage[T]) raiseBias() error {
	m := x.excess
	for range 4 {
		before, err := m.bracket(x.guess)
		if err != nil {
			return err
		}
		noise := m.times(4, before.width())
		gaps := m.gaps(x.guess)
		tied, rows := m.restrict(
			tabulate(len(gaps), func(row int) bool { return !noise.less(gaps[row]) }),
			func(s, _ int) T { return x.bias[s].neg() })
		u, err := tied.solveAverage()
		if err != nil {
			return err
		}
		x.policy = pick(rows, pick(u.rows, u.policy))
		for s, b := range u.gains.of {
			x.bias[s] = x.bias[s].add(b.middle())
		}
		x.biasOfBias = tabulate(len(u.bias), func(s int) T { return u.bias[s].neg() })
		if u.gains.constant {
			return nil
		}
		after, err := m.bracket(x.guess)
		if err != nil || !m.times(2, noise).less(after.width()) {
			return err
		}
		if x.guess, err = m.iterate(x.bias, x.slack); err != nil {
			return err
		}
	}
	return nil // not converged, which will show in the bound on the bias
}

// gaps returns, by row, how far r + Ph falls short of the policy's.
func (m *model[T]) gaps(x guess[T]) []T {
	gaps := make([]T, m.rowCount())
	m.eachNode(func(s int) {
		m.preload(s, x.bias)
		for row := range m.rows(s) {
			gaps[row] = m.advantage(s, row, x.bias)
		}
		best := gaps[x.policy[s]]
		for row := range m.rows(s) {
			gaps[row] = best.sub(gaps[row])
		}
	})
	return gaps
}

// certifiedAverage is Solve at one precision. Its error is errPrecision unless
// the gains are within the tolerance.
func certifiedAverage[T number[T]](source *spec.MDP, a arithmetic[T]) (*Average, error) {
	m, err := readModel(source, a)
	if err != nil {
		return nil, err
	}
	x, err := m.solveAverage()
	if err != nil {
		return nil, err
	}
	if !(x.slack.float() <= tolerance*rewardScale(source)) {
		return nil, errPrecision
	}
	if err := x.raiseBias(); err != nil {
		return nil, err
	}
	x.policy = pick(x.rows, x.policy)
	chain, _ := m.restrict(m.only(x.policy), func(_, row int) T { return m.reward[row] })
	attained, err := chain.boundGains(x.bias)
	if err != nil {
		return nil, err
	}
	out := m.report(source, x, attained.of)
	if !(out.GainError <= tolerance*rewardScale(source)) {
		return nil, errPrecision
	}
	if math.IsInf(out.Span, 0) {
		return nil, errBiasRange
	}
	switch biasError, err := chain.boundBias(x.bias, attained.of, x.biasOfBias); {
	case err == nil:
		out.BiasError = (out.BiasError + biasError.float()) * (1 + 0x1p-50)
	case errors.Is(err, errPrecision), errors.Is(err, ErrTooLarge):
		out.BiasError = math.Inf(1)
	default:
		return nil, err
	}
	return out, nil
}

// report rounds a solution. Its BiasError covers only this last step.
func (m *model[T]) report(source *spec.MDP, x floatAverage[T], attained []interval[T]) *Average {
	states, optimal := source.States(), x.gains.of
	out := &Average{Policy: m.actions(source, x.policy), Gains: make([]float64, states)}

	lows, highs := tabulate(states, func(s int) T { return optimal[s].lo }), tabulate(states, func(s int) T { return optimal[s].hi })
	common := interval[T]{extent(lows).hi, extent(highs).lo}
	out.Assumption1 = !common.hi.less(common.lo)
	out.Assumption1Proved = x.gains.constant || !out.Assumption1

	h, steps := slices.Clone(x.bias), m.stepsPerAction(source)
	gains := make([]T, states)
	for s := range gains {
		gains[s] = m.times(steps, optimal[s].middle())
		if out.Assumption1 {
			gains[s] = m.times(steps, common.middle())
		}
		out.Gains[s] = gains[s].float()
		both := interval[T]{m.times(steps, attained[s].lo), m.times(steps, optimal[s].hi)}
		out.GainError = max(out.GainError, both.radius(out.Gains[s]))
		// The bias has mean 0 over all nodes, and must have it over the states alone. Half
		// of the time is spent at the extra nodes, where it is lower by gain/2.
		if steps == 2 {
			h[s] = h[s].sub(m.times(0.25, gains[s]))
		}
	}
	m.averageOverMeasures(h, states)
	out.Bias = narrow(h[:states])
	out.Span = extent(h[:states]).width().float()
	out.BiasError = (steps-1)*out.GainError + 4*roundingError(extent(h).size().float())

	if m.work.OmitPairs {
		return out
	}
	gaps, keeps := m.gaps(guess[T]{h, x.policy}), m.only(x.rows)
	out.Q = byPair(source, math.Inf(-1), func(s, row int) float64 { return h[s].sub(gaps[row]).float() })
	out.Gaps = byPair(source, math.Inf(1), func(_, row int) float64 {
		if !keeps[row] && !out.Assumption1 {
			return math.Inf(1)
		}
		return max(0, gaps[row].float())
	})
	return out
}

// averageOverMeasures sets h at a linear model's extra nodes to its mean under μ.
func (m *model[T]) averageOverMeasures(h []T, states int) {
	for j := states; j < len(h); j++ {
		h[j] = h[j].add(m.drift(j, m.firstRow[j], h))
	}
}
