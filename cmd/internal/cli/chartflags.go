package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
	"github.com/spanclip/spanclip/spec"
)

// chartFlags are those that plot and run --plot share.
type chartFlags struct {
	flags   *pflag.FlagSet
	metric  sweep.Metric
	options chart.Options
}

func (f *chartFlags) register(flags *pflag.FlagSet) {
	f.flags = flags
	flags.StringVar((*string)(&f.metric), "metric", string(sweep.PseudoRegret), "the `name` of what the chart shows: pseudo-regret or regret")
	flags.Func("size", "the chart's `WIDTHxHEIGHT` in inches, such as 6x4, or its width alone", f.setSize)
	flags.Func("title", "the chart's `title`", func(title string) error { f.options.Title = &title; return nil })
	flags.StringArrayVar(&f.options.Renames, "legend", nil, "change a name in the chart's legend, as `OLD=NEW`; may be repeated")
	flags.BoolVar(&f.options.NoCaption, "no-caption", false, "leave out the chart's caption and notes")
}

// given returns the name of one of the flags that was given, or nothing.
func (f *chartFlags) given() string {
	for _, name := range []string{"metric", "size", "title", "legend", "no-caption"} {
		if f.flags.Changed(name) {
			return name
		}
	}
	return ""
}

func (f *chartFlags) setSize(text string) error {
	const least, most = 1.5, 30 // inches; a PNG of that size has 36 million pixels
	var sides [2]float64
	for i, side := range strings.SplitN(strings.ToLower(text), "x", len(sides)) {
		n, err := spec.ParseNumber(side)
		if err != nil || n.Float64() < least || n.Float64() > most {
			return fmt.Errorf("it must be in inches, such as 6x4, with each side from %v to %v", least, most)
		}
		sides[i] = n.Float64()
	}
	f.options.Width, f.options.Height = sides[0], sides[1]
	return nil
}

func (f *chartFlags) check() error {
	if f.metric != sweep.Regret && f.metric != sweep.PseudoRegret {
		return fmt.Errorf("--metric is %q; it must be pseudo-regret or regret", f.metric)
	}
	return nil
}

// apply returns the figure with the user's options, if it can be drawn with them.
func (f *chartFlags) apply(figure chart.Figure) (_ chart.Figure, warnings []string, err error) {
	figure.Options = f.options
	warnings, err = figure.Check()
	if errors.Is(err, chart.ErrRename) {
		err = fmt.Errorf("--legend %w", err)
	}
	return figure, warnings, err
}

func (f *chartFlags) save(cmd *cobra.Command, figure chart.Figure, path string) error {
	figure, warnings, err := f.apply(figure)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		warn(cmd, warning)
	}
	return figure.Save(path)
}
