package oracle

import (
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// A graph is the part of a model that needs no arithmetic. Each node has one
// or more rows, its actions, and each row has entries, the nodes that it
// reaches with positive probability. A policy is one row for each node.
//
// The entries are never changed, so that models can share them.
type graph struct {
	firstRow []int     // node s has the rows firstRow[s] to firstRow[s+1]-1
	next     [][]int32 // by row
	entries  int       // in all rows
	spare    []int32   // memory for newTargets

	// These are nil until endComponents has found them.
	ends   [][]int
	inside []bool
}

func newGraph(nodes, rows int) graph {
	return graph{firstRow: make([]int, 1, nodes+1), next: make([][]int32, 0, rows)}
}

// newTargets returns room for a new row's entries. Short rows share an allocation.
func (g *graph) newTargets(n int) []int32 {
	const mostShared = 1 << 16
	if len(g.spare) < n {
		g.spare = make([]int32, max(n, min(g.entries, mostShared)))
	}
	next := g.spare[:n:n]
	g.spare = g.spare[n:]
	return next
}

func (g *graph) addTargets(next []int32) {
	g.next, g.entries = append(g.next, next), g.entries+len(next)
}
func (g *graph) endNode() { g.firstRow = append(g.firstRow, g.rowCount()) }

func (g *graph) nodes() int    { return len(g.firstRow) - 1 }
func (g *graph) rowCount() int { return len(g.next) }

func (g *graph) rows(s int) func(func(int) bool) {
	return func(yield func(int) bool) {
		for i := g.firstRow[s]; i < g.firstRow[s+1] && yield(i); {
			i++
		}
	}
}

// components numbers the strongly connected components of the graph that has
// only the rows in use. It is Tarjan's algorithm with its own stack, since a
// path may have millions of nodes.
func (g *graph) components(use []bool) (component []int, count int) {
	type frame struct{ node, row, entry, order int32 }
	const finished = math.MaxInt32
	var (
		path    []frame
		open    []int32 // visited, and not yet in a component
		visited int32
	)
	low := make([]int32, g.nodes()) // 0 until visited, and finished once in a component
	component = make([]int, g.nodes())
	visit := func(s int32) {
		visited++
		low[s] = visited
		open = append(open, s)
		path = append(path, frame{s, int32(g.firstRow[s]), 0, visited})
	}
	for root := range low {
		if low[root] == 0 {
			visit(int32(root))
		}
		for len(path) > 0 {
			f := &path[len(path)-1]
			switch {
			case int(f.row) == g.firstRow[f.node+1]:
				if low[f.node] == f.order {
					for low[f.node] != finished {
						s := open[len(open)-1]
						component[s], low[s], open = count, finished, open[:len(open)-1]
					}
					count++
				}
				path = path[:len(path)-1]
			case !use[f.row] || int(f.entry) == len(g.next[f.row]):
				f.row, f.entry = f.row+1, 0
			default:
				rest := g.next[f.row][f.entry:]
				var passed int
				passed, low[f.node] = passVisited(rest, low, low[f.node])
				f.entry += int32(passed)
				if passed < len(rest) {
					visit(rest[passed])
				}
			}
		}
	}
	return component, count
}

// passVisited returns how many nodes of a list come before the first unvisited
// one, and lowers least to the least of their low.
func passVisited(nodes, low []int32, least int32) (int, int32) {
	for k, t := range nodes {
		if l := low[t]; l == 0 {
			return k, least
		} else if l < least {
			least = l
		}
	}
	return len(nodes), least
}

// only marks the rows of a policy.
func (g *graph) only(policy []int) []bool {
	use := make([]bool, g.rowCount())
	for _, row := range policy {
		use[row] = true
	}
	return use
}

// leaves reports whether a row can reach a node outside the given part.
func (g *graph) leaves(row int, partOf []int, part int) bool {
	for _, t := range g.next[row] {
		if partOf[t] != part {
			return true
		}
	}
	return false
}

// recurrentClasses returns the nodes of each recurrent class of a policy.
func (g *graph) recurrentClasses(policy []int) [][]int {
	component, count := g.components(g.only(policy))
	transient := make([]bool, count)
	for s, c := range component {
		transient[c] = transient[c] || count > 1 && g.leaves(policy[s], component, c)
	}
	return group(component, count, func(s int) bool { return !transient[component[s]] })
}

// group lists the members of each part that has any.
func group(partOf []int, count int, member func(s int) bool) (groups [][]int) {
	index := filled(count, -1)
	for s, part := range partOf {
		if !member(s) {
			continue
		}
		if index[part] < 0 {
			index[part], groups = len(groups), append(groups, nil)
		}
		groups[index[part]] = append(groups[index[part]], s)
	}
	return groups
}

// actions turns a policy's rows into the model's actions.
func (g *graph) actions(m *spec.MDP, policy []int) []int {
	return tabulate(m.States(), func(s int) int { return m.Available(s)[policy[s]-g.firstRow[s]] })
}

// rowsOf is the reverse of actions. A linear model's extra nodes have one row each.
func (g *graph) rowsOf(m *spec.MDP, actions []int) []int {
	policy := slices.Clone(g.firstRow[:g.nodes()])
	for s, a := range actions {
		policy[s] += slices.Index(m.Available(s), a)
	}
	return policy
}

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
