package baselines

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/spec"
)

// OLSVIFHParams are the parameters of [OLSVIFH].
type OLSVIFHParams struct {
	T      int     // the horizon
	Length int     // the steps of an episode, which is also the cap on Q
	Beta   float64 // the factor of the bonus ‖φ‖ in the norm of Λ⁻¹
	Lambda float64 // the ridge λ
	// AsStated turns off our changes to the backup: see [OLSVIFH].
	AsStated bool
}

// DefaultOLSVIFH returns parameters that learn. Its episodes are longer than
// those of [SourceOLSVIFH], since each one's end costs about a span of regret.
func DefaultOLSVIFH(_ spec.Size, horizon int, span float64) OLSVIFHParams {
	length := steps(math.Sqrt((1+span/2)*float64(horizon)), horizon)
	return OLSVIFHParams{T: horizon, Length: length, Beta: (1 + span/2) / 2, Lambda: 0.1}
}

// SourceOLSVIFH returns the algorithm as its authors' slides state it. They give
// no parameters. The length is σ^½·T^¼/d^¾, with σ = max(1, sp(v*)): there the ends
// of episodes cost as much as the slides' regret bound, σ^½·(dT)^¾.
func SourceOLSVIFH(size spec.Size, horizon int, span float64) OLSVIFHParams {
	length := math.Sqrt(max(1, span/2)) * math.Pow(float64(horizon), 0.25) / math.Pow(float64(size.Dim), 0.75)
	// One step would be the myopic policy.
	params := OLSVIFHParams{T: horizon, Length: steps(max(2, math.Ceil(length)), horizon), Lambda: 1, AsStated: true}
	params.Beta = params.SourceBeta(size)
	return params
}

// SourceBeta returns d·Length·√ln T, the order of the bonus factor that values up
// to Length call for. Its constant is not known, so it has no guarantee.
func (p OLSVIFHParams) SourceBeta(size spec.Size) float64 {
	return float64(size.Dim) * float64(p.Length) * math.Sqrt(math.Log(float64(p.T)))
}

// OLSVIFH is OLSVI.FH, by Wei, Jafarnia-Jahromi, Luo and Jain, for linear
// models. It cuts time into episodes of one length, and plans each as a
// finite-horizon problem by optimistic least-squares value iteration on all the
// data so far. As stated, a backup is
//
//	w = Λ⁻¹·Σ φ·(r + V(s'))    Q = min(⟨φ, w⟩ + β·‖φ‖, Length)
//
// There the ridge pulls an untried action's value towards 0, and only a β of the
// order of Length makes up for that. So unless AsStated is set, the backup uses
// the known rewards and m = min V:
//
//	w = Λ⁻¹·Σ φ·(V(s') - m)    Q = min(r + m + ⟨φ, w⟩ + β·‖φ‖, Length)
//
// It then also keeps V at or above 0, and breaks ties at the cap by the uncapped Q.
//
// A step costs O(SAd), and an episode O(SAd² + d³) more.
type OLSVIFH struct {
	stepCounter
	params  OLSVIFHParams
	phi     [][][]float64
	data    regression
	rewards []float64 // Σ φ·r

	policy []int     // by h·S + s, for step h of the episode, from 0
	value  []float64 // V at the episode's first step
}

// NewOLSVIFH returns the agent at step 1.
func NewOLSVIFH(p *spec.Problem, params OLSVIFHParams) (*OLSVIFH, error) {
	if err := validate(p, params.T,
		checkCount("the episode length", params.Length),
		checkRange("beta", params.Beta, 0, maxParam),
		checkRange("lambda", params.Lambda, minPositive, maxParam),
	); err != nil {
		return nil, err
	}
	size := p.Size()
	S, A, _ := dimensions(size)
	phi, err := featureTable(p, S*(float64(params.Length)+A))
	if err != nil {
		return nil, err
	}
	o := &OLSVIFH{
		stepCounter: newStepCounter(p, params.T), params: params, phi: phi,
		data: newRegression(size.Dim, size.States), rewards: make([]float64, size.Dim),
		policy: make([]int, params.Length*size.States), value: make([]float64, size.States),
	}
	if err := o.fail(o.plan()); err != nil {
		return nil, err
	}
	return o, nil
}

// Act returns the action planned for this state at this step of the episode.
func (o *OLSVIFH) Act(state int) (int, error) {
	if err := o.checkAct(state); err != nil {
		return 0, err
	}
	h := (o.t - 1) % o.params.Length
	return o.policy[h*len(o.phi)+state], nil
}

// Observe records a transition, and plans again if it ends an episode.
func (o *OLSVIFH) Observe(state, action, next int) error {
	if err := o.advance(state, action, next); err != nil {
		return err
	}
	o.data.add(o.phi[state][action], next)
	floats.AddScaled(o.rewards, o.p.Reward(state, action), o.phi[state][action])
	if (o.t-1)%o.params.Length == 0 {
		return o.fail(o.plan())
	}
	return nil
}

// Episode returns the episode of the current step, counting from 1.
func (o *OLSVIFH) Episode() int { return (o.t-1)/max(o.params.Length, 1) + 1 }

// plan works back from V = 0 at the end of the episode.
func (o *OLSVIFH) plan() error {
	inverse, err := o.data.gram.invert(o.params.Lambda)
	if err != nil {
		return err
	}
	size, V, ceiling := o.p.Size(), o.value, float64(o.params.Length)
	reward := o.optimisticRewards(inverse)
	var fit mat.Dense // maps V to w
	fit.Mul(inverse, o.data.next)
	w := make([]float64, size.Dim)
	clear(V)
	for h := o.params.Length - 1; h >= 0; h-- {
		m := 0.0
		if !o.params.AsStated {
			m = floats.Min(V)
		}
		floats.AddConst(-m, V)
		multiply(w, &fit, V)
		for s := range V {
			o.policy[h*size.States+s], V[s] = greedy(o.p, s, func(a int) float64 {
				q := reward[s*size.Actions+a] + m + floats.Dot(o.phi[s][a], w)
				if o.params.AsStated {
					return min(q, ceiling)
				}
				return q
			})
			if !o.params.AsStated {
				// A regression can undershoot, and the floor keeps that from growing.
				V[s] = max(0, min(V[s], ceiling))
			}
		}
	}
	if total := floats.Sum(V); math.IsNaN(total) || math.IsInf(total, 0) {
		return errors.New("the values overflowed; shorter episodes or a larger lambda prevent it")
	}
	return nil
}

// optimisticRewards returns r + β·‖φ‖, by s·A + a. With AsStated, r is the
// regression's estimate.
func (o *OLSVIFH) optimisticRewards(inverse *mat.Dense) []float64 {
	size := o.p.Size()
	reward := make([]float64, size.States*size.Actions)
	theta := make([]float64, size.Dim)
	multiply(theta, inverse, o.rewards)
	for s := range o.phi {
		for _, a := range o.p.Available(s) {
			square := 0.0
			for i, x := range o.phi[s][a] {
				if x != 0 {
					square += x * floats.Dot(inverse.RawRowView(i), o.phi[s][a])
				}
			}
			r := o.p.Reward(s, a)
			if o.params.AsStated {
				r = floats.Dot(o.phi[s][a], theta)
			}
			reward[s*size.Actions+a] = r + o.params.Beta*math.Sqrt(max(square, 0))
		}
	}
	return reward
}
