package spec

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/spec/internal/exact"
)

const (
	// normSlack admits a vector that was normalized in float32 or written to
	// six decimals.
	normSlack = 1e-5
	// negativeSlack is how far below 0 such rounding can take ⟨φ,μ(s')⟩ where
	// terms of both signs cancel. Such an entry counts as 0.
	negativeSlack = 1e-6
	// maxSignedWork bounds S²·A·d, the cost of validating signed factors.
	maxSignedWork = 2e10
)

// Linear holds the factors of the paper's Assumption 2:
//
//	r(s,a) = ⟨φ(s,a), θ⟩    P(s'|s,a) = ⟨φ(s,a), μ(s')⟩
//
// Features and measures may be signed, as long as P is not.
type Linear struct {
	Features [][][]Number // φ as [s][a][d]; empty for an unavailable action
	Mu       [][]Number   // μ as [d][s']
	Theta    []Number     // θ as [d]
}

// NewLinear returns the model with the given factors, after checking
// Assumption 2 and the bounds ‖φ‖ ≤ 1, ‖θ‖ ≤ √d and ‖μ(S)‖ ≤ √d. The bound on
// θ does not apply where the rewards need rescaling (see [Units]).
//
// The model takes over the slices: they must not change afterwards.
func NewLinear(factors Linear, labels Labels) (*MDP, error) {
	if err := factors.checkFeatureNorms(labels); err != nil {
		return nil, err
	}
	m, err := NewLinearAnyNorm(factors, labels)
	if err != nil {
		return nil, err
	}
	if err := m.CheckBounds(); err != nil {
		return nil, err
	}
	return m, nil
}

// NewLinearAnyNorm is [NewLinear] without the bounds on the norms. Solving such
// a model needs none, but the paper's guarantees for learning do: see
// [MDP.CheckBounds] and [MDP.WithinBounds].
func NewLinearAnyNorm(factors Linear, labels Labels) (*MDP, error) {
	states := len(factors.Features)
	actions, count := shapeOf(factors.Features)
	if err := checkSize(states, actions); err != nil {
		return nil, err
	}
	pairs, err := newPairList(states, actions, labels)
	if err != nil {
		return nil, err
	}
	if err := factors.checkShape(); err != nil {
		return nil, err
	}
	pairs.grow(count)
	mass := factors.mass()
	signedMu := slices.ContainsFunc(factors.Mu, hasNegative)
	for s := range factors.Features {
		for a, phi := range factors.Features[s] {
			if len(phi) == 0 {
				continue
			}
			err := factors.checkRow(phi, mass, signedMu, pairs)
			if err == nil {
				err = pairs.add(s, a, Float(factors.reward(phi)))
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", labels.pair(s, a), err)
			}
		}
	}
	m, err := pairs.model()
	if err != nil {
		return nil, err
	}
	m.linear = &factors
	return m, nil
}

func (l *Linear) checkShape() error {
	d, states := len(l.Theta), len(l.Features)
	if d < 1 || d > MaxDim {
		return fmt.Errorf("theta has %d entries; the dimension must be 1 to %d", d, MaxDim)
	}
	if i := firstNonFinite(l.Theta); i >= 0 {
		return fmt.Errorf("theta[%d] is %v", i, l.Theta[i].float)
	}
	if len(l.Mu) != d {
		return fmt.Errorf("mu has %d rows, but theta has %d entries", len(l.Mu), d)
	}
	for j, measure := range l.Mu {
		if len(measure) != states {
			return fmt.Errorf("mu[%d] has %d entries for %d states", j, len(measure), states)
		}
		if i := firstNonFinite(measure); i >= 0 {
			return fmt.Errorf("mu[%d][%d] is %v", j, i, measure[i].float)
		}
	}
	return nil
}

// checkRow checks that ⟨φ,μ(·)⟩ is a probability distribution.
func (l *Linear) checkRow(phi, mass []Number, signedMu bool, pairs *pairList) error {
	if len(phi) != len(l.Theta) {
		return fmt.Errorf("the feature has %d entries, not %d", len(phi), len(l.Theta))
	}
	if j := firstNonFinite(phi); j >= 0 {
		return fmt.Errorf("entry %d of the feature is %v", j, phi[j].float)
	}
	if signedMu || hasNegative(phi) {
		if work := float64(pairs.states) * float64(pairs.states) * float64(pairs.actions*len(phi)); work > maxSignedWork {
			return fmt.Errorf("signed factors must be validated entry by entry, and S²·A·d = %.2g is above the limit of %.2g", work, maxSignedWork)
		}
		row, _ := l.combine(phi)
		for next, p := range row {
			if !(p >= -negativeSlack) {
				return fmt.Errorf("the probability of state %s is %.10g; it must not be negative", pairs.labels.State(next), p)
			}
		}
	}
	sum, _ := dot(phi, mass)
	return checkRowSum(sum, pairs.states)
}

