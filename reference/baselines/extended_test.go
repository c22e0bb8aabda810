package baselines

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// rounding allows for sums of a few numbers of size about 10.
const rounding = 1e-9

// lattice returns every distribution on three states in twentieths.
func lattice() (rows [][]float64) {
	for i := range 21 {
		for j := range 21 - i {
			rows = append(rows, []float64{float64(i) / 20, float64(j) / 20, float64(20-i-j) / 20})
		}
	}
	return rows
}

func empirical(pair *pairCounts) []float64 {
	return floats.ScaleTo(make([]float64, len(pair.next)), 1/pair.n, pair.next)
}

// The corners of these confidence sets lie on the lattice. So the optimistic
// gain is that of a plain model with one action for each plausible row.
func TestExtendedValueIterationAgainstBruteForce(t *testing.T) {
	const epsilon = 1e-7
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 60 {
		radius := float64(1+random.IntN(6)) / 10
		o := extendedPlanner{planRules: ucrl2Rules(nil)}
		norm := 1.0
		o.best = func(pair *pairCounts, _ float64, v []float64, order []int) float64 {
			return bestInBall(pair, radius, v, order)
		}
		if trial%2 == 1 {
			norm, radius = math.Inf(1), radius/2
			o.best = func(pair *pairCounts, _ float64, v []float64, order []int) float64 {
				low, high := empirical(pair), empirical(pair)
				for s := range low {
					low[s], high[s] = max(0, low[s]-radius), high[s]+radius
				}
				return bestInBox(low, high, v, order)
			}
		}
		rewards := make([][]float64, 3)
		for s := range rewards {
			rewards[s] = []float64{float64(random.IntN(11)) / 10, float64(random.IntN(11)) / 10}
		}
		if err := o.start(must(spec.NewProblem(rewards, nil)), 1); err != nil {
			t.Fatal(err)
		}
		pairs := make([][]spec.Pair, 3)
		for i := range 6 {
			s, a := i/2, i%2
			visits := []int{0, 1, 2, 4, 5, 10}[random.IntN(6)] // few visits make periodic and multichain estimates
			for range visits {
				o.counts.add(s, a, random.IntN(3), 0)
			}
			for _, row := range lattice() {
				if visits == 0 || floats.Distance(row, empirical(&o.counts[s][a]), norm) <= radius+rounding {
					pairs[s] = append(pairs[s], spec.DensePair(spec.Float(rewards[s][a]), spec.Floats(row...)))
				}
			}
		}
		want := must(oracle.Solve(must(spec.NewTabular(pairs, spec.Labels{})))).Gains[0]
		if err := o.iterate(epsilon); err != nil || o.gain < want-rounding || o.gain > want+epsilon {
			t.Errorf("trial %d: gain %v, %v; want %v", trial, o.gain, err, want)
		}
	}
}

// everyRow reports whether each visited pair's true row is plausible.
func (w solvedModel) everyRow(c counts, plausible func(truth, mean []float64, n float64) bool) bool {
	for s := range c {
		for _, a := range w.p.Available(s) {
			if pair := &c[s][a]; pair.n > 0 && !plausible(w.P[s][a], empirical(pair), pair.n) {
				return false
			}
		}
	}
	return true
}

// eachPlan calls check whenever an episode begins.
func (w solvedModel) eachPlan(t *testing.T, agent interface {
	spec.Agent
	spec.Episodic
}, horizon int, check func(history []transition)) {
	var history []transition
	episode := 1
	w.run(t, agent, horizon, 1, func(x transition) {
		history = append(history, x)
		if agent.Episode() != episode {
			episode = agent.Episode()
			check(history)
		}
	})
}

var tabularModels = []string{"riverswim:6", "jumpriverswim", "periodic", "garnet:states=5,actions=3,branching=2,seed=3"}

func TestUCRL2IsOptimisticWhileTheModelIsPlausible(t *testing.T) {
	const T = 20_000
	nearOptimal := 0
	for _, name := range tabularModels {
		w := solved(name)
		S, A, _ := dimensions(w.p.Size())
		for _, beta := range []float64{0.01, 0.05, 0.2} {
			u := must(NewUCRL2(w.p, UCRL2Params{T: T, Beta: beta}))
			w.eachPlan(t, u, T, func([]transition) {
				if !w.everyRow(u.counts, func(truth, mean []float64, n float64) bool {
					return floats.Distance(truth, mean, 1) <= beta*math.Sqrt(14*S*math.Log(2*A*float64(u.t)/0.05)/n)
				}) {
					return
				}
				if u.gain < w.Gains[0]-rounding {
					t.Errorf("%s, β = %v, step %d: gain %v is below J* = %v", name, beta, u.t, u.gain, w.Gains[0])
				}
				if u.gain < w.Gains[0]+0.1 {
					nearOptimal++
				}
			})
			// Each episode but the last doubles a count.
			if k, bound := u.Episode(), S*A*math.Log2(8*T/(S*A)); float64(k) > bound {
				t.Errorf("%s: %d episodes, above %.0f", name, k, bound)
			}
		}
	}
	if nearOptimal < 50 {
		t.Errorf("only %d plans came within 0.1 of J*", nearOptimal)
	}
}

