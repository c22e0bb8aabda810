package programs

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// These hold the definitions of Primitives.v against the Go that they stand for.

func (Program) Mathematics() []float64 {
	return []float64{math.Sqrt(2), math.Sqrt(-1), math.Log(0.05), math.Log(3e12), math.Log(0), math.Log1p(2.5)}
}

func (Program) Slices() []float64 {
	x, least := slices.Repeat([]float64{2, 5, -1}, 2), slices.Min[[]float64]
	return []float64{least(x), slices.Max(x), float64(slices.Index(x, 5)), float64(slices.Index(x, 0)), x[4], float64(len(x))}
}

func (Program) LeastOfNone() []float64 { return []float64{slices.Min([]float64{})} }

// Refused: is not understood for this type
func (Program) LeastOfInts() []float64 { return []float64{float64(slices.Min([]int{1}))} }

func (Program) FirstError() []float64 {
	err := fmt.Errorf("%w", spec.ErrState)
	return []float64{number(cmp.Or[error]() != nil), number(cmp.Or[error](nil, nil) != nil), number(cmp.Or(nil, err, nil) != nil)}
}

// twelfths finds n where x is n/12.
func twelfths(x *big.Rat) float64 {
	for n := 99; n >= -99; n-- {
		if x.Cmp(new(big.Rat).Quo(spec.Float(float64(n)).Rat(), big.NewRat(12, 1))) == 0 {
			return float64(n)
		}
	}
	return 100
}

func (Program) Rationals() []float64 {
	x, y := big.NewRat(2, 3), spec.Float(-0.25).Rat()
	return []float64{
		twelfths(new(big.Rat).Add(x, y)), twelfths(new(big.Rat).Mul(x, y)), twelfths(new(big.Rat).Quo(x, y)),
		twelfths(new(big.Rat).Neg(x)), float64(x.Cmp(y)), float64(y.Cmp(x)),
		float64(x.Sign()), float64(y.Sign()), float64(new(big.Rat).Sign()),
	}
}

func (Program) RationalDivisionByZero() []float64 {
	return []float64{twelfths(new(big.Rat).Quo(big.NewRat(1, 1), new(big.Rat)))}
}

// smallProblem has S = 4, A = 2 and d = 3. Its features are quarters, which floats
// hold exactly, and the unit vectors among them make line 5 meet ties.
func smallProblem() *spec.Problem {
	problem, _ := spec.NewProblem(
		[][]float64{{0.1, 0.45}, {0.9, 0.3}, {0, 0.65}, {1, 0.2}},
		[][][]float64{
			{{1, 0, 0}, {0.5, -0.75, 0}},
			{{0.25, 0.75, 0.5}, {0, 1, 0}},
			{{-0.5, 0.25, 0.75}, {0.75, 0, -0.25}},
			{{0, 0.5, 0.5}, {0, 0, 1}},
		})
	return problem
}

func (Program) Problem() []float64 {
	p := smallProblem()
	all := []float64{float64(p.Size().States), float64(p.Size().Actions), float64(p.Size().Dim), number(p.Validate() == nil)}
	for s := range p.Size().States {
		for _, a := range p.Available(s) {
			all = append(all, p.Reward(s, a))
			for j, x := range p.Feature(s, a) {
				all = append(all, x+twelfths(p.ExactFeature(s, a)[j]))
			}
		}
	}
	for s := 4; s >= -1; s-- {
		all = append(all, number(p.CheckState(s) == nil))
		for a := 2; a >= -1; a-- {
			for next := 4; next >= -1; next-- {
				all = append(all, number(p.CheckTransition(s, a, next) == nil))
			}
		}
	}
	p = nil
	all = append(all, number(p.Validate() == nil))
	return all
}

func (Program) Space() []float64 {
	space := smallProblem().Space()
	all := []float64{float64(space.Actions), float64(space.Dim), number(space.Validate() == nil)}
	for s := 4; s >= -1; s-- {
		choices, err := space.Choices(s)
		all = append(all, number(err == nil))
		for _, c := range choices {
			a := c.Action
			all = append(all, float64(a)+c.Reward+2*c.Feature[1])
			all = append(all, space.Reward(s, a)+2*space.Feature(s, a)[2]+twelfths(space.ExactFeature(s, a)[0]))
		}
		for a := 2; a >= -1; a-- {
			c, err := space.Choice(s, a)
			all = append(all, number(err == nil)+float64(2*c.Action)+c.Reward+float64(len(c.Feature)))
		}
	}
	return all
}

// Refused: a value of a primitive type may not be written
func (Program) ChoiceIsWritten() []float64 {
	c, _ := smallProblem().Space().Choice(0, 0)
	c.Feature[0] = 2
	return c.Feature
}

func (Program) Unavailable() []float64 {
	alg, _ := reference.NewUCBCVI(smallProblem(), smallParams())
	return []float64{alg.V(-1)}
}

func (Program) GenericPrimitiveAsAValue() []float64 {
	clone := slices.Clone[[]float64]
	return []float64{number(clone != nil)}
}

func noProblem() *spec.Problem { return nil }

// Unspecified: the problem is nil.
func (Program) SpaceOfNoProblem() []float64 {
	return []float64{number(noProblem().Space().Validate() == nil)}
}

// Unspecified: there is no such action.
func (Program) FeatureOfNoAction() []float64 {
	return []float64{float64(len(smallProblem().ExactFeature(0, 5)))}
}
