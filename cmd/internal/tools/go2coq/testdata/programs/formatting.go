package programs

import (
	"fmt"
	"math/big"

	"github.com/spanclip/spanclip/spec"
)

// fmt.Errorf calls String methods, which are not translated.

func (p *pair) String() string {
	p.reset()
	return ""
}

// Refused: could call a method
func (Program) FormattingWrites() []float64 {
	p := newPair()
	_ = fmt.Errorf("%v", p)
	return p.x
}

type shownRationals []*big.Rat

func (v shownRationals) String() string {
	v[0] = nil
	return ""
}

// Refused: could call a method
func (Program) FormattingWritesWhatIsFrozen() []float64 {
	v := shownRationals{big.NewRat(1, 2)}
	_ = fmt.Errorf("%v", v)
	return []float64{number(v[0] == nil)}
}

type shownRational struct{ x *big.Rat }

func (s shownRational) String() string { return s.x.Neg(s.x).String() }

// Refused: could call a method
func (Program) FormattingWritesARational() []float64 {
	x := big.NewRat(1, 2)
	_ = fmt.Errorf("%v", shownRational{x})
	return []float64{float64(x.Sign())}
}

type shownChoice struct{ choice spec.Choice }

func (s shownChoice) String() string {
	s.choice.Feature[0] = 7
	return ""
}

// Refused: could call a method
func (Program) FormattingWritesAChoice() []float64 {
	c, _ := smallProblem().Space().Choice(0, 0)
	_ = fmt.Errorf("%v", shownChoice{c})
	return c.Feature
}
