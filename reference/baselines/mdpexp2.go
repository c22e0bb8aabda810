package baselines

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spanclip/spanclip/spec"
)

// MDPEXP2Params are the parameters of [MDPEXP2].
type MDPEXP2Params struct {
	T        int     // the horizon
	Length   int     // N, the steps of a rollout and of the pause before it
	Rollouts int     // in an episode, which then has B = 2·N·Rollouts steps; at least 2
	Beta     float64 // the learning rate η; a smaller one explores for longer
	Lambda   float64 // the ridge λ
	Seed     uint64  // of the actions
	// AsStated turns off the centring and the ridge, and so ignores Lambda.
	AsStated bool
}

// DefaultMDPEXP2 returns parameters that learn on a model that mixes fast under
// every policy. The span stands in for the mixing time.
func DefaultMDPEXP2(size spec.Size, horizon int, span float64) MDPEXP2Params {
	return MDPEXP2Params{T: horizon, Length: steps(3+span, horizon), Rollouts: 10 * size.Dim, Beta: 4 / (1 + span/2), Lambda: 1}
}

// SourceMDPEXP2 returns the algorithm as its authors' slides state it. They give
// the lengths only up to constants, so these are the default ones.
func SourceMDPEXP2(size spec.Size, horizon int, span float64) MDPEXP2Params {
	params := DefaultMDPEXP2(size, horizon, span)
	params.Beta, params.AsStated = params.SourceBeta(), true
	return params
}

// SourceBeta returns η = 1/√(T·Length), the order that gives the slides' regret
// bound. Its constant is not known, so it has no guarantee.
func (p MDPEXP2Params) SourceBeta() float64 { return 1 / math.Sqrt(float64(p.T)*float64(p.Length)) }

// MDPEXP2 is MDP-EXP2, by Wei, Jafarnia-Jahromi, Luo and Jain. Its policy is a
// softmax of ⟨φ, θ⟩, and each episode adds to θ an estimate of that policy's
// advantages, fitted to the returns of short rollouts.
//
// It has no optimism. It assumes that every policy mixes fast and excites every
// direction of the features, and it may not learn where that fails.
//
// A step costs O(Ad), a rollout O(Ad²) more, and an episode O(d³) more.
type MDPEXP2 struct {
	stepCounter
	params MDPEXP2Params
	phi    [][][]float64
	random *rand.Rand
	coin   float64 // decides the action of the current step

	episode int
	theta   []float64 // η·Σ w over past episodes
	prob    []float64 // scratch for policy

	// The rollout under way began with this x, and has earned this much.
	first  []float64
	earned float64

	// Sums over the episode's rollouts.
	rollouts int
	design   gram      // M = Σ Σ_a π(a|s)·x(s,a)·x(s,a)ᵀ
	features []float64 // Σ x
	weighted []float64 // Σ x·R
	returns  float64   // Σ R
}

// exp2Stream keeps the agent's random numbers apart from those of a simulator
// with the same seed.
const exp2Stream = 0x65787032

// NewMDPEXP2 returns the agent at step 1.
func NewMDPEXP2(p *spec.Problem, params MDPEXP2Params) (*MDPEXP2, error) {
	if params.AsStated {
		params.Lambda = 1 // not used
	}
	if err := validate(p, params.T,
		checkCount("the rollout length", params.Length),
		checkRange("the number of rollouts", float64(params.Rollouts), 2, maxHorizon),
		checkRange("beta", params.Beta, 0, maxParam),
		checkRange("lambda", params.Lambda, minPositive, maxParam),
	); err != nil {
		return nil, err
	}
	phi, err := featureTable(p, 0)
	if err != nil {
		return nil, err
	}
	d := p.Size().Dim
	m := &MDPEXP2{
		stepCounter: newStepCounter(p, params.T), params: params, phi: phi, episode: 1,
		random: rand.New(rand.NewPCG(params.Seed, exp2Stream)),
		theta:  make([]float64, d), prob: make([]float64, p.Size().Actions),
		first: make([]float64, d), design: newGram(d), features: make([]float64, d), weighted: make([]float64, d),
	}
	m.coin = m.random.Float64()
	return m, nil
}

