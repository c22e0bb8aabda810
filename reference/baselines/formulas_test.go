package baselines

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spanclip/spanclip/spec"
)

// The published comparisons use these defaults, so none may change unnoticed.
func TestDefaultsByHand(t *testing.T) {
	const T, span = 10_000, 6
	size := spec.Size{States: 5, Actions: 2, Dim: 2}
	for _, diff := range []string{
		differences(DefaultFOPO(size, T, span), FOPOParams{T: T, H: 6, Beta: 4, Lambda: 1, Points: 1600}),
		differences(DefaultLOOP(size, T, span), LOOPParams{T: T, H: 6, Beta: 16, Points: 1600}),
		differences(DefaultLOOP(spec.Size{Dim: 3}, T, span).Points, 463), // 464³ is just under 10⁸
		differences(DefaultOLSVIFH(size, T, span), OLSVIFHParams{T: T, Length: 200, Beta: 2, Lambda: 0.1}),
		differences(DefaultMDPEXP2(size, T, span), MDPEXP2Params{T: T, Length: 9, Rollouts: 20, Beta: 1, Lambda: 1}),
		differences(DefaultUCRL2(size, T, span), UCRL2Params{T: T, Beta: 0.1}),
		differences(DefaultUCRL2B(size, T, span), UCRL2BParams{T: T, Beta: 0.05}),
		differences(DefaultMDPOOMD(size, T, span), MDPOOMDParams{T: T, Length: 9, Rollouts: 36, Beta: 1.0 / 9}),
		differences(DefaultSCAL(size, T, span), SCALParams{T: T, H: 6, Beta: 0.02}),
		differences(DefaultPSRL(size, T, span), PSRLParams{T: T, Beta: 0.2}),
		differences(DefaultOptimisticQ(size, T, span), OptimisticQParams{T: T, Gamma: 13.0 / 14, Beta: 0.5}),
		differences(DefaultOptimisticQ(size, T, 2), OptimisticQParams{T: T, Gamma: 0.9, Beta: 0.25}),
	} {
		if diff != "" {
			t.Errorf("-got +want:\n%s", diff)
		}
	}
}

// differences allows for a few roundings.
func differences[T any](got, want T) string {
	return cmp.Diff(got, want, cmpopts.EquateApprox(1e-14, 0))
}

func TestADefaultLengthLiesWithinTheHorizon(t *testing.T) {
	for length, want := range map[float64]int{math.NaN(): 1, 0.5: 1, 1.9: 1, 2: 2, 9.9: 9, 11: 10, math.Inf(1): 10} {
		if got := steps(length, 10); got != want {
			t.Errorf("a length of %v gives %d steps, want %d", length, got, want)
		}
	}
}

func TestTiesGoToTheFirstAvailableAction(t *testing.T) {
	p := must(spec.NewProblem([][]float64{{none, 0, 0, 0}}, nil))
	for _, c := range []struct {
		q    []float64
		want int
	}{{[]float64{9, -1, -1, -1}, 1}, {[]float64{9, 1, 2, 2}, 2}, {[]float64{9, 1, 2, 3}, 3}} {
		if a, q := greedy(p, 0, func(a int) float64 { return c.q[a] }); a != c.want || q != c.q[c.want] {
			t.Errorf("q = %v gives action %d and %v", c.q, a, q)
		}
	}
}

func TestGreatestGainByHand(t *testing.T) {
	for _, c := range []struct {
		name        string
		base, slope []float64
		want        float64
	}{
		{"an interval inside [0,1]", []float64{3, -2}, []float64{0, 8}, 0.75},
		{"one that passes 1", []float64{3, -2}, []float64{0, 4}, 1},
		{"one that ends at 0", []float64{3, 4}, []float64{0, 8}, 0},
		{"one that begins at 1", []float64{3, -12}, []float64{0, 8}, 1},
		{"one below 0", []float64{3, 5}, []float64{0, 8}, none},
		{"one above 1", []float64{3, -13}, []float64{0, 8}, none},
		{"no interval", []float64{6, 0}, []float64{0, 8}, none},
		{"every J", []float64{3, 4}, []float64{0, 0}, 1},
		{"no J", []float64{3, 5}, []float64{0, 0}, none},
	} {
		if got := greatestGain(c.base, c.slope, 5); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

// The first policy is uniform. A coin of 1 stands for probabilities that sum, by
// rounding, to less than the coin.
func TestMDPEXP2SplitsItsCoinAmongTheAvailableActions(t *testing.T) {
	p := must(spec.NewProblem([][]float64{{0, none, 0, 0, 0}}, nil))
	m := must(NewMDPEXP2(p, DefaultMDPEXP2(p.Size(), 10, 1)))
	for coin, want := range map[float64]int{0: 0, 0.24: 0, 0.25: 2, 0.74: 3, 0.75: 4, 1: 4} {
		if m.coin = coin; must(m.Act(0)) != want {
			t.Errorf("a coin of %v gives action %d, want %d", coin, must(m.Act(0)), want)
		}
	}
}

func TestTheEdgesOfDelta(t *testing.T) {
	for delta, accepted := range map[float64]bool{0: true, 0.9e-100: false, 1e-100: true, 0.999: true, 1: false} {
		if err := checkDelta(delta); (err == nil) != accepted {
			t.Errorf("δ = %v gives %v", delta, err)
		}
	}
}

func TestAPlanGetsItsSweepsAndANewCoin(t *testing.T) {
	p := handTable()
	u := must(NewUCRL2(p, DefaultUCRL2(p.Size(), 10, 0)))
	if want := 4_000_000_000 / (3 * 2 * 13); u.maxSweeps != want { // a sweep counts as S·A·(S+10)
		t.Errorf("a plan may take %d sweeps, want %d", u.maxSweeps, want)
	}
	u.mixtures, u.random, u.coin = make([]mixture, 3), rand.New(rand.NewPCG(1, 1)), 2
	if err := u.plan(); err != nil || u.coin == 2 {
		t.Errorf("the coin is %v after a plan, with error %v", u.coin, err)
	}
}
