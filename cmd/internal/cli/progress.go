package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// A progress is a bar on standard error. It shows only on a terminal, and only
// once the work has proved long.
type progress struct {
	bar   *progressbar.ProgressBar
	began time.Time
}

func newProgress(cmd *cobra.Command, description string, total int) *progress {
	// Without the count, the bar is drawn only as the percentage changes.
	return newBar(cmd, total, progressbar.OptionSetDescription(description), progressbar.OptionShowCount())
}

const shareTicks = 1000

// newShareProgress returns a bar for setShare.
func newShareProgress(cmd *cobra.Command) *progress { return newBar(cmd, shareTicks) }

func newBar(cmd *cobra.Command, total int, options ...progressbar.Option) *progress {
	file, ok := cmd.ErrOrStderr().(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return &progress{}
	}
	options = append(options, progressbar.OptionSetWriter(file), progressbar.OptionSetWidth(30),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	return &progress{began: time.Now(), bar: progressbar.NewOptions(total, options...)}
}

func (p *progress) onTerminal() bool { return p.bar != nil }

func (p *progress) shows() bool { return p.onTerminal() && time.Since(p.began) > 300*time.Millisecond }

// setShare shows a share of the work from 0 to 1, after a description.
func (p *progress) setShare(share float64, description string) {
	if p.shows() {
		p.bar.Describe(description)
		p.set(int(share * shareTicks))
	}
}

// set and clear ignore errors: a bar that cannot be drawn is no reason to stop.
func (p *progress) set(done int) {
	if p.shows() {
		_ = p.bar.Set(done)
	}
}

// setOf is set, for work that knows its own total.
func (p *progress) setOf(done, total int) {
	if p.bar != nil && p.bar.GetMax() != total {
		p.bar.ChangeMax(total)
	}
	p.set(done)
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// surviveBrokenPipe makes a write to a closed standard output an error. By
// default it ends the process at once.
func surviveBrokenPipe() { signal.Ignore(syscall.SIGPIPE) }

// untilInterrupt returns a context that ends at the first Ctrl-C or SIGTERM. A
// second one kills the process as usual.
func untilInterrupt(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
