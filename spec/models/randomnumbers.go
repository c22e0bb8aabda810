package models

import (
	"math/rand/v2"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/spec"
)

// dice make the random choices of a model. Their algorithms are fixed, so that a seed
// gives the same model in every release.
type dice struct{ choose.Stable }

func newDice(seed uint64) dice {
	return dice{choose.Stable{PCG: rand.NewPCG(seed, 0x7370616e636c6970)}} // "spanclip"
}

// pick moves k random elements of xs to its front, and returns them.
func (d dice) pick(xs []int, k int) []int {
	for i := range k {
		j := i + d.IntN(len(xs)-i)
		xs[i], xs[j] = xs[j], xs[i]
	}
	return xs[:k]
}

// split fills parts with positive integers that sum to total, which must be at
// least len(parts).
func (d dice) split(parts []int, total int) {
	var sum int64
	for i := range parts {
		parts[i] = 1 + d.IntN(100)
		sum += int64(parts[i])
	}
	// Rounding the running sum, and not each part, loses nothing.
	var running, given int64
	for i, weight := range parts {
		running += int64(weight)
		due := running * int64(total-len(parts)) / sum
		parts[i], given = 1+int(due-given), due
	}
}

// grid returns the least power of ten that gives n parts ten units each, and
// is at least 100.
func grid(n int) int {
	units := 100
	for units < 10*n {
		units *= 10
	}
	return units
}

// decimal returns k/units exactly, for a power of ten: the quotient is rounded
// correctly, so its shortest decimal is the true one.
func decimal(k, units int) spec.Number { return spec.Float(float64(k) / float64(units)) }

func upTo(n int) []int {
	xs := make([]int, n)
	for i := range xs {
		xs[i] = i
	}
	return xs
}
