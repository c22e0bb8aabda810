package oracle

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

func rounded(m *spec.MDP) *model[double] { return must(readModel(m, doubles(allowance(floatWork)))) }

// expand returns a policy's own expansion, which solves its own equations.
func expand(e *exactModel, policy []int) expansion {
	c := must(e.chain(policy))
	x := expansion{gains: c.average(pick(e.reward, policy))}
	x.bias = c.deviation(tabulate(len(policy), func(s int) *big.Rat { return sub(e.reward[policy[s]], x.gains[s]) }))
	x.third = c.deviation(tabulate(len(policy), func(s int) *big.Rat { return new(big.Rat).Neg(x.bias[s]) }))
	return x
}

func TestExactCheckAcceptsOnlyTheOptimum(t *testing.T) {
	for _, m := range []*spec.MDP{detour(), fork(), cycle(3), named("riverswim:4")} {
		e, best, accepted := must(newExactModel(m, allowance(exactWork))), must(SolveExact(m)), 0
		eachPolicy(m, nil, func(actions []int) {
			policy := tabulate(len(actions), func(s int) int { return e.firstRow[s] + slices.Index(m.Available(s), actions[s]) })
			x := expand(e, policy)
			if !e.solvesAverage(x, policy) {
				return
			}
			if accepted++; !same(x.gains, best.Gains) || !same(x.bias, best.Bias) {
				t.Errorf("the policy %v, with gains %v and bias %v, passed", actions, x.gains, x.bias)
			}
			for _, term := range [][]*big.Rat{x.gains, x.bias} {
				for s, right := range term {
					for _, nudge := range []string{"1e-100", "-1e-100"} {
						if term[s] = add(right, rat(nudge)); e.solvesAverage(x, policy) {
							t.Errorf("an error of %s in state %d passed", nudge, s)
						}
					}
					term[s] = right
				}
			}
		})
		if accepted == 0 {
			t.Errorf("no policy passed")
		}
	}
}

func TestDiscountedCheckRejectsWrongValues(t *testing.T) {
	m, gamma := named("riverswim:4"), rat("0.9")
	e := must(newExactModel(m, allowance(exactWork)))
	passes := func(actions []int, v []*big.Rat) bool {
		policy := tabulate(len(actions), func(s int) int { return e.firstRow[s] + actions[s] })
		return e.attains(policy, e.backup(gamma, v), v, filled(e.rowCount(), true))
	}
	best := must(DiscountedExact(m, gamma))
	eachPolicy(m, nil, func(policy []int) {
		if want := slices.Equal(policy, best.Policy); passes(policy, best.V) != want || passes(policy, policyValue(m, policy, gamma)) != want {
			t.Errorf("the check of policy %v is not %v", policy, want)
		}
	})
}

// Whatever the guess, its bracket must hold the truth. So a wrong guess can only
// give a wide bracket, which the tolerance then refuses.
func TestBoundsExposeWrongGuesses(t *testing.T) {
	source := named("riverswim:6")
	m, exact := rounded(source), must(SolveExact(source))
	right := must(m.iterate(nil, 0))
	width := func(x guess[double]) double {
		b := must(m.bracket(x))
		if exactly(b.lo.float()).Cmp(exact.Gains[0]) > 0 || exactly(b.hi.float()).Cmp(exact.Gains[0]) < 0 {
			t.Errorf("%v does not hold the gain", b)
		}
		return b.width()
	}
	if w := width(right); w > tolerance {
		t.Fatalf("the right guess has width %g", w)
	}
	for s := range right.bias {
		x := guess[double]{slices.Clone(right.bias), slices.Clone(right.policy)}
		if x.bias[s] += 1e-8; width(x) <= tolerance {
			t.Errorf("a wrong bias in state %d passed", s)
		}
		x.bias = right.bias
		if x.policy[s]--; width(x) <= tolerance {
			t.Errorf("a wrong action in state %d passed", s)
		}
	}
	right.bias[0] = m.zero.quo(m.zero)
	if _, err := m.bracket(right); !errors.Is(err, errPrecision) {
		t.Errorf("a NaN gave %v", err)
	}
}

// Here a wrong bias leaves a residual of only 1e-6 of its error.
func TestBiasBoundExposesWhatTheResidualHides(t *testing.T) {
	m := rounded(tabular(
		[]spec.Pair{pay(0.5, to(0, "0.999999"), to(1, "1e-6"))},
		[]spec.Pair{pay(0.5, to(1, "0.999999"), to(0, "1e-6"))}))
	gains := must(m.boundGains(nil)).of
	for _, h := range [][]double{{0, 0}, {1e-4, -1e-4}, {1e-4, 1e-4}} { // the true bias is 0
		if bound := must(m.boundBias(h, gains, nil)); bound < h[0] || bound > 10*h[0]+biasTolerance {
			t.Errorf("the bias %v has the bound %g", h, bound)
		}
	}
}

