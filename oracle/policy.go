package oracle

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// PolicyGain returns the long-run average reward, from each state, of the policy
// that takes action policy[s] in state s. Its chain may be periodic, or have
// several recurrent classes.
//
// Each gain is within bound of the true one, and bound is at most 1e-9 of the
// largest |reward|. The limits are those of [Solve].
func PolicyGain(m *spec.MDP, policy []int) (gains []float64, bound float64, err error) {
	if m == nil || m.States() == 0 {
		return nil, 0, errNoModel
	}
	if len(policy) != m.States() {
		return nil, 0, fmt.Errorf("the policy has %d actions, and the model %d states", len(policy), m.States())
	}
	for s, a := range policy {
		if !slices.Contains(m.Available(s), a) {
			return nil, 0, fmt.Errorf("%w: the policy takes %d, which is not available in state %s", spec.ErrAction, a, m.Labels().State(s))
		}
	}
	x, err := atRisingPrecision(Solver{}.budget(floatWork),
		func(a arithmetic[double]) (policyGains, error) { return certifiedPolicyGain(m, policy, a) },
		func(a arithmetic[wide]) (policyGains, error) { return certifiedPolicyGain(m, policy, a) })
	if err != nil {
		return nil, 0, fmt.Errorf("finding the policy's gain: %w", err)
	}
	return x.gains, x.bound, nil
}

type policyGains struct {
	gains []float64
	bound float64
}

func certifiedPolicyGain[T number[T]](source *spec.MDP, policy []int, a arithmetic[T]) (x policyGains, err error) {
	m, err := readModel(source, a)
	if err != nil {
		return x, err
	}
	chain, _ := m.restrict(m.only(m.rowsOf(source, policy)), func(_, row int) T { return m.reward[row] })
	bounds, err := chain.boundGains(nil)
	if err != nil {
		return x, err
	}
	steps := m.stepsPerAction(source)
	for _, b := range bounds.of[:source.States()] {
		b = interval[T]{m.times(steps, b.lo), m.times(steps, b.hi)}
		gain := b.middle().float()
		x.gains, x.bound = append(x.gains, gain), max(x.bound, b.radius(gain))
	}
	if !(x.bound <= tolerance*rewardScale(source)) {
		return x, errPrecision
	}
	return x, nil
}
