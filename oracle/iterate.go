package oracle

import (
	"errors"
	"slices"
)

// A guess is an approximate solution of g + h = max r + Ph. Nothing here is
// trusted: see certify.go.
type guess[T number[T]] struct {
	bias   []T
	policy []int
}

// iterate solves a model whose optimal gain is the same everywhere, to within
// slack, as far as the precision allows. It starts from the given bias, if any.
//
// With Solver.Fastest, modified policy iteration (modified.go) is tried first. Then
// value iteration (sweep.go, anderson.go) and policy iteration (policyiteration.go)
// take turns, on budgets that double, until one is done. The first is quick where the
// model mixes quickly, and the second where its elimination stays sparse. A dense
// model that mixes slowly suits neither: see sketch.go.
func (m *model[T]) iterate(start []T, slack T) (guess[T], error) {
	values := guess[T]{slices.Clone(start), make([]int, m.nodes())}
	if start == nil {
		values.bias = filled(m.nodes(), m.zero)
	}
	if plain, ok := any(m).(*model[double]); ok && m.work.Fastest && m.entries > modifiedAbove {
		if done, err := iterateModified(plain, any(values).(guess[double]), any(slack).(double)); done || err != nil {
			return values, err
		}
	}
	var (
		policies *policyIteration[T]
		fast     *accelerator[T]
	)
	for sweeps := 256; ; sweeps *= 2 {
		if done, err := m.iterateValues(values, slack, sweeps, fast); done || err != nil {
			return values, err
		}
		if policies == nil {
			if done, err := m.iterateOnSketch(values, slack); done || err != nil {
				return values, err
			}
			policies = m.policyIterationFrom(m.firstPolicy(func(row int) float64 { return m.reward[row].float() }, m.floatProb))
			fast = new(accelerator[T])
		}
		if found, err := policies.run(m.work.portion(float64(sweeps) * m.sweepWork())); !errors.Is(err, ErrTooLarge) {
			return found, err
		}
	}
}

func (m *model[T]) floatProb(row, k int) float64 { return m.prob[row][k].float() }

// noise is the change in a sum of the given size that rounding could explain.
func (m *model[T]) noise(size T) T { return m.times(32, m.unit).mul(size) }

// stride is the number of sweeps between looks at value iteration's progress.
const stride = 16

// iterateValues runs relative value iteration in place. If fast is nil, it stops as
// soon as progress is slow. Otherwise it extrapolates after each stride.
func (m *model[T]) iterateValues(x guess[T], slack T, sweeps int, fast *accelerator[T]) (done bool, err error) {
	residual := make([]T, m.nodes())
	var before, width T
	for round := range sweeps / stride {
		var start []T
		if fast != nil {
			start = slices.Clone(x.bias)
		}
		for i := range stride {
			if err := m.work.spend(m.sweepWork()); err != nil {
				return false, err
			}
			// Full steps alone would not converge on a periodic model.
			share := m.one.of(1 - float64(i%2)/2)
			width, done = m.sweep(x, residual, slack, share)
			if done {
				return true, nil
			}
		}
		if fast != nil {
			m.work.charge((400 + 20*m.cost) * float64(m.nodes()))
			fast.next(start, x.bias)
		} else if round > 0 && before.less(m.times(4, width)) {
			break
		}
		before = width
	}
	return false, nil
}
