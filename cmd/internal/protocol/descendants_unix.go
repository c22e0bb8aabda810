//go:build unix

package protocol

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// withDescendants returns a process id, and then those of its descendants that can be found.
func withDescendants(pid int) []int {
	children, family := childrenByParent(), []int{pid}
	for i := 0; i < len(family); i++ {
		family = append(family, children[family[i]]...)
		delete(children, family[i]) // the list is not read at one instant, so it could hold a cycle
	}
	return family
}

func childrenByParent() map[int][]int {
	if runtime.GOOS == "linux" { // a container may have no ps
		return childrenInProc()
	}
	return childrenFromPS()
}

func childrenInProc() map[int][]int {
	children := map[int][]int{}
	paths, _ := filepath.Glob("/proc/[0-9]*/stat") // the pattern is valid
	for _, path := range paths {
		// The line begins "pid (name) state parent", and the name may hold anything.
		line, _ := os.ReadFile(path) // it is empty if the process has ended
		var pid, parent int
		var state string
		_, errPid := fmt.Sscan(string(line), &pid)
		_, errParent := fmt.Sscan(string(line[bytes.LastIndexByte(line, ')')+1:]), &state, &parent)
		if errPid == nil && errParent == nil {
			children[parent] = append(children[parent], pid)
		}
	}
	return children
}

func childrenFromPS() map[int][]int {
	children := map[int][]int{}
	list, _ := exec.Command("ps", "-A", "-o", "pid=", "-o", "ppid=").Output() // without it, only groups are killed
	for line := range bytes.Lines(list) {
		var pid, parent int
		if _, err := fmt.Sscan(string(line), &pid, &parent); err == nil {
			children[parent] = append(children[parent], pid)
		}
	}
	return children
}
