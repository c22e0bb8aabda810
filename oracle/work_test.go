package oracle

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// jumpingRiver is RiverSwim with a 1% chance of a jump, which is uneven if the
// weights are.
func jumpingRiver(n int, weight func() float64) *spec.MDP {
	river := named(fmt.Sprint("riverswim:", n))
	return build(n, func(s int) []spec.Pair {
		return tabulate(2, func(a int) spec.Pair {
			row := tabulate(n, func(int) double { return double(weight()) })
			normalize(row)
			next, prob := river.Row(s, a)
			for k, t := range next {
				row[t] += double(99 * prob[k])
			}
			normalize(row)
			return spec.DensePair(spec.Float(river.Reward(s, a)), spec.Floats(narrow(row)...))
		})
	})
}

func shifted(m *spec.MDP, by float64) *spec.MDP {
	return build(m.States(), func(s int) []spec.Pair {
		return tabulate(m.Actions(), func(a int) spec.Pair {
			next, prob := m.Row(s, a)
			return pay(m.Reward(s, a)+by, tabulate(len(next), func(k int) spec.Transition { return spec.Transition{Next: next[k], Prob: spec.Float(prob[k])} })...)
		})
	})
}

// Each model is quick only by one shortcut. The limits are about twice the work
// that is done, so losing the shortcut, or float64's precision, fails the test.
func TestEachShortcutSavesItsWork(t *testing.T) {
	draw := seeded(1)
	for _, c := range []struct {
		shortcut string
		m        *spec.MDP
		work     float64
	}{
		{"value iteration", named("garnet:states=2000,actions=4,branching=5"), 7e7},
		{"value iteration, with rewards far from 0", shifted(named("garnet:states=2000,actions=4,branching=5"), 1000), 7e7},
		{"a first policy that heads for the reward", named("riverswim:1000"), 2e7},
		{"nested dissection", torus(40), 6e7},
		{"Anderson's extrapolation", islands(1000, "1e-4"), 3e8},
		{"factors that are not multiplied out", named("linear:states=2000,actions=2,dim=4"), 6e7},
		{"a sketch, with even jumps", jumpingRiver(400, func() float64 { return 1 }), 3e8},
		{"a sketch, with uneven jumps", jumpingRiver(400, func() float64 { return float64(1 + draw(9)) }), 3e8},
	} {
		x, err := certifiedAverage(c.m, doubles(allowance(c.work)))
		if err != nil || x.BiasError > biasTolerance*max(1, x.Span) {
			t.Errorf("%s: no tight answer within %g of work: %v", c.shortcut, c.work, err)
		}
	}
}

func TestTheSketchFindsTheTrueModelsSolution(t *testing.T) {
	draw := seeded(2)
	m := rounded(jumpingRiver(100, func() float64 { return float64(1 + draw(9)) }))
	x := guess[double]{make([]double, m.nodes()), make([]int, m.nodes())}
	if !must(m.iterateOnSketch(x, 0)) {
		t.Fatal("the sketch gave up")
	}
	want := must(m.policyIterationFrom(slices.Clone(m.firstRow[:m.nodes()])).run(m.work))
	if width := must(m.bracket(x)).width(); width > 1e-11 || !slices.Equal(x.policy, want.policy) {
		t.Errorf("the gain is bracketed to %g, and the policy is %v, not %v", width, x.policy, want.policy)
	}
	for name, source := range map[string]*spec.MDP{"sparse": named("riverswim:100"), "short-rowed": named("garnet:states=100,actions=2,branching=16")} {
		if rounded(source).sketch() != nil {
			t.Errorf("a %s model has a sketch", name)
		}
	}
}

// Sizes are on both sides of each length at which a sum is halved or unrolled.
func TestDriftAgainstAPlainSum(t *testing.T) {
	draw := seeded(3)
	for _, n := range []int{0, 1, 3, 4, 5, 32, 33, 127, 128, 129, 515} {
		p, h := tabulate(n, func(int) double { return double(draw(1000)) }), tabulate(n, func(int) double { return double(draw(1000)) })
		want, size := 0.0, 0.0 // whole numbers, so no sum rounds
		for k := range p {
			want, size = want+float64(p[k]*(h[k]-500)), size+float64(p[k]*(h[k]-500).abs())
		}
		indices, zero := tabulate(n, func(k int) int32 { return int32(k) }), newWide(128)
		widen := func(x []double) []wide { return tabulate(n, func(k int) wide { return zero.of(float64(x[k])) }) }
		for _, next := range [][]int32{nil, indices} {
			if got := []float64{double(500).driftSize(p, next, h).float(), zero.of(500).driftSize(widen(p), next, widen(h)).float()}; got[0] != size || got[1] != size {
				t.Errorf("the size of %d terms, indexed %v: got %v, want %v", n, next != nil, got, size)
			}
			if got := []float64{double(500).drift(p, next, h).float(), zero.of(500).drift(widen(p), next, widen(h)).float()}; got[0] != want || got[1] != want {
				t.Errorf("%d terms, indexed %v: got %v, want %v", n, next != nil, got, want)
			}
		}
	}
}

func TestOnlyConsecutiveTargetsAreDense(t *testing.T) {
	next := tabulate(20, func(k int) int32 { return int32(7 + k) })
	if !isDense(next) {
		t.Error("7 to 26 is not dense")
	}
	if next[3], next[4] = next[4], next[3]; isDense(next) {
		t.Error("targets out of order are dense")
	}
}

