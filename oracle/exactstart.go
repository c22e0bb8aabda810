package oracle

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"

	"github.com/spanclip/spanclip/spec"
)

// guessWork is the budget for the floating-point policy that starts a long exact
// solution.
const guessWork = 2e9

func wordsOf(x *big.Int) float64 { return float64(x.BitLen()/64 + 1) }

// stepWork is the cost of one entry of an elimination, on numbers of so many words.
func stepWork(words float64) float64 { return 100 + 20*words + 2*words*words }

// gcdWork is the cost of reducing a few fractions whose denominator has so many words.
func gcdWork(words float64) float64 { return 1000*words + 20*words*words }

// startExact reads a model in rationals, and returns the policy to start from. The
// discount is 1 for the average reward.
//
// With more than quickWork to spend, the policy is floating point's, so that one
// elimination is mostly enough. If even that one would take too long, the model is
// refused before it is read.
func (o Solver) startExact(m *spec.MDP, gamma *big.Rat, work float64) (e *exactModel, policy []int, err error) {
	if err := o.checkModel(m); err != nil {
		return nil, nil, err
	}
	if m.States() > maxExactStates {
		return nil, nil, fmt.Errorf("%w: it has %d states, and the limit is %d", ErrTooLarge, m.States(), maxExactStates)
	}
	var actions []int
	if work > quickWork && rationalWork*termCount(m) < work {
		actions = guessPolicy(m, gamma)
		if predicted := predictWork(m, gamma, actions); predicted > work {
			return nil, nil, fmt.Errorf("%w: its fractions would take about %.2g times the limit on work", ErrTooLarge, predicted/work)
		}
	}
	if e, err = newExactModel(m, o.exactBudget(work)); err != nil {
		return nil, nil, err
	}
	if actions == nil {
		return e, e.startingPolicy(), nil
	}
	return e, e.rowsOf(m, actions), nil
}

// quickThenLong first tries a small model with little work, which skips the guess in
// floating point and the prediction. If that is not enough, it allows the full work.
func quickThenLong[R any](m *spec.MDP, solve func(work float64) (R, error)) (result R, err error) {
	if m != nil && m.States() <= quickStates {
		result, err = solve(quickWork)
		if !errors.Is(err, ErrTooLarge) {
			return result, err
		}
	}
	return solve(exactWork)
}

// guessPolicy returns the actions that float64 finds best, or nil.
func guessPolicy(source *spec.MDP, gamma *big.Rat) []int {
	m, err := readModel(source, doubles(Solver{}.budget(guessWork)))
	if err != nil {
		return nil
	}
	if stay := double(nearest(gamma)); stay < 1 {
		m = m.restarting(source.States(), stay, 1-stay, stay > 0)
	}
	x, err := m.solveAverage()
	if err != nil {
		return nil
	}
	return m.actions(source, pick(x.rows, x.policy))
}

// predictWork estimates the work of evaluating a policy in rationals. With no
// policy it takes each state's last action.
func predictWork(m *spec.MDP, gamma *big.Rat, actions []int) (work float64) {
	n := m.States()
	if actions == nil {
		actions = tabulate(n, func(s int) int { return m.Available(s)[len(m.Available(s))-1] })
	}
	// After k steps, the numbers are as long as the product of k pivots. A few rows
	// stand for the rest, since reading a row exactly is slow.
	const sampledRows = 32
	stride, growth, length := 1+n/sampledRows, 0.0, 0.0
	for k, entries := range entriesByStep(m, actions) {
		if k%stride == 0 {
			growth = pivotBits(m, gamma, min(k+stride/2, n-1), actions)
		}
		length += growth
		work += entries * stepWork(1+length/64)
	}
	// The gain, the bias and a third term are each reduced at every state and pair.
	return work + 3*float64(n+m.Pairs())*gcdWork(1+length/64)
}

// pivotBits estimates the length of a state's pivot, once its row is scaled to
// integers. Earlier steps are taken to halve the chance of leaving the state.
func pivotBits(m *spec.MDP, gamma *big.Rat, s int, actions []int) float64 {
	next, prob := m.ExactRow(s, actions[s])
	leave := 1.0
	for k, t := range next {
		if t == s {
			leave -= nearest(gamma) * nearest(prob[k])
		}
	}
	rowScale := new(big.Int).Mul(scale(prob).den, gamma.Denom())
	return max(0, float64(rowScale.BitLen()-1)+math.Log2(leave/2))
}

// entriesByStep returns how many entries each step of the elimination changes. It
// follows the pattern of nonzeros alone, with a bit for each.
func entriesByStep(m *spec.MDP, actions []int) []float64 {
	n := m.States()
	pattern := tabulate(n, func(s int) []uint64 {
		row := make([]uint64, n/64+1)
		next, _ := m.Weights(s, actions[s])
		for _, t := range next {
			row[t/64] |= 1 << (t % 64)
		}
		row[s/64] |= 1 << (s % 64)
		return row
	})
	entries := make([]float64, n)
	for k, pivot := range pattern {
		word, bit := k/64, uint64(1)<<(k%64)
		for _, row := range pattern[k+1:] {
			if row[word]&bit == 0 {
				continue
			}
			count := 0
			for j := word; j < len(row); j++ {
				row[j] |= pivot[j]
				count += bits.OnesCount64(row[j])
			}
			row[word] &^= bit
			entries[k] += float64(count - 1)
		}
	}
	return entries
}
