package optimized

import "github.com/spanclip/spanclip/optimized/internal/kernel"

// counts is Algorithm 1's N(s,a,s'). It starts sparse, and gains a dense copy
// for the kernels once enough cells are filled. The two give the same bits.
type counts struct {
	backend
	states   int
	rows     [][]entry // by pair, over next states
	nonzeros int
	dense    []float64 // by next state and pair, padded
	sums     []float64 // by pair, padded
}

func newCounts(b backend, states, pairs int) counts {
	return counts{backend: b, states: states, rows: make([][]entry, pairs), sums: make([]float64, kernel.Pad(pairs))}
}

func (c *counts) add(pair, next int, n float64) {
	before, stride := len(c.rows[pair]), len(c.sums)
	c.rows[pair] = addEntry(c.rows[pair], next, n)
	c.nonzeros += len(c.rows[pair]) - before
	if c.dense != nil {
		c.dense[next*stride+pair] += n
		return
	}
	// An empty row costs the sparse loop about as much as an entry.
	if cells := c.states * stride; cells <= c.MaxDenseCounts && float64(c.nonzeros+len(c.rows)) > c.SparseBelow*float64(cells) {
		c.dense = make([]float64, cells)
		for pair, row := range c.rows {
			for _, e := range row {
				c.dense[int(e.index)*stride+pair] = e.value
			}
		}
	}
}

// rowTimes returns Σ N(s,a,s')·v(s') for one pair.
func (c *counts) rowTimes(pair int, v []float64) float64 { return sparseDot(0, c.rows[pair], v) }

// times returns rowTimes for every pair, valid until the next call.
func (c *counts) times(v []float64) []float64 {
	if c.dense != nil {
		clear(c.sums)
		c.Combine(c.sums, c.dense, len(c.sums), v)
	} else {
		for pair, row := range c.rows {
			c.sums[pair] = sparseDot(0, row, v)
		}
	}
	return c.sums[:len(c.rows)]
}
