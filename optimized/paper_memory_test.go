package optimized

import (
	"math"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

func TestAStepAllocatesNothing(t *testing.T) {
	const warm, steps = 300_000, 100_000
	for _, name := range []string{"riverswim:6", "linear:states=100,actions=4,dim=8"} {
		k := named(name)
		tabular := must(NewUCBCVI(named("riverswim:6").problem, spec.Params{T: 1e9, Gamma: 0.99, H: 5, Beta: 2}))
		for what, c := range map[string]struct {
			testModel testModel
			agent     spec.Agent
		}{
			"Drive":           {k, k.lscvi(defaultBackend(), 1e9)},
			"Act and Observe": {k, struct{ spec.Agent }{k.lscvi(defaultBackend(), 1e9)}},
			"Algorithm 1":     {named("riverswim:6"), tabular},
		} {
			w := c.testModel.world()
			advance(t, w, c.agent, warm)
			// Each stretch includes new episodes. The count is the whole process's, so
			// the least of three leaves out what the runtime allocates now and then.
			stretch := func() float64 { return testing.AllocsPerRun(1, func() { advance(t, w, c.agent, steps) }) }
			if n := min(stretch(), stretch(), stretch()); n > 0 {
				t.Errorf("%s, %s: %v allocations in %d steps", name, what, n, steps)
			}
		}
	}
}

// swing is two states that swap, for ever. With next to no ridge and no discount,
// the targets swing too.
func swing(horizon int) *LSCVI {
	return must(NewLSCVI(must(spec.NewProblem([][]float64{{0}, {1}}, nil)), spec.Params{T: horizon, Gamma: 1 - 1e-12, H: 5, Lambda: 1e-12}))
}

func TestAPlanThatNeverSettlesKeepsRootT(t *testing.T) {
	for _, horizon := range []int{10_000, 250_000} {
		agent := swing(horizon)
		state := must(agent.Drive(0, horizon/2, func(s, _ int) int { return 1 - s }))
		plan := &agent.learner.plan
		if plan.tailFrom <= plan.length {
			t.Fatalf("T = %d: the plan settled", horizon)
		}
		if kept := len(plan.checkpoints.depths) + len(plan.block.depths); float64(kept) > 2*math.Sqrt(float64(horizon))+4 {
			t.Errorf("T = %d: %d stages are kept", horizon, kept)
		}
		// From here, V is the cap less one for each visit to state 0 that is left.
		for s := range 2 {
			if got, want := plan.params.Cap()-agent.V(s), float64(horizon/4); math.Abs(got-want) > 0.01 {
				t.Errorf("T = %d, in state %d: V(%d) is %v below the cap, want %v", horizon, state, s, got, want)
			}
		}
	}
}
