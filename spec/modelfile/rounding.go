package modelfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

const (
	// minDecimals is the coarsest rounding that is believed. In 0.3, 0.3, 0.3, a
	// missing row is as likely.
	minDecimals = 2
	// maxRoundingError bounds what a long row of coarse numbers can excuse.
	maxRoundingError = 0.25
)

// roundedRows accepts, and counts, the rows that are off 1 by rounding.
type roundedRows struct {
	src                     *source
	count                   int
	worstState, worstAction int
	worstSum                float64
	refused                 bool // some row was too far off
}

func (r *roundedRows) accept(s, a int, row []spec.Transition, sum float64) bool {
	// Storing a float16 errs by 2⁻¹¹ of its size, or 2⁻²⁵ if it is tiny, and its
	// shortest decimal errs by as much again.
	byFloat16 := r.src.float16 && math.Abs(sum-1) <= 0x1p-10+0x1p-24*float64(r.src.states)
	zeros := 0
	if r.src.dense {
		zeros = r.src.states - len(row)
	}
	if !byFloat16 && !roundingExplains(row, zeros, sum) {
		r.refused = true
		return false
	}
	r.count++
	if r.count == 1 || math.Abs(sum-1) > math.Abs(r.worstSum-1) {
		r.worstState, r.worstAction, r.worstSum = s, a, sum
	}
	return true
}

// A written is a positive probability, with the length of its decimal.
type written struct {
	value            float64
	digits, decimals int // 0.0123 has 3 digits and 4 decimals
}

// roundingExplains reports whether some distribution rounds to the row, at the
// most decimals that any of its entries has, or at the most significant digits.
// zeros counts the entries of 0 that were written but are not in the row.
func roundingExplains(row []spec.Transition, zeros int, sum float64) bool {
	var entries []written
	decimals, digits := minDecimals, 0
	for _, t := range row {
		switch x := t.Prob.Float64(); {
		case x == 0:
			zeros++
		case t.Prob == spec.Float(x) || len(strconv.FormatFloat(x, 'g', -1, 64)) < 12:
			// The second case is 0.33 as %.18e prints it. A fraction such as 1/3 is not rounded.
			mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
			power, _ := strconv.Atoi(exponent) // FormatFloat wrote it
			n := max(1, len(mantissa)-1)
			entries = append(entries, written{x, n, n - 1 - power})
			decimals, digits = max(decimals, n-1-power), max(digits, n)
		}
	}
	// Each entry is within half a unit of its true value. So is an entry that
	// became 0, but a sparse row must not be excused by its many true zeros, so
	// only as many count as there are other entries, or 3.
	gap, half, count := math.Abs(sum-1), 0.5*math.Pow10(-decimals), len(entries)
	if sum < 1 {
		count += min(zeros, max(count, 3))
	}
	const noise = 1e-12 // in the floating-point sum
	switch slack := half * float64(count); {
	case gap > maxRoundingError:
		return false
	case gap < slack-noise:
		return true
	case gap <= slack+noise:
		// Every entry was a tie. That happens to eighths, as in 0.13, 0.88, but
		// 0.5, 0.49 is a typing error.
		return !slices.ContainsFunc(entries, func(e written) bool {
			units := math.Ldexp(e.value+math.Copysign(half, 1-sum), decimals+1)
			return math.Abs(units-math.Round(units)) > 1e-6
		})
	}
	// Rounding to significant digits shows in entries of one length and different sizes.
	slack, sizes := 0.0, map[int]bool{}
	for _, e := range entries {
		if e.digits == digits {
			sizes[e.decimals] = true
		}
		slack += 0.5 * math.Pow10(-max(minDecimals, e.decimals+digits-e.digits))
	}
	return len(sizes) > 1 && digits > 1 && gap < slack-noise
}
