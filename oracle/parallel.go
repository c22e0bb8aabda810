package oracle

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// entriesPerBlock is enough work to be worth handing to another core.
const entriesPerBlock = 1 << 15

// inBlocks cuts the numbers below n into consecutive blocks, runs f on each with
// all cores, and returns the results in order. The cuts depend only on n and on the
// entries that the whole job reads, so no result depends on the number of cores.
func inBlocks[R any](n, entries int, f func(from, to int) R) []R {
	size := max(1, n/max(1, entries/entriesPerBlock))
	results := make([]R, (n+size-1)/size)
	var (
		taken   atomic.Int64
		helpers sync.WaitGroup
	)
	work := func() {
		for i := int(taken.Add(1)) - 1; i < len(results); i = int(taken.Add(1)) - 1 {
			results[i] = f(i*size, min(n, (i+1)*size))
		}
	}
	for i := 1; i < len(results) && i < runtime.GOMAXPROCS(0); i++ {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
	return results
}

// eachNode calls f for every node, with all cores. A call may change only what
// belongs to its own node.
func (g *graph) eachNode(f func(s int)) {
	inBlocks(g.nodes(), g.entries, func(from, to int) struct{} {
		for s := from; s < to; s++ {
			f(s)
		}
		return struct{}{}
	})
}
