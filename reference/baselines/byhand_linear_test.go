package baselines

import (
	"math"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// rotated returns the vector that has the coordinates (u, v) in a basis at an angle to
// the axes. The cases are worked in that basis, where each Gram matrix is diagonal. The
// code sees dense ones.
func rotated(u, v float64) []float64 { return []float64{0.28*u - 0.96*v, 0.96*u + 0.28*v} }

func square(x float64) float64 { return x * x }

// handFeatures has the rewards of handTable, and d = 2.
func handFeatures() *spec.Problem {
	return must(spec.NewProblem(handRewards, [][][]float64{
		{rotated(1, 0), rotated(0, 0)}, {rotated(0, 1), rotated(0, 0.5)}, {rotated(0.6, 0.8), rotated(0.6, 0.8)},
	}))
}

// At w = (0.2, -0.4), V is 0.2 in state 0 and -0.2 in state 1. Each round takes (0,0) to
// each of those states, with a mean error of J - 0.05, and (1,0) to state 0, with the error
// J - 0.6. The greatest feasible J is where the constraint's norm rises through its limit.
func TestFOPOAndLOOPByHand(t *testing.T) {
	const span, reach = 3, 0.005
	p := handFeatures()
	for name, c := range map[string]struct {
		agent            *fixedPoint
		tolerance, ridge float64
		squaredNorm      func(rounds, J float64) float64
		episodes         []int // after each step
	}{
		// det Λ goes from 4 to 6, 8, 12, 15, 18 and 24.
		"fopo": {&must(NewFOPO(p, FOPOParams{T: 10, H: span, Beta: 1.1, Lambda: 2, Points: 8})).fixedPoint, 1.1, 2, func(n, J float64) float64 {
			return square(2*n*(J-0.05)+2*0.2)/(2+2*n) + square(n*(J-0.6)-2*0.4)/(2+n)
		}, []int{1, 2, 2, 2, 3, 3}},
		// det Λ goes from 1 to 2, 3, 6, 8, 10 and 15. Least squares fits both means exactly.
		"loop": {&must(NewLOOP(p, LOOPParams{T: 10, H: span, Beta: 0.64, Points: 8})).fixedPoint, 0.8, 0, func(n, J float64) float64 {
			return 2*n*square(J-0.05) + n*square(J-0.6)
		}, []int{2, 2, 3, 3, 3, 4}},
	} {
		f := c.agent
		wantNear(t, name+", the radius", []float64{f.grid.radius}, 3.5*math.Sqrt2)
		for round := range 2 {
			for i, x := range []transition{{0, 0, 1}, {0, 0, 0}, {1, 0, 0}} {
				observe(t, f, x)
				if want := c.episodes[3*round+i]; f.Episode() != want {
					t.Errorf("%s: step %d is in episode %d, want %d", name, f.t, f.Episode(), want)
				}
			}
			n := float64(round + 1)
			J := f.objective(must(f.whiten()), f.tolerance)(rotated(0.2, -0.4), reach)
			wantNear(t, name+", the norm at the greatest J", []float64{math.Sqrt(c.squaredNorm(n, J))}, c.tolerance+2*reach*math.Sqrt(3*n+1+c.ridge))
			if !(c.squaredNorm(n, J+0.01) > c.squaredNorm(n, J)) {
				t.Errorf("%s: J = %v is not the greatest", name, J)
			}
		}
	}
}

// An episode has two steps, so a plan is two backups. Below, last is V at the second step.
// With λ = 3, Λ is diag(4, 4) after the first episode and diag(5, 4.25) after the second.
func TestOLSVIFHByHand(t *testing.T) {
	params := OLSVIFHParams{T: 10, Length: 2, Beta: 0.8, Lambda: 3}
	ours := must(NewOLSVIFH(handFeatures(), params))
	params.AsStated = true
	stated := must(NewOLSVIFH(handFeatures(), params))

	// A feature of norm 1 has the bonus 0.4.
	first := []transition{{0, 0, 1}, {1, 0, 2}}
	observe(t, ours, first...)
	observe(t, stated, first...)
	// last = (0.65, 1.2, 1.15), so m = 0.65 and w = (0.55, 0.5)/4.
	wantNear(t, "V after one episode", ours.value, 0.65+0.65+0.1375, 1.2+0.65+0.0625, 1.15+0.65+0.6*0.1375+0.8*0.125)
	// The rewards regress to (0.25, 0)/4, so last = (0.4625, 0.4, 0.4375).
	u, v := (0.25+0.4)/4, (0+0.4375)/4
	wantNear(t, "V as stated, after one episode", stated.value, u+0.4, v+0.4, 0.6*u+0.8*v+0.4)

	second := []transition{{0, 0, 2}, {1, 1, 0}}
	observe(t, ours, second...)
	observe(t, stated, second...)
	bonus := []float64{0.8 / math.Sqrt(5), 0.8 / math.Sqrt(4.25), 0.8 * math.Sqrt(0.36/5+0.64/4.25)} // of action 0
	last := []float64{0.25 + bonus[0], 1 + bonus[1]/2, 0.75 + bonus[2]}
	m := last[0]
	u, v = (last[1]-m+last[2]-m)/5, (last[2]-m)/4.25
	wantNear(t, "V after two episodes", ours.value, last[0]+m+u, last[1]+m+v/2, last[2]+m+0.6*u+0.8*v)
	u, v = 0.5/5, 0.5/4.25
	last = []float64{u + bonus[0], v + bonus[1], 0.6*u + 0.8*v + bonus[2]}
	u, v = (0.25+last[1]+0.25+last[2])/5, (0+last[2]+(1+last[0])/2)/4.25
	wantNear(t, "V as stated, after two episodes", stated.value, u+bonus[0], v+bonus[1], 0.6*u+0.8*v+bonus[2])
}

// Each episode's rollouts start at (0,0), (0,1) and (1,1), and return 3/8, 5/8 and 9/8. The
// pauses between them earn rewards too, which must count for nothing.
func TestMDPEXP2ByHand(t *testing.T) {
	const eta, lambda, mean = 1.5, 0.5, 17.0 / 24
	episode := func(m *MDPEXP2, starts ...transition) {
		for _, start := range starts {
			observe(t, m, transition{2, 0, 2}, transition{2, 0, start.state}, start, transition{2, 1, 2})
		}
	}
	// p and q are the chances of action 0 in states 0 and 1.
	for asStated, estimate := range map[bool]func(p, q float64) (u, v float64){
		false: func(p, q float64) (u, v float64) {
			return ((1-p)*(0.375-mean) - p*(0.625-mean)) / (2*p*(1-p) + lambda), -q / 2 * (1.125 - mean) / (q*(1-q)/4 + lambda)
		},
		true: func(p, q float64) (u, v float64) { return 0.375 / (2 * p), 1.125 / 2 / (q + (1-q)/4) },
	} {
		m := must(NewMDPEXP2(handFeatures(), MDPEXP2Params{T: 100, Length: 2, Rollouts: 3, Beta: eta, Lambda: lambda, AsStated: asStated}))
		u, v := 0.0, 0.0
		for range 2 {
			episode(m, transition{0, 0, 2}, transition{0, 1, 2}, transition{1, 1, 2})
			du, dv := estimate(1/(1+math.Exp(-u)), 1/(1+math.Exp(-v/2)))
			u, v = u+eta*du, v+eta*dv
			wantNear(t, "θ", m.theta, rotated(u, v)...)
		}
		if asStated {
			episode(m, transition{0, 0, 2}, transition{0, 1, 2}, transition{0, 0, 2})
			wantNear(t, "θ after an episode whose M has no inverse", m.theta, rotated(u, v)...)
		}
	}
}
