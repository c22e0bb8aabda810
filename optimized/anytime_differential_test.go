package optimized

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/internal/tuning"
	"github.com/spanclip/spanclip/optimized/internal/kernel"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// anytimeRounding is a share of the rewards' range over 1-γ. A backup of
// anytime-cvi is exact to about 1e-12 of the span of V, which is at most 1/(1-γ),
// and a plan multiplies that by 1/(1-γ) again. Here 1/(1-γ) is below 1000.
const anytimeRounding = 1e-9

type anytimeAgent interface {
	spec.Anytime
	saver
	resettable
}

type anytimeReference interface {
	spec.Anytime
	LearnedQ(state int) []float64
}

// An anytimeCase takes its problem, its transitions and its backend from a diffCase.
type anytimeCase struct {
	diffCase
	options spec.AnytimeParams
	steps   int
	unknown *[2]float64 // the range of the rewards, if they are unknown
}

var anytimeAlgorithms = []string{"anytime-cvi", "anytime-lscvi"}

func drawAnytimeCase(algorithm string, seed uint64) anytimeCase {
	random := rand.New(rand.NewPCG(seed, 5))
	c := anytimeCase{
		diffCase: diffCase{
			algorithm: algorithm, seed: seed, thresholds: tuning.Draw(random.IntN),
			kernels: pickFrom(random, kernel.Supported()...), cores: pickFrom(random, 1, 1, 3),
			size: spec.Size{States: pickFrom(random, 1, 2, 3, 3, 5, 5, 9, 33), Actions: 1 + random.IntN(3)},
		},
		options: spec.AnytimeParams{
			H: pickFrom(random, 0, 0, 0.1, 1, 5), Delta: pickFrom(random, 0, 0.9, 1e-6),
			Explicit: random.IntN(3) == 0, BonusScale: pickFrom(random, 0, 0, 0.01, 0.3, 4),
		},
		steps:   pickFrom(random, 10, 60, 300),
		unknown: pickFrom(random, nil, nil, &[2]float64{0, 1}, &[2]float64{-3, 0.5}),
	}
	if algorithm == "anytime-lscvi" && (c.size.States > 5 || random.IntN(3) > 0) {
		c.size.Dim = pickFrom(random, 1, 2, 3, 5, 9, 17)
	}
	c.nonzeros = min(c.size.Dim, pickFrom(random, 1, 2, 3, 5))
	c.reach = pickFrom(random, 1, 2, c.size.States)
	return c
}

func (c anytimeCase) problem() *spec.Problem {
	if c.unknown != nil {
		return must(c.diffCase.problem().WithUnknownRewards(c.unknown[0], c.unknown[1]))
	}
	return c.diffCase.problem()
}

func (c anytimeCase) optimized(problem *spec.Problem) anytimeAgent {
	var agent anytimeAgent
	if c.algorithm == "anytime-cvi" {
		agent = must(NewAnytimeCVI(problem, c.options))
	} else {
		agent = must(NewAnytimeLSCVI(problem, c.options))
	}
	c.setBackend(agent.reset)
	return agent
}

func (c anytimeCase) reference(problem *spec.Problem) anytimeReference {
	if c.algorithm == "anytime-cvi" {
		return must(reference.NewAnytimeCVI(problem, c.options))
	}
	return must(reference.NewAnytimeLSCVI(problem, c.options))
}

func (c anytimeCase) String() string {
	return fmt.Sprintf("%s, seed %d: %+v with %d nonzeros, reach %d, %+v, unknown rewards %v, %v on %d cores, %+v",
		c.algorithm, c.seed, c.size, c.nonzeros, c.reach, c.options, c.unknown, c.kernels, c.cores, c.thresholds)
}

// An anytimeLockstep takes three agents down one path. One is the optimized twin,
// called in every way that a user can, and often replaced by its own snapshot. It
// must stay close to the reference, and bit for bit equal to an optimized agent
// that is only ever told the steps.
type anytimeLockstep struct {
	anytimeCase
	t          *testing.T
	task       *spec.Problem
	got, plain anytimeAgent
	want       anytimeReference
	random     *rand.Rand
	next       func(state, action int) int

	step, state int
}

func newAnytimeLockstep(t *testing.T, c anytimeCase, problem *spec.Problem) *anytimeLockstep {
	return &anytimeLockstep{
		anytimeCase: c, t: t, task: problem, got: c.optimized(problem), plain: c.optimized(problem), want: c.reference(problem),
		random: rand.New(rand.NewPCG(c.seed, 6)), next: c.transitions(),
	}
}

func runAnytimeLockstep(t *testing.T, c anytimeCase) {
	l := newAnytimeLockstep(t, c, c.problem())
	for l.compareValues(); l.step < c.steps; l.compareValues() {
		switch roll := l.random.IntN(24); {
		case roll == 0:
			l.restore()
		case roll == 1:
			l.comparePolicies()
			l.compareGainBounds()
		case roll == 2:
			l.misuse()
		case roll < 8 && c.unknown == nil:
			l.drive(l.random.IntN(1 + c.steps/8))
		case roll < 12:
			l.observe(pickFrom(l.random, l.task.Available(l.state)...))
		default:
			l.observe(must(l.got.Act(l.state)))
		}
	}
	l.comparePolicies()
	l.compareGainBounds()
	if !slices.Equal(must(l.got.MarshalBinary()), must(l.plain.MarshalBinary())) {
		l.failf("the snapshot depends on how the agent was called")
	}
}