// Each model differs from its rounding by more than a float64's residual shows.
func TestBoundsAllowForRoundingTheModel(t *testing.T) {
	parse := func(texts ...string) []spec.Number {
		return tabulate(len(texts), func(i int) spec.Number { return spec.Rat(rat(texts[i])) })
	}
	linear := func(features [][][]spec.Number, theta []spec.Number, mu ...[]spec.Number) *spec.MDP {
		return must(spec.NewLinear(spec.Linear{Features: features, Mu: mu, Theta: theta}, spec.Labels{}))
	}
	for name, source := range map[string]*spec.MDP{
		"a reward":              tabular([]spec.Pair{pay(0.1, to(0, "1"))}),
		"a reward that cancels": linear([][][]spec.Number{{parse("1/3", "2/3")}}, parse("2000000007", "-1000000000.1"), parse("1"), parse("1")),
		// Each probability is the difference of terms near 1e7.
		"probabilities that cancel": linear([][][]spec.Number{{parse("2/3", "1/7", "0")}, {parse("2/3", "1/7", "1/2")}}, parse("0", "0", "1"),
			parse("-14999998.95", "15000000.45"), parse("70000000", "-70000000"), parse("0", "0")),
	} {
		m, want := rounded(source), must(SolveExact(source)).Gains[0]
		if m.nodes() > source.States() {
			want.Quo(want, big.NewRat(2, 1))
		}
		b := must(m.boundGains(nil)).of[0]
		if exactly(b.lo.float()).Cmp(want) > 0 || exactly(b.hi.float()).Cmp(want) < 0 {
			t.Errorf("%s: %v does not hold %v", name, b, nearest(want))
		}
	}
}

func TestGainsTooCloseToTellApartAreNotCalledEqualWithProof(t *testing.T) {
	traps := func(second string) *spec.MDP {
		return tabular([]spec.Pair{pay(0.5, to(0, "1"))}, []spec.Pair{{Reward: spec.Rat(rat(second)), Transitions: []spec.Transition{to(1, "1")}}})
	}
	if x := must(new(Solver).floatSolve(traps("0.500000000001"))); x.Assumption1 || !x.Assumption1Proved {
		t.Errorf("gains 1e-12 apart: %+v", x)
	}
	if x := must(new(Solver).floatSolve(traps("0.50000000000000000001"))); !x.Assumption1 || x.Assumption1Proved {
		t.Errorf("gains 1e-20 apart: %+v", x)
	}
}

// The searches stop at what they take for noise. Told that noise is large, they
// hand over poor guesses, and the bounds must widen or refuse.
func TestBoundsHoldWhenTheSearchIsSloppy(t *testing.T) {
	refused, loose := 0, 0
	eachProblem(t, *cases, func(t *testing.T, source *spec.MDP, _ *big.Rat) {
		m := rounded(source)
		m.unit = 1e-4
		bounds, err := m.boundGains(nil)
		if errors.Is(err, errPrecision) {
			refused++
			return
		}
		for s, want := range must(SolveExact(source)).Gains {
			if m.nodes() > source.States() {
				want.Quo(want, big.NewRat(2, 1))
			}
			b := bounds.of[s]
			within(t, "the gain", b.middle().float(), want, b.radius(b.middle().float()))
		}
		if bounds.of[0].width() > 1e-6 {
			loose++
		}
	})
	if refused == 0 || loose == 0 {
		t.Errorf("%d guesses were refused and %d had loose bounds; both should happen", refused, loose)
	}
}

// The tests above fail for a bound that is too narrow. This one fails for one that
// is wider than its derivation: 256 roundings of the sizes of the terms.
func TestTheAllowanceForRoundingByHand(t *testing.T) {
	// With h = (0, 4), each residual is 3 = 1 + 2 = 5 - 2, of sizes 3 and 7.
	source := tabular([]spec.Pair{pay(1, to(0, "0.5"), to(1, "0.5"))}, []spec.Pair{pay(5, to(0, "0.5"), to(1, "0.5"))})
	got := must(rounded(source).residuals(guess[double]{[]double{0, 4}, []int{0, 1}}))
	const u = 0x1p-53
	if want := []interval[double]{{3 - 3*256*u, 3 + 3*256*u}, {3 - 7*256*u, 3 + 7*256*u}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	m := must(readModel(source, wides(128, allowance(floatWork))))
	b := must(m.bracket(guess[wide]{[]wide{m.zero, m.zero.of(4)}, []int{0, 1}}))
	if got := b.width().float(); got != 2*7*256*0x1p-128 {
		t.Errorf("with 128 bits the width is %g", got)
	}
}
