package baselines

import (
	"math"
	"testing"
)

// Under the uniform policy on "detour", a step from state 0 or 1 leads to state
// 1 with 0.225 or 0.8, and pays 0.15 or 1. So the bias differs by 0.85/0.425 = 2,
// and leaving state 0 is better than staying by 0.35·2 - 0.3 = 0.4.
func TestMDPEXP2EstimatesTheAdvantage(t *testing.T) {
	const length, rollouts, eta = 12, 40_000, 2
	const T = 2 * length * rollouts
	w := solved("detour")
	m := must(NewMDPEXP2(w.p, MDPEXP2Params{T: T, Length: length, Rollouts: rollouts, Beta: eta, Lambda: 1}))
	w.run(t, m, T, 1, nil)
	// A return has a deviation under 3, and each action some 9400 rollouts.
	tolerance := 3 * 3 * math.Sqrt(2.0/9400)
	if got := (m.theta[1] - m.theta[0]) / eta; m.Episode() != 2 || math.Abs(got-0.4) > tolerance {
		t.Errorf("in episode %d the advantage is %v, want 0.4 in episode 2", m.Episode(), got)
	}
}

func TestMDPEXP2DrawsFromItsPolicy(t *testing.T) {
	const draws = 10_000
	m := must(NewMDPEXP2(solved("bandit").p, MDPEXP2Params{T: draws, Length: 2, Rollouts: 2, Lambda: 1}))
	m.theta = []float64{-0.5, 0.5} // and it stays so, as the learning rate is 0
	want := 1 / (1 + math.Exp(-1))
	share := 0.0
	solved("bandit").run(t, m, draws, 1, func(x transition) { share += float64(x.action) / draws })
	if math.Abs(share-want) > 4*math.Sqrt(want*(1-want)/draws) {
		t.Errorf("action 1 was drawn %v of the time, over four standard errors from %v", share, want)
	}
}
