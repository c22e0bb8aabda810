package oracle

import "slices"

// A floatSystem solves x = b + Px for a policy's P, except that x = b at one
// anchor in each recurrent class.
//
// It is the elimination of Grassmann, Taksar and Heyman: a pivot is the sum of
// what leaves a node, not 1 minus what stays. With no subtraction, the factors
// keep their relative accuracy however slowly the chain mixes.
type floatSystem[T number[T]] struct {
	*arithmetic[T]
	order []int // anchors come last; what follows is indexed by place in it
	pivot []T
	lower []sparse[T] // how much of each earlier row was taken
	upper []sparse[T] // where the node goes next among later ones; empty for an anchor
}

type sparse[T any] struct {
	at    []int32
	value []T
}

func (v *sparse[T]) push(at int32, value T) { v.at, v.value = append(v.at, at), append(v.value, value) }

// factor eliminates the nodes in order. The last ones are the anchors. If a
// pivot underflows, the chain all but never leaves that node for an anchor, and
// it is returned as stuck. Otherwise stuck is -1.
func (m *model[T]) factor(policy, order []int, anchors int, work *budget) (sys *floatSystem[T], stuck int, err error) {
	n, entries := len(order), 0
	sys = &floatSystem[T]{m.arithmetic, order, filled(n, m.one), make([]sparse[T], n), make([]sparse[T], n)}
	place := make([]int32, n)
	for i, s := range order {
		place[s] = int32(i)
	}
	row := accumulator[T]{zero: m.zero, sums: filled(n, m.zero), seen: make([]bool, n)}
	for i, s := range order {
		row.start(int32(i))
		targets := m.next[policy[s]]
		row.add(m.one, sparse[T]{tabulate(len(targets), func(k int) int32 { return place[targets[k]] }), m.prob[policy[s]]})
		for k := row.earliest; row.pending > 0; k++ {
			row.scanned++
			if !row.seen[k] {
				continue
			}
			row.pending--
			weight := row.take(k)
			sys.lower[i].push(k, weight)
			row.add(weight, sys.upper[k])
		}
		upper := row.finish()
		entries += len(upper.at) + len(sys.lower[i].at)
		if float64(entries)*min(m.cost, 8) > m.maxFill {
			return nil, -1, ErrTooLarge
		}
		if err := work.spend(float64(row.scanned) + m.cost*float64(2*row.terms+200)); err != nil {
			return nil, -1, err
		}
		if i >= n-anchors {
			continue
		}
		sys.pivot[i], sys.upper[i] = normalize(upper.value), upper
		if !m.one.quo(sys.pivot[i].mul(sys.pivot[i])).finite() {
			return nil, s, nil
		}
	}
	return sys, -1, nil
}

// An accumulator is the row being eliminated, spread out in full.
type accumulator[T number[T]] struct {
	zero           T
	sums           []T
	seen           []bool
	own, earliest  int32
	pending        int     // entries before own, still to be eliminated
	later          []int32 // entries after own
	terms, scanned int     // the work done
}

func (a *accumulator[T]) start(own int32) {
	a.own, a.earliest, a.later, a.terms, a.scanned = own, own, a.later[:0], 0, 0
}

func (a *accumulator[T]) add(weight T, v sparse[T]) {
	weight.scatter(v.value, v.at, a.sums)
	a.terms += len(v.at) + 10
	for _, j := range v.at {
		if a.seen[j] {
			continue
		}
		a.seen[j] = true
		if j > a.own {
			a.later = append(a.later, j)
		} else if j < a.own {
			a.pending, a.earliest = a.pending+1, min(a.earliest, j)
		}
	}
}

func (a *accumulator[T]) take(j int32) T {
	x := a.sums[j]
	a.sums[j], a.seen[j] = a.zero, false
	return x
}

func (a *accumulator[T]) finish() sparse[T] {
	a.take(a.own)
	return sparse[T]{slices.Clone(a.later), tabulate(len(a.later), func(k int) T { return a.take(a.later[k]) })}
}

func (sys *floatSystem[T]) solve(b []T) []T {
	y := pick(b, sys.order)
	dot := func(v sparse[T]) T { return sys.zero.drift(v.value, v.at, y) }
	for i := range y {
		if len(sys.upper[i].at) > 0 {
			y[i] = y[i].add(dot(sys.lower[i])).quo(sys.pivot[i])
		}
	}
	x := make([]T, len(y))
	for i, s := range slices.Backward(sys.order) {
		y[i] = y[i].add(dot(sys.upper[i]))
		x[s] = y[i]
	}
	return x
}

// visits returns how often each node is visited for one visit to the anchor of
// its class: 0 for a transient node.
func (sys *floatSystem[T]) visits() []T {
	flow, visits := filled(len(sys.order), sys.zero), make([]T, len(sys.order))
	for i, s := range slices.Backward(sys.order) {
		visits[s] = sys.one
		if len(sys.upper[i].at) > 0 {
			visits[s] = flow[i].quo(sys.pivot[i])
		}
		visits[s].scatter(sys.lower[i].value, sys.lower[i].at, flow)
	}
	return visits
}
