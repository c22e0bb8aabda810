package baselines

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spanclip/spanclip/spec"
)

// PSRLParams are the parameters of [PSRL].
type PSRLParams struct {
	T    int     // the horizon
	Beta float64 // the weight of each next state in the Dirichlet prior of a row
	Seed uint64  // of the samples from the posterior
}

// DefaultPSRL returns parameters that learn: the prior of a row weighs as much
// as one visit. PSRL has no use for the span. That prior does not expect a long
// chain of states, and on one it may never reach the far end.
func DefaultPSRL(size spec.Size, horizon int, _ float64) PSRLParams {
	return PSRLParams{T: horizon, Beta: 1 / float64(size.States)}
}

// PSRL is Thompson sampling with dynamic episodes, by Ouyang, Gagrani, Nayyar
// and Jain, for weakly communicating models. In each episode it follows the
// best policy of one model drawn from the posterior. It ignores features.
//
// It makes O(√(SAT·log T)) plans, and a policy iteration costs O(S²A + S³).
type PSRL struct {
	stepCounter
	prior  float64
	gamma  float64
	random *rand.Rand
	counts counts

	episode  int
	began    int           // t_k
	previous int           // T_{k-1}, the length of the last episode
	sample   [][][]float64 // P as [s][a][s']
	rewards  [][]float64   // r as [s][a]: the known ones, or else the sample's
	policy   []int
}

// psrlStream keeps the agent's random numbers apart from those of a simulator
// with the same seed.
const psrlStream = 0x7073726c

// maxLookahead bounds 1/(1-γ), so that rounding in a policy's values stays
// below about 1e-8 of a reward.
const maxLookahead = 1e8

// NewPSRL returns the agent at step 1.
func NewPSRL(p *spec.Problem, params PSRLParams) (*PSRL, error) {
	if err := validateLearningRewards(p, params.T, checkRange("beta", params.Beta, minPositive, maxParam)); err != nil {
		return nil, err
	}
	counts, err := newCounts(p, 4) // the counts, the sample, a linear system and its factors
	if err != nil {
		return nil, err
	}
	size := p.Size()
	ps := &PSRL{
		stepCounter: newStepCounter(p, params.T), prior: params.Beta, counts: counts,
		gamma:  1 - 1/min(float64(params.T), maxLookahead),
		random: rand.New(rand.NewPCG(params.Seed, psrlStream)),
		sample: make([][][]float64, size.States), rewards: make([][]float64, size.States), policy: make([]int, size.States),
	}
	for s := range ps.sample {
		ps.policy[s] = p.Available(s)[0]
		ps.sample[s], ps.rewards[s] = make([][]float64, size.Actions), make([]float64, size.Actions)
		for _, a := range p.Available(s) {
			ps.sample[s][a] = make([]float64, size.States)
		}
	}
	if err := ps.fail(ps.plan()); err != nil {
		return nil, err
	}
	return ps, nil
}

// Act returns the action of the episode's policy.
func (ps *PSRL) Act(state int) (int, error) {
	if err := ps.checkAct(state); err != nil {
		return 0, err
	}
	return ps.policy[state], nil
}

// Observe records a transition. The episode ends once it is a step longer than
// the last one, or a count has more than doubled.
func (ps *PSRL) Observe(state, action, next int) error {
	if err := ps.advance(state, action, next); err != nil {
		return err
	}
	return ps.learn(state, action, next, ps.p.Reward(state, action))
}

// ObserveReward is Observe with the reward that the step paid. See [spec.RewardObserver].
func (ps *PSRL) ObserveReward(state, action, next int, paid float64) error {
	reward, err := ps.advanceWithReward(state, action, next, paid)
	if err != nil {
		return err
	}
	return ps.learn(state, action, next, reward)
}

func (ps *PSRL) learn(state, action, next int, reward float64) error {
	ps.counts.add(state, action, next, reward)
	if pair := ps.counts[state][action]; ps.t > ps.began+ps.previous || pair.n > 2*pair.atStart {
		return ps.fail(ps.plan())
	}
	return nil
}

// Episode returns the episode of the current step, counting from 1.
func (ps *PSRL) Episode() int { return ps.episode }

func (ps *PSRL) plan() error {
	ps.episode++
	ps.previous, ps.began = ps.t-ps.began, ps.t
	ps.counts.startEpisode()
	for s := range ps.sample {
		for _, a := range ps.p.Available(s) {
			ps.drawRow(ps.sample[s][a], ps.counts[s][a].next)
			ps.rewards[s][a] = ps.drawReward(s, a)
		}
	}
	return ps.iteratePolicy()
}

// drawReward draws an unknown mean reward from Beta(1 + Σr, 1 + Σ(1-r)). That is
// the posterior of a uniform prior, if each reward is 0 or 1.
func (ps *PSRL) drawReward(s, a int) float64 {
	if ps.p.RewardsKnown() {
		return ps.p.Reward(s, a)
	}
	pair := &ps.counts[s][a]
	return distuv.Beta{Alpha: 1 + pair.earned, Beta: 1 + pair.n - pair.earned, Src: ps.random}.Rand()
}

// drawRow draws from Dirichlet(prior + seen). It works in logarithms, with
// Gamma(α) = Gamma(α+1)·U^(1/α), since under a light prior every Gamma(α) of a
// row can underflow to 0.
func (ps *PSRL) drawRow(row, seen []float64) {
	for s, n := range seen {
		alpha := ps.prior + n
		gamma := distuv.Gamma{Alpha: alpha + 1, Beta: 1, Src: ps.random}
		row[s] = math.Log(gamma.Rand()) - ps.random.ExpFloat64()/alpha
	}
	softmax(row)
}

// iteratePolicy solves the sample by policy iteration at γ = 1 - 1/T, which
// gives up at most sp(v*)/T of gain. A sample can be all but multichain or
// periodic, and there undiscounted value iteration would not settle.
//
// It ends because the sum of values must rise with each policy, so that none
// comes twice, even under rounding.
func (ps *PSRL) iteratePolicy() error {
	for best := math.Inf(-1); ; {
		V, err := ps.evaluate()
		if err != nil {
			return err
		}
		total := floats.Sum(V)
		if total <= best {
			return nil
		}
		best = total
		floats.AddConst(-floats.Min(V), V)
		old := slices.Clone(ps.policy)
		for s := range ps.policy {
			ps.policy[s], _ = greedy(ps.p, s, func(a int) float64 {
				return ps.rewards[s][a] + ps.gamma*floats.Dot(ps.sample[s][a], V)
			})
		}
		if slices.Equal(old, ps.policy) {
			return nil
		}
	}
}

// evaluate solves (I - γP)V = r for the policy, in the sample.
func (ps *PSRL) evaluate() ([]float64, error) {
	S := len(ps.policy)
	system, V := mat.NewDense(S, S, nil), mat.NewVecDense(S, nil)
	for s, a := range ps.policy {
		row := floats.ScaleTo(system.RawRowView(s), -ps.gamma, ps.sample[s][a])
		row[s]++
		V.SetVec(s, ps.rewards[s][a])
	}
	if err := V.SolveVec(system, V); err != nil {
		return nil, fmt.Errorf("evaluating a policy: %w", err)
	}
	return V.RawVector().Data, nil
}
