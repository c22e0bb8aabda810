package optimized

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spanclip/spanclip/internal/tuning"
	"github.com/spanclip/spanclip/optimized/internal/kernel"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// This file draws the cases of the differential tests. The twins must agree on
// any stream of transitions, so a case needs no model that its features fit.

var paperAlgorithms = []string{"ucb-cvi", "ucb-cvi-printed", "lscvi-ucb", "lscvi-ucb-min-oracle", "lscvi-ucb-visited"}

type eitherTwin interface {
	spec.Inspectable
	spec.PolicyLearner
}

// A paperAgent is any of the five in this package.
type paperAgent interface {
	eitherTwin
	saver
	resettable
	Work() Work
}

// A referenceAgent is any of the five in package reference.
type referenceAgent interface {
	eitherTwin
	LearnedQ(state int) []float64
}

type diffCase struct {
	algorithm string
	size      spec.Size // Dim is 0 for one-hot features
	nonzeros  int       // in each feature, side by side
	pooled    bool      // whether that nonzero is 1, so that pairs pool their counts
	reach     int       // how far, at most, a next state lies from its state
	params    spec.Params
	minValue  float64
	seed      uint64 // draws the rewards, the features, the transitions and the calls

	thresholds tuning.Thresholds
	kernels    kernel.Set
	cores      int
}

func pickFrom[T any](random *rand.Rand, values ...T) T { return values[random.IntN(len(values))] }

// drawDiffCase keeps T small where the problem is large, for the reference's sake.
func drawDiffCase(algorithm string, seed uint64) diffCase {
	random := rand.New(rand.NewPCG(seed, 1))
	between := func(lo, hi int) int { return lo + random.IntN(hi-lo+1) }
	c := diffCase{
		algorithm: algorithm, seed: seed, thresholds: tuning.Draw(random.IntN),
		kernels: pickFrom(random, kernel.Supported()...), cores: pickFrom(random, 1, 1, 3),
		params: spec.Params{
			Gamma: pickFrom(random, 0, 0.25, 0.5, 0.5, 0.8, 0.9, 0.99), H: pickFrom(random, 0, 0.125, 0.5, 1, 1, 4, 100),
			Beta: pickFrom(random, 0, 0.05, 0.05, 0.3, 0.3, 1, 3), Lambda: pickFrom(random, 0.25, 1, 1, 3),
		},
	}
	switch kind := random.IntN(6); {
	case algorithm == "ucb-cvi" || algorithm == "ucb-cvi-printed":
		c.size, c.params.T = spec.Size{States: pickFrom(random, 1, 2, 3, 5, 9, 17, 24), Actions: between(1, 4)}, between(1, 400)
	case kind == 0: // one-hot, and far enough from T for policy iteration
		c.size, c.params.T = spec.Size{States: between(1, 6), Actions: between(1, 2)}, between(50, 120)
		c.params.Gamma, c.pooled = pickFrom(random, 0.25, 0.5, 0.6), random.IntN(2) == 0
	case kind == 1: // long episodes
		c.size, c.params.T = spec.Size{States: between(1, 5), Actions: between(1, 3), Dim: between(1, 3)}, between(1, 250)
	case kind == 2: // several groups of states
		c.size, c.params.T = spec.Size{States: pickFrom(random, 31, 32, 33, 64, 65, 70), Actions: between(2, 3), Dim: between(2, 3)}, between(10, 40)
		c.params.Gamma = pickFrom(random, 0.125, 0.25, 0.9)
	case kind == 3: // several vectors or bands of coordinates
		c.size, c.params.T = spec.Size{States: between(2, 8), Actions: 2, Dim: pickFrom(random, 7, 8, 9, 17, 33, 41)}, between(4, 14)
		c.params.Lambda = 1.0 / 16
	default:
		c.size, c.params.T = spec.Size{States: between(1, 12), Actions: between(1, 4), Dim: between(1, 5)}, between(1, 50)
	}
	if algorithm == "lscvi-ucb-visited" {
		c.params.T = min(c.params.T, between(20, 40))
	}
	c.nonzeros = min(c.size.Dim, pickFrom(random, 1, 2, 3, 5, 5))
	if c.pooled {
		c.size.States, c.size.Dim, c.nonzeros = between(2, 12), between(1, 6), 1
	}
	c.reach = pickFrom(random, 1, 2, c.size.States, c.size.States)
	c.minValue = c.params.Cap() * pickFrom(random, 0, 0.3, 0.7, 0.9, 1)
	return c
}

