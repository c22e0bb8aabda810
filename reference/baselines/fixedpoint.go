package baselines

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/spec"
)

// fixedPoint is what FOPO and LOOP share. Each time det Λ doubles, it searches
// a grid for the w with the greatest gain J that nearly solves the Bellman
// equation on the data. With ψ = (φ, 1), both constraints have the form
//
//	‖W·(Σ ψ·e + ridge·(w, 0))‖ ≤ tolerance
//	e = ⟨φ, w⟩ + J - r - max_a ⟨φ(s', a), w⟩
//
// That is quadratic in J, so J needs no grid.
type fixedPoint struct {
	stepCounter
	grid      grid
	tolerance float64
	ridge     float64
	lambda    float64                    // of the Λ whose determinant ends episodes
	whiten    func() (*mat.Dense, error) // returns W, which is (d+1)×(d+1)

	phi     [][][]float64
	psi     []float64  // scratch
	data    regression // on ψ
	rewards []float64  // Σ ψ·r

	episode int
	logDet  float64 // of Λ when the episode began
	w       []float64
	gain    float64
}

func (f *fixedPoint) start(p *spec.Problem, horizon, points int, radius float64) (err error) {
	size := p.Size()
	if f.grid, err = newGrid(size.Dim, points, radius); err != nil {
		return err
	}
	if f.phi, err = featureTable(p, 0); err != nil {
		return err
	}
	f.stepCounter = newStepCounter(p, horizon)
	f.data = newRegression(size.Dim+1, size.States)
	f.psi, f.rewards = make([]float64, size.Dim+1), make([]float64, size.Dim+1)
	f.psi[size.Dim] = 1
	return f.fail(f.plan())
}

// Act returns the first action of greatest ⟨φ, w⟩.
func (f *fixedPoint) Act(state int) (int, error) {
	if err := f.checkAct(state); err != nil {
		return 0, err
	}
	action, _ := f.best(state, f.w)
	return action, nil
}

// Observe records a transition, and searches the grid again if det Λ has
// doubled.
func (f *fixedPoint) Observe(state, action, next int) error {
	if err := f.advance(state, action, next); err != nil {
		return err
	}
	copy(f.psi, f.phi[state][action])
	f.data.add(f.psi, next)
	floats.AddScaled(f.rewards, f.p.Reward(state, action), f.psi)
	// The margin keeps rounding from deciding an exact doubling, which counts.
	if f.currentLogDet() >= f.logDet+math.Ln2-1e-9 {
		return f.fail(f.plan())
	}
	return nil
}

// Episode returns the episode of the current step, counting from 1.
func (f *fixedPoint) Episode() int { return f.episode }

func (f *fixedPoint) best(state int, w []float64) (action int, value float64) {
	return greedy(f.p, state, func(a int) float64 { return floats.Dot(f.phi[state][a], w) })
}

func (f *fixedPoint) currentLogDet() float64 {
	logDet, _ := mat.LogDet(f.data.gram.ridge(f.grid.dim, f.lambda))
	return logDet
}

// plan searches the grid. If β or H is too small, no point may be feasible. It
// then widens the tolerance until one is.
func (f *fixedPoint) plan() error {
	f.episode++
	f.logDet = f.currentLogDet()
	W, err := f.whiten()
	if err != nil {
		return err
	}
	for tolerance := f.tolerance; !math.IsInf(tolerance, 1); tolerance = max(2*tolerance, 0.01) {
		f.w, f.gain = f.grid.at(f.t).maximize(f.objective(W, tolerance))
		if f.w != nil {
			return nil
		}
	}
	return errors.New("no point of the grid is feasible at any tolerance")
}

// objective returns the greatest feasible J as a function of w.
//
// Moving w by δ moves each e by at most 2‖δ‖, and so the constraint by at most
// 2‖δ‖·√(t + ridge). Each point is allowed that much for the reach of its cell.
// So if the true (w*, J*) is feasible, the nearest point is too, with J ≥ J*.
func (f *fixedPoint) objective(W *mat.Dense, tolerance float64) objective {
	d, lipschitz := f.grid.dim, 2*math.Sqrt(float64(f.t)+f.ridge)
	vector := func() []float64 { return make([]float64, d+1) }
	V, sum, base, slope := make([]float64, len(f.phi)), vector(), vector(), vector()
	multiply(slope, W, f.data.gram.RawRowView(d))
	return func(w []float64, reach float64) float64 {
		for s := range V {
			_, V[s] = f.best(s, w)
		}
		for i := range sum {
			sum[i] = floats.Dot(f.data.gram.RawRowView(i)[:d], w) - f.rewards[i] - floats.Dot(f.data.next.RawRowView(i), V)
		}
		floats.AddScaled(sum[:d], f.ridge, w)
		multiply(base, W, sum)
		return greatestGain(base, slope, tolerance+lipschitz*reach)
	}
}

// greatestGain returns the greatest J in [0,1] with ‖base + J·slope‖ ≤ limit, or
// -Inf if there is none. It overwrites base.
func greatestGain(base, slope []float64, limit float64) float64 {
	steepness, nearest := floats.Dot(slope, slope), 0.0
	if steepness > 0 {
		nearest = -floats.Dot(base, slope) / steepness
		floats.AddScaled(base, nearest, slope)
	}
	room := limit*limit - floats.Dot(base, base)
	if room >= 0 && steepness == 0 {
		return 1
	}
	if width := math.Sqrt(room / steepness); nearest+width >= 0 && nearest-width <= 1 {
		return min(nearest+width, 1)
	}
	return math.Inf(-1) // also if room < 0, which made width NaN
}

// whitener returns a size×size matrix W such that WᵀW is the pseudo-inverse of
// m, padded with zeros. Eigenvalues below 1e-10 of the greatest are taken for
// the rounding of a sum of many terms, and count as 0.
func whitener(m *mat.SymDense, size int) (*mat.Dense, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(m, true) {
		return nil, errors.New("the eigenvalues of the Gram matrix did not converge")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	W, values := mat.NewDense(size, size, nil), eigen.Values(nil)
	for i, value := range values {
		if value > 1e-10*floats.Max(values) {
			floats.ScaleTo(W.RawRowView(i)[:len(values)], 1/math.Sqrt(value), mat.Col(nil, i, &vectors))
		}
	}
	return W, nil
}
