package oracle

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// On most models an answer is far closer to the truth than its bound says, so a bound
// that was too narrow by half would go unnoticed. Each test here makes the true error
// use up nearly all of one bound.

// shareUsed returns |got - want| as a share of the bound.
func shareUsed(got float64, want *big.Rat, bound float64) float64 {
	distance := sub(exactly(got), want)
	return nearest(distance.Quo(distance.Abs(distance), exactly(bound)))
}

func wantTight(t *testing.T, what string, used, least float64) {
	t.Helper()
	if used > 1 {
		t.Errorf("%s: the error is %.4g times its bound", what, used)
	} else if !(used >= least) {
		t.Errorf("%s: the error is only %.4g of its bound, and should be at least %g", what, used, least)
	}
}

// mostUsed returns the greatest share of a bound that is used when the searches stop
// early. They stop at what they take for rounding noise, and are told that it is larger
// and larger. The allowance for rounding stays as it is. A refusal uses none of a bound.
func mostUsed(t *testing.T, used func(arithmetic[double]) (float64, error)) (most float64) {
	t.Helper()
	for unit := 1e-14; unit < 1e-3; unit *= 1.3 {
		a := doubles(allowance(floatWork))
		a.unit = double(unit)
		switch share, err := used(a); {
		case err == nil:
			most = max(most, share)
		case !errors.Is(err, errPrecision):
			t.Fatal(err)
		}
	}
	return most
}

// lopsided is nearly always in state 0, so its gain is nearly that state's residual,
// which is one end of the bracket. The rewards decide which end.
func lopsided(first, second float64) *spec.MDP {
	return tabular(
		[]spec.Pair{pay(first, to(0, "0.999"), to(1, "0.001"))},
		[]spec.Pair{pay(second, to(0, "0.4"), to(1, "0.6"))})
}

// factored returns a model with one action as a linear model, with one-hot features.
func factored(m *spec.MDP) *spec.MDP {
	var l spec.Linear
	for s := range m.States() {
		phi, mu := make([]spec.Number, m.States()), make([]spec.Number, m.States())
		phi[s] = spec.Float(1)
		next, prob := m.ExactRow(s, 0)
		for k, t := range next {
			mu[t] = spec.Rat(prob[k])
		}
		l.Features, l.Mu, l.Theta = append(l.Features, [][]spec.Number{phi}), append(l.Mu, mu), append(l.Theta, spec.Float(m.Reward(s, 0)))
	}
	return must(spec.NewLinear(l, spec.Labels{}))
}

func TestTheBoundsOnGainsAndValuesAreNearlyTight(t *testing.T) {
	gamma := rat("0.9")
	for name, m := range map[string]*spec.MDP{
		"at the upper end": lopsided(0, 1), "at the lower end": lopsided(1, 0),
		"linear, at the upper end": factored(lopsided(0, 1)), "linear, at the lower end": factored(lopsided(1, 0)),
	} {
		gain, values := must(SolveExact(m)).Gains[0], must(DiscountedExact(m, gamma)).V
		wantTight(t, "GainError "+name, mostUsed(t, func(a arithmetic[double]) (float64, error) {
			x, err := certifiedAverage(m, a)
			if err != nil {
				return 0, err
			}
			return shareUsed(x.Gains[0], gain, x.GainError), nil
		}), 0.95)
		wantTight(t, "PolicyGain's bound "+name, mostUsed(t, func(a arithmetic[double]) (float64, error) {
			x, err := certifiedPolicyGain(m, []int{0, 0}, a)
			if err != nil {
				return 0, err
			}
			return shareUsed(x.gains[0], gain, x.bound), nil
		}), 0.95)
		wantTight(t, "ValueError "+name, mostUsed(t, func(a arithmetic[double]) (float64, error) {
			x, err := certifiedDiscounted(m, gamma, a)
			if err != nil {
				return 0, err
			}
			return max(shareUsed(x.V[0], values[0], x.ValueError), shareUsed(x.V[1], values[1], x.ValueError)), nil
		}), 0.95)
	}
}

// The accepted answers come up to the promised tolerances, and do not pass them.
func TestTheTolerancesAreReached(t *testing.T) {
	m, gamma := lopsided(0, 1), rat("0.9")
	wantTight(t, "the tolerance on the gain", mostUsed(t, func(a arithmetic[double]) (float64, error) {
		x, err := certifiedAverage(m, a)
		if err != nil {
			return 0, err
		}
		return x.GainError / 5e-10, nil // the solver holds the whole bracket to 1e-9
	}), 0.6)
	wantTight(t, "the tolerance on PolicyGain", mostUsed(t, func(a arithmetic[double]) (float64, error) {
		x, err := certifiedPolicyGain(m, []int{0, 0}, a)
		return x.bound / 1e-9, err
	}), 0.6)
	wantTight(t, "the tolerance on V*", mostUsed(t, func(a arithmetic[double]) (float64, error) {
		x, err := certifiedDiscounted(m, gamma, a)
		if err != nil {
			return 0, err
		}
		return x.ValueError / 1e-8, nil
	}), 0.6)
}

// Going round has the greater bias, and a gain that is lower by too little to tell
// from a tie. If the solver takes it, GainError has to cover the loss.
func TestGainErrorCoversAPolicyThatLosesALittle(t *testing.T) {
	most := 0.0
	for loss := 1e-15; loss < 1e-12; loss *= 1.1 {
		m := tabular([]spec.Pair{pay(0.5, to(0, "1")), pay(1-loss, to(1, "1"))}, []spec.Pair{pay(0, to(0, "1"))})
		x := must(certifiedAverage(m, doubles(allowance(floatWork))))
		gains, _ := policyAverage(m, x.Policy)
		most = max(most, shareUsed(x.Gains[0], gains[0], x.GainError))
	}
	wantTight(t, "GainError, for the policy's gain", most, 0.6)
}

