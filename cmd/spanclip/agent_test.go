//go:build unix

package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spanclip/spanclip/internal/savedrange"
	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/spec"
)

// These tests run "spanclip agent" as a service does, and end it in every way.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const opening = `{"protocol": 1, "states": 3, "actions": 2}`

// stepAt is step t of the history that every learner here is given.
func stepAt(t int) (state, action, next int, reward float64) {
	return t % 3, t / 3 % 2, t / 7 % 3, float64(t%5) / 4
}

func observeAt(t int) string {
	state, action, next, reward := stepAt(t)
	return fmt.Sprintf(`{"observe": [%d, %d, %d], "reward": %v}`, state, action, next, reward)
}

// stepsIn returns how much of the history a file has learned. It fails unless the
// file is exactly the learner after some number of steps, up to most.
func stepsIn(t *testing.T, path string, most int) int {
	t.Helper()
	saved := must(os.ReadFile(path))
	agent := must(optimized.NewAnytimeCVI(must(spec.Task{States: 3, Actions: 2, MaxReward: 1}.Problem()), spec.AnytimeParams{}))
	for steps := 0; steps <= most; steps++ {
		if bytes.Equal(saved, savedrange.Join(savedrange.Range{Greatest: 1}, must(agent.MarshalBinary()))) {
			return steps
		}
		if err := agent.ObserveReward(stepAt(steps)); err != nil {
			t.Fatal(err)
		}
	}
	t.Fatalf("%s, of %d bytes, is not the learner after any of the first %d steps", path, len(saved), most)
	return 0
}

func wantSteps(t *testing.T, path string, want int) {
	t.Helper()
	if got := stepsIn(t, path, want); got != want {
		t.Fatalf("%s has learned %d steps, want %d", path, got, want)
	}
}

type service struct {
	*exec.Cmd
	t                *testing.T
	input            io.WriteCloser
	output           io.ReadCloser
	replies, stderrs *bufio.Reader
}

// startService runs a shell command in a folder, which is also its TMPDIR. The command
// is killed in the end, so that a test fails if it waits for a line that never comes.
func startService(t *testing.T, folder, command string) *service {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	s := &service{Cmd: exec.CommandContext(ctx, "sh", "-c", command), t: t}
	s.Dir, s.Env = folder, append(os.Environ(), "TMPDIR="+folder)
	s.input, s.output = must(s.StdinPipe()), must(s.StdoutPipe())
	s.replies, s.stderrs = bufio.NewReader(s.output), bufio.NewReader(must(s.StderrPipe()))
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *service) send(message string) { must(io.WriteString(s.input, message+"\n")) }

func (s *service) ask(message, want string) {
	s.t.Helper()
	s.send(message)
	s.expect(s.replies, want)
}

func (s *service) expect(lines *bufio.Reader, want string) {
	s.t.Helper()
	if got, err := lines.ReadString('\n'); !strings.Contains(got, want) {
		s.t.Fatalf("got %q and %v, want %q", got, err, want)
	}
}

// learn returns once the service has recorded the steps from one number up to another.
func (s *service) learn(from, to int) {
	s.t.Helper()
	s.ask(opening, "ready")
	for t := from; t < to; t++ {
		s.send(observeAt(t))
	}
	s.ask(`{"act": 0}`, "action")
}

// wantExit returns the rest of the standard error.
func (s *service) wantExit(code int, want string) string {
	s.t.Helper()
	said := string(must(io.ReadAll(s.stderrs)))
	_ = s.Wait() // the state below says how it ended
	if s.ProcessState.ExitCode() != code || !strings.Contains(said, want) {
		s.t.Fatalf("it ended with %v and %q, want code %d and %q", s.ProcessState, said, code, want)
	}
	return said
}

func (s *service) closeInput() { _ = s.input.Close() } // closing a pipe cannot fail

func waitUntil(t *testing.T, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("it did not happen within a minute")
		}
	}
}

func TestKillLeavesAWholeLearner(t *testing.T) {
	t.Parallel()
	folder, random, learned := t.TempDir(), rand.New(rand.NewPCG(1, 2)), 0
	path := filepath.Join(folder, "f")
	for range 20 {
		s := startService(t, folder, "exec spanclip agent --state f --save-every 0.001")
		s.learn(learned, learned+1)
		sent := learned + 1
		// No message asks for this save.
		waitUntil(t, func() bool {
			_, err := os.Stat(path)
			return err == nil && stepsIn(t, path, sent) == sent
		})
		for range random.IntN(40) {
			s.send(observeAt(sent))
			sent++
			time.Sleep(time.Duration(random.IntN(300)) * time.Microsecond)
		}
		_ = s.Process.Kill()
		s.wantExit(-1, "")
		steps := stepsIn(t, path, sent)
		if steps <= learned {
			t.Fatalf("the file went from %d steps back to %d", learned+1, steps)
		}
		learned = steps
	}
}

