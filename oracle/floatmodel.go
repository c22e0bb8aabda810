package oracle

import "github.com/spanclip/spanclip/spec"

// A model is an MDP in floating point.
//
// A linear MDP with non-negative factors keeps its size: each of its steps
// becomes two, from a state to one of d extra nodes by φ, and from there to a
// state by μ. Only the first of the two pays a reward, so the gain per step is half
// of the MDP's.
type model[T number[T]] struct {
	graph
	*arithmetic[T]
	// These are by row.
	reward []T
	prob   [][]T
	dense  []bool // its targets are many and consecutive, so no index need be read
}

// stepsPerAction returns 2 if the model has a linear MDP's extra nodes, and else 1.
func (m *model[T]) stepsPerAction(source *spec.MDP) float64 {
	if m.nodes() > source.States() {
		return 2
	}
	return 1
}

// blank returns a model with no nodes yet, and with room for so many.
func (m *model[T]) blank(nodes, rows int) *model[T] {
	return &model[T]{
		graph: newGraph(nodes, rows), arithmetic: m.arithmetic,
		reward: make([]T, 0, rows), prob: make([][]T, 0, rows), dense: make([]bool, 0, rows),
	}
}

// sized returns a model whose rows are still to be set, in any order. The caller
// counts their entries.
func (m *model[T]) sized(firstRow []int) *model[T] {
	rows := firstRow[len(firstRow)-1]
	return &model[T]{
		graph: graph{firstRow: firstRow, next: make([][]int32, rows)}, arithmetic: m.arithmetic,
		reward: make([]T, rows), prob: make([][]T, rows), dense: make([]bool, rows),
	}
}

// addRow keeps the slices that it is given.
func (m *model[T]) addRow(reward T, next []int32, prob []T) {
	m.addTargets(next)
	m.reward, m.prob, m.dense = append(m.reward, reward), append(m.prob, prob), append(m.dense, isDense(next))
}

// fewestDense is the length of the shortest row that is worth treating as dense.
const fewestDense = 16

func isDense(next []int32) bool {
	if len(next) < fewestDense {
		return false
	}
	for k, t := range next {
		if t != next[0]+int32(k) {
			return false
		}
	}
	return true
}

// addJump adds a row that surely goes to one node.
func (m *model[T]) addJump(reward T, next int) { m.addRow(reward, []int32{int32(next)}, []T{m.one}) }

// shareRow adds a row of another model. If rename is not nil it maps the nodes.
func (m *model[T]) shareRow(from *model[T], row int, reward T, rename []int) {
	if rename != nil {
		next := m.newTargets(len(from.next[row]))
		for k, t := range from.next[row] {
			next[k] = int32(rename[t])
		}
		m.addRow(reward, next, from.prob[row])
		return
	}
	m.addTargets(from.next[row])
	m.reward, m.prob, m.dense = append(m.reward, reward), append(m.prob, from.prob[row]), append(m.dense, from.dense[row])
}

// restrict returns the model with only some rows and with new rewards, and the
// old number of each new row.
func (m *model[T]) restrict(keep []bool, reward func(s, row int) T) (part *model[T], rows []int) {
	count := 0
	for _, kept := range keep {
		if kept {
			count++
		}
	}
	if count == len(keep) { // only the rewards are new
		whole := *m
		whole.reward = make([]T, count)
		m.eachNode(func(s int) {
			for row := range m.rows(s) {
				whole.reward[row] = reward(s, row)
			}
		})
		return &whole, tabulate(count, func(row int) int { return row })
	}
	part, rows = m.blank(m.nodes(), count), make([]int, 0, count)
	for s := range m.nodes() {
		for row := range m.rows(s) {
			if keep[row] {
				part.shareRow(m, row, reward(s, row), nil)
				rows = append(rows, row)
			}
		}
		part.endNode()
	}
	return part, rows
}

// drift returns Σ P(s'|row)·(h(s') - h(s)). Unlike Ph - h, it loses nothing
// where h is large but flat.
func (m *model[T]) drift(s, row int, h []T) T {
	if m.dense[row] {
		return h[s].drift(m.prob[row], nil, h[m.next[row][0]:])
	}
	return h[s].drift(m.prob[row], m.next[row], h)
}

// advantage returns r + Ph - h.
func (m *model[T]) advantage(s, row int, h []T) T { return m.drift(s, row, h).add(m.reward[row]) }

// advantageSize returns the sum of the sizes of the advantage's terms.
func (m *model[T]) advantageSize(s, row int, h []T) T {
	if m.dense[row] {
		return h[s].driftSize(m.prob[row], nil, h[m.next[row][0]:]).add(m.reward[row].abs())
	}
	return h[s].driftSize(m.prob[row], m.next[row], h).add(m.reward[row].abs())
}

// sweepWork is the cost of one pass over the model.
func (m *model[T]) sweepWork() float64 { return m.cost * sweepCost(m.entries, m.rowCount()) }

func sweepCost(entries, rows int) float64 { return float64(2*entries + 25*rows) }