// State 0 chooses between a sure trap and a gamble on two others. Each trap's gain is
// known only within an interval, so the gamble is best at the upper ends and the sure
// trap at the lower ends. Both bounds are attained.
func TestTheBoundsOnSeveralGainsAreTight(t *testing.T) {
	trap := func(s int) []spec.Pair { return []spec.Pair{pay(0, to(s, "1"))} }
	m := rounded(tabular(
		[]spec.Pair{pay(0, to(1, "1")), pay(0, to(0, "0.6"), to(2, "0.1"), to(3, "0.3"))}, trap(1), trap(2), trap(3)))
	own := []interval[double]{{0.5, 0.55}, {0, 0.2}, {0.6, 1}}
	got := must(m.boundStopping([][]int{{1}, {2}, {3}}, []bool{false, false, true, true, true}, own))
	for s, want := range append([]interval[double]{{0.5, 0.25*0.2 + 0.75*1}}, own...) {
		const fewSteps = 1e-11 // each step adds about 2e-13
		if below, above := want.lo-got[s].lo, got[s].hi-want.hi; below < 0 || above < 0 || max(below, above) > fewSteps {
			t.Errorf("state %d: got %v, want just around %v", s, got[s], want)
		}
	}
}

// States 0 and 1 are recurrent, and state 2 is transient. Each takes τ = 100 steps to
// leave, and state 0 is the anchor. The true bias is 0.
func TestTheBoundOnTheBiasIsNearlyTight(t *testing.T) {
	leave := func(s, next int) []spec.Pair { return []spec.Pair{pay(0.5, to(s, "0.99"), to(next, "0.01"))} }
	m := rounded(tabular(leave(0, 1), leave(1, 0), leave(2, 0)))
	gains := must(m.boundGains(nil)).of
	for _, c := range []struct {
		name  string
		h     []double
		least float64
	}{
		// The mean is 0, and every residual is ±0.02, so the bound is 2·100·0.02 = 4.
		{"too high", []double{1, -1, 3}, 0.74},
		{"too low", []double{-1, 1, -3}, 0.74},
		// Only one residual is not 0, so a bound that missed its sign would be 0.
		{"too high in one state", []double{0, 0, 3}, 0.49},
		{"too low in one state", []double{0, 0, -3}, 0.49},
		{"all too high", []double{3, 3, 3}, 0.999},
		{"all too low", []double{-3, -3, -3}, 0.999},
	} {
		wantTight(t, "a bias that is "+c.name, 3/must(m.boundBias(c.h, gains, nil)).float(), c.least)
	}

	// Through the whole solver, a search that stops early errs in the transient state alone.
	source := tabular([]spec.Pair{pay(0, to(0, "1"))}, []spec.Pair{pay(1, to(0, "0.4"), to(1, "0.6"))})
	wantTight(t, "BiasError", mostUsed(t, func(a arithmetic[double]) (float64, error) {
		x, err := certifiedAverage(source, a)
		if err != nil || math.IsInf(x.BiasError, 1) {
			return 0, err
		}
		return shareUsed(x.Bias[1], rat("2.5"), x.BiasError), nil
	}), 0.49)
}

// From state 1 it takes 100 steps to reach state 0, and from there 1 step to return.
func TestTheBoundsOnTravelAreNearlyTight(t *testing.T) {
	source, longest := tabular([]spec.Pair{pay(0, to(1, "1"))}, []spec.Pair{pay(0, to(0, "0.01"), to(1, "0.99"))}), rat("100")
	wantTight(t, "the time to a goal", mostUsed(t, func(a arithmetic[double]) (float64, error) {
		travel, err := must(readModel(source, a)).boundTravel([]int{0}, 2, 0)
		return shareUsed(travel.middle().float(), longest, travel.width().float()/2), err
	}), 0.95)
	// The answer is the middle of an interval whose width is at most 1e-6 of it.
	wantTight(t, "the diameter", mostUsed(t, func(a arithmetic[double]) (float64, error) {
		d, err := certifiedDiameter(source, a, new(diameterSoFar))
		return shareUsed(d, longest, 100*1e-6/2), err
	}), 0.6)
}

// 1 + 2⁻⁵³ lies halfway between two floats, where rounding errs most.
func TestTheBoundsOnARoundedExactAnswerAreTight(t *testing.T) {
	halfway := add(rat("1"), exactly(0x1p-53))
	step := func(reward *big.Rat, next int) []spec.Pair {
		return []spec.Pair{{Reward: spec.Rat(reward), Transitions: []spec.Transition{to(next, "1")}}}
	}
	still := tabular(step(halfway, 0))
	x, v := must(Solve(still)), must(Discounted(still, spec.Float(0.5)))
	wantTight(t, "the gain", shareUsed(x.Gains[0], halfway, x.GainError), 0.999)
	wantTight(t, "V*", shareUsed(v.V[0], add(halfway, halfway), v.ValueError), 0.999)
	loss := new(big.Rat).Neg(halfway)
	x = must(Solve(tabular(step(loss, 1), step(new(big.Rat), 1))))
	wantTight(t, "the bias", shareUsed(x.Bias[0], loss, x.BiasError), 0.999)
}
