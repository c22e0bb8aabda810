package oracle

import "math/big"

// An exactSystem solves x = b + γPx for a policy's P, except that x = b at the
// pinned nodes. Either γ < 1 or each recurrent class has a pinned node, so the
// matrix is a nonsingular M-matrix and every pivot on the diagonal is positive.
//
// It is Bareiss's fraction-free elimination. A row with a zero under the pivot
// is left alone, and catches up later, so that a banded model stays cheap.
type exactSystem struct {
	rowScale []*big.Int   // what made each equation integer
	upper    [][]*big.Int // nil for zero
	steps    []rowStep
	work     *budget
}

// A rowStep is row ← (keep·row - take·pivot)/divide. The division is exact.
type rowStep struct {
	row, pivot         int
	keep, take, divide *big.Int
}

func (st rowStep) apply(x, pivot *big.Int, scratch *[2]big.Int) *big.Int {
	if x == nil {
		x = new(big.Int)
	}
	scratch[0].Mul(x, st.keep)
	if pivot != nil {
		scratch[0].Sub(&scratch[0], scratch[1].Mul(pivot, st.take))
	}
	x.QuoRem(&scratch[0], st.divide, &scratch[1])
	return x
}

func (e *exactModel) factor(policy []int, gamma *big.Rat, pinned []bool) (*exactSystem, error) {
	n, one := e.nodes(), big.NewInt(1)
	sys := &exactSystem{rowScale: filled(n, one), upper: make([][]*big.Int, n), work: e.work}
	for s, row := range policy {
		a := make([]*big.Int, n)
		sys.upper[s], a[s] = a, big.NewInt(1)
		if pinned[s] {
			continue
		}
		sys.rowScale[s] = new(big.Int).Mul(e.prob[row].den, gamma.Denom())
		a[s].Set(sys.rowScale[s])
		for k, t := range e.next[row] {
			if a[t] == nil {
				a[t] = new(big.Int)
			}
			a[t].Sub(a[t], new(big.Int).Mul(e.prob[row].num[k], gamma.Num()))
		}
	}
	lastPivot, previous := filled(n, one), one
	for k := range n {
		if lastPivot[k] != previous {
			sys.combine(rowStep{k, k, previous, new(big.Int), lastPivot[k]}, k)
		}
		previous = sys.upper[k][k]
		for i := k + 1; i < n; i++ {
			if below := sys.upper[i][k]; below != nil {
				sys.combine(rowStep{i, k, previous, below, lastPivot[i]}, k+1)
				lastPivot[i] = previous
			}
		}
		if err := e.work.spend(float64(10 * n)); err != nil {
			return nil, err
		}
	}
	return sys, nil
}

// combine applies a step to the columns from the given one on, and records it.
func (sys *exactSystem) combine(st rowStep, from int) {
	row, pivot := sys.upper[st.row], sys.upper[st.pivot]
	words := wordsOf(st.keep)
	var scratch [2]big.Int
	for j := from; j < len(row); j++ {
		if row[j] != nil || pivot[j] != nil {
			row[j] = st.apply(row[j], pivot[j], &scratch)
			sys.work.charge(stepWork(words))
		}
	}
	sys.steps = append(sys.steps, st)
}

func (sys *exactSystem) solve(b []*big.Rat) []*big.Rat {
	common, n := scale(b), len(b)
	x := common.num
	for s := range x {
		x[s].Mul(x[s], sys.rowScale[s])
	}
	var scratch [2]big.Int
	for _, st := range sys.steps {
		st.apply(x[st.row], x[st.pivot], &scratch)
	}
	// By Cramer's rule, the determinant times the solution is integer.
	determinant := sys.upper[n-1][n-1]
	for s := n - 1; s >= 0; s-- {
		x[s].Mul(x[s], determinant)
		for t := s + 1; t < n; t++ {
			if a := sys.upper[s][t]; a != nil {
				x[s].Sub(x[s], scratch[0].Mul(a, x[t]))
			}
		}
		x[s].Quo(x[s], sys.upper[s][s])
	}
	den := new(big.Int).Mul(determinant, common.den)
	sys.work.charge(float64(n) * gcdWork(wordsOf(den)))
	return tabulate(n, func(s int) *big.Rat { return new(big.Rat).SetFrac(x[s], den) })
}
