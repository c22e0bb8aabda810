// Package programs holds small programs that test go2coq. To add one, write a
// method in any file here:
//
//	func (Program) Name() []float64 { ... }
//
// and run
//
//	go test ./cmd/internal/tools/go2coq -coq
//
// Its translation must return the same numbers as Go, or panic if Go does. If the
// translator should refuse it, end its comment with "Refused: " and a part of the error.
// If it calls a primitive where Primitives.v gives no result, begin it with "Unspecified: ".
package programs

// A Program has the programs as its methods, so that the test can list them.
type Program int

// number is 1 for true, and 0 for false.
func number(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

type pair struct{ x, y []float64 }

func newPair() *pair { return &pair{x: []float64{1, 2}, y: []float64{3, 4}} }

func (p *pair) reset() { p.x = make([]float64, 1) }

func same(x []float64) []float64 { return x }

func add(x, y []float64) {
	for i := range x {
		x[i] += y[i]
	}
}
