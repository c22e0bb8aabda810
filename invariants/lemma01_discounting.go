package invariants

import (
	"fmt"
	"math/big"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/rat"
	"github.com/spanclip/spanclip/oracle"
)

// Lemma 1. Under Assumption 1, for every γ in [0,1) and every state s:
//
//	sp(V*) ≤ 2·sp(v*)    and    |(1-γ)V*(s) - J*| ≤ (1-γ)·sp(v*)
var lemma1 = claim{
	id:        "lemma-1",
	statement: "discounted values approximate the gain, with a small span",
	group:     TrueAsPrinted,
	proof:     "lemma_1",
	cases: []*generator{{
		name:    "lemma-1",
		seconds: bySize(func(S, A, _ float64) float64 { return 1e5 + 100*S*S*S*A }),
		try: func(f *finding, t *trial) error {
			return t.tryLemma1(f, choose.OneOf(t.dice, append(usualGammas(), rat.Frac(t.dice.IntN(97), 97))...))
		},
	}},
}

func usualGammas() []*big.Rat {
	return []*big.Rat{rat.Frac(1, 2), rat.Int(0), rat.Frac(9, 10), rat.Frac(999_999, 1_000_000)}
}

// tryLemma1 works in rationals, and in the model's own units.
func (m *solvedModel) tryLemma1(f *finding, gamma *big.Rat) error {
	switch approximate, err := m.average(); {
	case err != nil:
		return err
	case !approximate.Assumption1:
		f.skip(noAssumption1)
		return nil
	case !approximate.Exact:
		f.skip("the model is too large to solve in rationals again and again")
		return nil
	}
	average, err := m.exactAverage()
	if err != nil {
		return err
	}
	values, err := oracle.DiscountedExact(m.given, gamma)
	if err != nil {
		return err
	}
	checkLemma1(f, gamma, values.V, average.Gains[0], average.Span)
	return nil
}

func checkLemma1(f *finding, gamma *big.Rat, values []*big.Rat, gain, biasSpan *big.Rat) {
	f.inputs = func() string { return "at γ = " + gamma.RatString() }
	f.exactlyBounded("sp(V*)", rat.Span(values), "2·sp(v*)", rat.Add(biasSpan, biasSpan))
	rest := rat.Sub(rat.Int(1), gamma)
	for s, v := range values {
		f.inputs = func() string { return fmt.Sprintf("at γ = %s and state %d", gamma.RatString(), s) }
		gap := rat.Sub(rat.Mul(rest, v), gain)
		f.exactlyBounded("|(1-γ)V* - J*|", gap.Abs(gap), "(1-γ)·sp(v*)", rat.Mul(rest, biasSpan))
	}
}
