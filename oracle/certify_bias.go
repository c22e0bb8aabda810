package oracle

import "sync"

// boundTravel bounds the longest, over the first nodes, of the least expected
// time to reach a goal. Every node must be able to reach one. The search may stop
// once the bounds are within the given share of each other.
//
// It solves an average-reward problem in which each goal leads to an extra node, which
// pays 1 and jumps to a random node. That model mixes about as quickly as the original,
// however rare the goals are. No other node pays, so h rises by the gain at each step,
// and the time from a node to the extra one is the rise in h over the gain.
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

// boundBias bounds the distance from h to the bias of a chain: a model with one row
// for each node. Their difference e solves e = ρ + Pe, where ρ = r + Ph - h - gain.
// Choose one node in each recurrent class. If every node reaches a chosen one in
// expected time τ, then |e| ≤ 2τ·max|ρ| + max|P*h|.
//
// P*h, the long-run mean of h, is the gain of the chain when each node pays its h. The
// search for that gain begins at start, if it is not nil.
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
	var (
		chosen   []int
		choosing sync.WaitGroup
	)
	choosing.Go(func() { chosen = m.mostVisited(policy, classes) })
	paysBias := *m
	paysBias.reward = h
	mean, err := paysBias.boundGains(start)
	choosing.Wait()
	if err != nil {
		return m.zero, err
	}
	travel, err := m.boundTravel(chosen, m.nodes(), travelShare)
	if err != nil {
		return m.zero, err
	}
	return m.times(2, rho).mul(travel.hi).add(hull(mean.of).size()).mul(m.one.add(m.relative)), nil
}
