package cli

import (
	"fmt"
	"os"
	"regexp"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"sync"

	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// memoryLeft returns how many more bytes the heap can take, or 0 if no limit is
// known. Its first call makes the garbage collector work to stay within that.
func memoryLeft() int64 {
	if memoryLimit() == 0 {
		return 0
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	return max(1, memoryLimit()-int64(live[0].Value.Uint64()))
}

// memoryLimit knows Linux's two limits: ulimit -v, and a container's or a
// cluster job's cgroup.
var memoryLimit = sync.OnceValue(func() (limit int64) {
	if space := numberIn("/proc/self/limits", `Max address space\s+(\d+)`); space > 0 {
		// Go's runtime has already reserved more than a gigabyte of addresses.
		limit = max(1, space-1024*numberIn("/proc/self/status", `VmSize:\s+(\d+)`))
	}
	if group := numberIn("/sys/fs/cgroup/memory.max", `^(\d+)`); group > 0 && (limit == 0 || group < limit) {
		limit = group
	}
	// The rest is for the runtime itself, and for gaps in the heap.
	if limit -= limit / 8; limit > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit - limit/8)
	}
	return limit
})

// checkRoomToLearn refuses a model if solving, simulating and learning it would
// take more than so many bytes. The three are added up, because what the solver
// frees is too scattered to hold the simulator's large table.
func checkRoomToLearn(m *spec.MDP, left int64) error {
	// The simulator copies each row at 16 bytes an entry, and then fills up to two
	// cells of 16 bytes for it. It and a learner keep several numbers for each pair.
	const bytesPerTransition, bytesPerPair = 48, 150
	need := bytesPerTransition*int64(m.Transitions()) + bytesPerPair*int64(m.States())*int64(m.Actions())
	if need >= left || (oracle.Solver{Memory: left - need}).CheckMemory(m) != nil {
		return fmt.Errorf("the model is too large for the memory: a run takes about %.1f GB and solving takes more besides, but only %.1f GB are free", float64(need)/1e9, float64(left)/1e9)
	}
	return nil
}

// numberIn returns the number that a pattern captures in a file, or 0.
func numberIn(path, pattern string) int64 {
	text, _ := os.ReadFile(path) // another system has no such file
	match := regexp.MustCompile(pattern).FindSubmatch(text)
	if match == nil {
		return 0
	}
	n, _ := strconv.ParseInt(string(match[1]), 10, 64)
	return n
}
