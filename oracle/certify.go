package oracle

import "sync/atomic"

// The files certify*.go turn guesses into bounds that hold for the model's exact
// numbers. A poor guess gives wide bounds or errPrecision, never wrong ones.

// bracket returns an interval whose upper end is at least r + Ph - h for every row,
// and whose lower end is at most that for each of the policy's rows. A gain is an
// average of those terms along a path. So no policy's gain is above the interval, and
// this policy's is not below it (Odoni's bounds).
func (m *model[T]) bracket(x guess[T]) (interval[T], error) {
	residuals, err := m.residuals(x)
	if err != nil {
		return interval[T]{}, err
	}
	return hull(residuals), nil
}

// residuals is bracket for each node.
func (m *model[T]) residuals(x guess[T]) ([]interval[T], error) {
	absolute := m.rewardError.add(m.rowError.mul(extent(x.bias).width()))
	residuals := make([]interval[T], m.nodes())
	var overflowed atomic.Bool
	m.eachNode(func(s int) {
		m.preload(s, x.bias)
		for row := range m.rows(s) {
			value := m.advantage(s, row, x.bias)
			rounding := absolute.add(m.relative.mul(m.advantageSize(s, row, x.bias)))
			hi := value.add(rounding)
			if !hi.finite() {
				overflowed.Store(true)
			}
			if row == m.firstRow[s] || residuals[s].hi.less(hi) {
				residuals[s].hi = hi
			}
			if row == x.policy[s] {
				residuals[s].lo = value.sub(rounding)
			}
		}
	})
	if overflowed.Load() {
		return nil, errPrecision
	}
	return residuals, m.work.spend(m.sweepWork())
}

// solveConstant returns a bias and its bracket, for a model of constant gain.
func (m *model[T]) solveConstant(slack T) ([]T, interval[T], error) {
	x, err := m.iterate(nil, slack)
	if err != nil {
		return nil, interval[T]{}, err
	}
	gain, err := m.bracket(x)
	return x.bias, gain, err
}
