package optimized

import (
	"runtime"
	"sync/atomic"
	"time"
)

// idleTimeout is how long an idle worker looks for another task before it ends. A
// backup is two tasks of some hundred microseconds, and to wake a sleeping
// thread can take as long, so workers stay awake from one task to the next.
const idleTimeout = 500 * time.Microsecond

// A workerPool is the goroutines that help one agent. They start when needed and
// end by themselves, so an agent needs no Close.
type workerPool struct {
	cores   int // the most that a job may use, the caller's included
	current atomic.Pointer[task]
	workers atomic.Int32
}

// limit sets cores to n, or to GOMAXPROCS if that is less or n is not positive.
func (p *workerPool) limit(n int) {
	p.cores = runtime.GOMAXPROCS(0)
	if n > 0 {
		p.cores = min(p.cores, n)
	}
	// Wait until the workers beyond the new limit have ended, or they would join the next task.
	for int(p.workers.Load()) >= p.cores {
		runtime.Gosched()
	}
}

// A task is a job, cut into chunks that any worker may take.
type task struct {
	job             job
	items, chunk    int
	taken, finished atomic.Int64 // in items
}

// work takes chunks until none is left, and reports whether it got any.
func (t *task) work() (worked bool) {
	for t.taken.Load() < int64(t.items) {
		lo := int(t.taken.Add(int64(t.chunk))) - t.chunk
		if lo < t.items {
			hi := min(lo+t.chunk, t.items)
			t.job.run(lo, hi)
			t.finished.Add(int64(hi - lo))
			worked = true
		}
	}
	return worked
}

// do completes a task. It waits only for chunks that a worker has begun, and so
// never for a worker that has yet to start.
func (p *workerPool) do(t *task, workers int) {
	p.current.Store(t)
	for range workers - int(p.workers.Load()) {
		p.workers.Add(1)
		go p.serve()
	}
	t.work()
	for t.finished.Load() < int64(t.items) {
		runtime.Gosched()
	}
}

func (p *workerPool) serve() {
	defer p.workers.Add(-1)
	for idleSince := time.Now(); time.Since(idleSince) < idleTimeout; runtime.Gosched() {
		if p.current.Load().work() {
			idleSince = time.Now()
		}
	}
}
