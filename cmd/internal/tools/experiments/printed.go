package main

import (
	"context"
	"math"

	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

func printed(l *lab) error {
	algos := []string{ucbcvi, "ucb-cvi-printed"}
	all, err := l.sweep([]string{river}, sweep.Grid{
		Algos: algos, Presets: []string{"paper", "practical"}, Horizons: []int{l.horizon(1e6)}, Seeds: 3,
	})
	if err != nil {
		return err
	}
	t := table{{"algorithm", "preset", "regret", "min(V − V*)"}}
	var values chart.Panel
	for _, g := range all {
		margin, panel, err := watchValues(l.subjects[river], run.Config{Algo: g.Algo, Preset: g.Preset, T: g.Horizon, Seed: 1})
		if err != nil {
			return err
		}
		t.add(code(g.Algo), g.Preset, g.Summary().Regret.String(), rounded(margin))
		if g.Preset == "paper" {
			panel.Series[0].Name = g.Method()
			if values.Series == nil {
				values = chart.Panel{Title: panel.Title, X: panel.X, Y: panel.Y, Series: panel.Series[1:]}
			}
			values.Series = append(values.Series, panel.Series[0])
		}
	}
	l.blocks["printed"] = t.String()
	figure := chart.Regret(all.where(func(g sweep.Group) bool { return g.Preset == "paper" }), sweep.Regret, false)
	figure.Panels = append(figure.Panels, values)
	figure.Caption += " Values are those of seed 1."
	return l.save("printed.svg", figure)
}

// watchValues does one run of Algorithm 1. Its V only falls, so the least V - V*
// is that at the end.
func watchValues(prepared *run.PreparedModel, config run.Config) (margin float64, panel chart.Panel, err error) {
	learner, err := run.NewLearner(prepared, config)
	if err != nil {
		return 0, panel, err
	}
	var hooks run.Hooks
	recorder, err := chart.Record(prepared.Model, learner, &hooks)
	if err != nil {
		return 0, panel, err
	}
	if _, err := run.Execute(context.Background(), prepared, learner, hooks); err != nil {
		return 0, panel, err
	}
	truth, err := oracle.Discounted(prepared.Model, spec.Float(learner.Params.Gamma))
	if err != nil {
		return 0, panel, err
	}
	margin = math.Inf(1)
	for s, optimal := range truth.V {
		margin = min(margin, learner.Agent.(spec.Inspectable).V(s)-optimal)
	}
	figure, _ := recorder.Values(river)
	return margin, figure.Panels[0], nil
}
