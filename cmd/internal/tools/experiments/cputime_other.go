//go:build !unix

package main

import (
	"runtime"
	"time"
)

var started = time.Now()

// cpuTime assumes that every core has been busy.
func cpuTime() time.Duration { return time.Since(started) * time.Duration(runtime.GOMAXPROCS(0)) }
