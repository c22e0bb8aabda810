package oracle

import (
	"slices"
	"sync/atomic"
)

// This file turns guesses into bounds that hold for the model's exact numbers.
// A poor guess gives wide bounds or errPrecision, never wrong ones.

// bracket returns an interval that holds r + Ph - h from above for every row,
// and from below for the policy's. Averaging along any path, no policy's gain
// is above it, and this policy's is not below it (Odoni's bounds).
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

func hull[T number[T]](intervals []interval[T]) interval[T] {
	all := intervals[0]
	for _, i := range intervals {
		all = all.hull(i)
	}
	return all
}

// gainBounds hold the optimal gain of each node.
type gainBounds[T number[T]] struct {
	of       []interval[T]
	constant bool // proved to be the same everywhere
	bias     []T  // a start for iterate: a solution within each end component
}

// boundGains bounds the optimal gain of any model. Each end component is solved
// as if it could not be left. What remains is to choose where to end up.
func (m *model[T]) boundGains(start []T) (gainBounds[T], error) {
	b := gainBounds[T]{bias: filled(m.nodes(), m.zero)}
	ends, inside, err := m.endComponents(m.work)
	if err != nil {
		return b, err
	}
	own, rename := make([]interval[T], len(ends)), make([]int, m.nodes())
	var closed []interval[T]
	noise := m.zero
	for i, end := range ends {
		part, isClosed := m.endComponent(end, inside, rename)
		var from []T
		if start != nil {
			from = pick(start, end)
		}
		x, err := part.iterate(from, m.zero)
		if err != nil {
			return b, err
		}
		if own[i], err = part.bracket(x); err != nil {
			return b, err
		}
		for k, s := range end {
			b.bias[s] = x.bias[k]
		}
		noise = larger(noise, own[i].width())
		if isClosed {
			closed = append(closed, own[i])
		}
	}
	// Every node can be sure to end in a closed component, so the worst of those
	// bounds every gain from below. If only one component can be as good as that,
	// all nodes have its gain.
	all := interval[T]{hull(closed).lo, hull(own).hi}
	candidates := slices.DeleteFunc(slices.Clone(own), func(i interval[T]) bool { return i.hi.less(all.lo) })
	b.constant = len(candidates) == 1
	if b.constant || !m.times(2, noise).less(all.width()) {
		b.of = filled(m.nodes(), all)
		return b, nil
	}
	b.of, err = m.boundStopping(ends, inside, own)
	return b, err
}

// endComponent returns one end component as a model, and whether no row leaves
// it. It uses rename as scratch space.
func (m *model[T]) endComponent(end []int, inside []bool, rename []int) (part *model[T], closed bool) {
	if len(end) == m.nodes() {
		return m, true
	}
	rows := 0
	for k, s := range end {
		rename[s], rows = k, rows+m.firstRow[s+1]-m.firstRow[s]
	}
	part, closed = m.blank(len(end), rows), true
	for _, s := range end {
		for row := range m.rows(s) {
			if inside[row] {
				part.shareRow(m, row, m.reward[row], rename)
			} else {
				closed = false
			}
		}
		part.endNode()
	}
	return part, closed
}

