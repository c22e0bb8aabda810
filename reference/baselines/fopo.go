package baselines

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/spec"
)

// FOPOParams are the parameters of [FOPO].
type FOPOParams struct {
	T      int     // the horizon
	H      float64 // a bound on 2·sp(v*)
	Beta   float64 // the bound β on ‖b‖ in the norm of Λ
	Lambda float64 // the ridge λ
	Points int     // on each axis of the grid, which has Points^d in all; step t uses at most 16√t
}

// DefaultFOPO returns parameters that learn. Above d = 3 their grid is too big,
// and [NewFOPO] refuses it.
func DefaultFOPO(size spec.Size, horizon int, span float64) FOPOParams {
	return FOPOParams{T: horizon, H: span, Beta: 1 + span/2, Lambda: 1, Points: defaultPoints(size, horizon)}
}

// SourceFOPO returns the source's β = 20·(2 + sp(v*))·d·√ln(T/δ) and λ = 1. The
// failure probability δ must lie between 0 and 1.
func SourceFOPO(size spec.Size, horizon int, span, delta float64) FOPOParams {
	params := DefaultFOPO(size, horizon, span)
	params.Beta = 20 * (2 + span/2) * float64(size.Dim) * math.Sqrt(math.Log(float64(horizon))-math.Log(delta))
	return params
}

// FOPO is the algorithm of Wei, Jafarnia-Jahromi, Luo and Jain, for linear
// models, by the grid search of the paper's appendix. It maximizes J subject to
//
//	w = Λ⁻¹·Σ φ·(r - J + max_a ⟨φ(s', a), w⟩) + b
//	‖b‖ ≤ β in the norm of Λ,    ‖w‖ ≤ (2 + sp(v*))·√d
//
// The appendix prints b inside the sum. The authors' slides have it outside,
// where w and J determine b, so that b needs no grid.
// It makes O(d·log T) searches, whose cost is exponential in d.
type FOPO struct{ fixedPoint }

// NewFOPO returns the agent at step 1. It refuses a grid of over 10⁸ points.
func NewFOPO(p *spec.Problem, params FOPOParams) (*FOPO, error) {
	if err := validate(p, params.T,
		checkRange("the span H", params.H, 0, maxParam),
		checkRange("beta", params.Beta, 0, maxParam),
		checkRange("lambda", params.Lambda, minPositive, maxParam),
		checkRange("the number of points on an axis", float64(params.Points), 2, maxGridPoints),
	); err != nil {
		return nil, err
	}
	// Λb = λw + Σ φ·e, so the norm of b in Λ is that of this sum in Λ⁻¹.
	f := &FOPO{fixedPoint{tolerance: params.Beta, ridge: params.Lambda, lambda: params.Lambda}}
	d := p.Size().Dim
	f.whiten = func() (*mat.Dense, error) { return whitener(f.data.gram.ridge(d, params.Lambda), d+1) }
	if err := f.start(p, params.T, params.Points, fopoRadius(d, params.H)); err != nil {
		return nil, err
	}
	return f, nil
}

// fopoRadius is the bound (2 + sp(v*))·√d on ‖w‖, given H = 2·sp(v*).
func fopoRadius(dim int, H float64) float64 { return (2 + H/2) * math.Sqrt(float64(dim)) }