// reward returns ⟨φ,θ⟩ in floating point.
func (l *Linear) reward(phi []Number) float64 {
	reward, size := dot(phi, l.Theta)
	if edge := min(math.Abs(reward), math.Abs(reward-1)); size > 0 && edge < cancellation*size && finite(size) {
		// Rounding must not push a reward of exactly 0 or 1 outside [0,1].
		reward, _ = exactDot(phi, l.Theta).Float64()
	}
	return reward
}

// cancellation is the share of Σ|terms| below which a floating-point sum is
// recomputed exactly. Its error, at most d·2⁻⁵² of Σ|terms|, is far smaller.
const cancellation = 1e-9

// row returns the positive entries of ⟨φ(s,a), μ(·)⟩. Which those are is
// decided exactly.
func (l *Linear) row(s, a int) (states []int32, weight []float64) {
	sums, sizes := l.combine(l.Features[s][a])
	for next, p := range sums {
		entry := Float(p)
		if sizes[next] > 0 && math.Abs(p) < cancellation*sizes[next]+minNormal {
			entry = Rat(l.exactEntry(s, a, next))
		}
		if entry.Sign() > 0 {
			states, weight = append(states, int32(next)), append(weight, entry.float)
		}
	}
	return states, weight
}

// possible reports whether row would list next.
func (l *Linear) possible(s, a, next int) bool {
	sum, size := 0.0, 0.0
	for j, x := range l.Features[s][a] {
		term := x.float * l.Mu[j][next].float
		sum, size = sum+term, size+math.Abs(term)
	}
	if math.Abs(sum) < cancellation*size+minNormal {
		return l.exactEntry(s, a, next).Sign() > 0
	}
	return sum > 0
}

// minNormal stands in for the size of a term that underflows.
const minNormal = 0x1p-1022

// combine returns Σⱼ φⱼ·μⱼ(s') and Σⱼ |φⱼ·μⱼ(s')| for every s'.
func (l *Linear) combine(phi []Number) (sums, sizes []float64) {
	sums, sizes = make([]float64, len(l.Features)), make([]float64, len(l.Features))
	for j, x := range phi {
		if x.Sign() == 0 {
			continue
		}
		for next, y := range l.Mu[j] {
			if y.Sign() != 0 {
				sums[next] += x.float * y.float
				sizes[next] += math.Abs(x.float*y.float) + minNormal
			}
		}
	}
	return sums, sizes
}

func (l *Linear) exactEntry(s, a, next int) *big.Rat {
	column := make([]Number, len(l.Mu))
	for j := range column {
		column[j] = l.Mu[j][next]
	}
	return exactDot(l.Features[s][a], column)
}

// mass returns μ(S), in floating point.
func (l *Linear) mass() []Number {
	mass := make([]Number, len(l.Mu))
	for j, measure := range l.Mu {
		for _, x := range measure {
			mass[j].float += x.float
		}
	}
	return mass
}

// dot returns Σ xᵢyᵢ and Σ |xᵢyᵢ|.
func dot(x, y []Number) (sum, size float64) {
	for i := range x {
		sum += x[i].float * y[i].float
		size += math.Abs(x[i].float * y[i].float)
	}
	return sum, size
}

func exactDot(x, y []Number) *big.Rat {
	var sum exact.Sum
	for i := range x {
		sum.AddProduct(x[i].exact(), y[i].exact())
	}
	return sum.Rat()
}

func norm(x []Number) float64 {
	square, _ := dot(x, x)
	return math.Sqrt(square)
}

func hasNegative(x []Number) bool {
	return slices.ContainsFunc(x, func(n Number) bool { return n.Sign() < 0 })
}

func firstNonFinite(x []Number) int {
	return slices.IndexFunc(x, func(n Number) bool { return !n.finite() })
}
