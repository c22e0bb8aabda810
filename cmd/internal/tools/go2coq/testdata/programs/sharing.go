package programs

import (
	"math/big"
	"slices"
)

func (p *pair) spell() float64 {
	x := p.x
	x[0] = 10
	p.x[1] = 20
	return x[1] + p.x[0]
}

func (Program) SecondSpelling() []float64 {
	p := newPair()
	sum := p.spell()
	return []float64{sum, p.x[0], p.x[1]}
}

func (Program) CalleeWrites() []float64 {
	m, y := [][]float64{{1, 2}, {3, 4}}, []float64{10, 20}
	add(m[1], y)
	all := []*pair{newPair(), {x: []float64{7}}}
	all[0].reset()
	add(all[1].x, y)
	return []float64{m[0][0], m[1][0], m[1][1], all[0].x[0], all[1].x[0]}
}

func (Program) MoveAndClone() []float64 {
	p, a := newPair(), []float64{5}
	p.x = a
	p.y = slices.Clone(p.x)
	p.x[0]++
	return []float64{p.x[0], p.y[0]}
}

func rationals(n int) []*big.Rat {
	x := make([]*big.Rat, n)
	for i := range x {
		x[i] = big.NewRat(1, 3)
	}
	return x
}

func (Program) FrozenIsShared() []float64 {
	x := rationals(2)
	m := [][]*big.Rat{x, x}
	c := slices.Clone(m)
	c[0] = rationals(1)
	return []float64{float64(len(m[0])), float64(len(c[0])), float64(c[1][1].Sign())}
}

// The rest would mean something else if slices were values.

// Refused: not the function's to write
func (Program) WriteThroughACopy() []float64 {
	a := []float64{0}
	b := a
	b[0] = 1
	return a
}

// Refused: written while
func (Program) WriteUnderACopy() []float64 {
	a := []float64{0}
	b := same(a)
	a[0] = 1
	return b
}

// Refused: written while
func (Program) WriteUnderAMapRead() []float64 {
	m := map[int][]float64{}
	m[0] = []float64{0}
	b, _ := m[0]
	m[0][0] = 1
	return b
}

// Refused: two names
func (Program) TwoFields() []float64 {
	p := newPair()
	p.x = p.y
	p.y[0] = 9
	return p.x
}

// Refused: two names
func (Program) UseAfterAMove() []float64 {
	p, a := newPair(), []float64{0}
	p.x = a
	a[0] = 1
	return p.x
}

// Refused: two names
func (Program) OneRowForAll() []float64 {
	a, m := []float64{0}, make([][]float64, 2)
	for i := range m {
		m[i] = a
	}
	m[0][0] = 1
	return m[1]
}

// Refused: two names
func (Program) TwiceInALiteral() []float64 {
	a := []float64{0}
	m := [][]float64{a, a}
	m[0][0] = 1
	return m[1]
}

// Refused: two names
func (Program) MoveOfWhatIsLent() []float64 {
	m := [][]float64{{0}}
	a := m[0]
	n := [][][]float64{m}
	n[0][0][0] = 1
	return a
}

// Refused: two names
func (Program) RepeatedRow() []float64 {
	m := slices.Repeat([][]float64{{0}}, 2)
	m[0][0] = 1
	return m[1]
}

func (p *pair) stale() float64 {
	x := p.x
	p.reset()
	return x[0]
}

// Refused: replaces
func (Program) StaleSpelling() []float64 {
	p := newPair()
	x := p.stale()
	return []float64{x}
}

// Refused: may share memory
func (Program) BothArguments() []float64 {
	a := []float64{1}
	add(a, a)
	return a
}

// Refused: written while
func (Program) WriteWhileRanging() []float64 {
	a := []float64{1, 2, 3}
	for i, x := range a {
		a[2-i] += x
	}
	return a
}

// Refused: append must
func (Program) AppendToAnother() []float64 {
	m := [][]float64{{1}, {2}}
	m[[]int{0}[0]] = append(m[[]int{1}[0]], 3)
	return m[0]
}

// Refused: this expression is not understood
func (Program) Subslice() []float64 { return []float64{1, 2}[1:] }

// Refused: not the function's to write
func (Program) SecondPointer() []float64 {
	p := newPair()
	q := p
	q.x[0] = 9
	return p.x
}

// Refused: the conversion from
func (Program) AddressOfAReceiver() []float64 {
	p := pair{}
	p.reset()
	return p.x
}

// Refused: an element of a map
func (Program) AbsentKeyIsPassed() []float64 {
	m := map[int][]float64{}
	add(m[0], nil)
	_, found := m[0]
	return []float64{number(found)}
}

func bump(x []int) int {
	x[0]++
	return 7
}

// Refused: Go does not say
func (Program) OrderOfEvaluation() []float64 {
	x := []int{0, 0}
	x[x[0]] = bump(x)
	return []float64{float64(x[0])}
}

// Refused: a call that writes
func (Program) WriteInsideAnExpression() []float64 {
	x := []int{0}
	return []float64{float64(x[0] + bump(x))}
}

// Refused: may overlap
func (Program) Swap() []float64 {
	x := []float64{1, 2}
	x[0], x[1] = x[1], x[0]
	return x
}

// Refused: changes its receiver
func (Program) RationalIsChanged() []float64 {
	x := big.NewRat(1, 2)
	y := x
	x.Neg(x)
	return []float64{float64(y.Sign())}
}

// Refused: before it has a second name
func (Program) FrozenIsWritten() []float64 {
	x := make([]*big.Rat, 1)
	y := x
	x[0] = big.NewRat(1, 2)
	return []float64{number(y[0] == nil)}
}

func sameRationals(x []*big.Rat) []*big.Rat { return x }

// Refused: before it has a second name
func (Program) FrozenResultIsWritten() []float64 {
	x := rationals(1)
	y := sameRationals(x)
	y[0] = nil
	return []float64{number(x[0] == nil)}
}
