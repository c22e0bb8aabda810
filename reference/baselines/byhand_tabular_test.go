package baselines

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spanclip/spanclip/spec"
)

// The cases worked by hand have S = 3 and A = 2, so that a formula which drops or
// swaps a size gives another number. Each follows more than one update.
var handRewards = [][]float64{{0.25, 0.5}, {0, 1}, {0.75, 0.125}}

func handTable() *spec.Problem { return must(spec.NewProblem(handRewards, nil)) }

func hiddenHandTable() *spec.Problem { return must(handTable().WithUnknownRewards(0, 1)) }

func observe(t *testing.T, agent spec.Agent, steps ...transition) {
	t.Helper()
	for _, x := range steps {
		if err := agent.Observe(x.state, x.action, x.next); err != nil {
			t.Fatal(err)
		}
	}
}

func observeReward(t *testing.T, agent spec.RewardObserver, x transition, reward float64) {
	t.Helper()
	if err := agent.ObserveReward(x.state, x.action, x.next, reward); err != nil {
		t.Fatal(err)
	}
}

func wantNear(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, rounding) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// From every state, action 1 leads to state 2 half of the time and action 0 a quarter,
// and otherwise to state 0. The mean reward is 5/8 in state 2 and 1/8 elsewhere, with
// a variance of 1/64. So state 2 is better by a lead of ½, or by what the clip allows,
// and the optimistic gain is 1/8 + the reward's width + (½ + the probability's)·lead.
func TestOptimisticGainByHand(t *testing.T) {
	const beta, delta, horizon = 0.01, 0.2, 1000
	scalWidths := func(n, step float64) (reward, prob float64) {
		b := math.Log(12 * step / delta)
		floor := 49 * b / (3 * (n - 1))
		return math.Sqrt(14*b/(64*(n-1))) + floor, math.Sqrt(14*b/(4*n)) + floor
	}
	p := hiddenHandTable()
	for name, c := range map[string]struct {
		planner *extendedPlanner
		lead    float64
		widths  func(n, step float64) (reward, prob float64)
	}{
		"ucrl2": {&must(NewUCRL2(p, UCRL2Params{T: horizon, Beta: beta, Delta: delta})).extendedPlanner, 0.5, func(n, step float64) (reward, prob float64) {
			return math.Sqrt(3.5 * math.Log(12*step/delta) / n), math.Sqrt(42*math.Log(4*step/delta)/n) / 2
		}},
		"ucrl2b": {&must(NewUCRL2B(p, UCRL2BParams{T: horizon, Beta: beta, Delta: delta})).extendedPlanner, 0.5, func(n, _ float64) (reward, prob float64) {
			b := math.Log(36 * n / delta)
			return math.Sqrt(b/n)/4 + 6*b/n, math.Sqrt(b/n) + 6*b/n
		}},
		"scal":         {&must(NewSCAL(p, SCALParams{T: horizon, H: 3, Beta: beta, Delta: delta})).extendedPlanner, 0.5, scalWidths},
		"scal clipped": {&must(NewSCAL(p, SCALParams{T: horizon, H: 0.6, Beta: beta, Delta: delta})).extendedPlanner, 0.3, scalWidths},
	} {
		wantNear(t, name+", the gain with no data", []float64{c.planner.gain}, 1)
		visits := 0
		for _, n := range []int{8, 20} {
			for ; visits < n; visits++ {
				for s, mean := range []float64{0.125, 0.125, 0.625} {
					reward := mean + []float64{-0.125, 0.125}[visits%2]
					observeReward(t, c.planner, transition{s, 0, []int{2, 0, 0, 0}[visits%4]}, reward)
					observeReward(t, c.planner, transition{s, 1, []int{2, 2, 0, 0}[visits%4]}, reward)
				}
			}
			if err := c.planner.iterate(rounding / 10); err != nil || !slices.Equal(c.planner.policy, []int{1, 1, 1}) {
				t.Fatalf("%s: the policy is %v, with error %v", name, c.planner.policy, err)
			}
			reward, prob := c.widths(float64(n), float64(6*n+1))
			wantNear(t, name+", the gain", []float64{c.planner.gain}, 0.125+beta*reward+(0.5+beta*prob)*c.lead)
			wantNear(t, name+", the bias", c.planner.bias, 0, 0, c.lead)
		}
	}
}

