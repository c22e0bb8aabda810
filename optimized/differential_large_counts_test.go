package optimized

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// These tests keep the twins in lockstep until a count has passed 10⁵. A bonus that
// stops shrinking, or a counter that is too narrow, shows only then.

const (
	largeCount = 100_000
	longPath   = 125_000
)

// A narrowPath nearly always leads to state 0, so that one transition gets most of the steps.
type narrowPath struct {
	random *rand.Rand
	counts map[[3]int]int
}

func newNarrowPath() *narrowPath {
	return &narrowPath{random: rand.New(rand.NewPCG(1, 8)), counts: map[[3]int]int{}}
}

func (p *narrowPath) next(state, action int) int {
	next := 0
	if p.random.IntN(20) == 0 {
		next = p.random.IntN(3)
	}
	p.counts[[3]int{state, action, next}]++
	return next
}

func (p *narrowPath) wantLargeCount(t *testing.T) {
	t.Helper()
	if got := p.counts[[3]int{0, 0, 0}]; got <= largeCount {
		t.Errorf("the count reached only %d", got)
	}
}

// narrowProblem has three states and two actions. Its features are short binary
// fractions, so that exact determinants stay cheap.
func narrowProblem(features [][][]float64) *spec.Problem {
	return must(spec.NewProblem([][]float64{{0.5, 0.1}, {0.2, 0.7}, {0.1, 0}}, features))
}

var (
	overlappingFeatures = [][][]float64{{{0.75, 0.25}, {0, 1}}, {{0.25, 0.75}, {0.5, 0.5}}, {{0, 1}, {1, 0}}}
	pooledFeatures      = [][][]float64{{{1, 0}, {0, 1}}, {{0, 1}, {0, 1}}, {{0, 1}, {1, 0}}}
)

// The bonus is well above the noise, so Q falls with it to the end.
func TestDifferentialAlgorithm1WithLargeCounts(t *testing.T) {
	for _, algorithm := range []string{"ucb-cvi", "ucb-cvi-printed"} {
		c := diffCase{algorithm: algorithm, size: spec.Size{States: 3, Actions: 2}, params: spec.Params{T: longPath, Gamma: 0.75, H: 1, Beta: 2}}
		l, path := newLockstep(t, c, narrowProblem(nil)), newNarrowPath()
		l.next = path.next
		for l.step <= longPath {
			l.drive(longPath / 50)
			l.saveAndRestore()
			l.compareValues()
		}
		l.comparePolicies()
		path.wantLargeCount(t)
	}
}

// A plan of the reference costs the steps so far times the steps left. So λ is large
// enough to put off the first plan until the count is large, and T comes just after it.
func TestDifferentialAlgorithm2WithLargeCounts(t *testing.T) {
	for algorithm, c := range map[string]struct {
		features [][][]float64
		lambda   float64
	}{
		"lscvi-ucb":            {overlappingFeatures, 72_000},
		"lscvi-ucb-min-oracle": {pooledFeatures, 115_000},
		"lscvi-ucb-visited":    {overlappingFeatures, 72_000},
	} {
		t.Run(algorithm, func(t *testing.T) {
			t.Parallel()
			problem := narrowProblem(c.features)
			twins := diffCase{
				algorithm: algorithm, size: problem.Size(), minValue: 1,
				params: spec.Params{T: longPath, Gamma: 0.5, H: 1, Beta: 1, Lambda: c.lambda},
			}
			firstEpisode := stepsOfFirstEpisode(t, twins.optimized(problem))
			twins.params.T = firstEpisode + 2

			l, path := newLockstep(t, twins, problem), newNarrowPath()
			l.next = path.next
			l.drive(firstEpisode) // Every Q is at the cap, so each action is 0.
			l.saveAndRestore()
			l.compareValues()
			l.comparePlans()
			path.wantLargeCount(t)
		})
	}
}

func stepsOfFirstEpisode(t *testing.T, agent paperAgent) (steps int) {
	t.Helper()
	for path, state := newNarrowPath(), 0; agent.Episode() == 1; steps++ {
		next := path.next(state, 0)
		if err := agent.Observe(state, 0, next); err != nil {
			t.Fatal(err)
		}
		state = next
	}
	return steps
}

func TestDifferentialAnytimeWithLargeCounts(t *testing.T) {
	known := narrowProblem(overlappingFeatures)
	unknown := must(known.WithUnknownRewards(0, 1))
	for _, algorithm := range anytimeAlgorithms {
		for problem, params := range map[*spec.Problem]spec.AnytimeParams{known: {Explicit: true, H: 2}, unknown: {}} {
			t.Run(fmt.Sprintf("%s with %+v", algorithm, params), func(t *testing.T) {
				c := anytimeCase{diffCase: diffCase{algorithm: algorithm, size: problem.Size()}, options: params}
				l, path := newAnytimeLockstep(t, c, problem), newNarrowPath()
				l.next = path.next
				for l.step < longPath {
					episode := l.want.Episode()
					l.observe(l.random.IntN(30) / 29) // nearly always action 0
					if l.want.Episode() != episode || l.step%5000 == 0 {
						l.compareValues()
					}
				}
				l.restore()
				l.compareValues()
				l.compareGainBounds()
				l.comparePolicies()
				path.wantLargeCount(t)
			})
		}
	}
}