func (l *anytimeLockstep) failf(format string, args ...any) {
	l.t.Helper()
	l.t.Fatalf("after %d steps: %s\n%v", l.step, fmt.Sprintf(format, args...), l.anytimeCase)
}

func (l *anytimeLockstep) check(errs ...error) {
	l.t.Helper()
	if err := errors.Join(errs...); err != nil {
		l.failf("%v", err)
	}
}

func (l *anytimeLockstep) observe(action int) {
	least, greatest := l.task.RewardRange()
	next, reward := l.next(l.state, action), pickFrom(l.random, least, greatest, least+(greatest-least)*l.random.Float64())
	for _, agent := range []spec.Anytime{l.got, l.plain, l.want} {
		l.check(agent.ObserveReward(l.state, action, next, reward))
	}
	l.step, l.state = l.step+1, next
}

func (l *anytimeLockstep) drive(steps int) {
	end := l.step + steps
	last, err := l.got.Drive(l.state, steps, func(state, action int) int {
		if state != l.state || action != must(l.plain.Act(state)) {
			l.failf("Drive takes action %d in state %d", action, state)
		}
		l.step, l.state = l.step+1, l.next(state, action)
		l.check(l.plain.Observe(state, action, l.state), l.want.Observe(state, action, l.state))
		return l.state
	})
	l.check(err)
	if last != l.state || l.step != end {
		l.failf("Drive ends in state %d, and should have taken %d steps", last, steps)
	}
}

func (l *anytimeLockstep) restore() {
	saved := must(l.got.MarshalBinary())
	l.got = l.optimized(l.task)
	l.check(l.got.UnmarshalBinary(saved))
}

// misuse makes calls that must fail. That they change nothing shows in the
// comparisons that follow.
func (l *anytimeLockstep) misuse() {
	s, a, beyond := l.state, l.task.Available(l.state)[0], l.size.States
	least, greatest := l.task.RewardRange()
	leaves := func(_, _ int) int { return beyond }
	observeErr := spec.ErrState
	if l.unknown != nil {
		observeErr = spec.ErrReward
	}
	for _, agent := range []spec.Anytime{l.got, l.want} {
		calls := [][2]error{
			{errorOf(agent.Act(-1)), spec.ErrState},
			{errorOf(agent.Policy(beyond)), spec.ErrState},
			{agent.ObserveReward(beyond, a, s, least), spec.ErrState},
			{agent.ObserveReward(s, a, -1, least), spec.ErrState},
			{agent.ObserveReward(s, a, s, math.NaN()), spec.ErrReward},
			{agent.ObserveReward(s, a, s, math.Nextafter(greatest, 9)), spec.ErrReward},
			{agent.ObserveReward(s, a, s, math.Nextafter(least, -9)), spec.ErrReward},
			{agent.Observe(s, a, beyond), observeErr},
			{errorOf(agent.Drive(beyond, 2, leaves)), observeErr},
			{errorOf(agent.Drive(s, math.MaxInt, leaves)), observeErr},
		}
		for action := -1; action <= l.size.Actions; action++ {
			if !slices.Contains(l.task.Available(s), action) {
				calls = append(calls, [2]error{agent.ObserveReward(s, action, s, least), spec.ErrAction})
			}
		}
		if l.unknown != nil {
			calls = append(calls, [2]error{agent.Observe(s, a, s), spec.ErrReward})
		}
		for i, call := range calls {
			if !errors.Is(call[0], call[1]) {
				l.failf("%T: bad call %d gives %v, not %v", agent, i, call[0], call[1])
			}
		}
		if errorOf(agent.Drive(s, -1, leaves)) == nil || errorOf(agent.Drive(s, 1, nil)) == nil {
			l.failf("%T accepts a bad call of Drive", agent)
		}
	}
}

func (l *anytimeLockstep) compareValues() {
	if l.got.Episode() != l.want.Episode() || l.got.Gamma() != l.want.Gamma() {
		l.failf("episode %d has γ = %v; want episode %d, γ = %v", l.got.Episode(), l.got.Gamma(), l.want.Episode(), l.want.Gamma())
	}
	tolerance := anytimeRounding * l.task.Units().Scale / (1 - l.want.Gamma())
	compare := func(name string, s, a int, of func(spec.Anytime) float64) {
		if got, want := of(l.got), of(l.want); got != of(l.plain) || got != want && !(math.Abs(got-want) <= tolerance) {
			l.failf("%s at (%d,%d) is %v; the plain agent has %v, and the reference %v", name, s, a, got, of(l.plain), want)
		}
	}
	for s := -1; s <= l.size.States; s++ {
		compare("V", s, 0, func(agent spec.Anytime) float64 { return agent.V(s) })
		for a := -1; a <= l.size.Actions; a++ {
			compare("Q", s, a, func(agent spec.Anytime) float64 { return agent.Q(s, a) })
		}
	}
	for s := range l.size.States {
		got, want := must(l.got.Act(s)), must(l.want.Act(s))
		if got != must(l.plain.Act(s)) || !(l.want.Q(s, got) >= l.want.Q(s, want)-2*tolerance) {
			l.failf("state %d has action %d; want %d", s, got, want)
		}
	}
}

