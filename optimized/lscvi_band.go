package optimized

// A bandMatrix is I - γP̂. It is diagonally dominant, so elimination needs no
// pivoting and stays within the band.
type bandMatrix struct {
	below, above int
	cells        []float64 // by row, from column row - below
}

func (m *bandMatrix) row(i int) []float64 {
	width := m.below + 1 + m.above
	return m.cells[i*width:][:width]
}

// setIdentityMinus sets the matrix to I minus the given rows. It reports false if
// that would take more than maxCells numbers, or solving more than the given work.
func (m *bandMatrix) setIdentityMinus(rows [][]entry, maxCells, work int) bool {
	m.below, m.above = 0, 0
	for i, row := range rows {
		if len(row) > 0 {
			m.below, m.above = max(m.below, i-int(row[0].index)), max(m.above, int(row[len(row)-1].index)-i)
		}
	}
	size := len(rows) * (m.below + 1 + m.above)
	if size > maxCells || len(rows)*(m.below+1)*(m.above+1) > work {
		return false
	}
	m.cells = extend(m.cells[:0], size)
	for i, row := range rows {
		m.row(i)[m.below] = 1
		for _, e := range row {
			m.row(i)[m.below+int(e.index)-i] -= e.value
		}
	}
	return true
}

// solve overwrites x and y with the solutions for them, and the matrix with
// its elimination.
func (m *bandMatrix) solve(x, y []float64) {
	for i := range x {
		pivot := m.row(i)[m.below:]
		for k := 1; k <= m.below && i+k < len(x); k++ {
			row := m.row(i + k)[m.below-k:]
			if ratio := row[0] / pivot[0]; ratio != 0 {
				for j, p := range pivot {
					row[j] -= ratio * p
				}
				x[i+k] -= ratio * x[i]
				y[i+k] -= ratio * y[i]
			}
		}
	}
	for i := len(x) - 1; i >= 0; i-- {
		row := m.row(i)[m.below:]
		for k := 1; k <= m.above && i+k < len(x); k++ {
			x[i] -= row[k] * x[i+k]
			y[i] -= row[k] * y[i+k]
		}
		x[i] /= row[0]
		y[i] /= row[0]
	}
}
