package oracle

import "slices"

// eliminationOrder orders a chain's nodes to keep its factors sparse: upstream
// components first, and within each a nested dissection by breadth-first
// levels.
func (g *graph) eliminationOrder(policy []int, work *budget) ([]int, error) {
	component, count := g.components(g.only(policy))
	d := dissection{neighbours: make([][]int32, g.nodes()), mark: make([]int, g.nodes()), work: work}
	for s, row := range policy {
		for _, t := range g.next[row] {
			if int(t) != s && component[t] == component[s] {
				d.neighbours[s], d.neighbours[t] = append(d.neighbours[s], t), append(d.neighbours[t], int32(s))
			}
		}
	}
	parts := make([][]int, count)
	for s, c := range component {
		parts[c] = append(parts[c], s)
	}
	for _, part := range parts { // downstream first, as the order is built backwards
		d.dissect(d.withoutHubs(part))
	}
	slices.Reverse(d.backwards)
	return d.backwards, work.spend(0)
}

type dissection struct {
	neighbours [][]int32
	mark       []int // the last search to reach each node, or the constant placed
	searches   int
	backwards  []int
	work       *budget
}

const placed = -1

func (d *dissection) place(nodes ...int) {
	for _, s := range nodes {
		d.mark[s], d.backwards = placed, append(d.backwards, s)
	}
}

// withoutHubs places the nodes with ten times the mean number of neighbours, and
// returns the rest. With those nodes in it, no small set would cut the graph in two.
func (d *dissection) withoutHubs(part []int) (rest []int) {
	degrees := 0
	for _, s := range part {
		degrees += len(d.neighbours[s])
	}
	for _, s := range part {
		if len(d.neighbours[s])*len(part) > 10*degrees {
			d.place(s)
		} else {
			rest = append(rest, s)
		}
	}
	return rest
}

// dissect places all the given nodes, none of which has an unplaced neighbour
// outside them.
func (d *dissection) dissect(nodes []int) {
	for _, root := range nodes {
		if d.mark[root] == placed || d.work.left < 0 {
			continue
		}
		reached, _ := d.search(root)
		reached, levels := d.search(reached[len(reached)-1]) // from an edge, levels are narrower
		from, to, best := 0, len(reached), 1.0
		for i := 1; i+2 < len(levels); i++ {
			smallerSide := min(levels[i+1], len(reached)-levels[i])
			if share := float64(levels[i+1]-levels[i]) / float64(smallerSide); share < best {
				from, to, best = levels[i], levels[i+1], share
			}
		}
		d.place(reached[from:to]...)
		d.dissect(reached[:from])
		d.dissect(reached[to:])
	}
}

// search returns the unplaced nodes connected to root, breadth first. Level i
// is reached[levels[i]:levels[i+1]].
func (d *dissection) search(root int) (reached, levels []int) {
	d.searches++
	d.mark[root], reached, levels = d.searches, []int{root}, []int{0}
	for i := 0; i < len(reached); i++ {
		if i == levels[len(levels)-1] {
			levels = append(levels, len(reached))
		}
		d.work.charge(float64(20 + 2*len(d.neighbours[reached[i]])))
		for _, t := range d.neighbours[reached[i]] {
			if d.mark[t] != placed && d.mark[t] != d.searches {
				d.mark[t], reached = d.searches, append(reached, int(t))
			}
		}
	}
	return reached, levels
}
