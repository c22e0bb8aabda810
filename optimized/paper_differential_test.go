package optimized

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/internal/tuning"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// The tests named TestDifferential… hold this package against package reference.
// They alone should cover 95% of its statements:
//
//	go test ./optimized -run Differential -cover

var differentialCases = flag.Int("differential-cases", 200, "the number of random cases for each algorithm; lscvi-ucb gets twice as many")

// With shrunken thresholds, cases that the reference can afford take every path.
func TestDifferentialOnRandomCases(t *testing.T) {
	for i, algorithm := range append([]string{"lscvi-ucb"}, paperAlgorithms...) {
		t.Run(algorithm, func(t *testing.T) {
			t.Parallel()
			for n := range *differentialCases {
				c := drawDiffCase(algorithm, uint64(i)<<32+uint64(n))
				newLockstep(t, c, c.problem()).run()
			}
		})
	}
}

// These agents have the thresholds that users get.
func TestDifferentialAtTrueSize(t *testing.T) {
	short := spec.Params{T: 16, Gamma: 0.125, H: 0.4, Beta: 0.05, Lambda: 1.0 / 16}
	tabular := spec.Params{T: 300, Gamma: 0.8, H: 0.5, Beta: 0.1}
	layout := func(agent paperAgent) string {
		l := &agent.(*LSCVI).learner
		return fmt.Sprintf("%T %T, table %t", l.plan.features, l.plan.regression, l.table != nil)
	}
	denseCounts := func(agent paperAgent) string { return fmt.Sprint(agent.(*UCBCVI).counts.dense != nil) }
	for name, c := range map[string]struct {
		diffCase
		describe func(paperAgent) string
		want     string
	}{
		"several chunks of states": {
			diffCase{algorithm: "lscvi-ucb", size: spec.Size{States: 4200, Actions: 2, Dim: 4}, nonzeros: 3, params: spec.Params{T: 7, Gamma: 0.8, H: 0.4, Beta: 0.05, Lambda: 0.25}},
			layout, "*optimized.denseFeatures *optimized.fullRegression, table false",
		},
		"dense features in two bands": {
			diffCase{algorithm: "lscvi-ucb", size: spec.Size{States: 35, Actions: 2, Dim: 34}, nonzeros: 6, params: short},
			layout, "*optimized.denseFeatures *optimized.fullRegression, table true",
		},
		"sparse features in three bands": {
			diffCase{algorithm: "lscvi-ucb", size: spec.Size{States: 9, Actions: 2, Dim: 67}, nonzeros: 3, params: short},
			layout, "*optimized.sparseFeatures *optimized.fullRegression, table true",
		},
		"one nonzero": {
			diffCase{algorithm: "lscvi-ucb-min-oracle", size: spec.Size{States: 1100, Actions: 2, Dim: 3}, nonzeros: 1, params: short, minValue: 0.5},
			layout, "*optimized.sparseFeatures *optimized.diagonalRegression, table false",
		},
		"sparse counts": {diffCase{algorithm: "ucb-cvi", size: spec.Size{States: 70, Actions: 2}, params: tabular}, denseCounts, "false"},
		"dense counts":  {diffCase{algorithm: "ucb-cvi", size: spec.Size{States: 14, Actions: 3}, params: tabular}, denseCounts, "true"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.seed, c.reach = 2, c.size.States
			l := newLockstep(t, c.diffCase, c.problem())
			// In its first episode the reference builds a whole table for each Q.
			for c.size.Dim > 0 && l.got.Episode() == 1 {
				l.observe(l.problem.Available(l.state)[0])
			}
			l.run()
			if c.describe(l.got) != c.want {
				t.Errorf("the agent has %s, want %s", c.describe(l.got), c.want)
			}
		})
	}
}

// With so large a λ the first episode is long enough to fill the log, and the reference
// has only the last few steps to plan.
func TestDifferentialWithAFullLog(t *testing.T) {
	t.Parallel()
	const states, firstEpisode = 1100, math.MaxUint16 + 100
	phi := []float64{0.5, 0.5}
	rewards, features := make([][]float64, states), make([][][]float64, states)
	for s := range states {
		rewards[s], features[s] = []float64{float64(1-s%2) * 0.75}, [][]float64{phi}
	}
	c := diffCase{algorithm: "lscvi-ucb", size: spec.Size{States: states, Actions: 1, Dim: len(phi)}}
	c.params = spec.Params{T: firstEpisode + 8, Gamma: 0.5, H: 1, Beta: 1, Lambda: (firstEpisode - 1) * squaredLength(phi)}
	l := newLockstep(t, c, must(spec.NewProblem(rewards, features)))
	must(l.got.(spec.Driver).Drive(0, firstEpisode, func(_, _ int) int {
		l.follow(0, 0)
		return 0
	}))
	l.compareEpisodes()
	if l.got.Episode() != 2 {
		t.Fatalf("episode %d", l.got.Episode())
	}
	l.comparePlans()
}

