package oracle

// In a very large model, nearly every read of h misses the cache. A loop that does
// nothing but read lets the processor wait for many of them at once. So a pass over
// such a model first reads what its next few nodes will need. No result changes.

const (
	// preloadAbove is the number of nodes above which h outgrows the nearer caches.
	preloadAbove = 1 << 18
	// preloadNodes is how many nodes are read ahead at a time.
	preloadNodes = 64
)

// preloadUntil returns the end of the nodes to read ahead from s, or s if none are due.
func preloadUntil(s, nodes int) int {
	if nodes <= preloadAbove || s%preloadNodes != 0 {
		return s
	}
	return min(s+preloadNodes, nodes)
}

// preload is called for each node of a pass that reads h at the targets of every row.
func (m *model[T]) preload(s int, h []T) {
	if end := preloadUntil(s, m.nodes()); end > s {
		readAt(h, m.next[m.firstRow[s]:m.firstRow[end]]...)
	}
}

// readAt reads h at each target. If it were inlined, the compiler would drop the reads.
//
//go:noinline
func readAt[T any](h []T, rows ...[]int32) (last T) {
	for _, next := range rows {
		for _, t := range next {
			last = h[t]
		}
	}
	return last
}
