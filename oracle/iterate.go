package oracle

import (
	"errors"
	"hash/fnv"
	"slices"
	"strconv"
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
// A large model is first given to modified policy iteration: see modified.go.
// Value iteration is quick where the model mixes quickly, and policy iteration
// where its factors stay sparse. They take turns, on budgets that double, until
// one is done. A dense model that mixes slowly suits neither: see sketch.go.
func (m *model[T]) iterate(start []T, slack T) (guess[T], error) {
	values := guess[T]{slices.Clone(start), make([]int, m.nodes())}
	if start == nil {
		values.bias = filled(m.nodes(), m.zero)
	}
	if plain, ok := any(m).(*model[double]); ok && m.entries > modifiedAbove {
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

// iterateValues runs relative value iteration in place. Without an accelerator,
// it stops as soon as progress is slow.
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

// A policyIteration is Howard's multichain method. It can stop and go on.
type policyIteration[T number[T]] struct {
	*model[T]
	policy []int
	seen   map[uint64]bool // rounding can make it cycle
}

func (m *model[T]) policyIterationFrom(policy []int) *policyIteration[T] {
	return &policyIteration[T]{model: m, policy: policy, seen: map[uint64]bool{}}
}

func (p *policyIteration[T]) run(work *budget) (guess[T], error) {
	for {
		if err := work.spend(8 * p.sweepWork()); err != nil {
			return guess[T]{}, err
		}
		c, err := p.chain(p.policy, work)
		if err != nil {
			return guess[T]{}, err
		}
		gains, bias := c.evaluate(pick(p.reward, p.policy))
		if !total(bias).finite() {
			return guess[T]{}, errPrecision
		}
		evaluated := guess[T]{bias, slices.Clone(p.policy)}
		p.seen[fingerprint(p.policy)] = true
		p.improve(gains, bias)
		if p.seen[fingerprint(p.policy)] {
			return evaluated, nil
		}
	}
}

// improve changes the rows that another beats by more than noise: on gain if
// there are any, and otherwise on bias.
func (p *policyIteration[T]) improve(gains, bias []T) {
	tied := filled(p.rowCount(), true)
	all := extent(gains)
	if noise := p.noise(extent(pick(p.reward, p.policy)).size()); noise.less(all.width()) {
		var best []int
		for s, g := range gains {
			if !g.add(noise).less(all.hi) {
				best = append(best, s)
			}
		}
		before := slices.Clone(p.policy)
		p.steer(p.policy, best, p.floatProb)
		if !slices.Equal(before, p.policy) {
			return
		}
		if p.choose(tied, func(s, row int) (T, T) {
			return p.drift(s, row, gains), noise
		}) {
			return
		}
	}
	p.choose(tied, func(s, row int) (T, T) {
		return p.advantage(s, row, bias), p.noise(p.advantageSize(s, row, bias).add(bias[s].abs()))
	})
}

// choose moves each node to its best tied row, and unmarks the worse rows.
func (p *policyIteration[T]) choose(tied []bool, score func(s, row int) (value, noise T)) (changed bool) {
	for s, current := range p.policy {
		best, _ := score(s, current)
		for row := range p.rows(s) {
			if !tied[row] || row == current {
				continue
			}
			switch value, noise := score(s, row); {
			case best.add(noise).less(value):
				p.policy[s], best, changed = row, value, true
			case value.add(noise).less(best):
				tied[row] = false
			}
		}
	}
	return changed
}

func fingerprint(policy []int) uint64 {
	hash, text := fnv.New64a(), make([]byte, 0, 24)
	for _, row := range policy {
		hash.Write(append(strconv.AppendInt(text, int64(row), 32), ' '))
	}
	return hash.Sum64()
}
