package baselines

import "github.com/spanclip/spanclip/spec"

// pairCounts holds what has been seen of one state and action.
type pairCounts struct {
	n       float64   // N(s,a)
	atStart float64   // N(s,a) when the episode began
	next    []float64 // N(s,a,s')
	earned  float64   // Σr
	squares float64   // Σr²
}

// rewardVariance returns the population variance of the rewards that the pair has paid.
func (pair *pairCounts) rewardVariance() float64 {
	mean := pair.earned / pair.n
	return max(0, pair.squares/pair.n-mean*mean) // rounding can make it negative
}

// counts holds the counts of each state and action.
type counts [][]pairCounts

// newCounts refuses a problem unless that many tables of S²·A numbers fit.
func newCounts(p *spec.Problem, tables float64) (counts, error) {
	size := p.Size()
	S, A, _ := dimensions(size)
	if err := checkMemory(size, tables*S*A*(S+7)); err != nil {
		return nil, err
	}
	c := make(counts, size.States)
	for s := range c {
		c[s] = make([]pairCounts, size.Actions)
		for _, a := range p.Available(s) {
			c[s][a].next = make([]float64, size.States)
		}
	}
	return c, nil
}

func (c counts) add(state, action, next int, reward float64) {
	pair := &c[state][action]
	pair.n++
	pair.next[next]++
	pair.earned += reward
	pair.squares += reward * reward
}

func (c counts) startEpisode() {
	for s := range c {
		for a := range c[s] {
			c[s][a].atStart = c[s][a].n
		}
	}
}