// boundStopping bounds the gains by a stopping problem. Each end component
// shrinks to one node, where one may stop and be paid its own gain. Every policy
// then stops, so U ≥ r + PU proves that U is an upper bound. Adding a small
// reward δ at each step leaves room to verify that in spite of rounding.
// Subtracting δ gives the lower bound in the same way.
func (m *model[T]) boundStopping(ends [][]int, inside []bool, own []interval[T]) ([]interval[T], error) {
	nodeOf, members := filled(m.nodes(), -1), slices.Clone(ends)
	for i, end := range ends {
		for _, s := range end {
			nodeOf[s] = i
		}
	}
	for s := range nodeOf {
		if nodeOf[s] < 0 {
			nodeOf[s], members = len(members), append(members, []int{s})
		}
	}
	size := hull(own).size()
	delta := m.times(8, size.mul(m.relative.add(m.rowError)).add(m.rewardError))
	stop := len(members)
	solve := func(stepReward T, payoff func(i int) T) ([]T, interval[T], error) {
		q := m.blank(stop+1, len(ends)+1)
		for i, nodes := range members {
			if i < len(ends) {
				q.addJump(payoff(i).add(stepReward), stop)
			}
			for _, s := range nodes {
				for row := range m.rows(s) {
					if !inside[row] {
						q.shareRow(m, row, stepReward, nodeOf)
					}
				}
			}
			q.endNode()
		}
		q.addJump(m.zero, stop)
		q.endNode()
		return q.solveConstant(m.zero)
	}
	upper, above, err := solve(delta, func(i int) T { return own[i].hi })
	if err != nil {
		return nil, err
	}
	lower, below, err := solve(delta.neg(), func(i int) T { return own[i].lo })
	if err != nil {
		return nil, err
	}
	if !above.hi.less(delta) || !delta.neg().less(below.lo) {
		return nil, errPrecision
	}
	return tabulate(m.nodes(), func(s int) interval[T] { // the second δ covers these subtractions
		return interval[T]{lower[nodeOf[s]].sub(lower[stop]).sub(delta), upper[nodeOf[s]].sub(upper[stop]).add(delta)}
	}), nil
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

// boundTravel bounds the longest, over the first nodes, of the least expected
// time to reach a goal. Every node must be able to reach one. The search may stop
// once the bounds are within the given share of each other.
//
// Goals lead to an extra node, which pays 1 and restarts anywhere. That model
// mixes about as quickly as the original, however rare the goals are. On the way
// to the extra node, h rises by the gain at each step.
func (m *model[T]) boundTravel(goals []int, first int, share float64) (interval[T], error) {
	q, restart := m.blank(m.nodes()+1, m.rowCount()+1), m.nodes()
	isGoal := make([]bool, restart)
	for _, s := range goals {
		isGoal[s] = true
	}
	for s := range restart {
		if isGoal[s] {
			q.addJump(m.zero, restart)
		}
		for row := m.firstRow[s]; !isGoal[s] && row < m.firstRow[s+1]; row++ {
			q.shareRow(m, row, m.zero, nil)
		}
		q.endNode()
	}
	uniform := m.one.quo(m.one.of(float64(restart)))
	q.addRow(m.one, tabulate(restart, func(s int) int32 { return int32(s) }), filled(restart, uniform))
	q.endNode()
	exactRewards := *m.arithmetic
	exactRewards.rewardError = m.rowError // only underflow is left
	q.arithmetic = &exactRewards

	// The gain is 1 over the time to a goal, which is usually less than ten times the
	// number of nodes. Where it is more, the search is run again to full precision.
	h, gain, err := q.solveConstant(m.times(share/10, uniform))
	if err == nil && share > 0 && m.times(share, gain.lo).less(gain.width()) {
		h, gain, err = q.solveConstant(m.zero)
	}
	if err != nil {
		return gain, err
	}
	if !m.zero.less(gain.lo) {
		return gain, errPrecision
	}
	rise := h[restart].sub(extent(h[:first]).lo)
	return interval[T]{
		rise.quo(gain.hi).mul(m.one.sub(m.relative)).sub(m.one),
		rise.quo(gain.lo).mul(m.one.add(m.relative)).sub(m.one),
	}, nil
}

// travelShare is how well boundBias needs to know τ.
const travelShare = 0.01

// boundBias bounds the distance from h to the bias of a model with one row a
// node. Their difference e solves e = ρ + Pe, where ρ = r + Ph - h - gain. If
// every node reaches an anchor in time τ, then |e| ≤ 2τ·max|ρ| + max|P*h|.
//
// P*h is the gain of the chain when it pays h. The search for it begins at start, if
// that is not nil.
func (m *model[T]) boundBias(h []T, gains []interval[T], start []T) (T, error) {
	policy := m.firstRow[:m.nodes()]
	residuals, err := m.residuals(guess[T]{h, policy})
	if err != nil {
		return m.zero, err
	}
	rho := m.zero
	for s, r := range residuals {
		rho = larger(rho, larger(r.hi.sub(gains[s].lo), gains[s].hi.sub(r.lo)))
	}
	classes, _, err := m.endComponents(m.work)
	if err != nil {
		return m.zero, err
	}
	travel, err := m.boundTravel(m.mostVisited(policy, classes), m.nodes(), travelShare)
	if err != nil {
		return m.zero, err
	}
	paysBias := *m
	paysBias.reward = h
	mean, err := paysBias.boundGains(start)
	if err != nil {
		return m.zero, err
	}
	return m.times(2, rho).mul(travel.hi).add(hull(mean.of).size()).mul(m.one.add(m.relative)), nil
}