func TestSCALBoundsTheSpanAndStaysOptimistic(t *testing.T) {
	const T, beta = 20_000, 0.05
	clipped, nearOptimal := 0, 0
	for _, name := range tabularModels {
		w := solved(name)
		S, A, _ := dimensions(w.p.Size())
		for _, c := range []float64{0, w.Span / 2, w.Span, 2 * w.Span} {
			s := must(NewSCAL(w.p, SCALParams{T: T, H: 2 * c, Beta: beta}))
			w.eachPlan(t, s, T, func([]transition) {
				span := floats.Max(s.bias) - floats.Min(s.bias)
				if span > c+rounding {
					t.Errorf("%s, step %d: span %v, above %v", name, s.t, span, c)
				}
				if c > 0 && span > 0.99*c {
					clipped++
				}
				b := math.Log(2 * S * A * float64(s.t) / 0.05)
				if c < w.Span || !w.everyRow(s.counts, func(truth, mean []float64, n float64) bool {
					return floats.EqualFunc(truth, mean, func(p, q float64) bool {
						return math.Abs(p-q) <= beta*(math.Sqrt(14*q*(1-q)*b/n)+49*b/(3*max(1, n-1)))
					})
				}) {
					return
				}
				if s.gain < w.Gains[0]-rounding {
					t.Errorf("%s, step %d: gain %v is below J* = %v", name, s.t, s.gain, w.Gains[0])
				}
				if s.gain < w.Gains[0]+0.1 {
					nearOptimal++
				}
			})
		}
	}
	if clipped < 50 || nearOptimal < 50 {
		t.Errorf("only %d plans were clipped, and %d came within 0.1 of J*", clipped, nearOptimal)
	}
}

// Two absorbing states and almost no optimism leave two gains, for longer than
// the limit allows.
func TestSweepLimitIsAnError(t *testing.T) {
	u := must(NewUCRL2(solved("multichain").p, UCRL2Params{T: 100, Beta: 1e-12}))
	u.maxSweeps = 1000
	var err error
	for s := 0; err == nil; s = 1 - s {
		err = u.Observe(1+s, 0, 1+s)
	}
	if !errors.Is(err, spec.ErrNumerical) {
		t.Errorf("got %v, want a numerical failure", err)
	}
	wantRefusal(t, err, fmt.Sprint("in ", u.maxSweeps, " sweeps"))
}

// With no optimism to smooth it, plain value iteration would swing for ever.
func TestPlanningSettlesOnACycle(t *testing.T) {
	const T = 1000
	s := must(NewSCAL(must(spec.NewProblem([][]float64{{0}, {1}}, nil)), SCALParams{T: T, H: 100}))
	s.maxSweeps = 1000
	for i := range T {
		if err := s.Observe(i%2, 0, 1-i%2); err != nil {
			t.Fatal(err)
		}
	}
	// The last plan is made after step T/2, to within 1/√t.
	if s.gain < 0.5 || s.gain > 0.5+1/math.Sqrt(T/2) {
		t.Errorf("the gain is %v, want 0.5", s.gain)
	}
}

// With v = (1, 0), the optimistic value is the greatest plausible P(state 0).
func TestConfidenceSetsByHand(t *testing.T) {
	p, pair := solved("detour").p, &pairCounts{n: 1e4, next: []float64{2000, 8000}}
	best := func(o *extendedPlanner) float64 { return o.best(pair, 50, []float64{1, 0}, []int{0, 1}) }
	ball := 0.2 + math.Sqrt(14*2*math.Log(2*2*50/0.05)/1e4)/2
	if got := best(&must(NewUCRL2(p, UCRL2Params{T: 1, Beta: 1})).extendedPlanner); math.Abs(got-ball) > rounding {
		t.Errorf("UCRL2 allows %v, want %v", got, ball)
	}
	b := math.Log(2 * 2 * 2 * 50 / 0.05)
	box := 0.2 + math.Sqrt(14*0.2*0.8*b/1e4) + 49*b/(3*9999)
	if got := best(&must(NewSCAL(p, SCALParams{T: 1, Beta: 1})).extendedPlanner); math.Abs(got-box) > rounding {
		t.Errorf("SCAL allows %v, want %v", got, box)
	}
	// A tenth of δ widens a set as ten times t does.
	for _, setAt := range []func(delta float64) confidenceSet{
		func(delta float64) confidenceSet {
			return must(NewUCRL2(p, UCRL2Params{T: 1, Beta: 1, Delta: delta})).best
		},
		func(delta float64) confidenceSet {
			return must(NewSCAL(p, SCALParams{T: 1, Beta: 1, Delta: delta})).best
		},
	} {
		v, order := []float64{1, 0}, []int{0, 1}
		if got, want := setAt(0.005)(pair, 50, v, order), setAt(0)(pair, 500, v, order); math.Abs(got-want) > rounding {
			t.Errorf("δ = 0.005 allows %v, want %v", got, want)
		}
	}
}