func TestNoRewardAboveOneIsPlausible(t *testing.T) {
	u := must(NewUCRL2(hiddenHandTable(), SourceUCRL2(spec.Size{}, 10, 0)))
	observeReward(t, u, transition{0, 1, 2}, 0.5)
	wantNear(t, "the best reward", []float64{u.bestReward(0, 1)}, 1)
}

// With no data any pair may lead to the best state, so the bias tends to each state's
// best reward less the least of those. A sweep goes its step size of the way there.
// The agent is then kept at state 1's best pair, which ends an episode by doubling.
func TestSweepsAndEpisodesByHand(t *testing.T) {
	const horizon = 30
	p := handTable()
	for name, c := range map[string]struct {
		planner  *extendedPlanner
		shares   []float64
		accuracy float64 // at step 16
		ends     []int
	}{
		"ucrl2":  {&must(NewUCRL2(p, SourceUCRL2(p.Size(), horizon, 0))).extendedPlanner, []float64{0.5, 0.75}, 0.25, []int{1, 2, 4, 8, 16}},
		"scal":   {&must(NewSCAL(p, DefaultSCAL(p.Size(), horizon, 4))).extendedPlanner, []float64{0.5, 0.75}, 0.25, []int{1, 2, 4, 8, 16}},
		"ucrl2b": {&must(NewUCRL2B(p, SourceUCRL2B(p.Size(), horizon, 0))).extendedPlanner, []float64{0.9, 0.99}, 0.0625, []int{2, 5, 11, 23}},
	} {
		o := *c.planner
		o.bias, o.maxSweeps = make([]float64, 3), 1
		for _, share := range c.shares {
			_ = o.iterate(0) // it stops after its one sweep
			wantNear(t, name+", the bias", o.bias, 0, 0.5*share, 0.25*share)
		}
		wantNear(t, name+", the accuracy", []float64{o.accuracy(16)}, c.accuracy)

		var ends []int
		for step := 1; step <= horizon; step++ {
			observe(t, c.planner, transition{1, 1, 1})
			if c.planner.Episode() > len(ends)+1 {
				ends = append(ends, step)
			}
		}
		if !slices.Equal(ends, c.ends) {
			t.Errorf("%s: episodes end after steps %v, want %v", name, ends, c.ends)
		}
	}
}

// The prior gives each next state a weight of 1/3, and a mean reward is Beta(1, 1).
func TestPSRLPosteriorByHand(t *testing.T) {
	const draws = 1500
	p := hiddenHandTable()
	ps := must(NewPSRL(p, DefaultPSRL(p.Size(), 10, 0)))
	for _, c := range []struct {
		next    int
		rewards []float64
		want    []float64 // the means of P(0), P(1), P(2) and r, and then of r²
	}{
		{2, []float64{1, 0.5}, []float64{1.0 / 9, 1.0 / 9, 7.0 / 9, 2.5 / 4, 2.5 * 3.5 / (4 * 5)}},
		{1, []float64{0, 0}, []float64{1.0 / 15, 7.0 / 15, 7.0 / 15, 2.5 / 6, 2.5 * 3.5 / (6 * 7)}},
	} {
		for _, reward := range c.rewards {
			observeReward(t, ps, transition{0, 1, c.next}, reward)
		}
		samples := make([][]float64, len(c.want))
		for range draws {
			if err := ps.plan(); err != nil {
				t.Fatal(err)
			}
			r := ps.rewards[0][1]
			for i, x := range slices.Concat(ps.sample[0][1], []float64{r, r * r}) {
				samples[i] = append(samples[i], x)
			}
		}
		for i, want := range c.want {
			if mean, spread := stat.MeanStdDev(samples[i], nil); !(math.Abs(mean-want) < 4*spread/math.Sqrt(draws)) {
				t.Errorf("mean %d is %v, over four standard errors from %v", i, mean, want)
			}
		}
	}
}

