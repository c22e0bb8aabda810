package baselines

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/spec"
)

// LOOPParams are the parameters of [LOOP].
type LOOPParams struct {
	T      int     // the horizon
	H      float64 // a bound on 2·sp(v*)
	Beta   float64 // the bound β on the excess loss
	Points int     // on each axis of the grid, which has Points^d in all; step t uses at most 16√t
	// PrintedRadius bounds ‖w‖ by sp(v*)·√d/2, as the paper's appendix does, and
	// not by the radius of [FOPO].
	PrintedRadius bool
}

// DefaultLOOP returns parameters that learn. Above d = 3 their grid is too big,
// and [NewLOOP] refuses it.
func DefaultLOOP(size spec.Size, horizon int, span float64) LOOPParams {
	root := 1 + span/2
	return LOOPParams{T: horizon, H: span, Beta: min(root*root, maxParam), Points: defaultPoints(size, horizon)}
}

// SourceLOOP returns the printed radius, and β = sp(v*)·d. The appendix gives β
// only up to constants and logarithms, so these parameters have no guarantee.
func SourceLOOP(size spec.Size, horizon int, span float64) LOOPParams {
	params := DefaultLOOP(size, horizon, span)
	params.Beta, params.PrintedRadius = span/2*float64(size.Dim), true
	return params
}

// LOOP is the algorithm of He, Zhong and Yang, for linear models, by the grid
// search of the paper's appendix. It maximizes J subject to
//
//	loss(w, J) - min loss(w', J') ≤ β
//	loss(w', J') = Σ (⟨φ, w'⟩ + J' - r - max_a ⟨φ(s', a), w⟩)²
//
// The appendix lacks the minus sign. Its ball can miss the true w: in a bandit
// the radius is 0. So the ball is that of [FOPO], unless PrintedRadius is set.
// The inner minimum is plain least squares. Its cost is that of [FOPO].
type LOOP struct{ fixedPoint }

// NewLOOP returns the agent at step 1. It refuses a grid of over 10⁸ points.
func NewLOOP(p *spec.Problem, params LOOPParams) (*LOOP, error) {
	if err := validate(p, params.T,
		checkRange("the span H", params.H, 0, maxParam),
		checkRange("beta", params.Beta, 0, maxParam),
		checkRange("the number of points on an axis", float64(params.Points), 2, maxGridPoints),
	); err != nil {
		return nil, err
	}
	// The excess loss is the squared norm of Σ ψ·e in the pseudo-inverse of Σ ψ·ψᵀ.
	l := &LOOP{fixedPoint{tolerance: math.Sqrt(params.Beta), lambda: 1}}
	d := p.Size().Dim
	l.whiten = func() (*mat.Dense, error) { return whitener(l.data.gram.ridge(d+1, 0), d+1) }
	radius := fopoRadius(d, params.H)
	if params.PrintedRadius {
		radius = params.H / 4 * math.Sqrt(float64(d))
	}
	if err := l.start(p, params.T, params.Points, radius); err != nil {
		return nil, err
	}
	return l, nil
}
