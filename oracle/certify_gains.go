package oracle

import "slices"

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
