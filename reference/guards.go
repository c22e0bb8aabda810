package reference

import (
	"cmp"
	"fmt"
	"math"

	"github.com/spanclip/spanclip/spec"
)

// maxEntries bounds any one table, at 4 GiB of float64.
const maxEntries = 1 << 29

// diverged is far beyond any value, yet a backup from it cannot overflow.
const diverged = 1e150

func firstError(errs ...error) error { return cmp.Or(errs...) }

func validate(problem *spec.Problem, params spec.Params, setting spec.Setting) error {
	return firstError(problem.Validate(), params.Validate(setting))
}

func checkAct(problem *spec.Problem, t, T, s int) error {
	return firstError(spec.CheckStep(t, T), problem.CheckState(s))
}

func checkObserve(problem *spec.Problem, t, T, s, a, next int) error {
	return firstError(spec.CheckStep(t, T), problem.CheckTransition(s, a, next))
}

// checkMemory refuses a table with the given sides if it would not fit.
func checkMemory(what string, sides ...int) error {
	entries := 1.0
	for _, side := range sides {
		entries *= float64(side)
	}
	if entries > maxEntries {
		return fmt.Errorf("the reference would keep %s, %.2g numbers, and its limit is %.2g; use the optimized twin", what, entries, float64(maxEntries))
	}
	return nil
}

func checkLinearMemory(S, A, d, T int) error {
	return firstError(
		checkMemory("a d×d matrix", d, d),
		checkMemory("a Q for each step of T", T, S, A),
		checkMemory("a feature for each step of T", T, d))
}

// checkFinite catches a plan that diverges. Clipping at min V* sets no lower
// bound, and a regression can amplify its targets.
func checkFinite(u int, V []float64) error {
	for _, x := range V {
		if !(math.Abs(x) <= diverged) {
			return fmt.Errorf("%w: the plan diverges at step %d", spec.ErrNumerical, u)
		}
	}
	return nil
}
