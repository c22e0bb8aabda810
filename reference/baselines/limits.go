package baselines

import (
	"cmp"
	"fmt"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

// These bounds are those of [spec.Params].
const (
	maxHorizon  = 1e15
	maxParam    = 1e100
	minPositive = 1e-12
)

// minDelta keeps the logarithms in a confidence set finite.
const minDelta = 1e-100

// checkDelta accepts 0, which stands for [spec.DefaultDelta].
func checkDelta(delta float64) error {
	if delta != 0 && !(delta >= minDelta && delta < 1) {
		return fmt.Errorf("delta is %v; it must be at least %g and below 1", delta, minDelta)
	}
	return nil
}

func deltaOrDefault(delta float64) float64 { return cmp.Or(delta, spec.DefaultDelta) }

// validate returns the first error in the problem, the horizon and the checks.
func validate(p *spec.Problem, horizon int, checks ...error) error {
	return cmp.Or(p.Validate(), checkCount("the horizon T", horizon), cmp.Or(checks...))
}

// validateLearningRewards is validate for an agent that can learn the rewards.
func validateLearningRewards(p *spec.Problem, horizon int, checks ...error) error {
	return cmp.Or(checkProblem(p), checkCount("the horizon T", horizon), cmp.Or(checks...))
}

// checkProblem is [spec.Problem.Validate], except that it accepts unknown rewards.
func checkProblem(p *spec.Problem) error {
	if p != nil && !p.RewardsKnown() {
		return nil // the problem was checked when its rewards were hidden
	}
	return p.Validate()
}

func checkRange(name string, x, low, high float64) error {
	if !(x >= low && x <= high) {
		return fmt.Errorf("%s is %v; it must be %g to %g", name, x, low, high)
	}
	return nil
}

func checkCount(name string, n int) error {
	if n < 1 || float64(n) > maxHorizon {
		return fmt.Errorf("%s is %d; it must be 1 to %g", name, n, maxHorizon)
	}
	return nil
}

// checkMemory refuses tables that hold too many numbers of 8 bytes.
func checkMemory(size spec.Size, numbers float64) error {
	if err := memory.CheckAgent("the agent", memory.PerNumber*numbers, memory.BaselineCap); err != nil {
		return fmt.Errorf("with S = %d, A = %d and d = %d %w", size.States, size.Actions, size.Dim, err)
	}
	return nil
}

// dimensions returns S, A and d as floats, whose products cannot overflow.
func dimensions(size spec.Size) (S, A, d float64) {
	return float64(size.States), float64(size.Actions), float64(size.Dim)
}

// steps rounds a default length down, and keeps it between 1 and the horizon.
func steps(length float64, horizon int) int {
	if !(length >= 1) {
		return 1
	}
	return int(min(length, float64(max(horizon, 1))))
}
