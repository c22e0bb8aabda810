package invariants

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An estimate is what an algorithm has learned from a history, computed apart from
// the twins. Both algorithms back up m + P̂(V - m) plus a bonus, and differ in what
// P̂ and the bonus are.
type estimate struct {
	phat  [][][]float64 // by state, action and next state
	width [][]float64   // the bonus over β: 1/√N, or ‖φ‖ in the norm of Λ⁻¹
}

// expect returns m + P̂(V - m) for one pair.
func (e estimate) expect(p pair, v []float64, m float64) float64 {
	sum := m
	for next, weight := range e.phat[p.s][p.a] {
		sum += weight * (v[next] - m)
	}
	return sum
}

// A counter is Algorithm 1's estimate, kept up to date.
type counter struct {
	estimate
	n      [][]float64
	counts [][][]float64
}

func (m *solvedModel) newCounter() *counter {
	c := &counter{
		estimate: estimate{newTable[[]float64](m.States, m.Actions), newTable[float64](m.States, m.Actions)},
		n:        newTable[float64](m.States, m.Actions), counts: newTable[[]float64](m.States, m.Actions),
	}
	for _, p := range m.pairs {
		c.phat[p.s][p.a], c.counts[p.s][p.a] = make([]float64, m.States), make([]float64, m.States)
		c.n[p.s][p.a], c.width[p.s][p.a] = 1, 1
	}
	return c
}

// add leaves earlier copies of the estimate as they were.
func (c *counter) add(s int, move Move) {
	a := move.Action
	c.n[s][a]++
	c.counts[s][a][move.Next]++
	c.phat, c.width = slices.Clone(c.phat), slices.Clone(c.width)
	c.phat[s], c.width[s] = slices.Clone(c.phat[s]), slices.Clone(c.width[s])
	c.phat[s][a] = floats.ScaleTo(make([]float64, len(c.n)), 1/c.n[s][a], c.counts[s][a])
	c.width[s][a] = 1 / math.Sqrt(c.n[s][a])
}

// A ridge is a Gram matrix, kept inverted by the Sherman-Morrison formula, which
// neither twin uses.
type ridge struct {
	inverse *mat.SymDense // Λ̄⁻¹
	logDet  float64       // ln det Λ̄ - ln det λI
}

func newRidge(d int, lambda float64) *ridge {
	r := &ridge{inverse: mat.NewSymDense(d, nil)}
	for j := range d {
		r.inverse.SetSym(j, j, 1/lambda)
	}
	return r
}

// leverage returns xᵀΛ̄⁻¹x.
func (r *ridge) leverage(x mat.Vector) float64 { return max(mat.Inner(x, r.inverse, x), 0) }

func (r *ridge) grow(phi mat.Vector) {
	var solved mat.VecDense
	solved.MulVec(r.inverse, phi)
	leverage := mat.Dot(phi, &solved)
	r.inverse.SymRankOne(r.inverse, -1/(1+leverage), &solved)
	r.logDet += math.Log1p(leverage)
}

// A regressor is Algorithm 2's statistics, kept up to date.
type regressor struct {
	*solvedModel
	*ridge
	moments *mat.Dense // Σ φ·e(s')ᵀ, d×S
}

func (m *solvedModel) newRegressor(lambda float64) *regressor {
	return &regressor{m, newRidge(m.Dim, lambda), mat.NewDense(m.Dim, m.States, nil)}
}

func (r *regressor) feature(s, a int) *mat.VecDense {
	return mat.NewVecDense(r.Dim, r.features()[s][a])
}

func (r *regressor) add(s int, move Move) {
	r.grow(r.feature(s, move.Action))
	for j, x := range r.features()[s][move.Action] {
		r.moments.Set(j, move.Next, r.moments.At(j, move.Next)+x)
	}
}

func (r *regressor) estimate() estimate {
	e := estimate{newTable[[]float64](r.States, r.Actions), newTable[float64](r.States, r.Actions)}
	var weights mat.Dense
	weights.Mul(r.inverse, r.moments)
	for _, p := range r.pairs {
		var row mat.VecDense
		row.MulVec(weights.T(), r.feature(p.s, p.a))
		e.phat[p.s][p.a] = row.RawVector().Data
		e.width[p.s][p.a] = math.Sqrt(r.leverage(r.feature(p.s, p.a)))
	}
	return e
}

// A history is what a path implies for Algorithm 2, for given episodes.
type history struct {
	// These are by plan.
	estimates []estimate
	visited   [][]int
	// These are by step, from 0.
	growth     []float64 // det Λ̄_t / det Λ_k
	finalWidth []float64 // ‖φ_t‖ in the norm of Λ̄_t⁻¹
}

func (m *solvedModel) historyOf(rec *run, lambda float64) history {
	var h history
	r, began, visited := m.newRegressor(lambda), 0.0, []int{}
	for i, now := range rec.records {
		if !slices.Contains(visited, now.state) {
			visited = append(visited, now.state)
		}
		if i == 0 || now.episode != rec.records[i-1].episode {
			h.estimates, h.visited, began = append(h.estimates, r.estimate()), append(h.visited, visited), r.logDet
		}
		if i < len(rec.steps()) {
			r.add(now.state, now.Move)
			h.growth = append(h.growth, math.Exp(r.logDet-began))
			h.finalWidth = append(h.finalWidth, math.Sqrt(r.leverage(r.feature(now.state, now.Action))))
		}
	}
	return h
}