func TestEachEndingSignalSaves(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGABRT} {
		folder := t.TempDir()
		s := startService(t, folder, "exec spanclip agent --state f")
		s.learn(0, 50)
		for range 3 { // a repeat must not cut the save short
			_ = s.Process.Signal(signal)
			time.Sleep(time.Millisecond)
		}
		_ = s.Process.Signal(syscall.SIGTERM) // the tests may run under nohup
		_, _ = io.ReadAll(s.stderrs)
		_ = s.Wait() // a repeat that comes after the save may decide the exit code
		wantSteps(t, filepath.Join(folder, "f"), 50)
	}
}

func TestAnIgnoredHangUpStaysIgnored(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	s := startService(t, folder, "trap '' HUP; exec spanclip agent --state f")
	s.learn(0, 5)
	_ = s.Process.Signal(syscall.SIGHUP)
	time.Sleep(200 * time.Millisecond)
	s.learn(5, 9)
	_ = s.Process.Signal(syscall.SIGTERM)
	s.wantExit(130, "")
	wantSteps(t, filepath.Join(folder, "f"), 9)
}

func TestTheLastStepsOfADeadClientAreSaved(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	s := startService(t, folder, "exec spanclip agent --state f")
	s.learn(0, 5)
	_ = s.output.Close()
	s.send(`{"act": 0}` + "\n" + observeAt(5) + "\n" + observeAt(6))
	s.closeInput()
	s.wantExit(2, "writing a reply")
	wantSteps(t, filepath.Join(folder, "f"), 7)
}

func TestOneProcessHoldsAFileUnderAllItsNames(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	first := startService(t, folder, "mkdir d && ln -s d/f link && exec spanclip agent --state link")
	first.learn(0, 10)
	for _, flags := range []string{"--state link", "--state d/f", "--save ./d/../link", "--restore d/f --save link"} {
		second := startService(t, folder, "exec spanclip agent "+flags)
		second.closeInput()
		second.wantExit(2, "in use by another learner")
	}
	first.closeInput()
	first.wantExit(0, "")
	wantSteps(t, filepath.Join(folder, "d", "f"), 10)
	if _, err := os.Readlink(filepath.Join(folder, "link")); err != nil {
		t.Error(err)
	}
}

func TestAFailedSaveLosesNothing(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	path := filepath.Join(folder, "f")
	block := func() { must(0, os.MkdirAll(filepath.Join(folder, "f.part", "in the way"), 0o777)) }
	s := startService(t, folder, "exec spanclip agent --state f")
	s.learn(0, 10)
	s.ask(`{"save": true}`, "saved")

	s.learn(10, 20)
	block()
	s.ask(`{"save": true}`, "saved")
	s.expect(s.stderrs, "will try again")
	wantSteps(t, path, 10)

	must(0, os.RemoveAll(path+".part"))
	s.ask(`{"save": true}`, "saved")
	s.expect(s.stderrs, "works again")
	wantSteps(t, path, 20)

	s.learn(20, 30)
	block()
	s.closeInput()
	spare := regexp.MustCompile(`the learner is in (.*) instead`).FindStringSubmatch(s.wantExit(2, "instead"))
	wantSteps(t, path, 20)
	wantSteps(t, spare[1], 30)

	// With no room to write a byte, as on a full disk, the file stays as it was.
	s = startService(t, folder, "rm -r f.part && ulimit -f 0 && exec spanclip agent --state f")
	s.learn(20, 30)
	s.closeInput()
	s.wantExit(2, "so did saving a copy")
	wantSteps(t, path, 20)
}

func TestWhatWouldNotFitInMemoryIsRefused(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the limit is known only on Linux")
	}
	t.Parallel()
	wide := "[0.5, 0.5" + strings.Repeat(", 0", 9998) + "]"
	for message, want := range map[string]string{
		`{"protocol": 1, "states": 40000, "actions": 1000}`:                        "40000 states and 1000 actions would take",
		`{"protocol": 1, "states": 1, "actions": 1, "features": [[` + wide + "]]}": "dimension 10000 would take",
	} {
		s := startService(t, t.TempDir(), "ulimit -v 4000000 && exec spanclip agent --algo anytime-lscvi")
		s.send(message)
		s.closeInput()
		s.wantExit(2, want)
	}
}
