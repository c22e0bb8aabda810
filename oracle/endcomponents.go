package oracle

import "slices"

// endComponents returns the maximal end components: the largest sets of nodes
// in which some policy can stay for ever and go everywhere. Every recurrent
// class of every policy lies in one. It also marks the rows that stay inside. The
// graph keeps the answer, which must not be changed.
func (g *graph) endComponents(work *budget) (ends [][]int, inside []bool, err error) {
	if g.ends != nil {
		return g.ends, g.inside, nil
	}
	if end, inside := g.soleEndComponent(work); end != nil {
		g.ends, g.inside = [][]int{end}, inside
		return g.ends, g.inside, work.spend(0)
	}
	g.ends, g.inside, err = g.splitIntoEndComponents(work)
	return g.ends, g.inside, err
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

// soleEndComponent is a shortcut for endComponents, for the usual large model whose
// nodes are all a few steps apart. It reads the rows in order, which is many times
// quicker than following paths through memory. It returns nil if it cannot tell.
//
// If every node can reach the root, then the nodes that the root reaches are an end
// component that no row leaves. There is no other if those are all the nodes, or if
// there is no choice of rows.
func (g *graph) soleEndComponent(work *budget) (end []int, inside []bool) {
	// A short walk is likely to end at a recurrent node. Any root gives a true answer.
	const walk = 64
	root := 0
	for step := range walk {
		next := g.next[g.firstRow[root]]
		root = int(next[step%len(next)])
	}
	work.charge(float64(g.entries + 10*g.rowCount()))
	if !g.allQuicklyReach(root) {
		return nil, nil
	}
	reached := g.quicklyReachedFrom(root)
	if reached == nil || g.rowCount() > g.nodes() && slices.Contains(reached, false) {
		return nil, nil
	}
	end, inside = make([]int, 0, g.nodes()), make([]bool, g.rowCount())
	for s, isInside := range reached {
		if isInside {
			end = append(end, s)
		}
		for row := range g.rows(s) {
			inside[row] = isInside
		}
	}
	return end, inside
}

// allQuicklyReach reports true only if every node can reach the root. It gives up
// after a pass that neither doubles the nodes known to do so nor halves the rest.
func (g *graph) allQuicklyReach(root int) bool {
	reaches := make([]bool, g.nodes())
	reaches[root] = true
	for count := 1; count < len(reaches); {
		before := count
		for s := range reaches {
			if !reaches[s] && g.leadsTo(s, reaches) {
				reaches[s] = true
				count++
			}
		}
		if count < 2*before && 2*(len(reaches)-count) > len(reaches)-before {
			return false
		}
	}
	return true
}

// leadsTo reports whether one step from s can reach a marked node.
func (g *graph) leadsTo(s int, marked []bool) bool {
	for _, next := range g.next[g.firstRow[s]:g.firstRow[s+1]] {
		for _, t := range next {
			if marked[t] {
				return true
			}
		}
	}
	return false
}

// quicklyReachedFrom marks all the nodes that the root can reach, or returns nil if
// that takes too many passes.
func (g *graph) quicklyReachedFrom(root int) []bool {
	const mostPasses = 32
	reached, expanded := make([]bool, g.nodes()), make([]bool, g.nodes())
	reached[root] = true
	for range mostPasses {
		for s := range reached {
			if reached[s] == expanded[s] {
				continue
			}
			expanded[s] = true
			for _, next := range g.next[g.firstRow[s]:g.firstRow[s+1]] {
				for _, t := range next {
					reached[t] = true
				}
			}
			if len(g.next[g.firstRow[s]]) >= len(reached) && !slices.Contains(reached, false) {
				return reached // one row of a dense model is enough
			}
		}
		if slices.Equal(reached, expanded) || !slices.Contains(reached, false) {
			return reached
		}
	}
	return nil
}
