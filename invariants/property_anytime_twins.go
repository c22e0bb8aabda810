package invariants

import (
	"fmt"

	"github.com/spanclip/spanclip/spec"
)

// The optimized anytime learners agree with the reference after every step, with
// known rewards and with noisy ones. Both have their default parameters.
var anytimeTwinsAgree = claim{
	id:        "anytime-twins-agree",
	statement: "the anytime twins agree on Q, V, actions and episodes",
	cases: []*generator{
		anytimeTwinCases("anytime-cvi", anytimeCVI, anytimeCVISeconds),
		anytimeTwinCases("anytime-lscvi", anytimeLSCVI, anytimeLSCVISeconds),
	},
}

// anytimeRounding bounds the difference between the twins' values, as a share of
// 1/(1-γ)². Each twin's backup is exact to about 1e-12 of the span of V, which is
// at most 1/(1-γ), and a plan multiplies that by 1/(1-γ) again.
const anytimeRounding = 1e-11

func anytimeTwinCases(name Algorithm, build anytimeConstructor, seconds func(*solvedModel) float64) *generator {
	return &generator{
		name: string(name) + "-twins", rarity: 8, seconds: seconds, needsOptimized: true,
		try: func(f *finding, t *trial) error {
			r := t.drawAnytimeRun(t.dice, 1)
			r.tempered, r.spanScale = true, 0
			return r.checkTwins(f, name, t.optimized, build)
		},
	}
}

func (r anytimeRun) checkTwins(f *finding, name Algorithm, optimized Constructor, build anytimeConstructor) error {
	task, err := r.task()
	if err != nil {
		return err
	}
	want, err := build(task, spec.AnytimeParams{})
	if err != nil {
		return err
	}
	agent, err := optimized(Setup{Algorithm: name, Problem: task})
	if err != nil {
		return err
	}
	got, ok := agent.(spec.Anytime)
	if !ok {
		return fmt.Errorf("the optimized %s is a %T, which is no spec.Anytime", name, agent)
	}
	f.inputs = func() string { return fmt.Sprintf("for %s %v", name, r) }
	return r.follow(got, func(step int, sa pair, next int, reward float64) error {
		if err := want.ObserveReward(sa.s, sa.a, next, reward); err != nil {
			return err
		}
		return r.compareAnytime(f, step, next, got, want)
	})
}

// compareAnytime compares all values, and the action in the given state.
func (r anytimeRun) compareAnytime(f *finding, step, state int, got, want spec.Anytime) error {
	tolerance := anytimeRounding / (1 - want.Gamma()) / (1 - want.Gamma())
	f.equal(step, float64(got.Episode()), float64(want.Episode()), 0, named("the episode", "the reference's"))
	for _, sa := range r.pairs {
		f.equal(step, got.Q(sa.s, sa.a), want.Q(sa.s, sa.a), tolerance, func() (string, string) {
			return fmt.Sprintf("Q(%d,%d)", sa.s, sa.a), "the reference's"
		})
	}
	for s := range r.States {
		f.equal(step, got.V(s), want.V(s), tolerance, func() (string, string) { return fmt.Sprintf("V(%d)", s), "the reference's" })
	}
	action, err := got.Act(state)
	for _, other := range r.problem.Available(state) {
		f.atMost(step, want.Q(state, other), want.Q(state, action), 2*tolerance, named("the Q of another action", "that of the action taken"))
	}
	f.compared.add(Compared{Actions: 1, Episodes: 1, Q: 1, V: 1})
	return err
}
