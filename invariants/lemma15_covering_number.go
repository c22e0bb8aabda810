package invariants

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/internal/choose"
)

// Lemma 15, corrected. The class below has an ε-cover with
//
//	ln N_ε ≤ d·ln(1 + 8L/ε) + ln(1 + 4D/ε) + d²·ln(1 + 8√d·B²/(λε²)) + ln(1 + R/ε)
//
// where R = L + D + B/√λ bounds every member. The check builds such a cover from
// lattices, for d ≤ 2.
var lemma15 = claim{
	id:         "lemma-15",
	statement:  "the value functions have a small cover",
	group:      SmallCorrection,
	differs:    "one more term, for the cap M",
	proof:      "lemma_15",
	proofLimit: "with the constants of a lattice, not the printed ones",
	cases:      []*generator{{name: "lemma-15", try: tryLemma15}},
}

// The printed bound lacks the last term, which covers M.
var lemma15Printed = claim{
	id:        "lemma-15-printed",
	statement: "Lemma 15 with no term for the cap M (witness: 2145 against 2091)",
	group:     SmallCorrection,
	proof:     "lemma_15_printed_false",
	refute:    refuteLemma15,
}

// A valueClass is the class of Lemma 15: the functions
//
//	V(s) = min(max_a ⟨w,φ⟩ + v + √(φᵀAφ), M)    where A = β²Λ⁻¹
//
// with ‖w‖ ≤ L, v in [0,D], β in [0,B], Λ ⪰ λI and M ≥ 0.
type valueClass struct {
	d               int
	L, D, B, lambda float64
}

// A member is one function of the class. a holds A, row by row.
type member struct {
	w, a []float64
	v, m float64
}

func (g member) at(actions [][]float64) float64 {
	best := math.Inf(-1)
	for _, phi := range actions {
		form := 0.0
		for i, row := range slices.Collect(slices.Chunk(g.a, len(phi))) {
			form += phi[i] * floats.Dot(row, phi)
		}
		best = max(best, floats.Dot(g.w, phi)+g.v+math.Sqrt(max(form, 0)))
	}
	return min(best, g.m)
}

// top is the greatest value of any member, so that a larger M changes nothing.
func (c valueClass) top() float64 { return c.L + c.D + c.B/math.Sqrt(c.lambda) }

// printedLogSize is the paper's bound on ln N_ε, which has no term for M.
func (c valueClass) printedLogSize(eps float64) float64 {
	d := float64(c.d)
	return d*math.Log1p(8*c.L/eps) + math.Log1p(4*c.D/eps) + d*d*math.Log1p(8*math.Sqrt(d)*c.B*c.B/(c.lambda*eps*eps))
}

// logSize is the corrected bound.
func (c valueClass) logSize(eps float64) float64 {
	return c.printedLogSize(eps) + math.Log1p(c.top()/eps)
}

// A net is the points of a cubic lattice that are nearest to some point of a
// ball. Each point of the ball is within the net's reach of one.
type net struct {
	dim             int
	radius, spacing float64
}

func newNet(dim int, radius, reach float64) net {
	if radius <= reach {
		return net{dim, 0, math.MaxFloat64} // the centre alone
	}
	return net{dim, radius, 2 * reach / math.Sqrt(float64(dim))}
}

// gap returns the squared distance from 0 to the cell of index k, along one axis.
func (n net) gap(k float64) float64 { return math.Pow(max(math.Abs(k)-0.5, 0)*n.spacing, 2) }

// size counts the points, one axis at a time.
func (n net) size() int { return n.count(n.dim, n.radius*n.radius) }

func (n net) count(axes int, room float64) int {
	if axes == 0 {
		return 1
	}
	total := n.count(axes-1, room)
	for k := 1.0; n.gap(k) <= room; k++ {
		total += 2 * n.count(axes-1, room-n.gap(k))
	}
	return total
}

// nearest returns the lattice point nearest to x, and whether size counted it.
func (n net) nearest(x ...float64) (point []float64, counted bool) {
	room := n.radius * n.radius
	for _, c := range x {
		k := math.Round(c / n.spacing)
		point, room = append(point, k*n.spacing), room-n.gap(k)
	}
	return point, room >= 0
}

// A cover is the product of nets that the lemma counts: w and v each to ε/4, and
// A to ε²/4, which moves the root by ε/2. M needs a net too, to ε.
type cover struct{ w, v, a, m net }

