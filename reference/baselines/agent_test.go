package baselines

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// One twin is misused and asked twice at every step. The other is only told the
// transitions, and asked once.
func TestMisuseChangesNothing(t *testing.T) {
	const T = 600
	w := solved("detour")
	c := w.defaults(T, 1)
	c.points = 16
	forEachAlgorithm(t, func(t *testing.T, a algorithm) {
		plain, misused := must(a.make(w.p, c)), must(a.make(w.p, c))
		act := func(state int) error { _, err := misused.Act(state); return err }
		wantErr := func(got, want error) {
			t.Helper()
			if !errors.Is(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
		step := 0
		w.run(t, w.uniform(), T, 1, func(x transition) {
			step++
			wantErr(act(-1), spec.ErrState)
			wantErr(act(2), spec.ErrState)
			wantErr(misused.Observe(2, 1, 0), spec.ErrState)
			wantErr(misused.Observe(0, 1, 2), spec.ErrState)
			wantErr(misused.Observe(0, 2, 0), spec.ErrAction)
			wantErr(misused.Observe(0, -1, 0), spec.ErrAction)
			wantErr(misused.Observe(1, 0, 0), spec.ErrAction)
			if got := must(misused.Act(1)); got != 1 {
				t.Fatalf("step %d: chose the unavailable action %d", step, got)
			}
			want := must(plain.Act(0))
			if first, second := must(misused.Act(0)), must(misused.Act(0)); first != want || second != want {
				t.Fatalf("step %d: actions %d and %d, want %d", step, first, second, want)
			}
			wantErr(plain.Observe(x.state, x.action, x.next), nil)
			wantErr(misused.Observe(x.state, x.action, x.next), nil)
		})
		wantErr(act(0), spec.ErrHorizon)
		wantErr(misused.Observe(0, 0, 0), spec.ErrHorizon)
	})
}

func TestSeedFixesTheRun(t *testing.T) {
	const T = 1000
	w := solved("detour")
	forEachAlgorithm(t, func(t *testing.T, a algorithm) {
		path := func(seed uint64) (path []transition) {
			c := w.defaults(T, seed)
			c.points = 16
			w.run(t, must(a.make(w.p, c)), T, 1, func(x transition) { path = append(path, x) })
			return path
		}
		if !slices.Equal(path(1), path(1)) {
			t.Error("one seed gave two runs")
		}
		// SCAL could clip only state 1 here, which has no second action to mix in.
		randomized := a.name == "psrl" || strings.HasPrefix(a.name, "mdp-")
		if differ := !slices.Equal(path(1), path(2)); differ != randomized {
			t.Errorf("two seeds differ: %v, want %v", differ, randomized)
		}
	})
}

func TestEpisodesCountFromOne(t *testing.T) {
	const T = 1000
	w := solved("detour")
	c := w.defaults(T, 1)
	c.points = 16
	forEachAlgorithm(t, func(t *testing.T, a algorithm) {
		agent := must(a.make(w.p, c))
		episodic, ok := agent.(spec.Episodic)
		if ok != (a.name != "optimistic-q") {
			t.Fatalf("episodic: %v", ok)
		} else if !ok {
			return
		}
		last := episodic.Episode()
		if last != 1 {
			t.Fatalf("the first episode is %d", last)
		}
		w.run(t, agent, T, 1, func(transition) {
			k := episodic.Episode()
			if k != last && k != last+1 {
				t.Fatalf("episode %d follows %d", k, last)
			}
			last = k
		})
		if last < 2 || last > T/10 {
			t.Errorf("%d episodes in %d steps", last, T)
		}
	})
}

// Every plan must end, whatever the chain, the span, the horizon and β.
func TestAwkwardModels(t *testing.T) {
	for _, name := range []string{"periodic", "multichain", "bandit", "single"} {
		w := solved(name)
		for _, c := range []setup{
			{T: 1, span: 1, scale: 1}, {T: 2000, span: 0, scale: 1}, {T: 2000, span: 4, scale: 1.0 / 64},
			{T: 2000, span: 4, scale: 1e90}, {T: 200, span: 1e40, scale: 1},
		} {
			c.points = 8
			for _, a := range algorithms {
				t.Run(fmt.Sprint(name, c, a.name), func(t *testing.T) { w.run(t, must(a.make(w.p, c)), c.T, 1, nil) })
			}
		}
	}
}

func TestDefaultsLearn(t *testing.T) {
	for _, test := range []struct {
		model, algorithms string
		T                 int
	}{
		{"riverswim:6", "olsvi-fh ucrl2 ucrl2b scal psrl optimistic-q", 100_000},
		{"garnet:states=10,actions=3,branching=3,seed=20", "olsvi-fh mdp-exp2 mdp-oomd ucrl2 ucrl2b scal psrl optimistic-q", 100_000},
		{"linear:states=20,actions=3,dim=4,seed=7", "olsvi-fh mdp-exp2 ucrl2 ucrl2b scal psrl optimistic-q", 100_000},
		{"detour", "olsvi-fh mdp-exp2 mdp-oomd ucrl2 ucrl2b scal psrl optimistic-q", 100_000},
		// At d = 2 the myopic policy tends to be optimal, so these need d = 3.
		{"periodic", "fopo loop", 5000},
	} {
		w := solved(test.model)
		// Without learning, the second half of a run would cost what a fixed
		// policy's does. It must cost under a quarter of the better one's.
		late := func(t *testing.T, agent spec.Agent) (pseudo float64) {
			step := 0
			w.run(t, agent, test.T, 1, func(x transition) {
				if step++; step > test.T/2 {
					pseudo += w.Gaps[x.state][x.action]
				}
			})
			return pseudo
		}
		unlearned := min(late(t, w.myopic()), late(t, w.uniform()))
		for _, a := range algorithms {
			if !slices.Contains(strings.Fields(test.algorithms), a.name) {
				continue
			}
			t.Run(test.model+"/"+a.name, func(t *testing.T) {
				if got := late(t, must(a.make(w.p, w.defaults(test.T, 1)))); !(got < unlearned/4) {
					t.Errorf("late pseudo-regret %.0f, against %.0f without learning", got, unlearned)
				}
			})
		}
	}
}

func refusal[Agent any](_ Agent, err error) error { return err }

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func TestBadParametersAreNamed(t *testing.T) {
	p := solved("detour").p
	forEachAlgorithm(t, func(t *testing.T, a algorithm) {
		for _, scale := range []float64{-1, math.NaN(), math.Inf(1)} {
			wantRefusal(t, refusal(a.make(p, setup{T: 10, span: 1, scale: scale})), "beta is")
		}
		for _, T := range []int{0, -1, math.MinInt} {
			wantRefusal(t, refusal(a.make(p, setup{T: T, span: 1, scale: 1})), "the horizon T is")
		}
		wantRefusal(t, refusal(a.make(&spec.Problem{}, setup{T: 10, span: 1, scale: 1})), "the problem is empty")
	})
	for _, test := range []struct {
		err  error
		want string
	}{
		{refusal(NewUCRL2(nil, UCRL2Params{T: 1, Beta: 1})), "the problem is empty"},
		{refusal(new(UCRL2).Act(0)), "the problem is empty"},
		{refusal(NewUCRL2(p, UCRL2Params{T: 1})), "beta is 0"},
		{refusal(NewUCRL2(p, UCRL2Params{T: 1, Beta: 1, Delta: 1})), "delta is 1"},
		{refusal(NewUCRL2B(p, UCRL2BParams{T: 1, Beta: 1, Delta: 1e-320})), "delta is 1e-320"},
		{refusal(NewSCAL(p, SCALParams{T: 1, Delta: math.NaN()})), "delta is NaN"},
		{refusal(NewUCRL2B(p, UCRL2BParams{T: 1})), "beta is 0"},
		{refusal(NewMDPOOMD(p, MDPOOMDParams{T: 1, Rollouts: 1})), "the rollout length is 0"},
		{refusal(NewMDPOOMD(p, MDPOOMDParams{T: 1, Length: 1})), "rollouts is 0"},
		{refusal(NewMDPOOMD(p, MDPOOMDParams{T: 1e12, Length: 1, Rollouts: 1e12})), "GB of memory"},
		{refusal(NewPSRL(p, PSRLParams{T: 1})), "beta is 0"},
		{refusal(NewSCAL(p, SCALParams{T: 1, H: -1})), "the span H is -1"},
		{refusal(NewOptimisticQ(p, OptimisticQParams{T: 1, Gamma: 1})), "gamma is 1"},
		{refusal(NewOLSVIFH(p, OLSVIFHParams{T: 1, Lambda: 1})), "the episode length is 0"},
		{refusal(NewOLSVIFH(p, OLSVIFHParams{T: 1, Length: 1})), "lambda is 0"},
		{refusal(NewOLSVIFH(p, OLSVIFHParams{T: 1, Length: 1e9, Lambda: 1})), "GB of memory"},
		{refusal(NewMDPEXP2(p, MDPEXP2Params{T: 1, Rollouts: 2, Lambda: 1})), "the rollout length is 0"},
		{refusal(NewMDPEXP2(p, MDPEXP2Params{T: 1, Length: 1, Rollouts: 1, Lambda: 1})), "rollouts is 1"},
		{refusal(NewMDPEXP2(p, MDPEXP2Params{T: 1, Length: 1, Rollouts: 2})), "lambda is 0"},
		{refusal(NewFOPO(p, FOPOParams{T: 1, Points: 2})), "lambda is 0"},
		{refusal(NewFOPO(p, FOPOParams{T: 1, Lambda: 1})), "points on an axis is 0"},
		{refusal(NewFOPO(p, FOPOParams{T: 1, Lambda: 1, Points: 1000})), "1000^3 points"},
		{refusal(NewLOOP(p, LOOPParams{T: 1, H: math.NaN(), Points: 2})), "the span H is NaN"},
	} {
		wantRefusal(t, test.err, test.want)
	}
}

func TestHugeProblemsAreRefused(t *testing.T) {
	p := must(spec.NewProblem(slices.Repeat([][]float64{{0, 1}}, 50_000), nil))
	forEachAlgorithm(t, func(t *testing.T, a algorithm) {
		err := refusal(a.make(p, setup{T: 1000, span: 1, scale: 1}))
		switch {
		case a.searchesGrid():
			wantRefusal(t, err, "^100000 points")
		case a.name != "optimistic-q" && a.name != "mdp-oomd":
			wantRefusal(t, err, "GB of memory")
		case err != nil:
			t.Error(err)
		}
	})
}

// A ridge of 1e-12 is lost beside 10⁵ visits of one direction that is no axis.
func TestNumericalFailureIsFinal(t *testing.T) {
	p := must(spec.NewProblem([][]float64{{1}}, [][][]float64{{{0.6, 0.8}}}))
	agent := must(NewOLSVIFH(p, OLSVIFHParams{T: 1e6, Length: 1000, Lambda: 1e-12}))
	var err error
	for err == nil {
		err = agent.Observe(0, 0, 0)
	}
	wantRefusal(t, err, "lambda = 1e-12 is too small")
	if _, again := agent.Act(0); !errors.Is(err, spec.ErrNumerical) || !errors.Is(again, spec.ErrNumerical) {
		t.Errorf("got %v and then %v, want a numerical failure", err, again)
	}
}

// BenchmarkDefaults runs each algorithm with its defaults, on one seed an
// iteration, and reports the time of a step and the mean pseudo-regret.
func BenchmarkDefaults(b *testing.B) {
	for _, model := range []string{
		"riverswim:6", "jumpriverswim", "riverswim:20",
		"linear:states=20,actions=3,dim=2,seed=1", "linear:states=6,actions=3,dim=3,seed=6",
		"linear:states=20,actions=3,dim=4,seed=7", "linear:states=20,actions=3,dim=8,seed=2",
	} {
		w := solved(model)
		for _, a := range algorithms {
			if a.searchesGrid() && w.p.Size().Dim > 3 {
				continue
			}
			for _, T := range []int{100_000, 1_000_000} {
				b.Run(fmt.Sprintf("%s/%s/T=%d", model, a.name, T), func(b *testing.B) {
					seed, total := uint64(0), 0.0
					for b.Loop() {
						seed++
						_, pseudo := w.run(b, must(a.make(w.p, w.defaults(T, seed))), T, seed, nil)
						total += pseudo
					}
					b.ReportMetric(total/float64(b.N), "pseudo-regret")
					b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(T), "ns/step")
				})
			}
		}
	}
}
