package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// runFiles are the files that a run may write.
type runFiles struct {
	trace, plot string
	chart       chartFlags
}

func (f *runFiles) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.trace, "trace", "", "write every step to this CSV `file`")
	cmd.Flags().StringVar(&f.plot, "plot", "", "draw the pseudo-regret, and V against V*, in this .svg, .png or .pdf `file`")
	f.chart.register(cmd.Flags())
}

// check refuses files that would overwrite an input, or each other.
func (f *runFiles) check(inputs []string) error {
	if f.trace == "-" {
		return errors.New("--trace needs a file, since standard output carries the result")
	}
	if f.plot != "" {
		if err := chart.CheckPath(f.plot); err != nil {
			return fmt.Errorf("--plot: %w", err)
		}
	} else if name := f.chart.given(); name != "" {
		return fmt.Errorf("--%s goes with --plot FILE", name)
	}
	for _, input := range inputs {
		if sameFile(f.trace, input) {
			return fmt.Errorf("--trace %s would overwrite the model", f.trace)
		}
		if sameFile(f.plot, input) {
			return fmt.Errorf("--plot %s would overwrite the model", f.plot)
		}
	}
	return cmp.Or(f.chart.check(), f.checkApart())
}

func (f *runFiles) checkApart() error {
	sameName := filepath.Base(f.trace) == filepath.Base(f.plot) && sameFile(filepath.Dir(f.trace), filepath.Dir(f.plot))
	if f.plot != "" && sameName || sameFile(f.trace, f.plot) {
		return fmt.Errorf("--plot %s would overwrite the trace", f.plot)
	}
	return nil
}

// sameFile reports whether two paths lead to one file that exists.
func sameFile(x, y string) bool {
	a, errA := os.Stat(x)
	b, errB := os.Stat(y)
	return errA == nil && errB == nil && os.SameFile(a, b)
}

// startTrace makes the hooks write the trace, if one is asked for.
func (f *runFiles) startTrace(prepared *run.PreparedModel, hooks *run.Hooks) (finish func() error, err error) {
	if f.trace == "" {
		return func() error { return nil }, nil
	}
	file, err := os.Create(f.trace)
	if err != nil {
		return nil, fmt.Errorf("--trace: %w", err)
	}
	// Only now that it exists can a link to it be seen, or a name that differs in case alone.
	if err := f.checkApart(); err != nil {
		return nil, cmp.Or(err, file.Close())
	}
	writer := modelfile.NewTraceWriter(file, prepared.Model)
	hooks.Trace = writer.Write
	return func() error {
		if err := cmp.Or(writer.Flush(), file.Close()); err != nil {
			return fmt.Errorf("--trace: %w", err)
		}
		return nil
	}, nil
}

// startPlot makes the hooks sample the run, if a chart is asked for.
func (f *runFiles) startPlot(cmd *cobra.Command, model string, prepared *run.PreparedModel, learner run.Learner, hooks *run.Hooks) (finish func() error, err error) {
	if f.plot == "" {
		return func() error { return nil }, nil
	}
	recorder, err := chart.Record(prepared.Model, learner, hooks)
	if err != nil {
		return nil, err
	}
	// A wrong name in --legend is found now, and not after a long run.
	_, _, err = f.chart.apply(recorder.Figure(model, f.chart.metric))
	return func() error { return f.chart.save(cmd, recorder.Figure(model, f.chart.metric), f.plot) }, err
}
