package oracle

import "slices"

// A floatChain is the Markov chain of one policy. Its equations are solved relative to
// an anchor: one chosen node in each recurrent class.
type floatChain[T number[T]] struct {
	system  *floatSystem[T]
	classes [][]int // recurrent
	anchors []int   // one in each class
	visits  []T
}

// chain factors a policy's chain. Rounding errors grow with the time between
// visits to an anchor, so a rarely visited one is replaced.
func (m *model[T]) chain(policy []int, work *budget) (*floatChain[T], error) {
	order, err := m.eliminationOrder(policy, work)
	if err != nil {
		return nil, err
	}
	c := &floatChain[T]{classes: m.recurrentClasses(policy)}
	c.anchors = m.mostVisited(policy, c.classes)
	for range 40 { // after an overflow, each try about halves the distance to a good anchor
		isAnchor := make([]bool, len(order))
		for _, s := range c.anchors {
			isAnchor[s] = true
		}
		others := slices.DeleteFunc(slices.Clone(order), func(s int) bool { return isAnchor[s] })
		var stuck int
		if c.system, stuck, err = m.factor(policy, append(others, c.anchors...), len(c.anchors), work); err != nil {
			return nil, err
		}
		if stuck < 0 {
			c.visits = c.system.visits()
			if !c.moveAnchors() {
				return c, nil
			}
			continue
		}
		class := slices.IndexFunc(c.classes, func(class []int) bool { return slices.Contains(class, stuck) })
		if class < 0 {
			break
		}
		c.anchors[class] = stuck
	}
	return nil, errPrecision
}

// moveAnchors replaces each anchor if another node is visited 100 times as often.
func (c *floatChain[T]) moveAnchors() (moved bool) {
	for i, class := range c.classes {
		most := c.system.one.of(100)
		for _, s := range class {
			if most.less(c.visits[s]) {
				c.anchors[i], most, moved = s, c.visits[s], true
			}
		}
	}
	return moved
}

// mostVisited guesses the most visited node of each class, by following the chain
// for a few steps from all nodes at once. Half of the mass stays put at each step, so
// that a periodic chain does not mislead it.
func (m *model[T]) mostVisited(policy []int, classes [][]int) []int {
	mass := filled(m.nodes(), m.one)
	for range 8 {
		moved := slices.Clone(mass)
		for s, row := range policy {
			if m.dense[row] {
				mass[s].scatter(m.prob[row], nil, moved[m.next[row][0]:])
			} else {
				mass[s].scatter(m.prob[row], m.next[row], moved)
			}
		}
		mass = moved
	}
	weight := narrow(mass)
	return tabulate(len(classes), func(i int) int {
		best := classes[i][0]
		for _, s := range classes[i] {
			if weight[s] > weight[best] {
				best = s
			}
		}
		return best
	})
}

// average returns P*f, the long-run average of f from each node.
func (c *floatChain[T]) average(f []T) []T {
	means := filled(len(f), c.system.zero)
	for i, class := range c.classes {
		weighted := tabulate(len(class), func(k int) T { return c.visits[class[k]].mul(f[class[k]]) })
		means[c.anchors[i]] = total(weighted).quo(total(pick(c.visits, class)))
	}
	if len(c.anchors) == 1 {
		return filled(len(f), means[c.anchors[0]])
	}
	return c.system.solve(means)
}

// evaluate returns the gain and the bias of the given rewards.
func (c *floatChain[T]) evaluate(reward []T) (gains, bias []T) {
	gains = c.average(reward)
	excess := tabulate(len(reward), func(s int) T { return reward[s].sub(gains[s]) })
	for _, s := range c.anchors {
		excess[s] = c.system.zero
	}
	bias = c.system.solve(excess)
	for s, mean := range c.average(bias) {
		bias[s] = bias[s].sub(mean)
	}
	return gains, bias
}
