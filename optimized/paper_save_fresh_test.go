package optimized

import (
	"slices"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// An agent that has taken steps has tables that a restore could lean on by mistake.
// A new one has none.
func TestANewAgentIsRestoredWhole(t *testing.T) {
	for _, name := range []string{"riverswim:12", "linear:states=400,actions=2,dim=40"} {
		for _, algorithm := range []string{"lscvi-ucb", "lscvi-ucb-visited"} {
			k := named(name)
			c := diffCase{algorithm: algorithm, params: k.params(spec.LinearSetting, 1000)}
			c.params.Beta = 0.01 // so that Q leaves the cap
			want, got, step := c.optimized(k.problem), c.optimized(k.problem), k.world().Step
			state := walk(want, 0, 500, step)
			if err := got.UnmarshalBinary(must(want.MarshalBinary())); err != nil {
				t.Fatal(err)
			}
			// The visited variant works out the bonus of an unseen state on demand.
			if !slices.Equal(allValues(got, k.problem.Size()), allValues(want, k.problem.Size())) {
				t.Fatalf("%s on %s: the restored values differ", algorithm, name)
			}
			walk(got, state, 500, func(s, a int) int {
				if !slices.Equal([]float64{got.Q(s, a), got.V(s)}, []float64{want.Q(s, a), want.V(s)}) || got.Episode() != want.Episode() {
					t.Fatalf("%s on %s: the restored agent differs in episode %d", algorithm, name, want.Episode())
				}
				next := step(s, a)
				if err := want.Observe(s, a, next); err != nil {
					t.Fatal(err)
				}
				return next
			})
		}
	}
}
