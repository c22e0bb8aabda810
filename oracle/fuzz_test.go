package oracle

import (
	"bytes"
	"flag"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

var cases = flag.Int("cases", 250, "random models for each of the oracle's properties")

var gammas = []string{"0", "1/2", "0.9", "0.999999", "0.99999999999999999999"}

// FuzzOracle holds the exact solvers against enumeration, and the certified
// ones against the exact ones.
func FuzzOracle(f *testing.F) {
	for seed := range uint64(4) {
		draw := seeded(seed)
		f.Add(tabulate(200, func(int) byte { return byte(draw(256)) }))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		input := choose.Bytes(data)
		m, gamma := dice(input.IntN).problem(t)
		checkExact(t, m, gamma)
		checkCertified(t, m, gamma)
		checkDiameter(t, m, gamma)
	})
}

// problem draws a model and a discount, and prints them if the test fails.
func (draw dice) problem(t *testing.T) (*spec.MDP, *big.Rat) {
	t.Helper()
	gamma, m := rat(gammas[draw(len(gammas))]), draw.model()
	t.Cleanup(func() {
		var file bytes.Buffer
		if t.Failed() && modelfile.WriteJSON(&file, m) == nil {
			t.Logf("gamma = %v, model:\n%s", gamma, &file)
		}
	})
	return m, gamma
}

func eachProblem(t *testing.T, count int, check func(*testing.T, *spec.MDP, *big.Rat)) {
	t.Helper()
	for seed := range count {
		if !t.Run("", func(t *testing.T) {
			m, gamma := seeded(uint64(seed)).problem(t)
			check(t, m, gamma)
		}) {
			return
		}
	}
}

func TestExactAgainstEnumeration(t *testing.T) { eachProblem(t, *cases, checkExact) }
func TestCertifiedAgainstExact(t *testing.T)   { eachProblem(t, 2**cases, checkCertified) }

func TestRandomModelsReachTheHardCases(t *testing.T) {
	count := map[string]int{}
	for seed := range uint64(250) {
		m, _ := seeded(seed).problem(t)
		x, e := must(Solve(m)), must(newExactModel(m, allowance(exactWork)))
		ends, _, _ := e.endComponents(e.work)
		_, err := certifiedAverage(m, doubles(allowance(floatWork)))
		for kind, is := range map[string]bool{
			"one state":             m.States() == 1,
			"several gains":         !x.Assumption1,
			"one gain, many ends":   x.Assumption1 && len(ends) > 1,
			"transient states":      len(slices.Concat(ends...)) < m.States(),
			"tied actions":          slices.ContainsFunc(x.Gaps, func(g []float64) bool { return slices.Contains(g[slices.Index(g, 0)+1:], 0) }),
			"unavailable actions":   e.rowCount() < m.States()*m.Actions(),
			"plain factors":         m.Linear() != nil && !signed(m.Linear()),
			"signed factors":        m.Linear() != nil && signed(m.Linear()),
			"too stiff for float64": err != nil,
		} {
			count[kind] += 0 // so that a kind that never occurs is listed too
			if is {
				count[kind]++
			}
		}
	}
	for kind, n := range count {
		if n < 5 {
			t.Errorf("only %d of 250 models have: %s", n, kind)
		}
	}
}

// lookahead returns r(s,a) + γ·Σ P(s'|s,a)·v(s').
func lookahead(m *spec.MDP, s, a int, gamma *big.Rat, v []*big.Rat) *big.Rat {
	sum := new(big.Rat)
	next, prob := m.ExactRow(s, a)
	for k, t := range next {
		sum.Add(sum, prob[k].Mul(prob[k], v[t]))
	}
	return add(m.ExactReward(s, a), sum.Mul(sum, gamma))
}

