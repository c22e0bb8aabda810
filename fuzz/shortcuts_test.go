package fuzz

import (
	"math"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/internal/tuning"
	"github.com/spanclip/spanclip/internal/twin"
	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/spec"
)

// An observedRun is what the optimized twin did in a case that passed every check.
type observedRun struct {
	invariants.Case
	optimized.Work
	capBinds, clipBinds bool // on some state's V and not on all, after a plan was made
}

// A watchedAgent is the optimized twin, and notes where its values are clipped.
type watchedAgent struct {
	spec.Inspectable
	*observedRun
}

type watchedPlanner struct {
	watchedAgent
	planner spec.Planner
}

func (s watchedPlanner) PlannedQ(u, state, action int) float64 {
	return s.planner.PlannedQ(u, state, action)
}
func (s watchedPlanner) PlannedV(u, state int) float64 { return s.planner.PlannedV(u, state) }

func (s watchedAgent) Observe(state, action, next int) error {
	err := s.Inspectable.Observe(state, action, next)
	s.Work = s.Inspectable.(interface{ Work() optimized.Work }).Work()
	var best []float64
	for state := range s.Model.States() {
		q := math.Inf(-1)
		for action := range s.Model.Actions() {
			q = max(q, s.Q(state, action))
		}
		best, s.clipBinds = append(best, q), s.clipBinds || s.V(state) < q-1e-6
	}
	s.capBinds = s.capBinds || slices.Max(best) == s.Params.Cap() && slices.Min(best) < s.Params.Cap()-1e-6
	return err
}

// watch checks a case against the reference, with random thresholds, and says what
// the twin did in it.
func watch(t reporter, dice invariants.Dice, c invariants.Case) observedRun {
	t.Helper()
	seen, thresholds := observedRun{Case: c}, tuning.Draw(dice.IntN)
	results, err := invariants.CheckCase(c, func(s invariants.Setup) (spec.Agent, error) {
		agent := must(twin.Optimized(s))
		tuning.Apply(agent, thresholds)
		if planner, ok := agent.(spec.Planner); ok {
			return watchedPlanner{watchedAgent{planner, &seen}, planner}, nil
		}
		return watchedAgent{agent.(spec.Inspectable), &seen}, nil
	})
	requireNoViolation(t, results, err)
	return seen
}

// longCase is a case of Algorithm 2 in which plans have time to settle. Every
// case runs to T, so it also covers the last steps, which never have.
func longCase(dice invariants.Dice, gammas ...float64) invariants.Case {
	c := must(invariants.RandomCase(dice, oneOf(dice, invariants.LSCVI, invariants.LSCVI, invariants.LSCVIMinOracle)))
	c.Params.T, c.Params.Gamma = 30+dice.IntN(90), oneOf(dice, gammas...)
	return c
}

// The differential properties, one for each shortcut in docs/performance.md.

func settledTargets(t reporter, dice invariants.Dice) bool {
	return watch(t, dice, longCase(dice, 0.5, 0.25, 0.9, 0.999)).FixedPlans > 0
}

func closedFormLevel(t reporter, dice invariants.Dice) bool {
	return watch(t, dice, longCase(dice, 0.9, 0.5, 0.99, 1-1e-6)).SlidingPlans > 0
}

func policyIteration(t reporter, dice invariants.Dice) bool {
	c := longCase(dice, 0.5, 0.25, 0.6)
	for tries := 0; c.Model.Linear() != nil && tries < 8; tries++ {
		c.Model = invariants.RandomModel(dice)
	}
	return watch(t, dice, c).SolvedPlans > 0
}

// A plan that never settles is served from checkpoints throughout.
func checkpoints(t reporter, dice invariants.Dice) bool {
	c := longCase(dice, 0.99, 0.9, 1-1e-6)
	seen := watch(t, dice, c)
	return seen.Backups > 4*c.Params.T && seen.Replays > 0
}

// The determinant must have been skipped at most steps, and evaluated at some.
func lazyDeterminant(t reporter, dice invariants.Dice) bool {
	c := must(invariants.RandomCase(dice, invariants.LSCVI))
	c.Params.T, c.Params.Lambda = 60+dice.IntN(60), oneOf(dice, 1, 1, 2, 3, 0.5, 0.25)
	seen := watch(t, dice, c)
	return seen.Determinants > 0 && seen.Determinants < c.Params.T/2
}

func skippedUpdates(t reporter, dice invariants.Dice) bool {
	seen := watch(t, dice, must(invariants.RandomCase(dice, oneOf(dice, invariants.UCBCVI, invariants.UCBCVIPrinted))))
	return seen.SkippedBackups > 0 && seen.Backups > 1
}

