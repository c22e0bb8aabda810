package oracle

import "slices"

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
// for the best reward of all. On RiverSwim the greedy policy alone would need S
// rounds, and pass through policies whose biases are near 7^S.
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
