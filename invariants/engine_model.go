package invariants

import (
	"math"
	"math/big"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// A solvedModel is a model in the learner's units, with what the checks need to
// know of it. It is safe for concurrent use.
type solvedModel struct {
	given   *spec.MDP // in the user's units, as a witness shows it
	mdp     *spec.MDP
	problem *spec.Problem
	spec.Size
	pairs []pair
	// outOfBounds is set if the model breaks Assumption 2's bounds on the norms. It
	// is the reason to skip what rests on them.
	outOfBounds string

	// These are computed when first needed, since a model may be too large.
	transitions  func() [][][]float64 // P by state, action and next state
	features     func() [][][]float64
	sampler      func() *sim.Sampler
	average      func() (*oracle.Average, error)
	exactAverage func() (*oracle.ExactAverage, error) // in the user's units

	mutex      sync.Mutex
	discounted map[float64]*oracle.DiscountedValues
}

// A pair is a state and an action available in it.
type pair struct{ s, a int }

func (now stepRecord) pair() pair { return pair{now.state, now.Action} }

func newSolvedModel(given *spec.MDP) *solvedModel {
	m := &solvedModel{given: given, mdp: given.Normalized(), problem: given.Problem(), discounted: map[float64]*oracle.DiscountedValues{}}
	if err := given.CheckBounds(); err != nil {
		m.outOfBounds = "Assumption 2 fails: " + err.Error()
	}
	m.Size = m.problem.Size()
	for s := range m.States {
		for _, a := range given.Available(s) {
			m.pairs = append(m.pairs, pair{s, a})
		}
	}
	m.transitions = m.lazyTable(func(s, a int) []float64 {
		row := make([]float64, m.States)
		next, prob := given.Row(s, a)
		for i := range next {
			row[next[i]] = prob[i]
		}
		return row
	})
	m.features = m.lazyTable(m.problem.Feature)
	m.sampler = sync.OnceValue(func() *sim.Sampler { return sim.NewSampler(given) })
	m.average = sync.OnceValues(func() (*oracle.Average, error) { return oracle.Solve(m.mdp) })
	m.exactAverage = sync.OnceValues(func() (*oracle.ExactAverage, error) { return oracle.SolveExact(given) })
	return m
}

func (m *solvedModel) signedMeasures() bool {
	l := m.mdp.Linear()
	return l != nil && slices.ContainsFunc(slices.Concat(l.Mu...), func(x spec.Number) bool { return x.Sign() < 0 })
}

func (m *solvedModel) lazyTable(of func(s, a int) []float64) func() [][][]float64 {
	return sync.OnceValue(func() [][][]float64 {
		table := newTable[[]float64](m.States, m.Actions)
		for _, p := range m.pairs {
			table[p.s][p.a] = of(p.s, p.a)
		}
		return table
	})
}

func newTable[E float64 | []float64](rows, columns int) [][]E {
	return slices.AppendSeq(make([][]E, 0, rows), slices.Chunk(make([]E, rows*columns), columns))
}

// tableOf tabulates a function of the pairs. An unavailable action gets -Inf.
func (m *solvedModel) tableOf(f func(s, a int) float64) [][]float64 {
	table := newTable[float64](m.States, m.Actions)
	for s, row := range table {
		for a := range row {
			row[a] = math.Inf(-1)
		}
		for _, a := range m.problem.Available(s) {
			row[a] = f(s, a)
		}
	}
	return table
}

// vectorOf tabulates a function of the states.
func (m *solvedModel) vectorOf(f func(s int) float64) []float64 {
	v := make([]float64, m.States)
	for s := range v {
		v[s] = f(s)
	}
	return v
}

// expect returns [PV](s,a).
func (m *solvedModel) expect(sa pair, v []float64) float64 {
	return floats.Dot(m.transitions()[sa.s][sa.a], v)
}

// measures returns μ, d×S.
func (m *solvedModel) measures() *mat.Dense {
	mu := mat.NewDense(m.Dim, m.States, nil)
	mu.Apply(func(j, s int, _ float64) float64 {
		if l := m.mdp.Linear(); l != nil {
			return l.Mu[j][s].Float64()
		}
		return m.transitions()[m.pairs[j].s][m.pairs[j].a][s]
	}, mu)
	return mu
}

// squaredNorms returns the least and the greatest ‖φ‖².
func (m *solvedModel) squaredNorms() (least, greatest float64) {
	least = math.Inf(1)
	for _, sa := range m.pairs {
		phi := m.features()[sa.s][sa.a]
		least, greatest = min(least, floats.Dot(phi, phi)), max(greatest, floats.Dot(phi, phi))
	}
	return least, greatest
}

// optimal returns V* and Q*.
func (m *solvedModel) optimal(gamma float64) (*oracle.DiscountedValues, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if values, ok := m.discounted[gamma]; ok {
		return values, nil
	}
	values, err := optimalValues(m.mdp, gamma)
	if err == nil {
		m.discounted[gamma] = values
	}
	return values, err
}

// optimalValues solves for the exact value of the float64 that agents use as γ. The
// decimal that it was rounded from would move V* by that rounding times 1/(1-γ)².
func optimalValues(normalized *spec.MDP, gamma float64) (*oracle.DiscountedValues, error) {
	return oracle.Discounted(normalized, spec.Rat(new(big.Rat).SetFloat64(gamma)))
}

// theoremSpan returns the theorems' H = 2·sp(v*). Where Assumption 1 fails there
// is no such thing, and it returns sp(V*), which is all that optimism needs.
func (m *solvedModel) theoremSpan(gamma float64) (float64, error) {
	average, err := m.average()
	if err != nil {
		return 0, err
	}
	if average.Assumption1 {
		return 2 * average.Span, nil
	}
	values, err := m.optimal(gamma)
	if err != nil {
		return 0, err
	}
	return span(values.V), nil
}

// simulator returns a function that draws next states, as the command's runs do.
func (m *solvedModel) simulator(seed uint64) func(state, action int) (next int) {
	return sim.NewWorld(m.sampler(), seed).Step
}

func span(x []float64) float64 { return slices.Max(x) - slices.Min(x) }
