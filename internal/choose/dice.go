// Package choose makes the random choices that define a model or a test case, and
// shrinks the choices of a case that fails.
package choose

import (
	"math/bits"
	"math/rand/v2"
)

// Dice make choices. A *rand.Rand will do, and so will a property-testing
// library or a fuzzer's bytes. A generator should make a simpler case from
// smaller choices, so that whatever shrinks the choices shrinks the case.
type Dice interface {
	// IntN returns an integer from 0 to n-1.
	IntN(n int) int
}

// OneOf picks a value. Put the simplest first.
func OneOf[T any](dice Dice, values ...T) T { return values[dice.IntN(len(values))] }

// Between picks an integer from lo to hi.
func Between(dice Dice, lo, hi int) int { return lo + dice.IntN(hi-lo+1) }

// Signed picks an integer from -n to n. The simplest are 0, 1, -1, 2, ….
func Signed(dice Dice, n int) int {
	k := dice.IntN(2*n + 1)
	return (k + 1) / 2 * (2*(k%2) - 1)
}

// Seed picks a seed, for the part of a case that must be truly random. Dice need
// not be: a fuzzer or a shrinker may be rolling them.
func Seed(dice Dice) uint64 { return uint64(dice.IntN(1 << 30)) }

// Random returns the generator for a seed.
func Random(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x6e6f697365)) } // "noise"

// Stable dice give the same choices in every release of Go, because they use only
// the raw output of PCG. The methods of rand.Rand carry no such promise.
type Stable struct{ *rand.PCG }

// IntN has a bias of under n/2⁶⁴.
func (d Stable) IntN(n int) int {
	high, _ := bits.Mul64(d.Uint64(), uint64(n))
	return int(high)
}

// Bytes are dice that read a fuzzer's input. A choice takes one byte, or more if
// n is above 256. Once the input is used up, every choice is 0.
type Bytes []byte

// IntN removes the bytes that it reads.
func (b *Bytes) IntN(n int) (choice int) {
	for reach := 1; reach < n && len(*b) > 0; reach <<= 8 {
		choice, *b = choice<<8|int((*b)[0]), (*b)[1:]
	}
	return choice % n
}
