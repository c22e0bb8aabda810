package optimized

import (
	"errors"
	"testing"

	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// After T every Q is the cap, so that greedy for Q would be the first action
// everywhere. On each of these models that earns far less.
func TestThePolicyAfterTIsNearlyOptimal(t *testing.T) {
	t.Parallel()
	const horizon = 30_000
	for _, name := range []string{"riverswim:6", "garnet:states=10,actions=3,branching=3", "linear:states=40,actions=4,dim=5"} {
		k := named(name)
		loss := func(policy []int) float64 {
			gains, _, err := oracle.PolicyGain(k.MDP, policy)
			if err != nil {
				t.Fatal(err)
			}
			return k.truth.Gains[0] - gains[k.Start()]
		}
		// The printed Algorithm 1 does not explore, and so has little to learn from.
		for algorithm, setting := range map[string]spec.Setting{
			"ucb-cvi": spec.TabularSetting, "lscvi-ucb": spec.LinearSetting,
			"lscvi-ucb-min-oracle": spec.LinearSetting, "lscvi-ucb-visited": spec.LinearSetting,
		} {
			c := diffCase{algorithm: algorithm, params: k.params(setting, horizon)}
			c.minValue = k.truth.Gains[0]*c.params.Cap() - k.truth.Span // at most min V*, by Lemma 1
			agent, policy := c.optimized(k.problem), make([]int, k.States())
			untrained := loss(policy)
			advance(t, k.world(), agent, horizon)
			for s := range policy {
				policy[s] = must(agent.Policy(s))
			}
			if got := loss(policy); got > untrained/50 {
				t.Errorf("%s on %s: the policy loses %.3g a step, and the first action %.3g", algorithm, name, got, untrained)
			}
		}
	}
}

// To stay in state 1 pays a little more than to stay in state 0, and the step there
// pays nothing. With N visits to each, the estimate of that lead is gap/(1 - γ + 1/N).
// So the step is worth taking for one of these gaps, as thousands of backups show.
func TestThePolicyLooksAsFarAheadAsGamma(t *testing.T) {
	const visits = 10_000
	c := diffCase{algorithm: "ucb-cvi", params: spec.Params{T: 3 * visits, Gamma: 0.9999, H: 1, Beta: 1}}
	for gap, want := range map[float64]int{0.00008: 0, 0.00012: 1} {
		problem := must(spec.NewProblem([][]float64{{0.5, 0}, {0.5 + gap, 0}}, nil))
		for _, agent := range []eitherTwin{c.optimized(problem), c.reference(problem)} {
			for range visits {
				if err := errors.Join(agent.Observe(0, 0, 0), agent.Observe(0, 1, 1), agent.Observe(1, 0, 1)); err != nil {
					t.Fatal(err)
				}
			}
			if got := must(agent.Policy(0)); got != want {
				t.Errorf("%T with a gap of %v takes action %d, want %d", agent, gap, got, want)
			}
		}
	}
}
