package oracle

import (
	"fmt"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

// CheckMemory returns the error that a solution in float64 would give at once, if
// the model does not fit in o.Memory.
func (o Solver) CheckMemory(m *spec.MDP) error {
	a := doubles(o.budget(0))
	return a.checkMemory(m, isFactored(m))
}

// checkMemory refuses a model that would not fit in the solver's memory, and leaves
// what is spare to the eliminations.
func (a *arithmetic[T]) checkMemory(source *spec.MDP, factored bool) error {
	a.maxFill = maxEntries
	limit := a.work.Memory
	if limit <= 0 {
		return nil
	}
	nodes, rows, entries := float64(source.States()), float64(source.Pairs()), float64(source.Transitions())
	if factored {
		entries = (rows + nodes) * float64(len(source.Linear().Mu))
	}
	need := memory.ToSolve(nodes, rows, entries, a.bytes)
	if err := memory.Check("solving it", need, limit); err != nil {
		return fmt.Errorf("%w: %w", ErrTooLarge, err)
	}
	a.maxFill = min(maxEntries, memory.FactorEntries(nodes, float64(limit)-need))
	return nil
}