// Asking for values makes an agent do work that it had deferred. A driven agent is
// never asked, and must act as one that is asked for every action and value.
func drivenLoop(t reporter, dice invariants.Dice) bool {
	c := must(invariants.RandomCase(dice, invariants.LSCVI))
	c.Params.T = 1 + dice.IntN(4000)
	asked, driven := must(optimized.NewLSCVI(c.Model.Problem(), c.Params)), must(optimized.NewLSCVI(c.Model.Problem(), c.Params))
	thresholds := tuning.Draw(dice.IntN)
	tuning.Apply(asked, thresholds)
	tuning.Apply(driven, thresholds)
	var path []invariants.Move
	state, step := c.Model.Start(), sim.NewWorld(sim.NewSampler(c.Model), c.Seed).Step
	for len(path) < c.Params.T {
		state = must(driven.Drive(state, min(1+dice.IntN(2000), c.Params.T-len(path)), func(s, a int) int {
			path = append(path, invariants.Move{Action: a, Next: step(s, a)})
			return path[len(path)-1].Next
		}))
	}
	state = c.Model.Start()
	for i, move := range path {
		action := must(asked.Act(state))
		for _, other := range c.Model.Available(state) {
			if asked.Q(state, other) > asked.Q(state, action) || action != move.Action {
				t.Fatalf("step %d: Drive took action %d and Act took %d, whose Q is %v; action %d has %v\n%v",
					i+1, move.Action, action, asked.Q(state, action), other, asked.Q(state, other), &c)
			}
		}
		if err := asked.Observe(state, action, move.Next); err != nil {
			t.Fatal(err)
		}
		state = move.Next
	}
	if asked.Episode() != driven.Episode() {
		t.Fatalf("Drive ended in episode %d, and Act and Observe in %d\n%v", driven.Episode(), asked.Episode(), &c)
	}
	return driven.Work().Determinants < c.Params.T/10
}

func TestSettledTargets(t *testing.T)  { checkProperty(t, settledTargets) }
func TestClosedFormLevel(t *testing.T) { checkProperty(t, closedFormLevel) }
func TestPolicyIteration(t *testing.T) { checkProperty(t, policyIteration) }
func TestCheckpoints(t *testing.T)     { checkProperty(t, checkpoints) }
func TestLazyDeterminant(t *testing.T) { checkProperty(t, lazyDeterminant) }
func TestSkippedUpdates(t *testing.T)  { checkProperty(t, skippedUpdates) }
func TestDrivenLoop(t *testing.T)      { checkProperty(t, drivenLoop) }

func FuzzSettledTargets(f *testing.F)  { fuzzProperty(f, settledTargets) }
func FuzzClosedFormLevel(f *testing.F) { fuzzProperty(f, closedFormLevel) }
func FuzzPolicyIteration(f *testing.F) { fuzzProperty(f, policyIteration) }
func FuzzCheckpoints(f *testing.F)     { fuzzProperty(f, checkpoints) }
func FuzzLazyDeterminant(f *testing.F) { fuzzProperty(f, lazyDeterminant) }
func FuzzSkippedUpdates(f *testing.F)  { fuzzProperty(f, skippedUpdates) }
func FuzzDrivenLoop(f *testing.F)      { fuzzProperty(f, drivenLoop) }

// The shortcuts must be reached in the cases most likely to break them.
func TestShortcutsMeetTheirHazards(t *testing.T) {
	t.Parallel()
	settled := func(s observedRun) bool { return s.FixedPlans+s.SlidingPlans > 0 }
	requireReached(t, 600, func(dice invariants.Dice) observedRun { return watch(t, dice, longCase(dice, 0.5, 0.9, 0.99)) }, map[string]func(observedRun) bool{
		"a settled plan on a periodic model":   func(s observedRun) bool { return settled(s) && isPeriodic(s.Model) },
		"a settled plan with a binding cap":    func(s observedRun) bool { return s.FixedPlans > 0 && s.capBinds },
		"a sliding min V with an active clip":  func(s observedRun) bool { return s.SlidingPlans > 0 && s.clipBinds && s.Params.H > 0 },
		"policy iteration with a binding cap":  func(s observedRun) bool { return s.SolvedPlans > 0 && s.capBinds },
		"policy iteration with an active clip": func(s observedRun) bool { return s.SolvedPlans > 0 && s.clipBinds && s.Params.H > 0 },
		"a periodic plan that never settles":   func(s observedRun) bool { return isPeriodic(s.Model) && s.Backups > 4*s.Params.T },
		"an exact tie with one-hot features":   func(s observedRun) bool { return s.Params.Lambda == 1 && s.Model.Linear() == nil },
		"an exact tie with dense features":     func(s observedRun) bool { return s.Params.Lambda == 1 && allFeatures(s.Model, isRotatedUnit) },
	})
}
