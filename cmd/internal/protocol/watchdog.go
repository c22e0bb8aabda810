package protocol

import (
	"sync"
	"time"
)

// A watchdog calls a function once we have waited too long for an agent. It counts
// the wait in ticks, and not by the clock. So however long we are suspended, by
// Ctrl-Z or a job scheduler, the agent loses only the tick that was under way.
type watchdog struct {
	mutex sync.Mutex
	timer *time.Timer
	tick  time.Duration
	left  int // ticks; 0 while it is stopped
}

// ticksPerLimit is the number of ticks in a time limit.
const ticksPerLimit = 20

func newWatchdog(expire func()) *watchdog {
	w := &watchdog{}
	w.timer = time.AfterFunc(never, func() {
		if w.countTick() {
			expire()
		}
	})
	return w
}

func (w *watchdog) start(limit time.Duration) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.tick, w.left = limit/ticksPerLimit, ticksPerLimit+1 // one more, to make up for a lost one
	w.timer.Reset(w.tick)
}

func (w *watchdog) stop() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.left = 0
	w.timer.Stop()
}

// countTick reports whether this tick was the last.
func (w *watchdog) countTick() (expired bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.left == 0 {
		return false
	}
	w.left--
	if w.left > 0 {
		w.timer.Reset(w.tick)
	}
	return w.left == 0
}
