package oracle

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// DiscountedValues is the solution of a discounted problem in floating point.
type DiscountedValues struct {
	V      []float64   // V*
	Q      [][]float64 // Q*; -Inf for an unavailable action
	Policy []int

	// Exact reports that the fields above are the exact solution, rounded.
	Exact bool
	// ValueError bounds the distance from each of V to V*, and to the value of
	// Policy. It is at most 1e-9 of the largest |reward|/(1-γ).
	ValueError float64
}

// Discounted returns V* and Q* for a discount factor in [0,1). It chooses its
// method as [Solve] does.
func Discounted(m *spec.MDP, gamma spec.Number) (*DiscountedValues, error) {
	return Solver{}.Discounted(m, gamma)
}

// Discounted is the function [Discounted], with options.
func (o Solver) Discounted(m *spec.MDP, gamma spec.Number) (*DiscountedValues, error) {
	exactGamma := gamma.Rat()
	if err := checkGamma(exactGamma); err != nil {
		return nil, err
	}
	values, err := exactOrCertified(o, m,
		func(m *spec.MDP, work float64) (*ExactDiscounted, error) {
			return o.discountedExact(m, exactGamma, work)
		},
		func(m *spec.MDP) (*DiscountedValues, error) { return o.floatDiscounted(m, exactGamma) })
	if err != nil {
		return nil, fmt.Errorf("solving for V*: %w", err)
	}
	return values, nil
}

func (o Solver) floatDiscounted(m *spec.MDP, gamma *big.Rat) (*DiscountedValues, error) {
	return atRisingPrecision(o.budget(floatWork),
		func(a arithmetic[double]) (*DiscountedValues, error) { return certifiedDiscounted(m, gamma, a) },
		func(a arithmetic[wide]) (*DiscountedValues, error) { return certifiedDiscounted(m, gamma, a) })
}

// certifiedDiscounted solves the average-reward problem in which each step
// restarts in state 0 with probability 1-γ. If h and g solve that, then
// V* = h - h(0) + g/(1-γ), and a bracket for g is one for V*.
func certifiedDiscounted[T number[T]](source *spec.MDP, gamma *big.Rat, a arithmetic[T]) (*DiscountedValues, error) {
	m, err := readModel(source, a)
	if err != nil {
		return nil, err
	}
	states := source.States()
	stay, leave := m.zero.read(spec.Rat(gamma)), m.zero.read(spec.Rat(sub(big.NewRat(1, 1), gamma)))
	horizon := m.one.quo(leave)
	limit := tolerance * rewardScale(source) * horizon.float()
	if !(horizon.float() < 1e300 && limit < 1e290) {
		return nil, errValueRange
	}
	q := m.restarting(states, stay, leave, gamma.Sign() > 0)
	x, err := q.iterate(nil, m.zero)
	if err != nil {
		return nil, err
	}
	gain, err := q.bracket(x)
	if err != nil {
		return nil, err
	}
	if m.nodes() > states { // a step that goes on passes through an extra node
		horizon = horizon.mul(m.one.add(stay))
	}
	level := interval[T]{gain.lo.mul(horizon), gain.hi.mul(horizon)}
	v := tabulate(states, func(s int) T { return x.bias[s].sub(x.bias[0]).add(level.middle()) })
	size := extent(v).size().add(level.size()).float()
	out := &DiscountedValues{V: narrow(v), Policy: m.actions(source, x.policy)}
	out.ValueError = level.radius(level.middle().float()) + 8*roundingError(size)
	if !(out.ValueError <= limit) {
		return nil, errPrecision
	}
	if m.work.OmitPairs {
		return out, nil
	}
	gaps := q.gaps(x)
	out.Q = byPair(source, math.Inf(-1), func(s, row int) float64 { return v[s].sub(larger(m.zero, gaps[row])).float() })
	return out, nil
}

// restarting returns the model in which each step from a state goes on with
// probability stay, and otherwise goes to state 0.
func (m *model[T]) restarting(states int, stay, leave T, everStays bool) *model[T] {
	q := m.blank(m.nodes(), m.rowCount())
	for s := range states {
		for row := range m.rows(s) {
			if !everStays {
				q.addJump(m.reward[row], 0)
				continue
			}
			next, prob := m.next[row], make([]T, 0, len(m.prob[row])+1)
			for _, p := range m.prob[row] {
				prob = append(prob, p.mul(stay))
			}
			if next[0] == 0 { // a dense row stays dense
				prob[0] = prob[0].add(leave)
			} else {
				next, prob = slices.Concat(next, []int32{0}), append(prob, leave)
			}
			q.addRow(m.reward[row], next, prob)
		}
		q.endNode()
	}
	for j := states; j < m.nodes(); j++ {
		q.shareRow(m, m.firstRow[j], m.zero, nil)
		q.endNode()
	}
	return q
}
