//go:build unix

package protocol

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// In these roles, the test binary stands in for another program.
const (
	roleVariable = "SPANCLIP_TEST_ROLE"
	leavesGroup  = "leaves"  // as timeout does: it leads a new group, and waits for a child
	startsAgent  = "starts:" // as spanclip does; the agent's command follows
)

func TestMain(m *testing.M) {
	role := os.Getenv(roleVariable)
	if command, found := strings.CutPrefix(role, startsAgent); found {
		process := must(Program{Command: command, Stderr: os.Stderr, Timeout: time.Minute}.Start())
		_, _ = process.Begin(Run{Problem: twoStates()}) // it is killed while it waits
		return
	}
	if role == leavesGroup {
		child := shellCommand("echo started >&2; sleep 120")
		child.Stdout, child.Stderr = os.Stdout, os.Stderr
		if syscall.Setpgid(0, 0) == nil {
			_ = child.Run() // it is killed while it waits
		}
		return
	}
	m.Run()
}

var leaver = fmt.Sprintf("env %s=%s '%s'", roleVariable, leavesGroup, os.Args[0])

// Every descendant holds the pipe open, so its end shows that all are gone.
func TestNoChildOutlivesUs(t *testing.T) {
	const stubborn = `trap '' TERM HUP; sleep 120 & echo started >&2; sleep 120`
	type starter func(script string, stderr *os.File) (end func())
	byKill := func(script string, stderr *os.File) func() {
		return must(Program{Command: script, Stderr: stderr}.Start()).Kill
	}
	byClose := func(script string, stderr *os.File) func() {
		process := must(Program{Command: script, Stderr: stderr, Timeout: time.Millisecond}.Start())
		return func() { _ = process.Close() }
	}
	byTimeout := func(script string, stderr *os.File) func() {
		process := must(Program{Command: script, Stderr: stderr, Timeout: time.Millisecond}.Start())
		return func() {
			if _, err := process.Begin(Run{Problem: twoStates()}); err == nil || !strings.Contains(err.Error(), "gave no reply") {
				t.Errorf("%s: got %v", script, err)
			}
		}
	}
	byOurDeath := func(script string, stderr *os.File) func() {
		parent := exec.Command(os.Args[0])
		// The first message shows that Start has returned.
		parent.Env, parent.Stderr = append(os.Environ(), roleVariable+"="+startsAgent+"read -r line; "+script), stderr
		if err := parent.Start(); err != nil {
			t.Fatal(err)
		}
		return func() { _, _ = parent.Process.Kill(), parent.Wait() }
	}
	for script, starters := range map[string][]starter{
		stubborn:          {byKill, byClose, byTimeout, byOurDeath},
		"exec " + leaver:  {byKill, byClose, byTimeout, byOurDeath},
		leaver + "; true": {byKill, byClose, byTimeout},
	} {
		for i, start := range starters {
			reader, writer, err := os.Pipe()
			if err != nil {
				t.Fatal(err)
			}
			end, lines := start(script, writer), bufio.NewReader(reader)
			_, _ = writer.Close(), reader.SetReadDeadline(time.Now().Add(time.Minute))
			must(lines.ReadString('\n'))
			end()
			if _, err := io.ReadAll(lines); err != nil {
				t.Errorf("%s, ended in way %d: %v", script, i, err)
			}
			_ = reader.Close()
		}
	}
}

func TestPSListsUsUnderOurParent(t *testing.T) {
	if _, err := exec.LookPath("ps"); err != nil {
		t.Skip("there is no ps")
	}
	if children := childrenFromPS()[os.Getppid()]; !slices.Contains(children, os.Getpid()) {
		t.Errorf("the children of our parent are %v, and we are %d", children, os.Getpid())
	}
}

// While we are suspended, the clock runs and no tick is counted. The tick under way
// then comes late, as this one does.
func TestASuspensionDoesNotCountAgainstTheAgent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const limit = 20 * time.Second
		expired := make(chan time.Time)
		w := newWatchdog(func() { expired <- time.Now() })
		w.start(limit)
		w.stop()
		time.Sleep(time.Hour)

		began := time.Now()
		w.start(limit)
		w.timer.Reset(time.Hour)
		if waited := (<-expired).Sub(began); waited != time.Hour+limit {
			t.Errorf("the watchdog waited %v, want the suspension and then the whole limit", waited)
		}
	})
}
