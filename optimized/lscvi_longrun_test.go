package optimized

import (
	"math"
	"testing"

	"github.com/spanclip/spanclip/internal/tuning"
	"github.com/spanclip/spanclip/spec"
)

// These runs are far too long for the reference. So an agent as users get it is
// driven, and held against one with shortcuts switched off, which is asked for
// each action and told each step.
func TestLongRunsDoNotDependOnShortcuts(t *testing.T) {
	const horizon, looks = 500_000, 20
	plain := tuning.Default()
	plain.MaxTable, plain.LogLength, plain.FactorBatch, plain.SparseBelow, plain.StateChunk = 0, 100, 1, 1, 5
	for _, name := range []string{"riverswim:12", "linear:states=200,actions=3,dim=5", "linear:states=1100,actions=2,dim=3"} {
		k := named(name)
		got, want := k.lscvi(defaultBackend(), horizon), k.lscvi(defaultBackend(), horizon)
		tuning.Apply(want, plain)
		want.LimitCores(1)
		want.learner.plan.solver = nil
		// Each agent may be off by 2η times the cap, and the settling tolerance η is
		// 6e-14·(1 + H), with H up to 32 here.
		tolerance := 1e-11 * k.params(spec.LinearSetting, horizon).Cap()
		state, step := k.Start(), k.world().Step
		for look := range looks {
			state = must(got.Drive(state, horizon/looks-1, func(s, a int) int {
				if best := firstGreatest(want.learner.scoresAt(want.learner.t, s, nil)); a != best && want.Q(s, a) < want.Q(s, best)-tolerance {
					t.Fatalf("%s, step %d: action %d in state %d, want %d", name, want.learner.t, a, s, best)
				}
				next := step(s, a)
				if err := want.Observe(s, a, next); err != nil {
					t.Fatal(err)
				}
				return next
			}))
			wanted := allValues(want, k.problem.Size())
			for i, value := range allValues(got, k.problem.Size()) {
				if !(math.Abs(value-wanted[i]) <= tolerance) {
					t.Fatalf("%s, look %d: value %d is %v, want %v", name, look, i, value, wanted[i])
				}
			}
		}
	}
}