func TestARowIsSharedOnlyIfItSumsToOne(t *testing.T) {
	for _, c := range []struct {
		last   float64
		shared bool
	}{{0.5, true}, {0.5 + 0x1p-49, true}, {0.5 + 0x1p-49 + 0x1p-52, false}, {0.49, false}} {
		weight := []float64{0.5, c.last}
		p := probabilities(weight)
		if (total(p)-1).abs() > 0x1p-49 || weight[0] != 0.5 || weight[1] != c.last {
			t.Errorf("(0.5, %v) became %v, and gave %v", c.last, weight, p)
		}
		if weight[0] = 7; (p[0] == 7) != c.shared {
			t.Errorf("(0.5, %v): shared is not %v", c.last, c.shared)
		}
	}
}

func TestExactWorkIsForeseen(t *testing.T) {
	one := big.NewRat(1, 1)
	for _, m := range []*spec.MDP{named("garnet:states=120"), named("riverswim:300"), dense(40, 2, 1000)} {
		e, policy, err := Solver{}.startExact(m, one, exactWork)
		if err != nil {
			t.Fatal(err)
		}
		before, predicted := e.work.left, predictWork(m, one, e.actions(m, policy))
		if _, improved, err := e.improveAverage(policy); err != nil || improved {
			t.Errorf("%d states: floating point's policy was improved (%v), with error %v", m.States(), improved, err)
		}
		// It must err on the low side, or a model that can be solved would be refused.
		if used := before - e.work.left; predicted > used || predicted < used/10 {
			t.Errorf("%d states: predicted %.2g, and used %.2g", m.States(), predicted, used)
		}
	}
	worked := false
	solver, m := Solver{Progress: func(int) { worked = true }}, named("garnet:states=1500")
	_, errAverage := solver.SolveExact(m)
	_, errDiscounted := solver.DiscountedExact(m, rat("0.9"))
	if !errors.Is(errAverage, ErrTooLarge) || !errors.Is(errDiscounted, ErrTooLarge) || worked {
		t.Errorf("got %v and %v, after a hundredth of the work: %v", errAverage, errDiscounted, worked)
	}
}

func TestThePatternOfAnEliminationAgainstAPlainOne(t *testing.T) {
	m := named("garnet:states=150,actions=1,branching=2") // more than two words of bits
	n := m.States()
	nonzero := tabulate(n, func(s int) []bool {
		return tabulate(n, func(t int) bool { return t == s || m.Possible(s, 0, t) })
	})
	want := make([]float64, n)
	for k := range n {
		for i := k + 1; i < n; i++ {
			for j := k + 1; j < n && nonzero[i][k]; j++ {
				if nonzero[i][j] = nonzero[i][j] || nonzero[k][j]; nonzero[i][j] {
					want[k]++
				}
			}
		}
	}
	if got := entriesByStep(m, make([]int, n)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestProgressCountsEveryPortion(t *testing.T) {
	var seen []int
	whole := Solver{Progress: func(percent int) { seen = append(seen, percent) }}.budget(1024)
	part := whole.portion(256)
	errs := []error{part.spend(256), part.spend(1), whole.spend(255), whole.portion(1e9).spend(513)}
	if !slices.Equal(errs, []error{nil, ErrTooLarge, nil, ErrTooLarge}) || !slices.Equal(seen, []int{25, 50, 100}) {
		t.Errorf("got %v, and the progress %v", errs, seen)
	}
}

func TestAFailedFirstAttemptInRationalsIsNotProgress(t *testing.T) {
	solver := Solver{Progress: func(percent int) { t.Fatalf("a quick solution reported %d%%", percent) }}
	if x := must(solver.Solve(named("garnet:states=90"))); x.Exact {
		t.Error("rationals were quick enough, so this tests nothing")
	}
}

func TestAModelThatWouldNotFitIsRefused(t *testing.T) {
	for _, name := range []string{"riverswim:1000", "linear:states=1000,actions=2,dim=4"} {
		m := named(name)
		if _, err := (Solver{Memory: 4e5}).Solve(m); !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "memory") {
			t.Errorf("%s in 0.4 MB: %v", name, err)
		}
		if (Solver{Memory: 4e5}).CheckMemory(m) == nil || (Solver{Memory: 2e6}).CheckMemory(m) != nil {
			t.Errorf("%s: CheckMemory disagrees with Solve", name)
		}
		if _, err := (Solver{Memory: 2e6}).Solve(m); err != nil {
			t.Errorf("%s in 2 MB: %v", name, err)
		}
	}
}

func TestOmitPairsLeavesTheRest(t *testing.T) {
	solver, gamma := Solver{OmitPairs: true}, spec.Float(0.9)
	for _, m := range []*spec.MDP{named("riverswim:6"), named("riverswim:101")} {
		x, v := must(solver.Solve(m)), must(solver.Discounted(m, gamma))
		if x.Q != nil || x.Gaps != nil || v.Q != nil || !slices.Equal(x.Bias, must(Solve(m)).Bias) || !slices.Equal(v.V, must(Discounted(m, gamma)).V) {
			t.Errorf("%d states: got %+v and %+v", m.States(), x, v)
		}
	}
}
