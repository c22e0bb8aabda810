package optimized

import (
	"flag"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

var driftSteps = flag.Float64("drift-steps", 3e6, "the horizon of TestNoDrift; make drift takes 1e9")

// A recount is Algorithm 2's state, recomputed in rationals from integer counts.
type recount struct {
	testModel
	counts []int64 // by pair
}

func (r recount) gram(lambda float64) [][]*big.Rat {
	d := r.problem.Size().Dim
	gram := make([][]*big.Rat, d)
	for i := range gram {
		for range d {
			gram[i] = append(gram[i], new(big.Rat))
		}
		gram[i][i].SetFloat64(lambda)
	}
	for pair, n := range r.counts {
		phi := r.problem.ExactFeature(pair/r.Actions(), pair%r.Actions())
		for i := 0; n > 0 && i < d; i++ {
			scaled := new(big.Rat).Mul(big.NewRat(n, 1), phi[i])
			for j := range d {
				gram[i][j].Add(gram[i][j], new(big.Rat).Mul(scaled, phi[j]))
			}
		}
	}
	return gram
}

func determinant(rows [][]*big.Rat) *big.Rat {
	det := big.NewRat(1, 1)
	for i, pivot := range rows {
		det.Mul(det, pivot[i])
		for _, row := range rows[i+1:] {
			ratio := new(big.Rat).Quo(row[i], pivot[i])
			for j := range row {
				row[j].Sub(row[j], new(big.Rat).Mul(ratio, pivot[j]))
			}
		}
	}
	return det
}

func rounded(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}

// gramEntry returns an entry of the agent's own Λ̄.
func gramEntry(agent *LSCVI, i, j int) (sum float64) {
	if diagonal, ok := agent.learner.plan.regression.(*diagonalRegression); ok {
		if i == j {
			sum = diagonal.gram[i]
		}
		return sum
	}
	f := agent.learner.plan.regression.(*fullRegression).factor
	for row := range slices.Chunk(f.r, f.stride) {
		sum += row[i] * row[j]
	}
	return sum
}

// momentSum returns one coordinate of the agent's own Σ M(s').
func momentSum(agent *LSCVI, j int) (sum float64) {
	if diagonal, ok := agent.learner.plan.regression.(*diagonalRegression); ok {
		for _, e := range diagonal.moments[j] {
			sum += e.value
		}
		return sum
	}
	full := agent.learner.plan.regression.(*fullRegression)
	for row := range slices.Chunk(full.moments, full.stride) {
		sum += row[j]
	}
	return sum
}

// momentError returns how far Σ M(s') is from Σ φ, as a share of the steps.
func (r recount) momentError(agent *LSCVI) (worst float64) {
	agent.learner.flushTable()
	agent.learner.flushLog()
	for j := range r.problem.Size().Dim {
		sum := new(big.Rat)
		for pair, n := range r.counts {
			x := r.problem.ExactFeature(pair/r.Actions(), pair%r.Actions())[j]
			sum.Add(sum, x.Mul(x, big.NewRat(n, 1)))
		}
		worst = max(worst, math.Abs(momentSum(agent, j)-rounded(sum))/float64(agent.learner.horizon))
	}
	return worst
}

// The statistics are updated some thousands of times in 10⁹ steps, with a few
// roundings each, and a regret is a sum over some hundreds of pairs. So none
// can be off by 1e-12 of its size unless an error builds up step by step.
const driftTolerance = 1e-12

func TestNoDrift(t *testing.T) {
	for name, k := range map[string]testModel{
		"riverswim:6":    named("riverswim:6"),
		"linear":         named("linear:states=100,actions=4,dim=8"),
		"rank-deficient": newTestModel(rankDeficient()),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checkNoDrift(t, k, int(*driftSteps))
		})
	}
}

func checkNoDrift(t *testing.T, k testModel, horizon int) {
	t.Helper()
	agent, world := k.lscvi(defaultBackend(), horizon), k.world()
	r := recount{k, make([]int64, k.States()*k.Actions())}
	frozen, episode, state, lastPair := big.NewRat(1, 1), 1, k.Start(), 0
	growth := func() *big.Rat { return new(big.Rat).Quo(determinant(r.gram(1)), frozen) }
	two, window, late := big.NewRat(2, 1), spec.Float(2+1e-9).Rat(), 0

	// The determinant only grows, so a boundary is right if the step before it
	// had not doubled and its own step has.
	checkBoundary := func() {
		r.counts[lastPair]--
		before := growth()
		r.counts[lastPair]++
		after := growth()
		if before.Cmp(window) > 0 || after.Cmp(two) <= 0 {
			t.Fatalf("episode %d began as the determinant's growth went from %.15g to %.15g", episode+1, rounded(before), rounded(after))
		}
		if before.Cmp(two) > 0 {
			late++
		}
		frozen.Mul(frozen, after)
		episode++
	}
	must(agent.Drive(state, horizon, func(s, a int) int {
		if agent.learner.episode != episode {
			checkBoundary()
		}
		lastPair = s*k.Actions() + a
		r.counts[lastPair]++
		return world.Step(s, a)
	}))
	if agent.Episode() != episode {
		checkBoundary()
	}
	if growth().Cmp(window) > 0 {
		t.Errorf("the last episode missed a doubling")
	}

	agent.learner.measureGrowth()
	gramError, gram := 0.0, r.gram(1)
	for i := range gram {
		for j := range gram {
			size := math.Sqrt(rounded(gram[i][i]) * rounded(gram[j][j]))
			gramError = max(gramError, math.Abs(gramEntry(agent, i, j)-rounded(gram[i][j]))/size)
		}
	}

	momentError := r.momentError(agent)

	gain, regret := must(oracle.SolveExact(k.MDP)).Gains[0], new(big.Rat)
	for pair, n := range r.counts {
		loss := new(big.Rat).Sub(gain, k.ExactReward(pair/k.Actions(), pair%k.Actions()))
		regret.Add(regret, loss.Mul(loss, big.NewRat(n, 1)))
	}
	regretError := math.Abs(world.Sum(func(s, a int) float64 { return k.truth.Gains[0] - k.Reward(s, a) }) - rounded(regret))

	t.Logf("T = %d: %d episodes, %d of them late within the window; %d determinants; Gram matrix off by %.1e of its size, and M by %.1e; regret %.2f, off by %.1e",
		horizon, episode, late, agent.Work().Determinants, gramError, momentError, rounded(regret), regretError)
	if max(gramError, momentError) > driftTolerance || regretError > driftTolerance*float64(horizon) {
		t.Error("they drifted")
	}
}
