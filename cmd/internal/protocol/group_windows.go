package protocol

import (
	"fmt"
	"os/exec"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

func shellCommand(command string) *exec.Cmd {
	program := exec.Command("cmd.exe")
	// cmd.exe does not follow the quoting rules that package exec would apply.
	program.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /d /s /c "` + command + `"`}
	return program
}

// startInGroup starts a program in a new job, and returns a function that kills
// the job. Call it once. The system also kills the job when we end.
func startInGroup(program *exec.Cmd) (kill func(), err error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, fmt.Errorf("making a job: %w", err)
	}
	kill = func() { _ = windows.CloseHandle(job) } // the handle is ours, and open
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err == nil {
		err = program.Start()
	}
	if err == nil {
		err = joinJob(job, program)
	}
	if err != nil {
		kill()
		return nil, err
	}
	return kill, nil
}

// joinJob puts a started program in a job, or else kills it.
func joinJob(job windows.Handle, program *exec.Cmd) (err error) {
	assign := func(handle uintptr) { err = windows.AssignProcessToJobObject(job, windows.Handle(handle)) }
	if handleErr := program.Process.WithHandle(assign); handleErr != nil {
		err = handleErr
	}
	if err != nil {
		_ = program.Process.Kill() // the first error is the one to report
		_ = program.Wait()
	}
	return err
}
