package cli

import (
	"fmt"
	"runtime"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// memoryBesideModel returns the memory that is left once a model has been read, or
// 0 if there is no limit.
func memoryBesideModel() int64 {
	if memory.Limit() > 0 {
		runtime.GC() // so that what reading left behind is not counted
	}
	return memory.Left()
}

// checkRoomToLearn refuses a model if solving, simulating and learning it would
// take more than so many bytes. The three are added up, because what the solver
// frees is too scattered to hold the simulator's large table.
func checkRoomToLearn(m *spec.MDP, left int64) error {
	if left == 0 {
		return nil
	}
	need := memory.ToRun(m.States(), m.Actions(), m.Transitions())
	if err := memory.Check("a run", need, left); err != nil {
		return fmt.Errorf("%w: %w", oracle.ErrTooLarge, err)
	}
	if err := (oracle.Solver{Memory: max(1, left-int64(need))}).CheckMemory(m); err != nil {
		return fmt.Errorf("%w, after %.3g GB for the run itself", err, need/1e9)
	}
	return nil
}
