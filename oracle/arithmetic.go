package oracle

import (
	"errors"
	"math/big"
)

// errPrecision asks for another attempt with more bits.
var errPrecision = errors.New("rounding errors are too large to certify an answer")

// An arithmetic is a precision, with bounds on the errors that come from rounding a
// model to it.
type arithmetic[T number[T]] struct {
	zero, one T
	unit      T // u: one rounding errs by at most this share
	// relative bounds the error of each term of r + Σ p·(h' - h), as a share of that
	// term. Adding up a list costs at most 56 roundings. The worst case has 175 for
	// a linear model's weight φ·mass/Σφ·mass, 3 for a discount, and 59 for the
	// formula itself. That is under 256u.
	relative T
	// rowError bounds the rest of a row's error, in L1: underflow, and
	// cancellation between signed factors. rewardError does so for a reward.
	rowError, rewardError T

	cost  float64 // of one operation, against a float64's
	bytes float64 // of one number
	work  *budget
	// maxFill bounds the entries of one elimination's factors.
	maxFill float64
}

func doubles(work *budget) arithmetic[double] {
	const underflow = 1e-190 // with masses above minMass, far more than subnormals can lose
	return arithmetic[double]{
		one: 1, unit: 0x1p-53, relative: 256 * 0x1p-53,
		rowError: underflow, rewardError: underflow, cost: 1, bytes: 8, work: work,
	}
}

func wides(bits uint, work *budget) arithmetic[wide] {
	zero := newWide(bits)
	unit := wide{new(big.Float).SetMantExp(zero.of(1).f, -int(bits))}
	words := float64(bits / 64)
	return arithmetic[wide]{
		zero: zero, one: zero.of(1), unit: unit, relative: unit.mul(zero.of(256)),
		rowError: zero, rewardError: zero, cost: 60 + 4*words + words*words/4, bytes: 96 + 8*words, work: work,
	}
}

func (a *arithmetic[T]) times(k float64, x T) T { return x.mul(x.of(k)) }
