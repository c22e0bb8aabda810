package baselines

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/spec"
)

func TestSourceParametersByHand(t *testing.T) {
	const T, span = 10_000, 8
	size := spec.Size{States: 5, Actions: 2, Dim: 2}
	for _, diff := range []string{
		differences(SourceFOPO(size, T, span, 0.01), FOPOParams{T: T, H: 8, Beta: 240 * math.Sqrt(math.Log(1e6)), Lambda: 1, Points: 1600}),
		differences(SourceLOOP(size, T, span), LOOPParams{T: T, H: 8, Beta: 8, Points: 1600, PrintedRadius: true}),
		differences(SourceOLSVIFH(size, T, span), OLSVIFHParams{T: T, Length: 12, Beta: 24 * math.Sqrt(math.Log(T)), Lambda: 1, AsStated: true}),
		differences(SourceMDPEXP2(size, T, 1), MDPEXP2Params{T: T, Length: 4, Rollouts: 20, Beta: 0.005, Lambda: 1, AsStated: true}),
		differences(SourceUCRL2(size, T, span), UCRL2Params{T: T, Beta: 1}),
		differences(SourceUCRL2B(size, T, span), UCRL2BParams{T: T, Beta: 1}),
		differences(SourceSCAL(size, T, span), SCALParams{T: T, H: 8, Beta: 1, Augment: true}),
		differences(SourceOptimisticQ(size, T, span), OptimisticQParams{T: T, Gamma: 0.99, Beta: 1}),
		differences(SourceMDPOOMD(size, T, span), MDPOOMDParams{T: T, Length: 10, Rollouts: 20, Beta: 0.01}),
	} {
		if diff != "" {
			t.Errorf("-got +want:\n%s", diff)
		}
	}
}

// Where the clip binds, the mixture must earn the clipped value, and be played.
// With two states, the plausible rows are an interval, whose ends give the values.
func TestAugmentedSCALEarnsTheClippedValue(t *testing.T) {
	const T, c, beta = 50_000, 0.2, 0.1
	p := must(spec.NewProblem([][]float64{{0, 0.1}, {1, 0.5}}, nil))
	s := must(NewSCAL(p, SCALParams{T: T, H: 2 * c, Beta: beta, Augment: true}))
	// Action 0 leads to state 1 three times in four, and action 1 once in four.
	for i := range 4000 {
		s.counts.add(i%2, i/2%2, []int{1, 1, 1, 0, 0, 0, 0, 1}[i/4%4+4*(i/2%2)], 0)
	}
	s.t = 4000
	if err := s.plan(); err != nil {
		t.Fatal(err)
	}
	b := math.Log(2 * 2 * 2 * 4000 / 0.05)
	width, v := beta*(math.Sqrt(14*0.25*0.75*b/1000)+49*b/(3*999)), s.bias[1]
	clipped := max((0.75+width)*v, 0.1+(0.25+width)*v) + c
	high, low, mix := 1+(0.75+width)*v, (0.25-width)*v, s.mixtures[1]
	if got := (1-mix.prob)*high + mix.prob*low; s.policy[1] != 0 || mix.action != 1 || math.Abs(got-clipped) > rounding || s.mixtures[0].prob != 0 {
		t.Fatalf("the policy %v with %v earns %v in state 1, want %v", s.policy, s.mixtures, got, clipped)
	}
	const draws = 900 // too few to end the episode
	share := 0.0
	for range draws {
		a := must(s.Act(1))
		share += float64(a) / draws
		if err := s.Observe(1, a, 1); err != nil {
			t.Fatal(err)
		}
	}
	if math.Abs(share-mix.prob) > 4*math.Sqrt(mix.prob*(1-mix.prob)/draws) {
		t.Errorf("action 1 was drawn %v of the time, over four standard errors from %v", share, mix.prob)
	}
}

func TestStatedOLSVIFHAgainstTheRawHistory(t *testing.T) {
	params := OLSVIFHParams{T: 300, Length: 7, Beta: 1.5, Lambda: 1, AsStated: true}
	for _, name := range []string{"linear:states=6,actions=3,dim=3,seed=6", "detour"} {
		w := solved(name)
		o := must(NewOLSVIFH(w.p, params))
		w.eachPlan(t, o, params.T, func(history []transition) {
			gram := w.gramOf(history, params.Lambda)
			want := w.backwards(params.Length, func(V []float64) func(s, a int) float64 {
				weight := w.regress(history, gram, func(x transition) float64 { return w.p.Reward(x.state, x.action) + V[x.next] })
				return func(s, a int) float64 {
					phi := w.feature(s, a)
					norm := math.Sqrt(mat.Dot(phi, w.regress([]transition{{s, a, 0}}, gram, func(transition) float64 { return 1 })))
					return min(mat.Dot(phi, weight)+params.Beta*norm, float64(params.Length))
				}
			})
			if !floats.EqualApprox(o.value, want, rounding) {
				t.Fatalf("%s, after %d steps: V = %v, want %v", name, len(history), o.value, want)
			}
		})
	}
}

// A bandit has span 0, so the printed ball holds only w = 0, and every action ties.
func TestLOOPsPrintedBallCannotLearnABandit(t *testing.T) {
	const T = 1000
	w := solved("bandit")
	params := SourceLOOP(w.p.Size(), T, 0)
	params.Beta = 1
	_, printed := w.run(t, must(NewLOOP(w.p, params)), T, 1, nil)
	params.PrintedRadius = false
	if _, wide := w.run(t, must(NewLOOP(w.p, params)), T, 1, nil); printed != 0.5*T || wide > 0.05*T {
		t.Errorf("the pseudo-regret is %v with the printed ball, and %v with FOPO's", printed, wide)
	}
	if got := must(NewLOOP(w.p, SourceLOOP(w.p.Size(), T, 8))).grid.radius; math.Abs(got-2*math.Sqrt2) > rounding {
		t.Errorf("at sp(v*) = 4 and d = 2 the radius is %v", got)
	}
}
