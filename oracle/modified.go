package oracle

import (
	"math"
	"slices"
)

// Modified policy iteration is what Solver.Fastest adds, for large models in float64.
// After each greedy sweep it sweeps only the chosen rows for a while, which costs a
// fraction as much. It takes full steps, and gives up as soon as they converge
// slowly, as they do on a model that is periodic or slow to mix.

const (
	// modifiedAbove is the number of entries above which the method is tried.
	modifiedAbove = 1 << 15
	// patience is the number of a chain's sweeps in which the width must halve.
	patience = 8
)

// iterateModified solves the model from x's bias, and then changes x. If it gives up,
// it leaves x alone.
func iterateModified(m *model[double], x guess[double], slack double) (done bool, err error) {
	y := guess[double]{slices.Clone(x.bias), make([]int, m.nodes())}
	chain := packedChain{whole: m}
	residual, before := make([]double, m.nodes()), double(math.Inf(1))
	for stalls := 0; stalls < 2; {
		if err := m.work.spend(m.sweepWork()); err != nil {
			return false, err
		}
		width, done := m.sweep(y, residual, slack, 1)
		if done {
			copy(x.bias, y.bias)
			copy(x.policy, y.policy)
			return true, nil
		}
		if !(2*width < before) {
			stalls++
		}
		before = width
		// The more of the policy is still changing, the less it pays to evaluate it well.
		goal := width * chain.follow(y.policy) / 8
		if m.rowCount() == m.nodes() {
			goal = 0
		}
		if quick, err := chain.approach(y.bias, residual, slack, goal); !quick {
			return false, err
		}
	}
	return false, nil
}

// A packedChain holds one policy's rows. The short ones are copied next to each
// other, since a sweep that skipped the other rows would still wait for their memory.
type packedChain struct {
	whole   *model[double]
	policy  []int
	entries int // in the policy's rows, copied or not

	reward []double // by node
	first  []int    // node s has the entries first[s] to first[s+1]-1, or none if its row is long
	next   []int32
	prob   []double
}

// follow makes c the chain of a policy, and returns the share of nodes that changed.
func (c *packedChain) follow(policy []int) (changed double) {
	m, n := c.whole, len(policy)
	if c.policy == nil {
		c.policy, c.reward, c.first = filled(n, -1), make([]double, n), make([]int, n+1)
	}
	c.entries = 0
	for s, row := range policy {
		if row != c.policy[s] {
			c.policy[s] = row
			changed++
		}
		length := len(m.next[row])
		c.entries += length
		c.first[s+1] = c.first[s]
		if length <= leafTerms {
			c.first[s+1] += length
		}
	}
	c.next, c.prob = slices.Grow(c.next[:0], c.first[n])[:c.first[n]], slices.Grow(c.prob[:0], c.first[n])[:c.first[n]]
	m.eachNode(func(s int) {
		row, from, to := policy[s], c.first[s], c.first[s+1]
		c.reward[s] = m.reward[row]
		copy(c.next[from:to], m.next[row])
		copy(c.prob[from:to], m.prob[row])
	})
	return changed / double(n)
}

// approach sweeps the chain, changing the bias, until the width of its residual is
// down to the goal or to noise. It reports false if it stopped for slow progress.
func (c *packedChain) approach(bias, scratch []double, slack, goal double) (quick bool, err error) {
	m, h, moved := c.whole, bias, scratch
	defer func() { copy(bias, h) }()
	before := double(math.Inf(1))
	for i := 0; ; i++ {
		if err := m.work.spend(sweepCost(c.entries, len(h))); err != nil {
			return false, err
		}
		level := m.advantage(0, c.policy[0], h) // subtracting it keeps h(0) fixed
		all := merge(inBlocks(len(h), c.entries, func(from, to int) backups[double] { return c.backUp(h, moved, level, from, to) }))
		width := all.residuals.width()
		if width <= m.noise(all.size)+slack {
			return true, nil
		}
		h, moved = moved, h
		if width < goal {
			return true, nil
		}
		if i%patience == 0 {
			if !(2*width < before) {
				return false, nil
			}
			before = width
		}
	}
}

// backUp sets moved to r + Ph - level on a block of nodes.
func (c *packedChain) backUp(h, moved []double, level double, from, to int) backups[double] {
	lo, hi, size := double(math.Inf(1)), double(math.Inf(-1)), double(0)
	next, prob, k := c.next, c.prob[:len(c.next)], c.first[from]
	for s := from; s < to; s++ {
		if until := preloadUntil(s, len(h)); until > s {
			readAt(h, next[k:c.first[until]])
		}
		own, end := h[s], c.first[s+1]
		var step double
		if k == end {
			step = c.whole.drift(s, c.policy[s], h)
		}
		for ; k < end; k++ {
			step += prob[k] * (h[next[k]] - own)
		}
		step += c.reward[s]
		moved[s] = own + (step - level)
		if step < lo {
			lo = step
		}
		if step > hi {
			hi = step
		}
		if sum := own.abs() + c.reward[s].abs(); sum > size {
			size = sum
		}
	}
	return backups[double]{interval[double]{lo, hi}, size}
}
