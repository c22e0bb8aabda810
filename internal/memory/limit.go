// Package memory says how much memory the process may use, estimates how much
// each kind of work needs, and refuses work that would not fit. Go cannot recover
// once memory has run out, so the refusal has to come before the allocation.
//
// All amounts are in bytes. A limit of 0 means that there is none.
package memory

import (
	"math"
	"os"
	"regexp"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Limit returns how large the heap may grow, or 0 if no limit is known. It knows
// Linux's two limits: ulimit -v, and the cgroup of a container or a cluster job.
func Limit() int64 { return limit() }

var limit = sync.OnceValue(func() int64 {
	group, err := memlimit.FromCgroup()
	if err != nil || group > math.MaxInt64 { // there is no cgroup, or it has no limit
		group = 0
	}
	// These files exist only on Linux.
	limits, _ := os.ReadFile("/proc/self/limits")
	status, _ := os.ReadFile("/proc/self/status")
	return heapLimit(int64(group), addressRoom(limits, status, metric("/memory/classes/total:bytes")))
})

// heapLimit takes the lower of two limits, and leaves an eighth of it for the
// runtime and for gaps in the heap.
func heapLimit(group, addresses int64) int64 {
	least := lower(group, addresses)
	return least - least/8
}

// lower returns the lower of two limits, either of which may be 0 for none.
func lower(a, b int64) int64 {
	if a <= 0 || b <= 0 {
		return max(a, b, 0)
	}
	return min(a, b)
}

// addressRoom returns what ulimit -v leaves for Go's memory, or 0 if it is not set.
// The limit counts addresses, and the runtime reserves over a gigabyte of them
// beyond the memory that it has mapped.
func addressRoom(limits, status []byte, mapped int64) int64 {
	space := numberIn(limits, `Max address space\s+(\d+)`)
	if space == 0 {
		return 0
	}
	reserved := 1024*numberIn(status, `VmSize:\s+(\d+)`) - mapped
	return max(1, space-reserved)
}

// numberIn returns the number that a pattern captures, or 0.
func numberIn(text []byte, pattern string) int64 {
	match := regexp.MustCompile(pattern).FindSubmatch(text)
	if match == nil {
		return 0
	}
	n, _ := strconv.ParseInt(string(match[1]), 10, 64) // too large a number becomes the largest
	return n
}

// Left returns how much more the heap can take, or 0 if no limit is known. It
// counts what was live at the last garbage collection.
func Left() int64 {
	if Limit() == 0 {
		return 0
	}
	return max(1, Limit()-metric("/gc/heap/live:bytes"))
}

// Confine makes the garbage collector work to stay within the limit, unless the
// user has set GOMEMLIMIT. It affects the whole process, so only a command calls it.
func Confine() {
	if limit := Limit(); limit > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit - limit/8)
	}
}

func metric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