// compareGainBounds leaves out the plain agent, which thereby shows that asking for a
// bound changes nothing.
func (l *anytimeLockstep) compareGainBounds() {
	got, want := l.got.GainBound(), l.want.GainBound()
	if !(math.Abs(got-want) <= anytimeRounding*l.task.Units().Scale) {
		l.failf("the gain bound is %v; the reference has %v", got, want)
	}
}

func (l *anytimeLockstep) comparePolicies() {
	for s := range l.size.States {
		got, want, q := must(l.got.Policy(s)), must(l.want.Policy(s)), l.want.LearnedQ(s)
		if !(q[got] >= q[want]-2*anytimeRounding/(1-l.want.Gamma())) {
			l.failf("the learned policy takes %d in state %d; the reference has Q = %v", got, s, q)
		}
	}
}

func TestDifferentialAnytime(t *testing.T) {
	for _, algorithm := range anytimeAlgorithms {
		t.Run(algorithm, func(t *testing.T) {
			for seed := range uint64(120) {
				runAnytimeLockstep(t, drawAnytimeCase(algorithm, seed))
			}
		})
	}
}

// These cases cross the thresholds that a user's agent has, and not shrunken ones.
func TestDifferentialAnytimeAtFullSize(t *testing.T) {
	for name, c := range map[string]struct {
		algorithm string
		size      spec.Size
		steps     int
	}{
		"no table of recent counts": {"anytime-cvi", spec.Size{States: 190, Actions: 2}, 700},
		"no table, and a full log":  {"anytime-lscvi", spec.Size{States: 730, Actions: 2, Dim: 2}, 60_000},
		"a full cell":               {"anytime-lscvi", spec.Size{States: 2, Actions: 1, Dim: 2}, 5000},
	} {
		t.Run(name, func(t *testing.T) {
			problem := diffCase{algorithm: c.algorithm, size: c.size, nonzeros: c.size.Dim, reach: 2, seed: 3}
			runAnytimeLockstep(t, anytimeCase{diffCase: problem, steps: c.steps})
		})
	}
}

// A state that is met late and seldom left takes a plan past its 50 sweeps, and makes
// a Q fall far between plans. The random cases are too short for either.
func TestDifferentialAnytimeWithStickyStates(t *testing.T) {
	known := must(spec.NewProblem([][]float64{{0.8, 0.6}, {0.1, 0.3}}, nil))
	for _, algorithm := range anytimeAlgorithms {
		for seed, problem := range []*spec.Problem{known, must(known.WithUnknownRewards(0, 1))} {
			c := anytimeCase{diffCase: diffCase{algorithm: algorithm, size: problem.Size(), seed: uint64(seed)}}
			l := newAnytimeLockstep(t, c, problem)
			l.next = func(_, _ int) int { return l.step / 3000 % 2 }
			for l.step < 7000 {
				l.observe(must(l.got.Act(l.state)))
				l.compareValues()
			}
			l.comparePolicies()
		}
	}
}

func FuzzAnytimeTwins(f *testing.F) {
	f.Add(false, uint64(1000))
	f.Add(true, uint64(1001))
	f.Fuzz(func(t *testing.T, linear bool, seed uint64) {
		algorithm := "anytime-cvi"
		if linear {
			algorithm = "anytime-lscvi"
		}
		runAnytimeLockstep(t, drawAnytimeCase(algorithm, seed))
	})
}

func TestAnytimeConstructorsRefuseBadInput(t *testing.T) {
	good := anytimeFixture{}.problem()
	for problem, params := range map[*spec.Problem]spec.AnytimeParams{nil: {}, new(spec.Problem): {}, good: {Delta: 2}} {
		for i, err := range []error{
			errorOf(NewAnytimeCVI(problem, params)), errorOf(NewAnytimeLSCVI(problem, params)),
			errorOf(reference.NewAnytimeCVI(problem, params)), errorOf(reference.NewAnytimeLSCVI(problem, params)),
		} {
			if err == nil {
				t.Errorf("constructor %d accepts %+v with %+v", i, problem, params)
			}
		}
	}
	hidden, params := anytimeFixture{unknown: true}.problem(), spec.Params{T: 1, Lambda: 1}
	if errorOf(NewUCBCVI(hidden, params)) == nil || errorOf(NewLSCVI(hidden, params)) == nil {
		t.Error("one of the paper's algorithms accepts unknown rewards")
	}
}
