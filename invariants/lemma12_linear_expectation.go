package invariants

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/rat"
	"github.com/spanclip/spanclip/spec"
)

// Lemma 12. For V with values in [0,B] there is a w with PV = ⟨φ,w⟩ and ‖w‖ ≤ B√d.
// Premise, from its proof: the measures μ are not negative. It is checked in
// rationals, for B = 1.
var lemma12 = claim{
	id:        "lemma-12",
	statement: "PV is linear in φ, with weights of norm at most B√d",
	group:     TrueAsPrinted,
	proof:     "lemma_12",
	cases: []*generator{{
		name:    "lemma-12",
		seconds: bySize(func(S, A, d float64) float64 { return 3000*S*A*S + 100*S*A*d }),
		try:     tryLemma12,
	}},
}

// The premise is needed: a signed μ can break the bound. That is no erratum, in
// spite of the id.
var lemma12Signed = claim{
	id:                 "lemma-12-printed",
	statement:          "Lemma 12 does need measures μ ≥ 0, as its proof assumes",
	group:              TrueAsPrinted,
	differs:            "no statement of the paper: a signed μ breaks the bound",
	proof:              "lemma_12_printed_false",
	showsPremiseNeeded: true,
	refute:             checkLemma12OnSignedMeasures,
}

func tryLemma12(f *finding, t *trial) error {
	v := make([]*big.Rat, t.States)
	for s := range v {
		v[s] = choose.OneOf(t.dice, rat.Int(1), rat.Int(0), rat.Frac(1, 3))
	}
	switch {
	case t.outOfBounds != "":
		f.skip(t.outOfBounds)
	case t.signedMeasures():
		f.skip("μ is signed, and the bound on w needs non-negative measures")
	default:
		t.checkLemma12(f, v)
	}
	return nil
}

// checkLemma12 allows for a model whose rows or total masses are off by rounding:
// it divides by a row's actual sum, and takes ‖μ(S)‖² for d if that is greater.
func (m *solvedModel) checkLemma12(f *finding, v []*big.Rat) {
	f.inputs = func() string { return fmt.Sprintf("for V = %v and B = 1", v) }
	weight, mass := m.integrate(v), m.integrate(slices.Repeat([]*big.Rat{rat.Int(1)}, m.States))
	for _, sa := range m.pairs {
		phi, expected := m.problem.ExactFeature(sa.s, sa.a), m.expectExactly(sa, v)
		if got := rat.Quo(rat.Dot(phi, weight), rat.Dot(phi, mass)); got.Cmp(expected) != 0 {
			f.fail(0, fmt.Sprintf("PV(%d,%d) is %s, but ⟨φ,w⟩ is %s", sa.s, sa.a, expected.RatString(), got.RatString()))
		}
	}
	f.exactlyBounded("‖w‖²", rat.Dot(weight, weight), "B²d", rat.Max(rat.Int(m.Dim), rat.Dot(mass, mass)))
}

func (m *solvedModel) expectExactly(sa pair, v []*big.Rat) *big.Rat {
	next, prob := m.mdp.ExactRow(sa.s, sa.a)
	sum := new(big.Rat)
	for i, s := range next {
		sum.Add(sum, rat.Mul(prob[i], v[s]))
	}
	return sum
}

// integrate returns ∫ V dμ. With one-hot features, the measures are the rows of P.
func (m *solvedModel) integrate(v []*big.Rat) (weight []*big.Rat) {
	if l := m.mdp.Linear(); l != nil {
		for _, measure := range l.Mu {
			exact := make([]*big.Rat, len(measure))
			for s, x := range measure {
				exact[s] = x.Rat()
			}
			weight = append(weight, rat.Dot(exact, v))
		}
		return weight
	}
	for _, sa := range m.pairs {
		weight = append(weight, m.expectExactly(sa, v))
	}
	return weight
}

func checkLemma12OnSignedMeasures(f *finding, _ Constructor) error {
	actions := [][]spec.Number{spec.Floats(0.8, 0.01), spec.Floats(0.8, -0.01)}
	m, err := spec.NewLinear(spec.Linear{
		Features: [][][]spec.Number{actions, actions},
		Mu:       [][]spec.Number{spec.Floats(0.625, 0.625), spec.Floats(25, -25)},
		Theta:    spec.Floats(0, 0),
	}, spec.Labels{})
	if err != nil {
		return err
	}
	newSolvedModel(m).checkLemma12(f, []*big.Rat{rat.Int(1), rat.Int(0)})
	findings{f}.attach(&Case{Model: m})
	return nil
}
