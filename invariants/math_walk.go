package invariants

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/spec"
)

// This file has the data on which Lemmas 3, 6, 9, 14 and 16 are checked. They hold
// with probability 1 - δ, so a case is one draw of the data.
//
// Their bonuses keep an agent's V at the cap, where it is constant and has no error
// at all. So they are tried without an agent, on the worst V of span H = 1. That
// covers any V that an agent could have.

// A walk yields the state and the move of each step.
type walk = iter.Seq2[int, Move]

// randomWalk follows a policy that adapts to what it has seen. In each state it
// repeats its last action, until that leads to state 0 or a coin says to change.
func (m *solvedModel) randomWalk(seed uint64, steps int) walk {
	return func(yield func(int, Move) bool) {
		random, step := choose.Random(seed), m.simulator(seed)
		state, lastChoice := m.mdp.Start(), make([]int, m.States)
		for range steps {
			available := m.problem.Available(state)
			action := available[lastChoice[state]]
			next := step(state, action)
			if next == 0 || random.IntN(4) == 0 {
				lastChoice[state] = random.IntN(len(available))
			}
			if !yield(state, Move{action, next}) {
				return
			}
			state = next
		}
	}
}

// countingSeconds is the cost of a walk with Algorithm 1's estimate.
var countingSeconds = bySize(func(S, A, _ float64) float64 { return 4000*S + 20*S*S*A })

// regressionData is a walk, and the functions V that are regressed along it.
type regressionData struct {
	*solvedModel
	path   walk
	params spec.Params // T, λ, H = 1 and the explicit β
	class  *mat.Dense  // a V in each column
}

// regressionCases returns the generator that draws such data.
func regressionCases(name string, check func(*finding, regressionData)) *generator {
	return &generator{
		name:    name,
		seconds: bySize(func(S, A, d float64) float64 { return 4000*d*d + 20*S*A*(S+d) }),
		try: func(f *finding, t *trial) error {
			if t.outOfBounds != "" {
				f.skip(t.outOfBounds)
				return nil
			}
			steps, lambda := choose.Between(t.dice, 1, 120), choose.OneOf(t.dice, 1, 1, 0.25, 4)
			data, err := t.newRegressionData(t.randomWalk(choose.Seed(t.dice), steps), steps, lambda, choose.Seed(t.dice))
			if err == nil {
				check(f, data)
			}
			return err
		},
	}
}

// newRegressionData takes the corners of [0,1]^S as its class, or 32 of them at
// random if S > 5. A norm of the error is convex in V, so it is greatest at a corner.
func (m *solvedModel) newRegressionData(path walk, steps int, lambda float64, seed uint64) (regressionData, error) {
	const most = 5
	corners, random := mat.NewDense(m.States, 1<<min(m.States, most), nil), choose.Random(seed)
	corners.Apply(func(s, corner int, _ float64) float64 {
		if m.States > most {
			return float64(random.IntN(2))
		}
		return float64(corner >> s & 1)
	}, corners)
	params, err := spec.Explicit(delta).WithBeta(spec.LinearSetting, m.Size, spec.Params{T: steps, H: 1, Lambda: lambda})
	return regressionData{m, path, params, corners}, err
}

// worstErrors yields n and the greatest ‖offset + Σ φ·(V(s') - PV)‖ in the norm of
// Λ⁻¹, over the class, after each step n. offset has a column for each V, or is nil.
func (data regressionData) worstErrors(offset *mat.Dense) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		_, size := data.class.Dims()
		gram, sums, n := newRidge(data.Dim, data.params.Lambda), mat.NewDense(data.Dim, size, nil), 0
		if offset != nil {
			sums.Copy(offset)
		}
		var noise mat.VecDense
		var solved mat.Dense
		for s, move := range data.path {
			phi := mat.NewVecDense(data.Dim, data.features()[s][move.Action])
			gram.grow(phi)
			noise.MulVec(data.class.T(), mat.NewVecDense(data.States, data.transitions()[s][move.Action]))
			noise.SubVec(data.class.RowView(move.Next), &noise)
			sums.RankOne(sums, 1, phi, &noise)
			solved.Mul(gram.inverse, sums)
			worst := 0.0
			for j := range size {
				worst = max(worst, mat.Dot(sums.ColView(j), solved.ColView(j)))
			}
			n++
			if !yield(n, math.Sqrt(worst)) {
				return
			}
		}
	}
}
