package optimized

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/internal/tuning"
	"github.com/spanclip/spanclip/optimized/internal/kernel"
	"github.com/spanclip/spanclip/spec"
)

// A shortcut that is no longer taken changes no result, and only a count of work
// shows it. The counts below are those of seeded runs. A change that lowers one
// should write the new count here.

// checkCount allows a tenth, for processors on which rounding takes a run down
// another path.
func checkCount(t *testing.T, what string, got, want int) {
	t.Helper()
	if math.Abs(float64(got-want)) > 0.1*float64(want) {
		t.Errorf("%s: %d, want about %d", what, got, want)
	}
}

func checkWork(t *testing.T, got, want Work) {
	t.Helper()
	checkCount(t, "backups", got.Backups, want.Backups)
	checkCount(t, "skipped backups", got.SkippedBackups, want.SkippedBackups)
	checkCount(t, "determinants", got.Determinants, want.Determinants)
	checkCount(t, "fixed plans", got.FixedPlans, want.FixedPlans)
	checkCount(t, "sliding plans", got.SlidingPlans, want.SlidingPlans)
	checkCount(t, "solved plans", got.SolvedPlans, want.SolvedPlans)
	checkCount(t, "replays", got.Replays, want.Replays)
}

func TestWorkOfAlgorithm2(t *testing.T) {
	const horizon = 300_000
	for _, c := range []struct {
		algorithm, model string
		work             Work
		slow             slowPaths
	}{
		{
			"lscvi-ucb", "riverswim:12",
			Work{Backups: 1151, Determinants: 761, FixedPlans: 2, SlidingPlans: 1, SolvedPlans: 231, Replays: 4},
			slowPaths{scoredActs: 5467, driveRounds: 6227, logged: 1650},
		},
		{
			"lscvi-ucb", "garnet:states=30,actions=2,branching=3",
			Work{Backups: 10654, Determinants: 880, FixedPlans: 118, SlidingPlans: 2, SolvedPlans: 341, Replays: 2},
			slowPaths{scoredActs: 4243, driveRounds: 5120, logged: 19124},
		},
		{
			"lscvi-ucb", "linear:states=40,actions=3,dim=5",
			Work{Backups: 1426, Determinants: 229, SlidingPlans: 67, Replays: 1},
			slowPaths{scoredActs: 20, driveRounds: 248, logged: 23820},
		},
		{
			"lscvi-ucb", "linear:states=1100,actions=2,dim=3",
			Work{Backups: 1620, Determinants: 182, SlidingPlans: 43, Replays: 1},
			slowPaths{scoredActs: 39, driveRounds: 221, logged: 300000},
		},
		{
			"lscvi-ucb-min-oracle", "riverswim:6",
			Work{Backups: 7681, Determinants: 346, FixedPlans: 3, SolvedPlans: 102, Replays: 51},
			slowPaths{scoredActs: 5467, driveRounds: 5811, logged: 649},
		},
		{
			"lscvi-ucb-visited", "linear:states=40,actions=3,dim=5",
			Work{Backups: 1427, Determinants: 229, SlidingPlans: 67, Replays: 1},
			slowPaths{scoredActs: 55, logged: 300000},
		},
	} {
		t.Run(c.algorithm+"/"+c.model, func(t *testing.T) {
			k := named(c.model)
			params := k.params(spec.LinearSetting, horizon)
			agent := diffCase{algorithm: c.algorithm, params: params, minValue: k.truth.Gains[0]*params.Cap() - k.truth.Span}.optimized(k.problem)
			advance(t, k.world(), agent, horizon)
			slow := learnerOf(agent).slow
			checkWork(t, agent.Work(), c.work)
			checkCount(t, "actions not from the policy table", slow.scoredActs, c.slow.scoredActs)
			checkCount(t, "steps outside the inner loop of Drive", slow.driveRounds, c.slow.driveRounds)
			checkCount(t, "entries in the log", slow.logged, c.slow.logged)
		})
	}
}

func TestWorkOfAlgorithm1(t *testing.T) {
	const horizon = 30_000
	k := named("riverswim:6")
	agent := must(NewUCBCVI(k.problem, k.params(spec.TabularSetting, horizon)))
	advance(t, k.world(), agent, horizon)
	checkWork(t, agent.Work(), Work{Backups: 29194, SkippedBackups: 806})

	// Products must come from the dense copy, once there is one.
	clear(agent.counts.rows)
	if sums := agent.counts.times([]float64{1, 1, 1, 1, 1, 1}); sums[1] != agent.pairs[1].n-1 {
		t.Errorf("the dense counts of a pair sum to %v, and N is %v", sums[1], agent.pairs[1].n)
	}
}

