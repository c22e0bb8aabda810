package oracle

import "math/big"

// An exactChain is the Markov chain of one policy. One node in each recurrent class is
// its anchor. Averages are taken over a cycle from the anchor back to it, which works
// for periodic chains too.
type exactChain struct {
	*exactModel
	policy  []int
	anchors []int
	system  *exactSystem
	cycle   []*big.Rat // the mean length of each anchor's cycle
}

func (e *exactModel) chain(policy []int) (c *exactChain, err error) {
	c = &exactChain{exactModel: e, policy: policy}
	pinned := make([]bool, e.nodes())
	for _, class := range e.recurrentClasses(policy) {
		c.anchors, pinned[class[0]] = append(c.anchors, class[0]), true
	}
	one := big.NewRat(1, 1)
	if c.system, err = e.factor(policy, one, pinned); err != nil {
		return nil, err
	}
	c.cycle = c.cycleSums(filled(e.nodes(), one))
	return c, nil
}

// cycleSums returns the expected sum of f over each anchor's cycle.
func (c *exactChain) cycleSums(f []*big.Rat) []*big.Rat {
	sums := scale(c.system.solve(f))
	return tabulate(len(c.anchors), func(i int) *big.Rat { return c.expect(c.policy[c.anchors[i]], sums) })
}

// average returns P*f, the long-run average of f from each state.
func (c *exactChain) average(f []*big.Rat) []*big.Rat {
	means := filled(len(f), new(big.Rat))
	for i, sum := range c.cycleSums(f) {
		means[c.anchors[i]] = sum.Quo(sum, c.cycle[i])
	}
	if len(c.anchors) == 1 {
		return tabulate(len(f), func(int) *big.Rat { return new(big.Rat).Set(means[c.anchors[0]]) })
	}
	return c.system.solve(means)
}

// deviation returns the x with x = f + Px and P*x = 0. It needs P*f = 0.
func (c *exactChain) deviation(f []*big.Rat) []*big.Rat {
	for _, s := range c.anchors {
		f[s] = new(big.Rat)
	}
	x := c.system.solve(f)
	for s, mean := range c.average(x) {
		x[s].Sub(x[s], mean)
	}
	return x
}
