//go:build unix

package protocol

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/spanclip/spanclip/spec"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// twoStates lacks action 1 in state 1.
func twoStates() *spec.Problem {
	return must(spec.NewProblem([][]float64{{0.5, 1}, {0.25, math.Inf(-1)}}, nil))
}

// ready starts a shell script that has got as far as the first act.
const ready = `read -r line; echo '{"ready": true}'; read -r line; `

// play takes three steps in state 1, inspects and ends.
func play(program Program) error {
	process := must(program.Start())
	defer process.Kill()
	remote, err := process.Begin(Run{Problem: twoStates()})
	for step := 0; err == nil && step < 3; step++ {
		if _, err = remote.Act(1); err == nil {
			err = remote.Observe(1, 0, 1)
		}
	}
	if err == nil {
		_, err = remote.Inspect()
	}
	if err != nil {
		return err
	}
	return process.Close()
}

// answering is an agent that gives fixed replies to act, observe and inspect.
func answering(act, observe, inspect string) string {
	return fmt.Sprintf(`while read -r line; do case $line in *protocol*) echo '{"ready": true}';; *'"act"'*) %s;; *observe*) %s;; *) %s;; esac; done; `, act, observe, inspect)
}

const actZero = `echo '{"action": 0}'`

func TestAFailureGivesTheStepAndWhatWasSaid(t *testing.T) {
	good := answering(actZero, ":", "echo {}")
	for name, c := range map[string]struct{ script, want string }{
		"absent":         {"./no-such-agent", "before the first step, the agent ended (exit status 127)"},
		"not ready":      {"echo {}; cat", "before the first step, the agent said `{}`: expected {\"ready\": true}"},
		"dies":           {ready + actZero + "; read -r line; printf bye; exit 3", "at step 2, the agent ended (exit status 3), after it said `bye` with no newline"},
		"leaves a child": {ready + "sleep 600 & exit 0", "at step 1, the agent ended (exit status 0)"},
		"closes":         {ready + "exec >&-; sleep 600", "at step 1, the agent closed its output"},
		"floods a line":  {ready + "yes | tr -d '\\n'", "at step 1, the agent sent over 1048576 bytes in one line, starting with `yyy"},
		"floods lines":   {ready + `yes '{"action": 0}'`, "at step 1, the agent said `{\"action\": 0}` and then, without being asked,"},
		"chats":          {ready + "echo thinking...; cat", "at step 1, the agent said `thinking...`: that is not a JSON object"},
		"binary":         {ready + `printf '\033[2J\n'; cat`, `said "\x1b[2J"`},
		"cut":            {answering(`echo '{"action": '`, ":", ":"), "at step 1, the agent said `{\"action\": `: unexpected end"},
		"no action":      {answering("echo {}", ":", ":"), `expected {"action": a}`},
		"null":           {answering(`echo '{"action": null}'`, ":", ":"), `expected {"action": a}`},
		"text":           {answering(`echo '{"action": "left"}'`, ":", ":"), `"action" has a value of the wrong kind (string)`},
		"fraction":       {answering(`echo '{"action": 0.5}'`, ":", ":"), "state 1 has no such action"},
		"negative":       {answering(`echo '{"action": -1}'`, ":", ":"), "state 1 has no such action"},
		"unavailable":    {answering(`echo '{"action": 1}'`, ":", ":"), "at step 1, the agent said `{\"action\": 1}`: state 1 has no such action; it has [0]"},
		"acknowledges":   {answering(actZero, "echo {}", ":"), "at step 2, the agent said `{}`"},
		"short q":        {answering(actZero, ":", `echo '{"q": [[1, 2], [3]]}'`), "at step 4, the agent said `{\"q\": [[1, 2], [3]]}`: q[1] has 1 entries, for 2 actions"},
		"short v":        {answering(actZero, ":", `echo '{"v": [1]}'`), "v has 1 entries, for 2 states"},
		"half episode":   {answering(actZero, ":", `echo '{"episode": 1.5}'`), "whole number"},
		"fails at last":  {good + "exit 4", "after the last step, the agent failed (exit status 4)"},
		"last words":     {good + "echo done", "after the last step, the agent said `done`"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			err := play(Program{Command: c.script, Timeout: time.Minute})
			if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %s", err, c.want)
			}
		})
	}
}