// Far from T, a plan that policy iteration found runs no backups to T.
func TestWorkNearTIsDeferred(t *testing.T) {
	k := named("riverswim:12")
	agent := k.lscvi(defaultBackend(), 300_000)
	advance(t, k.world(), agent, 200_000)
	if plan := &agent.learner.plan; !plan.deferred {
		t.Errorf("the last plan ran its backups, with %+v", agent.Work())
	}
}

// A new episode scans only the rows of the table that the last one touched.
func TestWorkSkipsUntouchedRows(t *testing.T) {
	k := named("riverswim:6")
	agent := k.lscvi(defaultBackend(), 1000)
	for agent.Episode() == 1 {
		walk(agent, 0, 1, k.world().Step)
	}
	if slices.Contains(agent.learner.touched, true) {
		t.Errorf("an episode begins with the rows %v touched", agent.learner.touched)
	}
}

func TestWorkOfThePolicyIsKept(t *testing.T) {
	for _, c := range storedCases() {
		if agent := c.after(storedSteps); c.algorithm != "lscvi-ucb-visited" && testing.AllocsPerRun(10, func() { must(agent.Policy(0)) }) > 0 {
			t.Errorf("%s plans again at each call of Policy", c.name)
		}
	}
}

// Value iteration for the policy stops when it has settled, on a periodic model too.
func TestWorkOfThePolicyEndsEarly(t *testing.T) {
	backups := 0
	learnTargets(spec.Params{Gamma: 0.9999}, 2, []int{0, 1}, func(best, targets []float64) {
		backups++
		best[0], best[1] = 0+0.9999*targets[1], 1+0.9999*targets[0]
	})
	if backups > 5 {
		t.Errorf("%d backups", backups)
	}
}

func TestWorkOfAVisitedStateIsKept(t *testing.T) {
	k, calls := named("linear:states=10,actions=2,dim=3"), 0
	space := k.problem.Space()
	space.Feature = func(s, a int) []float64 {
		calls++
		return k.problem.Feature(s, a)
	}
	advance(t, k.world(), must(NewLSCVIVisited(space, k.params(spec.LinearSetting, 5000))), 5000)
	// Each state is looked up once, and the first up to three times more.
	if most := (10 + 3) * 2; calls > most {
		t.Errorf("%d features were asked for, want at most %d", calls, most)
	}
}

// With features that never overlap, Λ is block diagonal, and each band of its
// inverse factor should use only its own block.
func TestWorkSkipsTheZerosOfTheFactor(t *testing.T) {
	const dim = 3 * kernel.Lanes
	f := newFactor(defaultBackend(), dim, 1)
	for j := 0; j < dim; j += 2 {
		copy(f.nextRow()[j:], []float64{0.6, 0.8})
	}
	f.freeze()
	for b := range dim / kernel.Lanes {
		if want := [2]int{b * kernel.Lanes, (b + 1) * kernel.Lanes}; f.whiten.bands[b] != want || f.unwhiten.bands[b] != want {
			t.Errorf("band %d uses %v and %v, want %v", b, f.whiten.bands[b], f.unwhiten.bands[b], want)
		}
	}
}

func TestWorkUsesTheWholeMachine(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	c := diffCase{algorithm: "lscvi-ucb", size: spec.Size{States: 1100, Actions: 2, Dim: 2}, nonzeros: 2, reach: 1}
	c.params = spec.Params{T: 20, Gamma: 0.5, H: 1, Lambda: 0.25}
	agent := c.optimized(c.problem())
	l := learnerOf(agent)
	if l.pool.current.Load() != nil {
		t.Error("the constructor shared work, before its cores could be limited")
	}
	walk(agent, 0, c.params.T, c.transitions())
	if l.Set != kernel.Fastest() || l.pool.cores != 3 || l.pool.current.Load() == nil || *l.Thresholds != tuning.Default() {
		t.Errorf("the agent has %v, %d cores and %+v", l.Set, l.pool.cores, l.Thresholds)
	}
}