// In this sample action 0 stays, and action 1 moves on for no reward. At T = 4, γ is ¾.
// Staying is worth (1.6, 0, 4). So the first improvement moves on from state 1, and
// only the second from state 0. In the next sample, state 0 pays enough to stay.
func TestPSRLPolicyIterationByHand(t *testing.T) {
	ps := must(NewPSRL(hiddenHandTable(), PSRLParams{T: 4, Beta: 1}))
	ps.sample = [][][]float64{{{1, 0, 0}, {0, 1, 0}}, {{0, 1, 0}, {0, 0, 1}}, {{0, 0, 1}, {1, 0, 0}}}
	ps.policy = []int{0, 0, 0}
	for _, c := range []struct{ staying, value float64 }{{0.4, 2.25}, {0.6, 2.4}} {
		ps.rewards = [][]float64{{c.staying, 0}, {0, 0}, {1, 0}}
		if err := ps.iteratePolicy(); err != nil {
			t.Fatal(err)
		}
		wantNear(t, "V", must(ps.evaluate()), c.value, 3, 4)
	}
}

// With γ = ¾, h is 3 and Q starts at 7. Visit n has the rate 4/(3+n) and the bonus ½/√n.
func TestOptimisticQByHand(t *testing.T) {
	second, third := 0.5/math.Sqrt(2), 0.5/math.Sqrt(3)
	risen := 6.0625/5 + 0.8*(0.5+0.75*7+second) // above 6.0625, which the agent goes on using
	steps := []struct {
		transition
		q float64
	}{
		{transition{0, 0, 1}, 0.25 + 0.75*7 + 0.5},   // 6
		{transition{1, 0, 0}, 0 + 0.75*7 + 0.5},      // 5.75
		{transition{1, 1, 2}, 1 + 0.75*7 + 0.5},      // 6.75
		{transition{0, 1, 1}, 0.5 + 0.75*6.75 + 0.5}, // 6.0625
		{transition{0, 0, 1}, 6.0/5 + 0.8*(0.25+0.75*6.75+second)},
		{transition{0, 1, 2}, risen},
		{transition{1, 0, 0}, 5.75/5 + 0.8*(0+0.75*6.0625+second)},
		{transition{0, 1, 0}, risen/3 + 2*(0.5+0.75*6.0625+third)/3},
	}
	params := OptimisticQParams{T: 10, Gamma: 0.75, Beta: 0.5 / math.Sqrt(3)}
	known, hidden := must(NewOptimisticQ(handTable(), params)), must(NewOptimisticQ(hiddenHandTable(), params))
	for _, x := range steps {
		observe(t, known, x.transition)
		observeReward(t, hidden, x.transition, handRewards[x.state][x.action])
		wantNear(t, "Q with known and with hidden rewards", []float64{known.pair(x.state, x.action).q, hidden.pair(x.state, x.action).q}, x.q, x.q)
	}
}

// With two actions a policy is fixed by its gap 1/π(0) - 1/π(1), and a mirror step adds
// η·(β̂(1) - β̂(0)) to that. A return is two rewards, with 1 taken off each.
func TestMDPOOMDByHand(t *testing.T) {
	const eta = 2.4
	m := must(NewMDPOOMD(handTable(), MDPOOMDParams{T: 10, Length: 2, Rollouts: 3, Beta: eta}))
	gaps := func(policy [][]float64) (all []float64) {
		for _, pi := range policy {
			wantNear(t, "the total probability", []float64{floats.Sum(pi)}, 1)
			all = append(all, 1/pi[0]-1/pi[1])
		}
		return all
	}

	// State 0 starts two rollouts, which return -0.75 and -1.375, and state 1 one, which
	// returns -0.5. So β̂ is (-0.75, -1.375) in state 0, and (0, -1) in state 1.
	observe(t, m, transition{0, 0, 1}, transition{1, 1, 0}, transition{0, 1, 2}, transition{2, 1, 2}, transition{2, 0, 0})
	wantNear(t, "π' after one episode", gaps(m.auxiliary), -1.5, -2.4, 0)
	wantNear(t, "π after one episode", gaps(m.policy), -3, -4.8, 0)

	// The returns are -0.75 for (0,1), -1 for (2,0) and -1.75 for (0,0). State 1 starts none.
	observe(t, m, transition{0, 1, 2}, transition{2, 0, 0}, transition{0, 0, 1}, transition{1, 0, 1}, transition{1, 0, 1})
	pi := (1 + math.Sqrt(13)) / 6 // has the gap -3
	step := eta * (-0.75/(1-pi) + 1.75/pi) / 2
	wantNear(t, "π' after two episodes", gaps(m.auxiliary), -1.5+step, -2.4, 4.8)
	wantNear(t, "π after two episodes", gaps(m.policy), -1.5+2*step, -2.4, 9.6)
}
