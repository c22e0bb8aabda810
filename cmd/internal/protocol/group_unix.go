//go:build unix

package protocol

import (
	"fmt"
	"os/exec"
	"syscall"
)

func shellCommand(command string) *exec.Cmd { return exec.Command("/bin/sh", "-c", command) }

// startInGroup starts a program in a new process group, and returns a function
// that kills the group. Call it once.
//
// The group's first member is a shell that waits for the end of its input and
// then kills the group. So the group dies with us, even if we are killed.
func startInGroup(program *exec.Cmd) (kill func(), err error) {
	guard := shellCommand("read -r line; kill -s KILL 0")
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if _, err := guard.StdinPipe(); err != nil {
		return nil, err
	}
	if err := guard.Start(); err != nil {
		return nil, fmt.Errorf("starting a shell: %w", err)
	}
	kill = func() {
		// The guard is not yet reaped, so no other group can have its number.
		_ = syscall.Kill(-guard.Process.Pid, syscall.SIGKILL)
		_ = guard.Wait() // it was killed
	}
	program.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: guard.Process.Pid}
	if err := program.Start(); err != nil {
		kill()
		return nil, err
	}
	return kill, nil
}