// problem has unavailable actions, equal actions, and features of both signs or
// none. They are short binary fractions, so that exact determinants stay cheap.
func (c diffCase) problem() *spec.Problem {
	random := rand.New(rand.NewPCG(c.seed, 2))
	rewards, features := make([][]float64, c.size.States), make([][][]float64, c.size.States)
	unit := math.Exp2(-math.Ceil(math.Log2(4 * math.Sqrt(float64(c.nonzeros)))))
	for s := range rewards {
		kept := random.IntN(c.size.Actions)
		for a := range c.size.Actions {
			reward, phi := pickFrom(random, random.Float64(), random.Float64(), random.Float64(), 0, 1), make([]float64, c.size.Dim)
			for j, first := 0, random.IntN(max(c.size.Dim, 1)); j < c.nonzeros; j++ {
				phi[(first+j)%c.size.Dim] = unit * pickFrom(random, 1.0, 2, 3, 4, 4, 4, -1)
				if c.pooled {
					phi[first] = 1
				}
			}
			switch roll := random.IntN(16); {
			case roll == 15:
				clear(phi)
			case roll/2 == 0 && a != kept:
				reward = unavailable
			case roll/2 == 1 && a > 0 && rewards[s][a-1] != unavailable:
				reward, phi = rewards[s][a-1], slices.Clone(features[s][a-1])
			}
			rewards[s], features[s] = append(rewards[s], reward), append(features[s], phi)
		}
	}
	if c.size.Dim == 0 {
		features = nil
	}
	return must(spec.NewProblem(rewards, features))
}

// transitions gives each pair a next state that it favours, so that counts pile up.
func (c diffCase) transitions() func(state, action int) int {
	random, noise := rand.New(rand.NewPCG(c.seed, 3)), []int{0, 2, 8}[c.seed%3]
	return func(state, action int) int {
		jump := int(c.seed%97+uint64(5*state+3*action)) * 7919 % (2*c.reach + 1)
		if random.IntN(8) < noise {
			jump = random.IntN(2*c.reach + 1)
		}
		if c.reach >= c.size.States {
			return jump % c.size.States
		}
		return min(max(state+jump-c.reach, 0), c.size.States-1)
	}
}

func (c diffCase) optimized(problem *spec.Problem) paperAgent {
	var agent paperAgent
	switch c.algorithm {
	case "ucb-cvi":
		agent = must(NewUCBCVI(problem, c.params))
	case "ucb-cvi-printed":
		agent = must(NewUCBCVIPrinted(problem, c.params))
	case "lscvi-ucb":
		agent = must(NewLSCVI(problem, c.params))
	case "lscvi-ucb-min-oracle":
		agent = must(NewLSCVIMinOracle(problem, c.params, c.minValue))
	default:
		agent = must(NewLSCVIVisited(problem.Space(), c.params))
	}
	c.setBackend(agent.reset)
	return agent
}

// setBackend gives a new agent the case's kernels, cores and thresholds, through its
// reset method. With no cores set, the agent stays as a user gets it.
func (c diffCase) setBackend(reset func(backend) error) {
	if c.cores == 0 {
		return
	}
	b := newBackend(c.kernels, c.cores)
	b.Thresholds = &c.thresholds
	if err := reset(b); err != nil {
		panic(err)
	}
}

func (c diffCase) reference(problem *spec.Problem) referenceAgent {
	switch c.algorithm {
	case "ucb-cvi":
		return must(reference.NewUCBCVI(problem, c.params))
	case "ucb-cvi-printed":
		return must(reference.NewUCBCVIPrinted(problem, c.params))
	case "lscvi-ucb":
		return must(reference.NewLSCVI(problem, c.params))
	case "lscvi-ucb-min-oracle":
		return must(reference.NewLSCVIMinOracle(problem, c.params, c.minValue))
	}
	return must(reference.NewLSCVIVisited(problem.Space(), c.params))
}

func (c diffCase) String() string {
	return fmt.Sprintf("%s, seed %d: %+v with %d nonzeros, pooled %t, reach %d, %+v, min V* %v, %v on %d cores, %+v",
		c.algorithm, c.seed, c.size, c.nonzeros, c.pooled, c.reach, c.params, c.minValue, c.kernels, c.cores, c.thresholds)
}
