//go:build unix

package main

import (
	"syscall"
	"time"
)

// cpuTime returns the processor time of this process, which other work on the
// machine disturbs less than it does the clock.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only for bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
