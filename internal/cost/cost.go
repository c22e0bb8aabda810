// Package cost estimates how many seconds a slow run takes, within a small
// factor. An estimate depends on the sizes alone, so no clock can change a
// result that rests on it. The constants are for a server core of 2025.
package cost

import (
	"math"

	"github.com/spanclip/spanclip/spec"
)

const nanosecond = 1e-9

// A Model estimates the seconds of one run of so many steps.
type Model func(size spec.Size, horizon int) float64

// UCBCVI is the Model of Algorithm 1, which backs up every pair at every step.
func UCBCVI(size spec.Size, horizon int) float64 {
	S, A, _, T := floats(size, horizon)
	return T * S * A * (60 + 4*S) * nanosecond
}

// LSCVI is the Model of Algorithm 2, and of its variant that is given min V*.
func LSCVI(size spec.Size, horizon int) float64 {
	S, A, d, T := floats(size, horizon)
	return Backups(size, horizon)*S*A*bonus(d) + targets(d, T)*(15+d)*nanosecond
}

// LSCVIVisited is the Model of the variant that clips at the visited states. It
// stores no values, so each regression target costs a few bonuses for each action.
func LSCVIVisited(size spec.Size, horizon int) float64 {
	_, A, d, T := floats(size, horizon)
	return targets(d, T) * 3 * A * bonus(d)
}

// FastLSCVIOnTable is the Model of the optimized Algorithm 2 on a tabular model.
// There d is the number of pairs, so both the plans and the work of each grow with it.
func FastLSCVIOnTable(size spec.Size, horizon int) float64 {
	_, _, d, T := floats(size, horizon)
	return episodes(d, T) * d * 350 * nanosecond
}

// DCLSCVI is the Model of γ-DC-LSCVI-UCB. Step t makes T - t backups. Each sums t
// terms, and needs three bonuses for each action of each state seen so far.
func DCLSCVI(size spec.Size, horizon int) float64 {
	S, A, d, T := floats(size, horizon)
	terms := T * T * T / 6
	return terms*(12+d)*nanosecond + min(terms, S*T*T/2)*3*A*bonus(d)
}

func episodes(d, T float64) float64 { return min(T/2, d*math.Log2(1+T/d)) }

// Backups estimates how many backups Algorithm 2 makes in all its plans. Most
// episodes start early, so a plan has about 0.7·T.
func Backups(size spec.Size, horizon int) float64 {
	_, _, d, T := floats(size, horizon)
	return 0.7 * T * episodes(d, T)
}

// targets counts the terms of all regressions. Episodes lengthen geometrically,
// so their starts sum to about d·T/ln 2. One that starts at t sums t terms in
// each of T - t backups.
func targets(d, T float64) float64 { return min(d/(2*math.Ln2), T/6) * T * T }

// bonus is the time of one ‖φ‖ in the norm of Λ⁻¹.
func bonus(d float64) float64 { return (300 + 2*d*d) * nanosecond }

func floats(size spec.Size, horizon int) (S, A, d, T float64) {
	return float64(size.States), float64(size.Actions), float64(size.Dim), float64(horizon)
}
