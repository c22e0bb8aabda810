package protocol

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// A Program says how to run an outside agent.
type Program struct {
	// Command is a line for the system's shell.
	Command string
	// Timeout is how long one reply may take.
	Timeout time.Duration
	// Stderr gets the agent's standard error.
	Stderr io.Writer
	// Stdin and Stdout are our own. They are used only if the Command is Caller.
	Stdin  io.Reader
	Stdout io.Writer
}

// Caller is the Command for an agent that is the program which started us. It gets
// the messages on our standard output, up to an empty line, and has no time limit.
const Caller = "-"

// A Process is a running Program. Only Kill may be called concurrently.
type Process struct {
	input   io.WriteCloser
	replies *bufio.Reader
	caller  bool
	// unsent holds messages that have no reply. They go with the next that has
	// one, so that a step is one write and one read.
	unsent, line []byte

	timeout  time.Duration
	watchdog *watchdog
	timedOut atomic.Bool

	kill   func()
	killed chan struct{} // closed once Kill has done all that it can
	ended  chan struct{}
	status error // how it ended; set before ended is closed
	// failed is the first failure. After one, replies cannot be matched with messages.
	failed error
}

// Start starts the program. The caller must end it with Close or Kill.
func (program Program) Start() (*Process, error) {
	if program.Command == Caller {
		return program.startCaller(), nil
	}
	theirInput, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	output, theirOutput, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, theirInput.Close(), input.Close())
	}
	cmd := shellCommand(program.Command)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = theirInput, theirOutput, program.Stderr, time.Second
	kill, err := startInGroup(cmd)
	_, _ = theirInput.Close(), theirOutput.Close() // the program has copies
	if err != nil {
		return nil, errors.Join(fmt.Errorf("starting the agent: %w", err), input.Close(), output.Close())
	}
	killGroup := sync.OnceFunc(kill)
	p := &Process{
		input: input, replies: bufio.NewReaderSize(output, bufferSize), timeout: program.Timeout,
		killed: make(chan struct{}), ended: make(chan struct{}),
	}
	p.kill = sync.OnceFunc(func() {
		killGroup()
		// This ends any wait for a reply, even from a process that could not be killed.
		_, _ = input.Close(), output.Close() // either may be closed already
		select {
		case <-p.ended:
		case <-time.After(grace):
		}
		close(p.killed)
	})
	p.watchdog = newWatchdog(func() {
		p.timedOut.Store(true)
		p.Kill()
	})
	go func() {
		p.status = cmd.Wait()
		killGroup() // a child of its own could keep the pipes open
		close(p.ended)
	}()
	return p, nil
}

const (
	bufferSize = 1 << 16
	never      = time.Duration(math.MaxInt64)
)

func (program Program) startCaller() *Process {
	input := &endingInEmptyLine{Writer: program.Stdout}
	return &Process{
		input: input, replies: bufio.NewReaderSize(program.Stdin, bufferSize), caller: true,
		timeout: never, watchdog: newWatchdog(func() {}), kill: func() { _ = input.Close() }, // if that fails, so will the report
	}
}

// endingInEmptyLine marks the end of the messages on a stream that stays open.
type endingInEmptyLine struct {
	io.Writer
	once sync.Once
}

func (e *endingInEmptyLine) Close() (err error) {
	e.once.Do(func() { _, err = e.Write([]byte("\n")) })
	return err
}

// Kill ends the program and its children at once. A call that is waiting for it
// returns an error.
func (p *Process) Kill() { p.kill() }

// grace is how long a program may go on after the end of its input.
const grace = 5 * time.Second

// Close ends the program's input, and kills what is left of it after a short
// wait. It returns an error if the program then fails, or has more to say.
func (p *Process) Close() error {
	if p.failed != nil {
		p.Kill()
		return nil //nolint:nilerr // that was reported when it happened
	}
	rest, err := p.end(shortReply)
	if len(rest) > 0 {
		return saidAtEnd(rest)
	}
	return err
}

// end ends the program as Close does, and returns up to limit bytes of its last output.
func (p *Process) end(limit int) (rest []byte, err error) {
	defer p.Kill()
	p.watchdog.start(min(grace, p.timeout))
	defer p.watchdog.stop()
	_, _ = p.input.Write(p.unsent) // if it has stopped reading, its status tells why
	closeErr := p.input.Close()
	if p.caller {
		return nil, closeErr
	}
	rest, _ = io.ReadAll(io.LimitReader(p.replies, int64(limit))) // an error here means that it was killed
	if len(rest) == limit {
		return rest, nil
	}
	select {
	case <-p.ended:
		if p.status != nil && !p.timedOut.Load() {
			err = &Error{cause: fmt.Sprintf("after the last step, the agent failed (%v)", p.status)}
		}
	case <-p.killed:
	}
	return bytes.TrimSpace(rest), err
}

func saidAtEnd(rest []byte) error {
	return &Error{cause: "after the last step, the agent said " + quote(rest) + ", which answers no message; " + useStderr}
}

// ask sends the unsent messages, and returns the one line that answers the last.
// The line is valid until the next call.
func (p *Process) ask(limit int) ([]byte, error) {
	p.watchdog.start(p.timeout)
	defer p.watchdog.stop()
	// If the write fails, the program has ended, and its last words are still to be read.
	_, _ = p.input.Write(p.unsent)
	p.unsent, p.line = p.unsent[:0], p.line[:0]
	for {
		part, err := p.replies.ReadSlice('\n')
		p.line = append(p.line, part...)
		switch {
		case len(p.line) > limit:
			return nil, fmt.Errorf("sent over %d bytes in one line, starting with %s", limit, quote(p.line))
		case err == nil:
			return p.line, nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return nil, p.whySilent()
		}
	}
}

// unasked returns what has already arrived beyond the reply.
func (p *Process) unasked() []byte {
	extra, _ := p.replies.Peek(p.replies.Buffered()) // it asks for no more than is there
	return extra
}

// whySilent explains the end of the program's output.
func (p *Process) whySilent() error {
	said := ""
	if len(p.line) > 0 {
		said = ", after it said " + quote(p.line) + " with no newline"
	}
	if p.timedOut.Load() {
		return fmt.Errorf("gave no reply within %v%s; it must flush its output after each line, and a slow agent needs a longer --agent-timeout", p.timeout, said)
	}
	select {
	case <-p.ended:
		return fmt.Errorf("ended (%w)%s", cmp.Or(p.status, errors.New("exit status 0")), said)
	case <-time.After(time.Second):
		return fmt.Errorf("closed its output%s", said)
	}
}

// An Error is a failure of an outside agent to keep to the protocol.
type Error struct{ cause string }

func (e *Error) Error() string { return e.cause }

const (
	useStderr   = "print anything else to standard error"
	quotedBytes = 200
)

// quote shows the start of what an agent said.
func quote(said []byte) string {
	said, more := bytes.TrimRight(said, "\r\n"), ""
	if len(said) > quotedBytes {
		said, more = said[:quotedBytes], "..."
	}
	return fmt.Sprintf("%#q%s", said, more)
}