func TestAHangIsAnError(t *testing.T) {
	// The second never reads, so it is the write that blocks.
	large := must(spec.Task{States: 50_000, Actions: 2, MaxReward: 1, Available: func(_, a int) bool { return a == 0 }}.Problem())
	for _, problem := range []*spec.Problem{twoStates(), large} {
		process := must(Program{Command: "sleep 600", Timeout: 50 * time.Millisecond}.Start())
		if _, err := process.Begin(Run{Problem: problem}); err == nil || !strings.Contains(err.Error(), "gave no reply within 50ms") {
			t.Errorf("got %v", err)
		}
		process.Kill()
	}
}

func TestOddButLegalReplies(t *testing.T) {
	script := answering(`printf ' {"note": [1], "action": 0.0} \r\n'`, ":", `echo '{"q": [[1, 2], [3, -Infinity]], "v": null}'`)
	if err := play(Program{Command: script, Timeout: time.Minute}); err != nil {
		t.Error(err)
	}
}

func TestTheMessages(t *testing.T) {
	var sent strings.Builder
	replies := strings.Split(`{"ready": true}|{"action": 1}|{"v": [1, 2], "episode": 3}|{"ready": true}`, "|")
	var stdin []io.Reader
	for _, reply := range replies {
		stdin = append(stdin, strings.NewReader(reply+"\n"))
	}
	process := must(Program{Command: Caller, Stdin: io.MultiReader(stdin...), Stdout: &sent}.Start())
	remote := must(process.Begin(Run{Problem: twoStates(), Seed: 7, Params: Params{Horizon: new(1e6), Beta: new(0.0)}}))
	if err := remote.Observe(0, must(remote.Act(0)), 1); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(Shown{V: []float64{1, 2}, Episode: new(3)}, must(remote.Inspect())); diff != "" {
		t.Error(diff)
	}
	must(process.Begin(Run{Problem: must(spec.Task{States: 1, Actions: 2, MaxReward: 1, Features: [][][]float64{{{0, 1}, {1, 0}}}}.Problem())}))
	want := `{"protocol":1,"states":2,"actions":2,"available":[[true,true],[true,false]],"rewards":[[0.5,1],[0.25,0]],"seed":7,"params":{"horizon":1000000,"beta":0}}
{"act": 0}
{"observe": [0, 1, 1], "reward": 1}
{"inspect": true}
{"protocol":1,"states":1,"actions":2,"features":[[[0,1],[1,0]]],"seed":0,"params":{}}

`
	if err := process.Close(); err != nil || sent.String() != want {
		t.Errorf("got %v and\n%s", err, &sent)
	}
}

// BenchmarkStep times a step against a bare round trip: one short line each way,
// with no JSON. The program answers both alike, and the two take turns.
func BenchmarkStep(b *testing.B) {
	if os.Getenv("SPANCLIP_TEST_AGENT") != "" {
		for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
			if !strings.HasPrefix(lines.Text(), `{"observe`) {
				must(os.Stdout.WriteString(`{"ready": true, "action": 0}` + "\n"))
			}
		}
		return
	}
	const turn = 1000
	command := "SPANCLIP_TEST_AGENT=1 exec " + os.Args[0] + " -test.run=^$ -test.bench=^BenchmarkStep$ -test.benchtime=1x"
	process := must(Program{Command: command, Timeout: time.Minute}.Start())
	defer process.Kill()
	remote := must(process.Begin(Run{Problem: twoStates()}))
	bareAgent := shellCommand(command)
	input, output := must(bareAgent.StdinPipe()), bufio.NewReader(must(bareAgent.StdoutPipe()))
	defer must(startInGroup(bareAgent))()

	var bare, step time.Duration
	for b.Loop() {
		for range 100 {
			began := time.Now()
			for range turn {
				must(input.Write([]byte("0\n")))
				must(output.ReadSlice('\n'))
			}
			between := time.Now()
			for range turn {
				if err := remote.Observe(0, must(remote.Act(0)), 0); err != nil {
					b.Fatal(err)
				}
			}
			bare, step = bare+between.Sub(began), step+time.Since(between)
		}
	}
	b.ReportMetric(float64(step)/float64(bare), "step/bare")
	b.ReportMetric(float64(step)/float64(b.N*100*turn), "ns/step")
}
