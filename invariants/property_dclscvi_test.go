package invariants

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

func randomDCRun(seed uint64) dcRun {
	dice := rand.New(rand.NewPCG(seed, 0))
	return must(newSolvedModel(RandomModel(dice)).drawDCRun(dice))
}

func TestDCOptimismCanFail(t *testing.T) {
	for name, c := range map[string]struct {
		alter func(*spec.Params)
		fails bool
	}{
		"as it is":         {func(*spec.Params) {}, false},
		"with no bonus":    {func(p *spec.Params) { p.Beta = 0 }, true},
		"clipped too much": {func(p *spec.Params) { p.H /= 4 }, true},
	} {
		var found findings
		f := found.on(dcOptimism.id)
		for seed := range uint64(100) {
			r := randomDCRun(seed)
			params := r.params
			c.alter(&params)
			if err := r.checkOptimism(f, params); err != nil {
				t.Fatal(err)
			}
		}
		if (f.witness != nil) != c.fails {
			t.Errorf("%s, the witness is %v", name, f.witness)
		}
	}
}

// Lines 5 to 10 and 15 again, on whole tables and with the checker's own regression.
func TestDCLSCVIFollowsItsRecursion(t *testing.T) {
	crossed := 0
	for seed := range uint64(100) {
		r := randomDCRun(seed)
		p, top := r.params, r.params.Cap()
		m, qTilde := map[int]float64{-1: math.Inf(1), 0: math.Inf(1), 1: top}, map[[4]int]float64{}
		for _, now := range must(r.steps(p)) {
			for u := p.T; u >= now.t; u-- {
				for _, sa := range r.pairs {
					key := func(ago int) [4]int { return [4]int{now.t - ago, u, sa.s, sa.a} }
					qTilde[key(0)] = min(r.problem.Reward(sa.s, sa.a)+p.Gamma*r.upperEstimate(now.estimate, sa, now.plan[u+1].v), top)
					low, high := math.Inf(-1), top
					for ago := 1; ago <= min(2, now.t-1); ago++ {
						low, high = max(low, qTilde[key(ago)]-m[now.t-ago]+m[now.t]), min(high, qTilde[key(ago)])
					}
					if low > high+1e-6 {
						crossed++
					}
					q, v := now.plan[u].q[sa.s], now.plan[u].v[sa.s]
					wantQ, wantV := min(max(qTilde[key(0)], low), high), min(max(slices.Max(q), m[now.t]), m[now.t]+p.H)
					if math.Abs(q[sa.a]-wantQ)+math.Abs(v-wantV) > sumRounding*top {
						t.Fatalf("%v, at t, u, s, a = %v, Q and V are %v and %v; want %v and %v", r, key(0), q[sa.a], v, wantQ, wantV)
					}
				}
			}
			m[now.t+1] = min(m[now.t], slices.Max(now.plan[now.t+1].q[now.next]))
		}
	}
	if crossed == 0 {
		t.Error("line 8 never had L above U")
	}
}

func TestDCDeviationWitness(t *testing.T) {
	var found findings
	f := found.on(dcDeviationPrinted.id)
	if err := dcDeviationPrinted.refute(f, nil); err != nil || f.witness == nil || f.witness.Step != 2 || math.Abs(f.margin+1-1/math.Sqrt2) > sumRounding {
		t.Errorf("got %v with margin %v, and the error %v", f.witness, f.margin, err)
	}
	// The witness is not peculiar, and nor does the check fail on everything.
	broken := 0
	for seed := range uint64(100) {
		var found findings
		if err := randomDCRun(seed).checkDeviation(found.on(dcDeviationPrinted.id)); err != nil {
			t.Fatal(err)
		}
		if found[0].witness != nil {
			broken++
		}
	}
	t.Logf("%d of 100 random runs break it", broken)
	if broken < 10 || broken > 90 {
		t.Fail()
	}
}
