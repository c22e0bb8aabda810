//go:build unix

package protocol

import (
	"fmt"
	"os/exec"
	"syscall"
)

func shellCommand(command string) *exec.Cmd { return exec.Command("/bin/sh", "-c", command) }

// guardScript reads the program's process id, and waits for the end of its input. It
// then kills any group that the program has made, and its own group.
const guardScript = `read -r program; read -r line; [ -n "$program" ] && kill -s KILL -- "-$program"; kill -s KILL 0`

// startInGroup starts a program in a new process group, and returns a function that
// kills it with its descendants. Call that once.
//
// The group's first member is a shell, the guard, whose input ends when we do. So
// the group dies with us, even if we are killed.
func startInGroup(program *exec.Cmd) (kill func(), err error) {
	guard := shellCommand(guardScript)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	toGuard, err := guard.StdinPipe()
	if err != nil {
		return nil, err
	}
	if err := guard.Start(); err != nil {
		return nil, fmt.Errorf("starting a shell: %w", err)
	}
	killGroup := func() {
		// The guard is not yet reaped, so no other group can have its number.
		_ = syscall.Kill(-guard.Process.Pid, syscall.SIGKILL)
		_ = guard.Wait() // it was killed
	}
	program.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: guard.Process.Pid}
	if err := program.Start(); err != nil {
		killGroup()
		return nil, err
	}
	pid := program.Process.Pid
	_, _ = fmt.Fprintln(toGuard, pid) // a guard that has died can do nothing either way
	return func() {
		// Commands such as timeout and setsid leave the group, and lead one of their own.
		family := []int{pid}
		if running := program.Process.Signal(syscall.Signal(0)) == nil; running {
			family = withDescendants(pid)
		}
		_ = program.Process.Kill() // each of these may have ended already
		for i, member := range family {
			_ = syscall.Kill(-member, syscall.SIGKILL)
			if i > 0 {
				_ = syscall.Kill(member, syscall.SIGKILL)
			}
		}
		killGroup()
	}, nil
}
