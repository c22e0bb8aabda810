package oracle

// sweep is one step of relative value iteration. It makes the policy greedy, and
// returns the width of r + Ph - h. If that is down to noise it is done. Otherwise it
// moves h by the given share of r + Ph - h. The residual is scratch space.
func (m *model[T]) sweep(x guess[T], residual []T, slack, share T) (width T, done bool) {
	blocks := inBlocks(m.nodes(), m.entries, func(from, to int) backups[T] {
		if plain, ok := any(m).(*model[double]); ok {
			return any(backUpDoubles(plain, any(x).(guess[double]), any(residual).([]double), from, to)).(backups[T])
		}
		return m.backUp(x, residual, from, to)
	})
	all := merge(blocks)
	width = all.residuals.width()
	if !m.noise(all.size).add(slack).less(width) {
		return width, true
	}
	share.move(x.bias, residual)
	return width, false
}

// backups sum up a sweep over some nodes.
type backups[T number[T]] struct {
	residuals interval[T]
	size      T // the greatest |h| + |r|, which sets the size of rounding errors
}

func merge[T number[T]](blocks []backups[T]) backups[T] {
	all := blocks[0]
	for _, b := range blocks {
		all = backups[T]{all.residuals.hull(b.residuals), larger(all.size, b.size)}
	}
	return all
}

// backUp gives each node of a block its best row, and that row's r + Ph - h.
func (m *model[T]) backUp(x guess[T], residual []T, from, to int) backups[T] {
	h, size := x.bias, m.zero
	for s := from; s < to; s++ {
		for row := range m.rows(s) {
			if step := m.advantage(s, row, h); row == m.firstRow[s] || residual[s].less(step) {
				residual[s], x.policy[s] = step, row
			}
		}
		size = larger(size, h[s].abs().add(m.reward[x.policy[s]].abs()))
	}
	return backups[T]{extent(residual[from:to]), size}
}

// backUpDoubles is backUp in plain float64. Go does not inline the methods of a type
// parameter, and on short rows those calls would cost more than the arithmetic.
func backUpDoubles(m *model[double], x guess[double], residual []double, from, to int) backups[double] {
	h, b := x.bias, backups[double]{}
	for s := from; s < to; s++ {
		m.preload(s, h)
		own, first := h[s], m.firstRow[s]
		best, bestRow := double(0), first
		for row := first; row < m.firstRow[s+1]; row++ {
			var step double
			switch next, p := m.next[row], m.prob[row]; {
			case m.dense[row]:
				step = own.denseDrift(p, h[next[0]:])
			case len(next) > leafTerms:
				step = own.drift(p, next, h)
			default:
				step = own.shortDrift(p, next, h)
			}
			step += m.reward[row]
			if row == first || best < step {
				best, bestRow = step, row
			}
		}
		residual[s], x.policy[s] = best, bestRow
		if s == from || best < b.residuals.lo {
			b.residuals.lo = best
		}
		if s == from || b.residuals.hi < best {
			b.residuals.hi = best
		}
		if size := own.abs() + m.reward[bestRow].abs(); b.size < size {
			b.size = size
		}
	}
	return b
}
