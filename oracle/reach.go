package oracle

import "slices"

// incoming returns, for each node, the rows that lead to it, and each row's node.
func (g *graph) incoming() (into [][]int32, owner []int) {
	count := make([]int, g.nodes())
	for _, next := range g.next {
		for _, t := range next {
			count[t]++
		}
	}
	flat := make([]int32, g.entries)
	into, owner = make([][]int32, g.nodes()), make([]int, g.rowCount())
	for t, n := range count {
		into[t], flat = flat[:0:n], flat[n:]
	}
	for s := range into {
		for row := range g.rows(s) {
			owner[row] = s
			for _, t := range g.next[row] {
				into[t] = append(into[t], int32(row))
			}
		}
	}
	return into, owner
}

// endComponents returns the maximal end components: the largest sets of nodes
// in which some policy can stay for ever and go everywhere. Every recurrent
// class of every policy lies in one. It also marks the rows that stay inside.
func (g *graph) endComponents(work *budget) (ends [][]int, inside []bool, err error) {
	if end, inside := g.soleEndComponent(work); end != nil {
		return [][]int{end}, inside, work.spend(0)
	}
	return g.splitIntoEndComponents(work)
}

// splitIntoEndComponents is the general method: it drops the rows that leave a
// strongly connected component, until there are none.
func (g *graph) splitIntoEndComponents(work *budget) (ends [][]int, inside []bool, err error) {
	inside = filled(g.rowCount(), true)
	rowsLeft := tabulate(g.nodes(), func(s int) int { return g.firstRow[s+1] - g.firstRow[s] })
	var (
		into  [][]int32
		owner []int
	)
	for {
		if err := work.spend(float64(10*g.entries + 50*g.rowCount())); err != nil {
			return nil, nil, err
		}
		component, count := g.components(inside)
		var leaving []int32
		for s, c := range component {
			for row := range g.rows(s) {
				if count > 1 && inside[row] && g.leaves(row, component, c) {
					leaving = append(leaving, int32(row))
				}
			}
		}
		if len(leaving) == 0 {
			return group(component, count, func(s int) bool { return rowsLeft[s] > 0 }), inside, nil
		}
		if into == nil {
			into, owner = g.incoming()
		}
		for i := 0; i < len(leaving); i++ { // once a node has no row left, the rows into it leave too
			if row := leaving[i]; inside[row] {
				inside[row] = false
				rowsLeft[owner[row]]--
				if rowsLeft[owner[row]] == 0 {
					leaving = append(leaving, into[owner[row]]...)
				}
			}
		}
	}
}

// distances returns the fewest steps from each node to a goal, or -1.
func (g *graph) distances(goals []int) []int {
	into, owner := g.incoming()
	distance, queue := filled(g.nodes(), -1), slices.Clone(goals)
	for _, s := range goals {
		distance[s] = 0
	}
	for i := 0; i < len(queue); i++ {
		for _, row := range into[queue[i]] {
			if s := owner[row]; distance[s] < 0 {
				distance[s], queue = distance[queue[i]]+1, append(queue, s)
			}
		}
	}
	return distance
}

// steer changes a policy so that it surely reaches one of the goals, unless some
// node cannot. A row that gets closer on average is kept. Policy iteration alone
// would need a round for each step of distance from the goals.
func (g *graph) steer(policy, goals []int, prob func(row, k int) float64) {
	distance := g.distances(goals)
	if slices.Contains(distance, -1) {
		return
	}
	progress := func(s, row int) (mean float64, possible bool) {
		for k, t := range g.next[row] {
			mean += float64(prob(row, k) * float64(distance[s]-distance[t])) // no fused multiply-add
			possible = possible || distance[t] < distance[s]
		}
		return mean, possible
	}
	for s := range policy {
		best, found := progress(s, policy[s])
		if distance[s] == 0 || best > 0 {
			continue
		}
		for row := range g.rows(s) {
			if mean, possible := progress(s, row); possible && (!found || mean > best) {
				policy[s], best, found = row, mean, true
			}
		}
	}
}

// firstPolicy is where policy iteration starts: greedy for reward, but heading
// for the best reward of all. On RiverSwim that saves S rounds, whose policies
// have biases near 7^S.
func (g *graph) firstPolicy(reward func(row int) float64, prob func(row, k int) float64) []int {
	rewards, policy, goal := tabulate(g.rowCount(), reward), slices.Clone(g.firstRow[:g.nodes()]), 0
	for s := range policy {
		for row := range g.rows(s) {
			if rewards[row] > rewards[policy[s]] {
				policy[s] = row
			}
		}
		if rewards[policy[s]] > rewards[policy[goal]] {
			goal = s
		}
	}
	g.steer(policy, []int{goal}, prob)
	return policy
}
