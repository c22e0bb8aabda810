package programs

import (
	"errors"
	"fmt"
	"math"
)

const third, tiny = 1.0 / 3, 0x1p-50

func (Program) Constants() []float64 {
	return []float64{1 / 2, 7 / 2 * 1.0, third, tiny, -0.1, 1e100, 1e-12, math.Pi, math.Ln2, 2 * math.Ln2}
}

func (Program) Arithmetic() []float64 {
	x, n := 7.0, 7
	x -= 2
	x *= 3
	x /= 4
	x--
	n -= 9
	n *= -n
	n++
	return []float64{x, float64(n), x - 1 - 2, x / 2 / 4, -x, min(x, 3, 1), max(1, x, 2)}
}

func (Program) Comparisons() []float64 {
	all := []float64{}
	for i := range 3 {
		x := float64(i)
		for _, b := range []bool{i < 1, i <= 1, i == 1, i != 1, i >= 1, i > 1, x < 1, x <= 1, x == 1, x != 1, x >= 1, x > 1} {
			all = append(all, number(b))
		}
	}
	return all
}

func (Program) NotANumber() []float64 {
	zero := 0.0
	nan := zero / zero
	return []float64{number(nan >= 0), number(nan > 0), number(nan != nan), min(1, nan), 1 / -zero, 1 / min(zero, -zero)}
}

func (Program) AssignmentOfSeveral() []float64 {
	x, i, a, b := []float64{0, 0}, 0, 1.0, 2.0
	i, x[i] = 1, 5
	a, b = b, a+b
	return []float64{x[0], x[1], float64(i), a, b}
}

type point struct{ x, y float64 }

func (p point) moved(by float64) point {
	p.x, by = p.x+by, 0
	return p
}

func (Program) StructsAreCopied() []float64 {
	p, by := point{y: 2}, 3.0
	q := p
	q.y++
	r := p.moved(by)
	all := []point{p, {y: 5, x: 6}}
	all[0].x = 9
	return []float64{p.x, p.y, q.y, r.x, by, all[0].x, all[1].x}
}

func (Program) Maps() []float64 {
	m, rows := map[int]float64{}, map[int][]float64{}
	m[-1] += 2
	m[3] = 0
	rows[1] = append(rows[1], 7)
	rows[1][0]++
	_, stored := m[3]
	absent, found := m[4]
	return []float64{m[-1], number(stored), absent, number(found), rows[1][0], float64(len(rows[2]))}
}

type holder struct {
	m map[int]float64
	p *point
}

func (Program) NilIsReadable() []float64 {
	h := holder{}
	return []float64{h.m[0], number(h.m == nil), number(h.p != nil)}
}

func (Program) NilMapIsWritten() []float64 {
	h := holder{}
	h.m[0] = 1
	return nil
}

func (Program) NilPointerIsFollowed() []float64 { return []float64{holder{}.p.x} }

func (Program) NegativeIndex() []float64 {
	x, i := []float64{1}, -1
	return []float64{x[i]}
}

func (Program) StorePastTheEnd() []float64 {
	x := []float64{1}
	x[len(x)] = 1
	return x
}

func (Program) NegativeLength() []float64 {
	n := -1
	return make([]float64, n)
}

func (Program) MessagePanics() []float64 {
	x := []float64{}
	return []float64{number(fmt.Errorf("%v", x[0]) != nil)}
}

type box[T comparable] struct{ item T }

func boxed[T comparable](item T) box[T] { return box[T]{item} }

func (Program) Generic() []float64 { return []float64{float64(boxed(4).item)} }

// Refused: a type argument must be int
func (Program) GenericInFloats() []float64 { return []float64{boxed(0.5).item} }

// Refused: this operator is not understood for int
func (Program) IntegerDivision() []float64 {
	n := -7
	return []float64{float64(n / 2)}
}

// Refused: the only conversion
func (Program) Truncation() []float64 {
	x := 2.5
	return []float64{float64(int(x))}
}

// Refused: the type float32
func (Program) SinglePrecision() []float64 {
	x := float32(0.1)
	return []float64{number(x > 0)}
}

// Refused: this operator is not understood for string
func (Program) Strings() []float64 {
	s := "a"
	return []float64{number(s == "b")}
}

// Refused: a nil slice cannot be told from an empty one
func (Program) NilSlice() []float64 { return []float64{number(same(nil) == nil)} }

// Refused: an index in a literal
func (Program) IndexedLiteral() []float64 { return []float64{2: 1} }

var counter = 1.0

// Refused: may not be used as a value
func (Program) PackageVariable() []float64 { return []float64{counter} }

// Refused: errors.New is not understood
func (Program) UnknownFunction() []float64 { return []float64{number(errors.New("") == nil)} }

type code int

func (code) Error() string { return "" }

func failure() error { return code(0) }

// Refused: the conversion from
func (Program) OwnError() []float64 { return []float64{number(failure() != nil)} }

type chain struct{ next *chain }

// Refused: is recursive
func (Program) RecursiveType() []float64 { return []float64{number(chain{}.next == nil)} }

type outer struct{ point }

// Refused: each with a name
func (Program) Embedding() []float64 { return []float64{outer{}.x} }
