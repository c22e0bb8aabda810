package baselines

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spanclip/spanclip/spec"
)

// The objective is concave, so a distribution maximizes it just when its
// gradient is the same for every action.
func TestMirrorStepMaximizesItsObjective(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		n, eta := 1+random.IntN(20), math.Pow(10, 6*random.Float64()-4)
		from, gain, to, gradient := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		for a := range from {
			from[a], gain[a] = 8*random.Float64(), 10*random.NormFloat64()
		}
		softmax(from)
		mirrorStep(to, from, gain, eta)
		for a := range gradient {
			gradient[a] = eta*gain[a] + 1/to[a] - 1/from[a]
		}
		// The gradient is a difference of numbers as large as 1/π.
		spread := (floats.Max(gradient) - floats.Min(gradient)) * min(floats.Min(to), floats.Min(from))
		if !(floats.Min(to) > 0 && math.Abs(floats.Sum(to)-1) < rounding && spread < rounding) {
			t.Fatalf("from %v along %v at η = %v gives %v, where the gradient is %v", from, gain, eta, to, gradient)
		}
	}
}

// The advantage is that of TestMDPEXP2EstimatesTheAdvantage.
func TestMDPOOMDEstimatesTheAdvantage(t *testing.T) {
	const length, rollouts = 12, 1_000_000
	w := solved("detour")
	m := must(NewMDPOOMD(w.p, MDPOOMDParams{T: length + rollouts, Length: length, Rollouts: rollouts}))
	w.run(t, m, length+rollouts, 1, nil)
	// A weighted return has a root mean square under 14, and state 0 starts some
	// 470000 rollouts. This is four standard errors.
	tolerance := 4 * 14 / math.Sqrt(470_000)
	if got := m.estimate[0][1] - m.estimate[0][0]; math.Abs(got-0.4) > tolerance {
		t.Errorf("the advantage is %v, want 0.4", got)
	}
}

// Each time it is driven to an action that it avoids, 1/π grows by a factor.
func TestMDPOOMDReportsAnOverflow(t *testing.T) {
	m := must(NewMDPOOMD(solved("bandit").p, MDPOOMDParams{T: 100, Length: 1, Rollouts: 1, Beta: 1e90}))
	var err error
	for err == nil {
		err = m.Observe(0, 0, 0)
	}
	if !errors.Is(err, spec.ErrNumerical) {
		t.Errorf("got %v, want a numerical failure", err)
	}
}
