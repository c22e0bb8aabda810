package oracle

import (
	"errors"
	"fmt"
	"math"

	"github.com/spanclip/spanclip/spec"
)

const (
	// tolerance is the greatest GainError, as a share of the largest |reward|.
	tolerance = 1e-9
	// biasTolerance is the BiasError, as a share of the span or of the largest
	// |reward|, above which more precision is tried.
	biasTolerance = 1e-6

	// Rationals are tried first up to this size, and for this much work.
	quickStates = 100
	quickWork   = 1e8
	// floatWork is the budget of all precisions together. Once the gains are
	// certified, at most biasWork goes to a better bias.
	floatWork = 6e10
	biasWork  = 1e10
)

// widePrecisions are the bits to try after float64.
var widePrecisions = []uint{128, 512, 2048, 8192}

// Average is the solution of the average-reward problem in floating point. Its
// first fields mean what those of [ExactAverage] do.
type Average struct {
	Gains, Bias []float64
	// Q is -Inf for an unavailable action.
	Q [][]float64
	// Gaps is v*(s) - q*(s,a) ≥ 0, subtracted before rounding. It is 0 for the
	// policy's action, and +Inf for one that is unavailable or gives up gain.
	Gaps        [][]float64
	Span        float64
	Policy      []int
	Assumption1 bool

	// Exact reports that the fields above are the exact solution, rounded.
	Exact bool
	// GainError bounds the distance from each of Gains to the optimal gain, and
	// to the gain of Policy. It is at most 1e-9 of the largest |reward|.
	GainError float64
	// BiasError bounds the distance from Bias to the bias of Policy, and may be
	// +Inf. Unless Exact is set, actions that differ by no more than rounding
	// count as tied, so it is not proved that this is the optimal bias.
	BiasError float64
	// Assumption1Proved is false where separate parts of a model have gains
	// that agree to within GainError. Assumption1 is then taken to hold.
	Assumption1Proved bool
}

// Solve solves any finite MDP for the long-run average reward: in rationals
// where that is quick, and otherwise in floating point, with as many bits as it
// takes to certify the gains. It gives up with [ErrTooLarge] after a fixed
// amount of work, of the order of a minute.
func Solve(m *spec.MDP) (*Average, error) { return Solver{}.Solve(m) }

// Solve is the function [Solve], with options.
func (o Solver) Solve(m *spec.MDP) (*Average, error) {
	solution, err := exactOrCertified(o, m, o.solveExact, o.floatSolve)
	if err != nil {
		return nil, fmt.Errorf("solving for the gain: %w", err)
	}
	return solution, nil
}

// exactOrCertified tries rationals briefly, then floating point, and rationals
// again if no precision was enough.
func exactOrCertified[E interface{ Round() (R, error) }, R any](o Solver, m *spec.MDP, exact func(*spec.MDP, float64) (E, error), certified func(*spec.MDP) (R, error)) (result R, err error) {
	if err := o.checkModel(m); err != nil {
		return result, err
	}
	rounded := func(work float64) (R, error) {
		x, err := exact(m, work)
		if err != nil {
			return result, err
		}
		return x.Round()
	}
	if m.States() <= quickStates {
		result, err = rounded(quickWork)
		if !errors.Is(err, ErrTooLarge) {
			return result, err
		}
	}
	result, err = certified(m)
	if errors.Is(err, errPrecision) {
		return rounded(exactWork)
	}
	return result, err
}

func (o Solver) checkModel(m *spec.MDP) error {
	if m == nil || m.States() == 0 {
		return errNoModel
	}
	if !o.OmitPairs && m.Actions() > spec.MaxPairs/m.States() {
		return fmt.Errorf("%w for a table of Q, with %d states and %d actions", ErrTooLarge, m.States(), m.Actions())
	}
	return nil
}

// atRisingPrecision returns the first result that is not errPrecision.
func atRisingPrecision[R any](work *budget, inDoubles func(arithmetic[double]) (R, error), inWides func(arithmetic[wide]) (R, error)) (R, error) {
	result, err := inDoubles(doubles(work))
	for _, bits := range widePrecisions {
		if errors.Is(err, errPrecision) {
			result, err = inWides(wides(bits, work))
		}
	}
	if errors.Is(err, ErrTooLarge) && work.left < 0 {
		err = fmt.Errorf("%w, or mixes too slowly, to certify an answer in reasonable time", err)
	}
	return result, err
}

func (o Solver) floatSolve(m *spec.MDP) (*Average, error) {
	work := o.budget(floatWork)
	var best *Average
	// If the gains are certified but the bound on the bias is wide, judge keeps the
	// answer to fall back on, and asks for more bits.
	judge := func(x *Average, err error) (*Average, error) {
		if err != nil || x.BiasError <= biasTolerance*max(x.Span, rewardScale(m)) {
			return x, err
		}
		if best == nil || x.BiasError <= best.BiasError {
			best, work.left = x, min(work.left, biasWork)
		}
		return nil, errPrecision
	}
	x, err := atRisingPrecision(work,
		func(a arithmetic[double]) (*Average, error) { return judge(certifiedAverage(m, a)) },
		func(a arithmetic[wide]) (*Average, error) { return judge(certifiedAverage(m, a)) })
	if err != nil && best != nil {
		return best, nil
	}
	return x, err
}

// rewardScale returns the largest |reward|, kept clear of underflow.
func rewardScale(m *spec.MDP) float64 {
	largest := 1e-150
	for s := range m.States() {
		for _, a := range m.Available(s) {
			largest = max(largest, math.Abs(m.Reward(s, a)))
		}
	}
	return largest
}
