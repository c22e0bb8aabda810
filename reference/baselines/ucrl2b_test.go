package baselines

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// With the source's intervals the true model is plausible with probability
// 1 - δ/3, so every plan must be optimistic. Each must also solve its Bellman
// equation to 1/t, as in equation 10.
func TestUCRL2BIsOptimisticAndAccurate(t *testing.T) {
	const T = 100_000
	nearOptimal := 0
	for _, name := range tabularModels {
		w := solved(name)
		u := must(NewUCRL2B(w.p, SourceUCRL2B(w.p.Size(), T, 0)))
		w.eachPlan(t, u, T, func([]transition) {
			if u.gain < w.Gains[0]-rounding {
				t.Errorf("%s, step %d: gain %v is below J* = %v", name, u.t, u.gain, w.Gains[0])
			}
			if u.gain < w.Gains[0]+0.1 {
				nearOptimal++
			}
			order := make([]int, len(u.bias))
			floats.Argsort(slices.Clone(u.bias), order)
			slices.Reverse(order)
			for s, v := range u.bias {
				if _, Lv := u.greedy(s, order); math.Abs(Lv-v-u.gain) > 1/float64(u.t) {
					t.Errorf("%s, step %d: the residual in state %d is %v", name, u.t, s, Lv-v-u.gain)
				}
			}
		})
	}
	if nearOptimal < 10 {
		t.Errorf("only %d plans came within 0.1 of J*", nearOptimal)
	}
}

// A next state that has never been seen is allowed a probability of order 1/N,
// where UCRL2 allows one of order 1/√N.
func TestUCRL2BIntervalsByHand(t *testing.T) {
	const N, delta = 1e4, 0.2
	u := must(NewUCRL2B(solved("detour").p, UCRL2BParams{T: 1, Beta: 1, Delta: delta}))
	b := math.Log(6 * 2 * 2 * N / delta)
	for seen, want := range map[float64]float64{0: 6 * b / N, 2000: 0.2 + 2*math.Sqrt(0.2*0.8*b/N) + 6*b/N} {
		pair := &pairCounts{n: N, next: []float64{seen, N - seen}}
		if got := u.best(pair, 1e9, []float64{1, 0}, []int{0, 1}); math.Abs(got-want) > rounding {
			t.Errorf("after %v visits the probability may be %v, want %v", seen, got, want)
		}
	}
}
