package optimized

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// These tests pose one problem in two ways, and want the same answer. So they can find
// a mistake that both twins make, or one at a size that the reference cannot reach.

// The rewards are eighths and the scale is a power of two, so the change of units is exact.
func TestAnytimeLearnersDoNotDependOnTheUnits(t *testing.T) {
	const offset, scale, steps = -16, 64, 40
	for _, algorithm := range anytimeAlgorithms {
		for seed := range uint64(15) {
			unit := drawAnytimeCase(algorithm, seed)
			unit.unknown = &[2]float64{0, 1}
			user := unit
			user.unknown, user.options.H = &[2]float64{offset, offset + scale}, scale*unit.options.H
			problem, userProblem := unit.problem(), user.problem()
			for _, agents := range [][2]spec.Anytime{
				{unit.optimized(problem), user.optimized(userProblem)}, {unit.reference(problem), user.reference(userProblem)},
			} {
				inUnit, inUser := agents[0], agents[1]
				random, transitions, state := rand.New(rand.NewPCG(seed, 11)), unit.transitions(), 0
				for range steps {
					action := must(inUnit.Act(state))
					next, reward := transitions(state, action), float64(random.IntN(3)+6*(state%2))/8
					if err := errors.Join(inUnit.ObserveReward(state, action, next, reward), inUser.ObserveReward(state, action, next, offset+scale*reward)); err != nil {
						t.Fatal(err)
					}
					state = next
					top := 1 / (1 - inUnit.Gamma())
					got := []float64{inUser.V(state), inUser.Q(state, must(inUser.Act(state))), inUser.GainBound()}
					want := []float64{offset*top + scale*inUnit.V(state), offset*top + scale*inUnit.Q(state, must(inUnit.Act(state))), offset + scale*inUnit.GainBound()}
					if !slices.EqualFunc(got, want, within(anytimeRounding*scale*top)) {
						t.Fatalf("%T: V, Q and the gain bound are %v, want %v\n%v", inUser, got, want, user)
					}
				}
			}
		}
	}
}

func within(tolerance float64) func(x, y float64) bool {
	return func(x, y float64) bool { return math.Abs(x-y) <= tolerance }
}

// Three states are visited. They are the first of many, or else the last, whose
// numbers need more than 16 bits.
func TestValuesDoNotDependOnTheNumbersOfTheStates(t *testing.T) {
	const states, visited = 1<<16 + 10, 3
	problemFrom := func(first int) *spec.Problem {
		rewards, features := slices.Repeat([][]float64{{0, 0}}, states), slices.Repeat([][][]float64{{{0, 1}, {0, 1}}}, states)
		copy(rewards[first:], [][]float64{{0.5, 0.1}, {0.2, 0.7}, {0.1, 0}})
		copy(features[first:], overlappingFeatures)
		return must(spec.NewProblem(rewards, features))
	}
	valuesAfterAWalk := func(agent spec.Inspectable, first, steps int) (values []float64) {
		random, state := rand.New(rand.NewPCG(1, 12)), first
		for range steps {
			next := first + random.IntN(visited)
			if err := agent.Observe(state, random.IntN(2), next); err != nil {
				t.Fatal(err)
			}
			state = next
		}
		for s := first; s < first+visited; s++ {
			values = append(values, agent.V(s), agent.Q(s, 0), agent.Q(s, 1))
		}
		return values
	}
	low, high := problemFrom(0), problemFrom(states-visited)
	params := spec.Params{T: 30, Gamma: 0.5, H: 1, Beta: 0.1, Lambda: 1}
	for _, algorithm := range []string{"ucb-cvi", "lscvi-ucb", "anytime-cvi", "anytime-lscvi"} {
		c := diffCase{algorithm: algorithm, params: params}
		values := func(problem *spec.Problem, first int) []float64 {
			if slices.Contains(anytimeAlgorithms, algorithm) {
				// With so many pairs, anytime-cvi's first plans settle at once, with V constant.
				return valuesAfterAWalk(anytimeCase{diffCase: c}.optimized(problem), first, 15_000)
			}
			return valuesAfterAWalk(c.optimized(problem), first, params.T/2) // near T, each Q is the cap
		}
		got, want := values(high, states-visited), values(low, 0)
		if !slices.EqualFunc(got, want, within(anytimeRounding)) { // only the order of a sum may differ
			t.Errorf("%s: the last states have the values\n%v\nand the first\n%v", algorithm, got, want)
		}
	}
}
