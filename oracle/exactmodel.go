package oracle

import (
	"errors"
	"math/big"

	"github.com/spanclip/spanclip/spec"
)

const (
	// maxExactStates bounds the S×S table of a linear system.
	maxExactStates = 3000
	// exactWork is the budget of an exact solution that was asked for.
	exactWork = 6e10
	// rationalWork is the cost of reading one number of a model exactly.
	rationalWork = 1500
)

var errNoModel = errors.New("the model is nil or empty")

// An exactModel is an MDP whose rows are integers over a common total, so that
// an expectation needs no greatest common divisor until its end.
type exactModel struct {
	graph
	source *spec.MDP
	reward []*big.Rat // by row
	prob   []scaled   // by row
	work   *budget
}

func newExactModel(m *spec.MDP, work *budget) (*exactModel, error) {
	e := &exactModel{graph: newGraph(m.States(), m.Pairs()), source: m, work: work}
	if work.left < rationalWork*termCount(m) {
		return nil, ErrTooLarge
	}
	for s := range m.States() {
		work.charge(rationalWork * termCount(m) / float64(m.States()))
		for _, a := range m.Available(s) {
			next, prob := m.ExactRow(s, a)
			e.addTargets(tabulate(len(next), func(k int) int32 { return int32(next[k]) }))
			e.reward, e.prob = append(e.reward, m.ExactReward(s, a)), append(e.prob, scale(prob))
		}
		e.endNode()
	}
	return e, nil
}

// termCount returns how many numbers it takes to write out P.
func termCount(m *spec.MDP) float64 {
	if l := m.Linear(); l != nil {
		return float64(m.States()) * float64(m.States()) * float64(m.Actions()*len(l.Theta))
	}
	return float64(m.Transitions())
}

// expect returns Σ P(s'|row)·x(s').
func (e *exactModel) expect(row int, x scaled) *big.Rat {
	var sum, term big.Int
	for k, t := range e.next[row] {
		sum.Add(&sum, term.Mul(e.prob[row].num[k], x.num[t]))
	}
	return new(big.Rat).SetFrac(&sum, term.Mul(e.prob[row].den, x.den))
}

// expectAll returns Px, by row.
func (e *exactModel) expectAll(x []*big.Rat) []*big.Rat {
	common := scale(x)
	e.work.charge(float64(e.rowCount()) * gcdWork(wordsOf(common.den)))
	return tabulate(e.rowCount(), func(row int) *big.Rat { return e.expect(row, common) })
}

// A scaled vector is num/den.
type scaled struct {
	num []*big.Int
	den *big.Int
}

func scale(x []*big.Rat) scaled {
	den := big.NewInt(1)
	var t big.Int
	for _, r := range x {
		if !r.IsInt() && t.Rem(den, r.Denom()).Sign() != 0 {
			den.Mul(den, t.Quo(r.Denom(), t.GCD(nil, nil, den, r.Denom())))
		}
	}
	num := tabulate(len(x), func(i int) *big.Int { return new(big.Int).Mul(x[i].Num(), t.Quo(den, x[i].Denom())) })
	return scaled{num, den}
}

func add(x, y *big.Rat) *big.Rat { return new(big.Rat).Add(x, y) }
func sub(x, y *big.Rat) *big.Rat { return new(big.Rat).Sub(x, y) }

// equal is quicker than Cmp, which cross-multiplies.
func equal(x, y *big.Rat) bool { return x.Num().Cmp(y.Num()) == 0 && x.Denom().Cmp(y.Denom()) == 0 }
