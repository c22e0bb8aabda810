package invariants

import (
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// The regret of anytime-cvi has the order √T at all times, with either preset. The
// bound itself is above T in any run that can be checked, so the steps of its proof are
// checked instead. Let U be V as of the current plan, and τ = S√A·(1-γ).
//
//  1. A plan settles: each state's greatest Q, clipped, lies between U - τ and U.
//  2. A plan's gain is high: (1-γ)·U is nearly J* in some state.
//  3. The span of γU is at most six times the diameter.
//  4. The chosen Q is high: at least U(s) - 5τ.
//  5. No Q is too high: at most r + γPU, plus a width that shrinks with the pair's count.
//  6. Plans are few, and none is kept for long.
//
// Steps 2, 4 and 5 bound the loss of a step by PU - U(s) and small terms. That
// telescopes within a plan, and steps 3 and 6 bound what is left between plans.
//
// Premise: Assumption 1, and H ≥ sp(v*) if H is given. Step 3 is checked for the
// explicit preset on communicating models. For the default it is proved only of plans
// made after some 10⁹ steps.
var anytimeCVIRegret = claim{
	id:        "anytime-cvi-regret",
	statement: "anytime-cvi's regret is of order √T: the steps of the proof",
	proof:     "anytime_cvi_regret",
	cases: []*generator{
		{
			name: "anytime-cvi-regret", rarity: 4,
			seconds: bySize(func(S, A, _ float64) float64 { return 1e7 + 3e5*S*S*A }),
			try: func(f *finding, t *trial) error {
				return t.drawRegretRun(choose.OneOf(t.dice, 1, 10, 100)).checkCVIRegret(f, anytimeCVI)
			},
		},
		{
			name: "anytime-cvi-regret with sticky states", ownModels: true, rarity: 10,
			try: func(f *finding, t *trial) error {
				model, err := stickyStates(t.dice)
				if err != nil {
					return err
				}
				t.solvedModel = newSolvedModel(model)
				r := t.drawRegretRun(100)
				r.spanScale = 0
				return r.checkCVIRegret(f, anytimeCVI)
			},
		},
	},
}

// drawRegretRun makes a run longer by a factor. In a short one, τ is too large for
// steps 1 and 4 to say much.
func (t *trial) drawRegretRun(longer int) anytimeRun {
	r := t.drawAnytimeRun(t.dice, 1)
	r.tempered, r.steps = choose.OneOf(t.dice, false, true), r.steps*longer
	return r
}

// stickyStates returns a model of two states that are seldom left. The second is met
// late, and its Q then falls far between plans. Value iteration settles slowly too. So
// steps 1 and 4 hold here only by the rules that are there to keep them.
func stickyStates(dice Dice) (*spec.MDP, error) {
	pairs := make([][]spec.Pair, 2)
	for s := range pairs {
		for range 2 {
			leave := choose.OneOf(dice, 1.0/1024, 1.0/4096)
			pairs[s] = append(pairs[s], spec.Pair{
				Reward:      spec.Float(float64(choose.Between(dice, 0, 8)) / 8),
				Transitions: []spec.Transition{{Next: s, Prob: spec.Float(1 - leave)}, {Next: 1 - s, Prob: spec.Float(leave)}},
			})
		}
	}
	return spec.NewTabular(pairs, spec.Labels{})
}

// A regretSteps follows a run of anytime-cvi, with counts of its own.
type regretSteps struct {
	anytimeRun
	f     *finding
	truth *oracle.Average
	agent spec.Anytime

	step, episode int
	planned       []float64 // U
	samples       map[pair]*pairSample

	// The greatest ratios of the inequalities that hold by chance.
	worstShortfall, worstExcess, greatestSpan float64
}

// A pairSample is what one pair has given.
type pairSample struct {
	counts      []float64 // by next state, and then by a hidden reward of 0 or 1
	visits, due int
}

func (r anytimeRun) checkCVIRegret(f *finding, build anytimeConstructor) error {
	truth, agent, err := r.start(f, build)
	if agent == nil || err != nil {
		return err
	}
	c := &regretSteps{anytimeRun: r, f: f, truth: truth, agent: agent, samples: map[pair]*pairSample{}}
	for _, sa := range r.pairs {
		c.samples[sa] = &pairSample{counts: make([]float64, 2*r.States)}
	}
	c.checkPlan()
	if err := r.follow(agent, c.afterStep); err != nil {
		return err
	}
	f.byChance("the shortfall of an optimal action's sample ≤ its width", c.worstShortfall)
	f.byChance("the excess of a sample ≤ its width", c.worstExcess)
	if r.tempered || r.spanScale > 0 {
		return nil
	}
	diameter, err := oracle.Diameter(r.mdp)
	// In these runs 1/(1-γ) is below 125, so with a larger diameter the step could not fail.
	if err == nil && diameter < 20 {
		f.byChance("sp(γU) ≤ 6D", ratio(c.greatestSpan, 6*max(1, diameter)))
	}
	return err
}

func (c *regretSteps) afterStep(step int, sa pair, next int, reward float64) error {
	sample := c.samples[sa]
	sample.counts[2*next+int(reward)]++
	sample.visits++
	c.step = step
	isDue := sample.visits >= sample.due
	if isDue {
		sample.due = sample.visits + sample.visits/8 + 1
	}
	if c.agent.Episode() != c.episode {
		c.checkPlan()
	} else if isDue {
		c.checkNotTooHigh(sa)
	}
	c.checkSchedule()
	return c.checkChoice(next)
}

func (c *regretSteps) tau() float64 {
	return float64(c.States) * math.Sqrt(float64(c.Actions)) * (1 - c.agent.Gamma())
}

// tolerance is the rounding of one backup, whose values are at most about 1/(1-γ).
func (c *regretSteps) tolerance() float64 { return anytimeRounding / (1 - c.agent.Gamma()) }

func (c *regretSteps) checkPlan() {
	c.episode, c.planned = c.agent.Episode(), c.vectorOf(c.agent.V)
	c.greatestSpan = max(c.greatestSpan, c.agent.Gamma()*span(c.planned))
	c.checkSettled()
	c.checkGain()
	for _, sa := range c.pairs {
		c.checkNotTooHigh(sa)
	}
}

// checkSettled is step 1.
func (c *regretSteps) checkSettled() {
	greatest := c.vectorOf(func(s int) float64 { return c.greatestQ(c.agent, s) })
	ceiling := math.Inf(1)
	if H := c.spanScale * c.truth.Span; H > 0 {
		ceiling = slices.Min(greatest) + H/c.agent.Gamma()
	}
	for s, U := range c.planned {
		clipped := min(greatest[s], ceiling)
		c.f.atMost(c.step, clipped, U, c.tolerance(), func() (string, string) { return "the greatest Q", fmt.Sprintf("U(%d)", s) })
		c.f.bounded(c.step, "a plan's residual", U-clipped, "τ", c.tau(), c.tolerance())
	}
}

// checkGain is step 2. The sample of reward + v*(s') from an optimal action falls short
// of its mean by at most a width, by chance. With no clip, (1-γ)·U falls short of J* by
// no more than that sample does, for certain, in the state where γU - v* is least.
func (c *regretSteps) checkGain() {
	shortfalls := make([]float64, c.States)
	for s, action := range c.truth.Policy {
		optimal := pair{s, action}
		if c.samples[optimal].visits == 0 {
			continue
		}
		sampleMean, _, _ := c.sampleOf(optimal, c.truth.Bias)
		shortfalls[s] = c.trueMean(optimal, c.truth.Bias) - sampleMean
		width := dualWidth(c.hiddenRange()+c.truth.Span, c.radius(optimal))
		c.worstShortfall = max(c.worstShortfall, ratio(shortfalls[s]-sumRounding, width))
	}
	if c.spanScale > 0 {
		return
	}
	gamma := c.agent.Gamma()
	lead := c.vectorOf(func(s int) float64 { return gamma*c.planned[s] - c.truth.Bias[s] })
	s := slices.Index(lead, slices.Min(lead))
	c.f.atMost(c.step, c.truth.Gains[0]-shortfalls[s], (1-gamma)*c.planned[s], gainTolerance(c.truth, gamma)+c.tolerance(),
		func() (string, string) { return "J* less the shortfall", fmt.Sprintf("(1-γ)·U(%d)", s) })
}

// checkChoice is step 4, for the action that comes next.
func (c *regretSteps) checkChoice(s int) error {
	action, err := c.agent.Act(s)
	if err == nil {
		c.f.bounded(c.step, "the fall of the chosen Q", c.planned[s]-c.agent.Q(s, action), "5τ", 5*c.tau(), c.tolerance())
	}
	return err
}

// checkNotTooHigh is step 5, at a moment when the pair's Q should have been computed
// anew. Q exceeds its sample's mean by at most a width, for certain. The sample's mean
// exceeds the true one by at most Hoeffding's width for every subset of states, by chance.
func (c *regretSteps) checkNotTooHigh(sa pair) {
	N := float64(c.samples[sa].visits)
	if N == 0 {
		return
	}
	gamma, S, A := c.agent.Gamma(), float64(c.States), float64(c.Actions)
	target := c.vectorOf(func(s int) float64 { return gamma * c.planned[s] })
	sampleMean, least, greatest := c.sampleOf(sa, target)
	hope := c.knownReward(sa) + c.hiddenRange() + slices.Max(target) - greatest
	if c.tempered {
		reach := 1 + 1/(2.5*S*A*(1-gamma))
		hope = min(hope, reach)
	}
	width := dualWidth(greatest-least, c.radius(sa)) + hope*c.radius(sa)
	c.f.bounded(c.step, "Q less its sample's mean", c.agent.Q(sa.s, sa.a)-sampleMean, "its width", width, c.tolerance())

	L := S*math.Ln2 + math.Log(S*A*N*(N+1)/delta)
	hoeffding := (c.hiddenRange() + span(target)) * math.Sqrt(L/(2*N))
	c.worstExcess = max(c.worstExcess, ratio(sampleMean-c.trueMean(sa, target)-c.tolerance(), hoeffding))
}

// checkSchedule is step 6. A plan that is made after n steps has 1/(1-γ)² = n + 100.
func (c *regretSteps) checkSchedule() {
	t, pairs, gamma := float64(c.step), float64(c.States*c.Actions), c.agent.Gamma()
	c.f.bounded(c.step, "the number of plans", float64(c.episode), "1 + 9SA·ln(2t + 2)", 1+9*pairs*math.Log(2*t+2), 0)
	c.f.bounded(c.step, "the step t", t, "2·max(n + 100, SA)", 2*max(1/((1-gamma)*(1-gamma)), pairs), 0)
}

// dualWidth bounds how far a backup at radius ε lies above the mean of outcomes that
// have the given range, if it hopes for none beyond them.
func dualWidth(outcomeRange, epsilon float64) float64 {
	return outcomeRange * (math.Sqrt(epsilon/2) + 2*epsilon)
}

// radius is the full radius ε of a pair that has been tried.
func (c *regretSteps) radius(sa pair) float64 {
	N := float64(c.samples[sa].visits)
	return math.Log(2*float64(c.States)*math.Sqrt(N)/delta) / N
}

// hiddenRange is the range of the part of a reward that the learner is not told.
func (c *regretSteps) hiddenRange() float64 {
	if c.unknown {
		return 1
	}
	return 0
}

func (c *regretSteps) knownReward(sa pair) float64 {
	return (1 - c.hiddenRange()) * c.problem.Reward(sa.s, sa.a)
}

func (c *regretSteps) trueMean(sa pair, v []float64) float64 {
	return c.problem.Reward(sa.s, sa.a) + c.expect(sa, v)
}

// sampleOf describes the values of reward + v(s') that a tried pair has given.
func (c *regretSteps) sampleOf(sa pair, v []float64) (mean, least, greatest float64) {
	sample := c.samples[sa]
	least, greatest = math.Inf(1), math.Inf(-1)
	for i, count := range sample.counts {
		if count > 0 {
			y := c.knownReward(sa) + float64(i%2) + v[i/2]
			mean, least, greatest = mean+y*count/float64(sample.visits), min(least, y), max(greatest, y)
		}
	}
	return mean, least, greatest
}
