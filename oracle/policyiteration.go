package oracle

import (
	"hash/fnv"
	"slices"
	"strconv"
)

// A policyIteration is Howard's multichain method. If run gives up for lack of
// work, another call goes on from the same policy.
type policyIteration[T number[T]] struct {
	*model[T]
	policy []int
	seen   map[uint64]bool // fingerprints of earlier policies, since rounding can cause a cycle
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