func (c valueClass) cover(eps float64) cover {
	return cover{
		w: newNet(c.d, c.L, eps/4),
		v: newNet(1, c.D/2, eps/4),
		a: newNet(c.d*c.d, math.Sqrt(float64(c.d))*c.B*c.B/c.lambda, eps*eps/4),
		m: newNet(1, c.top()/2, eps),
	}
}

func tryLemma15(f *finding, t *trial) error {
	dice := t.dice
	eps := choose.OneOf(dice, 1, 0.5, 0.125)
	c := valueClass{d: choose.Between(dice, 1, 2), L: eps * choose.OneOf(dice, 1, 0, 0.26, 5), D: eps * choose.OneOf(dice, 0, 0.51, 7), lambda: choose.OneOf(dice, 1, 0.25, 4)}
	c.B = eps * math.Sqrt(c.lambda) * choose.OneOf(dice, 0, 0.43, 0.51, 1)
	c.checkCover(f, c.cover(eps), eps, choose.Random(choose.Seed(dice)))
	return nil
}

// checkCover counts the cover, and tries it on random members and states.
func (c valueClass) checkCover(f *finding, nets cover, eps float64, random *rand.Rand) {
	f.inputs = func() string { return fmt.Sprintf("for %+v and ε = %v", c, eps) }
	size := float64(nets.w.size()) * float64(nets.v.size()) * float64(nets.a.size()) * float64(nets.m.size())
	// The tolerance is the rounding of the logarithms, where a net meets its bound.
	f.bounded(0, "ln N", math.Log(size), "its bound", c.logSize(eps), sumRounding)

	for range 20 {
		g := c.randomMember(random)
		w, hasW := nets.w.nearest(g.w...)
		v, hasV := nets.v.nearest(g.v - c.D/2)
		a, hasA := nets.a.nearest(g.a...)
		m, hasM := nets.m.nearest(min(g.m, c.top()) - c.top()/2)
		if !hasW || !hasV || !hasA || !hasM {
			f.fail(0, fmt.Sprintf("the point nearest to %+v is not in the cover", g))
		}
		centre := member{w: w, a: a, v: v[0] + c.D/2, m: m[0] + c.top()/2}
		for range 10 {
			state := [][]float64{inBall(random, c.d, 1), inBall(random, c.d, 1)}
			distance := math.Abs(g.at(state) - centre.at(state))
			f.atMost(0, distance, eps, sumRounding, func() (string, string) {
				return fmt.Sprintf("the distance from %+v to the cover at features %v", g, state), "ε"
			})
			f.noteRatio("the distance to the cover ≤ ε", ratio(distance, eps))
		}
	}
}

func (c valueClass) randomMember(random *rand.Rand) member {
	g := member{w: inBall(random, c.d, c.L), a: make([]float64, c.d*c.d), v: c.D * random.Float64(), m: 1.25 * c.top() * random.Float64()}
	// A has one eigenvalue along u and another across it, both at most B²/λ.
	u, along, across := onSphere(random, c.d), random.Float64(), random.Float64()
	for i := range c.d {
		g.a[i*c.d+i] = across
		floats.AddScaled(g.a[i*c.d:][:c.d], (along-across)*u[i], u)
	}
	floats.Scale(c.B*c.B/c.lambda, g.a)
	return g
}

// refuteLemma15 lists members of the class that are more than 2ε apart. No two
// can share a point of a cover, and there are more than the bound allows.
func refuteLemma15(f *finding, _ Constructor) error {
	const n, eps = 64, 0.49
	class, states := valueClass{d: 1, L: 2 * n, lambda: 1}, [][][]float64{{{1}}, {{0.5}}}
	var packed [][2]float64
	for half := range n + 1 {
		for m := half; m <= 2*half; m++ {
			g := member{w: []float64{float64(2 * half)}, a: []float64{0}, m: float64(m)}
			point := [2]float64{g.at(states[0]), g.at(states[1])}
			if !slices.ContainsFunc(packed, func(other [2]float64) bool {
				return max(math.Abs(point[0]-other[0]), math.Abs(point[1]-other[1])) <= 2*eps
			}) {
				packed = append(packed, point)
			}
		}
	}
	f.atMost(0, float64(len(packed)), math.Exp(class.printedLogSize(eps)), 0, named(
		fmt.Sprintf("with d = 1, L = %v, D = B = 0, ε = %v and features 1 and 1/2, the number of members more than 2ε apart", class.L, eps),
		"the bound on N_ε"))
	return nil
}
