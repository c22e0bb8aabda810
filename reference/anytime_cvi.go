package reference

import (
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// AnytimeCVI is anytime-cvi, our learner for tables. It backs up the greatest
// mean of reward + γV(s') over the distributions that the counts cannot rule
// out. Unless its parameters are Explicit, it tempers that hope by two rules, the
// taper and the reach. It ignores any features.
type AnytimeCVI struct {
	anytime
	seen     [][][]outcome // by state and action
	visits   [][]int       // N(s,a)
	due      [][]int       // the N(s,a) at which Q(s,a) is next computed
	size     int           // S·A, plus the outcomes seen
	nextPlan int           // the least n at which to plan again
	planned  []float64     // V when the plan was made
}

var _ spec.Anytime = (*AnytimeCVI)(nil)

const (
	// levels is the number of equal parts into which unknown rewards are sorted.
	levels = 16
	// mostFall is how far a state's greatest Q may fall below its planned value
	// before the plan is made anew, as a multiple of τ.
	mostFall = 5
	// taperDivisor was chosen by experiment. Any positive value gives regret of order √T.
	taperDivisor = 12
)

// An outcome stands for the steps of one pair that led to one state, with a u
// from level/levels to (level+1)/levels. Each u is split between those two ends,
// so as to keep its mean. That can only raise the backup.
type outcome struct {
	next, level int
	count       float64
	upper       float64 // the part of count that lies at the upper end
}

// NewAnytimeCVI returns anytime-cvi.
func NewAnytimeCVI(problem *spec.Problem, params spec.AnytimeParams) (*AnytimeCVI, error) {
	shared, err := newAnytime(problem, params)
	if err != nil {
		return nil, err
	}
	S, A := problem.Size().States, problem.Size().Actions
	alg := &AnytimeCVI{anytime: shared, size: S * A}
	for range S {
		alg.seen = append(alg.seen, make([][]outcome, A))
		alg.visits, alg.due = append(alg.visits, make([]int, A)), append(alg.due, make([]int, A))
	}
	alg.d, alg.learn, alg.estimate = S*A, alg.record, alg.meanQ
	alg.plan()
	return alg, nil
}

// τ is the greatest residual that a plan may keep. It is about the reward that a
// step can lose to planning, so it shrinks as 1/√n.
func (alg *AnytimeCVI) τ() float64 {
	S, A := float64(alg.problem.Size().States), float64(alg.problem.Size().Actions)
	return S * math.Sqrt(A) * (1 - alg.γ)
}

// plan begins an episode. Its sweeps go on until the residual is at most τ, which
// they reach because each shrinks the residual.
func (alg *AnytimeCVI) plan() {
	before := alg.γ
	alg.beginEpisode()
	// The values of states that cannot reach each other lie apart in proportion to
	// 1/(1-γ). Stretching them saves the many sweeps that would find that.
	for s := range alg.v {
		alg.v[s] *= (1 - before) / (1 - alg.γ)
	}
	last := alg.iterate(alg.hopefulBackup(!alg.params.Explicit), alg.span(), planSweeps, alg.τ())
	alg.hold(last, last.greatest/(1-alg.γ))
	alg.planned = slices.Clone(alg.v)
}

// record counts a step. Nothing else happens until N(s,a) has grown by more than an
// eighth. Then comes a new plan, unless the last is too recent for its cost and
// still holds once Q(s,a) has been refreshed.
func (alg *AnytimeCVI) record(s, a, next int, u float64) {
	level := min(int(levels*u), levels-1)
	i := slices.IndexFunc(alg.seen[s][a], func(o outcome) bool { return o.next == next && o.level == level })
	if i < 0 {
		i = len(alg.seen[s][a])
		alg.seen[s][a] = append(alg.seen[s][a], outcome{next: next, level: level})
		alg.size++
	}
	alg.seen[s][a][i].count++
	alg.seen[s][a][i].upper += levels*u - float64(level)
	alg.visits[s][a]++

	N := alg.visits[s][a]
	if N < alg.due[s][a] {
		return
	}
	alg.due[s][a] = N + N/8 + 1
	if alg.n < alg.nextPlan {
		alg.refresh(s, a)
		if alg.planned[s]-slices.Max(alg.q[s]) <= mostFall*alg.τ() {
			return
		}
	}
	alg.plan()
	alg.nextPlan = alg.n + int(math.Sqrt(float64(alg.n)*float64(alg.size))/2)
}

// refresh backs up one pair. V(s) falls as far as the state's greatest Q did, but
// not below that Q. To lower it all the way would also take off the plan's residual,
// which the values of the other states still have.
func (alg *AnytimeCVI) refresh(s, a int) {
	before := slices.Max(alg.q[s])
	alg.q[s][a] = alg.hopefulQ(s, a, alg.v, alg.top, alg.γ, !alg.params.Explicit)
	after := slices.Max(alg.q[s])
	alg.v[s] = min(alg.v[s], max(after, alg.v[s]-(before-after)))
}

// GainBound returns a number that is at least the optimal gain, at all times with
// probability 1-δ. It is the greatest change of a sweep that is not tempered, which
// is such a bound whatever values the sweep starts from.
func (alg *AnytimeCVI) GainBound() float64 {
	last := alg.iterate(alg.hopefulBackup(false), alg.span(), planSweeps, math.Inf(1))
	return (1 - alg.γ) * alg.inUnits(last.greatest/(1-alg.γ))
}

func (alg *AnytimeCVI) hopefulBackup(tempered bool) backup {
	return func(V []float64, γ float64) func(s, a int) float64 {
		top := slices.Max(V)
		return func(s, a int) float64 { return alg.hopefulQ(s, a, V, top, γ, tempered) }
	}
}

// hopefulQ backs up one pair, for values V that are at most top.
func (alg *AnytimeCVI) hopefulQ(s, a int, V []float64, top, γ float64, tempered bool) float64 {
	S, N, δ := float64(len(V)), float64(alg.visits[s][a]), alg.params.Delta
	best := alg.problem.Reward(s, a) + alg.ρ + γ*top
	if N == 0 {
		return best
	}
	ε := alg.params.BonusScale * (math.Log(S) - math.Log(δ) + math.Log(2*math.Sqrt(N))) / N

	// The outcomes y, and the outcome that is hoped for, are measured from the best.
	// That keeps the numbers small.
	p, y := alg.empirical(s, a, minus(V, top), γ)
	y = minus(y, alg.ρ)
	hope := 0.0
	if tempered {
		ε *= alg.taper(N)
		hope = min(0, slices.Max(y)+alg.reach())
	}
	return best + hope + greatestMean(p, minus(y, hope), ε)
}

// taper multiplies the radius of a pair with N visits. It is small for a pair that
// has had its share of the steps, and grows back to 1 while a pair is left untried.
func (alg *AnytimeCVI) taper(N float64) float64 {
	return min(1, math.Log1p((float64(alg.n)+100)/(N*float64(alg.d)))/taperDivisor)
}

func (alg *AnytimeCVI) meanQ() [][]float64 {
	return alg.iterate(alg.meanBackup, math.Inf(1), policySweeps, alg.τ()).Q
}

// meanBackup trusts the counts, and expects the worst of a pair never tried.
func (alg *AnytimeCVI) meanBackup(V []float64, γ float64) func(s, a int) float64 {
	worst := γ * slices.Min(V)
	return func(s, a int) float64 {
		if alg.visits[s][a] == 0 {
			return alg.problem.Reward(s, a) + worst
		}
		return alg.problem.Reward(s, a) + dot(alg.empirical(s, a, V, γ))
	}
}

// empirical returns the values y of u + γV(s') that a pair has had, and their
// frequencies p.
func (alg *AnytimeCVI) empirical(s, a int, V []float64, γ float64) (p, y []float64) {
	for _, o := range alg.seen[s][a] {
		for end, count := range []float64{o.count - o.upper, o.upper} {
			if count > 0 {
				p = append(p, count/float64(alg.visits[s][a]))
				y = append(y, float64(o.level+end)/levels+γ*V[o.next])
			}
		}
	}
	return p, y
}

// greatestMean returns the greatest mean of a distribution q with KL(p‖q) ≤ ε.
// p lies on the values y ≤ 0, and q may also put mass on 0. By duality that is
//
//	min over ν ≥ 0 of  ν - exp(Σ p·ln(ν - y) - ε),
//
// and any other ν gives more, so an inexact search errs on the safe side. The regret
// theorem needs an error below (1-γ)·τ/5.
func greatestMean(p, y []float64, ε float64) float64 {
	// ν is taken out of the logarithm, since for a small ε it is far larger than the result.
	dual := func(ν float64) (value, slope float64) {
		logs, reciprocals := 0.0, 0.0
		for i := range p {
			logs += p[i] * math.Log1p(-y[i]/ν)
			reciprocals += p[i] * ν / (ν - y[i])
		}
		return -ν * math.Expm1(logs-ε), 1 - math.Exp(logs-ε)*reciprocals
	}
	// The dual is convex, and its slope is positive from this ν on.
	low, high := 0.0, (1-slices.Min(y))/math.Sqrt(min(ε, 1))
	for range 64 {
		middle := (low + high) / 2
		if _, slope := dual(middle); slope < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	value, _ := dual(high)
	return min(value, 0)
}