// The visited variant numbers states as it meets them, so it has a second group
// of them only after a run that is longer than the random ones.
func TestDifferentialWithManyVisitedStates(t *testing.T) {
	t.Parallel()
	c := diffCase{algorithm: "lscvi-ucb-visited", size: spec.Size{States: 500, Actions: 2, Dim: 2}, nonzeros: 2, reach: 500, seed: 2}
	c.params = spec.Params{T: 100, Gamma: 0.25, H: 0.3, Beta: 0.2, Lambda: 2}
	l := newLockstep(t, c, c.problem())
	l.run()
	if planned := len(l.got.(*LSCVIVisited[int]).learner.policy); planned <= 32 {
		t.Errorf("the last plan had only %d states", planned)
	}
}

// A stateKind is the rewards and features of a state's actions.
type stateKind struct {
	rewards  []float64
	features [][]float64
}

// withOneOddState runs a check of Algorithm 2 on 40 states, all alike but one. The
// odd state is in the first group of states and then in the last, with dense and
// with sparse features, and each state is a chunk. The check starts in that state.
func withOneOddState(t *testing.T, usual, odd stateKind, params spec.Params, check func(l *lockstep, odd int)) {
	t.Helper()
	const states = 40
	for _, place := range []int{1, 35} {
		rewards, features := slices.Repeat([][]float64{usual.rewards}, states), slices.Repeat([][][]float64{usual.features}, states)
		rewards[place], features[place] = odd.rewards, odd.features
		problem := must(spec.NewProblem(rewards, features))
		for _, sparseBelow := range []float64{0, 1} {
			c := diffCase{algorithm: "lscvi-ucb", size: problem.Size(), params: params, thresholds: tuning.Default(), cores: 1}
			c.thresholds.SparseBelow, c.thresholds.StateChunk, c.thresholds.ChunkWork = sparseBelow, 1, 1
			l := newLockstep(t, c, problem)
			l.state, l.next = place, func(state, _ int) int { return state }
			check(l, place)
		}
	}
}

// checkActionChanges repeats a step until T, and compares the action in the odd
// state each time. The action must change in the course of a sliding plan.
func (l *lockstep) checkActionChanges(odd, state, action int) {
	changes, last, episode := 0, 0, 0
	for l.state = state; l.step <= l.params.T; l.observe(action) {
		now := l.checkAction(odd, must(l.got.Act(odd)))
		if now != last && l.got.Episode() == episode {
			changes++
		}
		last, episode = now, l.got.Episode()
	}
	if changes == 0 || l.got.Work().SlidingPlans == 0 {
		l.failf("the action changed %d times within an episode, with %+v", changes, l.got.Work())
	}
}

// The policy table must give way where the ceiling crosses a score. The odd state
// pays more and is clipped. Both its actions are capped near T, where the first
// wins, and not further back, where the second does.
func TestDifferentialWhereTheCeilingFallsPastAScore(t *testing.T) {
	t.Parallel()
	usual := stateKind{[]float64{0}, [][]float64{{1, 0, 0}}}
	odd := stateKind{[]float64{0.9, 1}, [][]float64{{0, 0.6, 0.8}, {0, 0.6, 0.8}}}
	withOneOddState(t, usual, odd, spec.Params{T: 120, Gamma: 0.999, H: 0, Beta: 6, Lambda: 1}, func(l *lockstep, odd int) {
		l.checkActionChanges(odd, 0, 0)
	})
}

// magnifying has an action 2 whose feature is a quarter of the others'. One step
// with it makes a regression that multiplies the odd state's target by about 4.
// Then min V can rise with each backup, as it cannot with one-hot features.
// Action 3 adds nothing to Λ.
var magnifying = stateKind{[]float64{0.7, 0.8, 0, 0}, [][]float64{{0.6, 0.8}, {0.6, 0.8}, {0.15, 0.2}, {0, 0}}}