func checkExact(t *testing.T, m *spec.MDP, gamma *big.Rat) {
	t.Helper()
	gains, bias, values := enumerate(m, gamma)
	x, d := must(SolveExact(m)), must(DiscountedExact(m, gamma))
	if !same(x.Gains, gains) || !same(x.Bias, bias) || !same(d.V, values) {
		t.Fatalf("gains, bias and V* are\n%v %v %v, but enumeration gives\n%v %v %v", x.Gains, x.Bias, d.V, gains, bias, values)
	}
	if g, h := policyAverage(m, x.Policy); !same(g, gains) || !same(h, bias) || !same(policyValue(m, d.Policy, gamma), values) {
		t.Fatalf("the policies %v and %v do not both attain the optimum", x.Policy, d.Policy)
	}
	if x.Assumption1 != same(gains, filled(len(gains), gains[0])) {
		t.Fatalf("Assumption1 = %v with gains %v", x.Assumption1, gains)
	}
	for s := range m.States() {
		for a := range m.Actions() {
			if !slices.Contains(m.Available(s), a) {
				if x.Q[s][a] != nil || d.Q[s][a] != nil {
					t.Fatalf("the unavailable pair (%d,%d) has a value", s, a)
				}
			} else if !equal(add(x.Q[s][a], gains[s]), lookahead(m, s, a, big.NewRat(1, 1), bias)) || !equal(d.Q[s][a], lookahead(m, s, a, gamma, values)) {
				t.Fatalf("q* or Q* is wrong at (%d,%d)", s, a)
			}
		}
	}
}

// checkCertified tests each promise of the floating-point solvers, and of
// rounding the exact ones.
func checkCertified(t *testing.T, m *spec.MDP, gamma *big.Rat) {
	t.Helper()
	exact, values := must(SolveExact(m)), must(DiscountedExact(m, gamma))
	for _, x := range []*Average{must(new(Solver).floatSolve(m)), must(Solve(m))} {
		checkAverage(t, m, x, exact)
	}
	for _, x := range []*DiscountedValues{must(new(Solver).floatDiscounted(m, gamma)), must(Discounted(m, spec.Rat(gamma)))} {
		attained := policyValue(m, x.Policy, gamma)
		for s, v := range x.V {
			within(t, "V*", v, values.V[s], x.ValueError)
			within(t, "the policy's value", v, attained[s], x.ValueError)
			for _, a := range m.Available(s) { // one more step of error, from each side of a difference
				within(t, "Q*", x.Q[s][a], values.Q[s][a], 4*x.ValueError+1e-13*rewardScale(m))
			}
		}
	}
}

func checkAverage(t *testing.T, m *spec.MDP, x *Average, exact *ExactAverage) {
	t.Helper()
	gains, bias := policyAverage(m, x.Policy)
	if x.Assumption1 != exact.Assumption1 && (x.Assumption1Proved || !x.Assumption1) {
		t.Fatalf("Assumption1 = %v, proved = %v, but the gains are %v", x.Assumption1, x.Assumption1Proved, exact.Gains)
	}
	if x.GainError > tolerance*rewardScale(m) || x.BiasError > biasTolerance*max(x.Span, rewardScale(m)) {
		t.Fatalf("the bounds %g and %g are too wide", x.GainError, x.BiasError)
	}
	for s := range m.States() {
		within(t, "the gain", x.Gains[s], exact.Gains[s], x.GainError)
		within(t, "the policy's gain", x.Gains[s], gains[s], x.GainError)
		within(t, "the policy's bias", x.Bias[s], bias[s], x.BiasError)
		if x.Gaps[s][x.Policy[s]] != 0 || slices.Min(x.Gaps[s]) < 0 {
			t.Fatalf("state %d has gaps %v and action %d", s, x.Gaps[s], x.Policy[s])
		}
		for _, a := range m.Available(s) {
			// Each is a difference of two rows, and each row uses the bias twice.
			q, slack := sub(lookahead(m, s, a, big.NewRat(1, 1), bias), gains[s]), 4*x.BiasError+1e-13*rewardScale(m)
			within(t, "q*", x.Q[s][a], q, slack)
			if x.Assumption1 || !math.IsInf(x.Gaps[s][a], 1) {
				within(t, "the gap", x.Gaps[s][a], sub(bias[s], q), slack+100*x.GainError)
			}
		}
	}
	// The optimal bias is not certified, as near ties count as ties. But these
	// models have none unless they have a tiny probability.
	if smallestProbability(m) > 1e-3 {
		for s, h := range exact.Bias {
			within(t, "the optimal bias", x.Bias[s], h, x.BiasError)
		}
	}
}

func smallestProbability(m *spec.MDP) float64 {
	smallest := 1.0
	for s := range m.States() {
		for _, a := range m.Available(s) {
			_, prob := m.Row(s, a)
			smallest = min(smallest, slices.Min(prob))
		}
	}
	if l := m.Linear(); l != nil { // a tiny weight can also hide in a sum
		for _, x := range slices.Concat(slices.Concat(slices.Concat(l.Features...), l.Mu)...) {
			if x.Rat().Denom().BitLen() > 10 {
				return 0
			}
		}
	}
	return smallest
}