// Act draws an action from the policy. The draw is fixed until time advances.
func (m *MDPEXP2) Act(state int) (int, error) {
	if err := m.checkAct(state); err != nil {
		return 0, err
	}
	return sampleAction(m.p.Available(state), m.policy(state), m.coin), nil
}

// Observe records a transition. The estimates take the action to be the
// policy's own, and are biased if it was not.
func (m *MDPEXP2) Observe(state, action, next int) error {
	if err := m.advance(state, action, next); err != nil {
		return err
	}
	m.coin = m.random.Float64()
	N := m.params.Length
	step := (m.t-2)%(2*N) - N // of the rollout; negative in the pause, while the chain mixes
	if step == 0 {
		m.startRollout(state, action)
	}
	m.earned += m.p.Reward(state, action)
	if step < N-1 {
		return nil
	}
	floats.Add(m.features, m.first)
	floats.AddScaled(m.weighted, m.earned, m.first)
	m.returns += m.earned
	m.rollouts++
	if m.rollouts == m.params.Rollouts {
		return m.fail(m.update())
	}
	return nil
}

// Episode returns the episode of the current step, counting from 1.
func (m *MDPEXP2) Episode() int { return m.episode }

// startRollout notes the centred feature x = φ(s,a) - Σ π(a'|s)·φ(s,a').
// With AsStated, x is φ(s,a).
func (m *MDPEXP2) startRollout(state, action int) {
	actions, policy := m.p.Available(state), m.policy(state)
	mean, x := make([]float64, len(m.theta)), m.first
	if !m.params.AsStated {
		for i, a := range actions {
			floats.AddScaled(mean, policy[i], m.phi[state][a])
		}
	}
	for i, a := range actions {
		m.design.add(policy[i], floats.SubTo(x, m.phi[state][a], mean))
	}
	floats.SubTo(m.first, m.phi[state][action], mean)
	m.earned = 0
}

// policy returns π(·|s) over the available actions, valid until the next call.
func (m *MDPEXP2) policy(state int) []float64 {
	actions := m.p.Available(state)
	prob := m.prob[:len(actions)]
	for i, a := range actions {
		prob[i] = floats.Dot(m.phi[state][a], m.theta)
	}
	softmax(prob)
	return prob
}

// update ends an episode by adding η·w to θ.
func (m *MDPEXP2) update() error {
	estimate := m.centredEstimate
	if m.params.AsStated {
		estimate = m.statedEstimate
	}
	w := make([]float64, len(m.theta))
	if err := estimate(w); err != nil {
		return err
	}
	floats.AddScaled(m.theta, m.params.Beta, w)

	m.episode++
	m.rollouts, m.returns = 0, 0
	m.design.Zero()
	clear(m.features)
	clear(m.weighted)
	return nil
}

// statedEstimate sets w to M⁻¹·Σ φ·R, or leaves it 0 if M has no inverse. With
// one-hot features, one state that starts no rollout is enough for that.
func (m *MDPEXP2) statedEstimate(w []float64) error {
	d := len(w)
	W, err := whitener(m.design.ridge(d, 0), d)
	// The first row is for the least eigenvalue, and is 0 if that is.
	if err != nil || floats.Norm(W.RawRowView(0), 1) == 0 {
		return err
	}
	whitened := make([]float64, d)
	multiply(whitened, W, m.weighted)
	mat.NewVecDense(d, w).MulVec(W.T(), mat.NewVecDense(d, whitened))
	return nil
}

// centredEstimate sets w to (M + λI)⁻¹·Σ x·(R - R̄).
//
// The ridge lets every episode count. On φ itself it would shrink a state's value
// more for its rare actions, and so bias the policy. On the centred x it shrinks
// only the advantages. Taking off the mean return R̄ lowers the variance.
func (m *MDPEXP2) centredEstimate(w []float64) error {
	inverse, err := m.design.invert(m.params.Lambda)
	if err != nil {
		return err
	}
	floats.AddScaled(m.weighted, -m.returns/float64(m.rollouts), m.features)
	multiply(w, inverse, m.weighted)
	return nil
}