// Here the odd state's first two actions are capped far from T, and not near it.
func TestDifferentialWhereTheCeilingRisesPastAScore(t *testing.T) {
	usual := stateKind{[]float64{0.2}, [][]float64{{0.6, 0.8}}}
	withOneOddState(t, usual, magnifying, spec.Params{T: 100, Gamma: 0.99, H: 0.202, Lambda: 1e-4}, func(l *lockstep, odd int) {
		l.observe(2)
		l.checkActionChanges(odd, odd, 3)
	})
}

// The targets settle at once, but min V rises until the cap clips them.
func TestDifferentialWhereMinVRisesToTheCap(t *testing.T) {
	usual := stateKind{[]float64{0.7}, [][]float64{{0.6, 0.8}}}
	withOneOddState(t, usual, magnifying, spec.Params{T: 12, Gamma: 0.99, H: 0.095, Beta: 0.01, Lambda: 1e-4}, func(l *lockstep, _ int) {
		l.observe(2)
		want, clip := l.want.(spec.Planner), l.params.Cap()-l.params.H
		if second, third := want.PlannedV(l.params.T-1, 0), want.PlannedV(l.params.T-2, 0); second > clip || third < clip {
			l.failf("min V goes from %v to %v, and does not rise into the cap", second, third)
		}
		l.compareValues()
		l.comparePlans()
	})
}

// On this path a round of policy iteration puts every value at the cap, and the
// search starts again. About one random case in a thousand does that.
func TestDifferentialWherePolicyIterationOvershoots(t *testing.T) {
	c := diffCase{algorithm: "lscvi-ucb", size: spec.Size{States: 2, Actions: 2}, reach: 2, seed: 7}
	c.params = spec.Params{T: 460, Gamma: 0.9, H: 4, Beta: 1, Lambda: 1}
	for l := newLockstep(t, c, c.problem()); l.step <= c.params.T; l.compareValues() {
		l.drive(1)
	}
}

// Lemma 17's variant has no floor, and these features magnify a target ninefold
// at each backup.
func TestDifferentialWhereThePlanDiverges(t *testing.T) {
	problem := must(spec.NewProblem([][]float64{{0}, {0}}, [][][]float64{{{0.1}}, {{1}}}))
	c := diffCase{algorithm: "lscvi-ucb-min-oracle", params: spec.Params{T: 2000, Gamma: 0.9, H: 0.1, Lambda: 1e-4}, minValue: 10}
	got, want := c.optimized(problem), c.reference(problem)
	for _, agent := range []spec.PolicyLearner{got, want} {
		first := agent.Observe(0, 0, 1)
		_, errAct := agent.Act(0)
		_, errPolicy := agent.Policy(0)
		for _, err := range []error{first, errAct, errPolicy, agent.Observe(0, 0, 1)} {
			if !errors.Is(err, spec.ErrNumerical) {
				t.Errorf("%T: got %v", agent, err)
			}
		}
	}
	if _, err := got.MarshalBinary(); !errors.Is(err, spec.ErrNumerical) {
		t.Errorf("saving it: %v", err)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestDifferentialOnBadArguments(t *testing.T) {
	problem, good := must(spec.NewProblem([][]float64{{1}}, nil)), spec.Params{T: 1, Gamma: 0.5, Lambda: 1}
	bad := spec.Params{T: 1, Gamma: 1, Lambda: 1}
	for _, errs := range [][2]error{
		{errorOf(NewUCBCVI(problem, bad)), errorOf(reference.NewUCBCVI(problem, bad))},
		{errorOf(NewLSCVI(nil, good)), errorOf(reference.NewLSCVI(nil, good))},
		{errorOf(NewLSCVIMinOracle(problem, bad, 1)), errorOf(reference.NewLSCVIMinOracle(problem, bad, 1))},
		{errorOf(NewLSCVIMinOracle(problem, good, 3)), errorOf(reference.NewLSCVIMinOracle(problem, good, 3))},
		{errorOf(NewLSCVIVisited(problem.Space(), bad)), errorOf(reference.NewLSCVIVisited(problem.Space(), bad))},
	} {
		if errs[0] == nil || fmt.Sprint(errs[0]) != fmt.Sprint(errs[1]) {
			t.Errorf("got %v, and from the reference %v", errs[0], errs[1])
		}
	}
}
