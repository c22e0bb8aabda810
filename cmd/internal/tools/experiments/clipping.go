package main

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

// unclipped is a multiplier that puts H above 1/(1-γ), where it clips nothing.
const unclipped = 1e9

func clipping(l *lab) error {
	scales := []float64{1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 1, 2, 4, 16}
	t := table{{"model", "algorithm", "practical, clipped", "unclipped", "explicit, clipped", "unclipped"}}
	figure := chart.Figure{Caption: "lscvi-ucb, T = 10^{6}. Means of 5 seeds. Bars are 95% confidence intervals."}

	for _, model := range sized(l, river, smallGarnet, "linear:states=20,dim=4") {
		panel := chart.Panel{Title: model, X: chart.Axis{Label: "H / 2·sp(v*)", Log: true}, Y: chart.Axis{Label: "pseudo-regret", Log: true}}
		for _, algo := range paperAlgos {
			drawn, cells := algo == lscvi, []string{model, code(algo)}
			if drawn {
				row, err := spanSweep(l, model, algo, "", scales)
				if err != nil {
					return err
				}
				panel.Series = append(panel.Series, spanSeries("practical β, following H", row))
			}
			for _, preset := range []string{"practical", "explicit"} {
				tried := []float64{1, unclipped}
				if drawn {
					tried = append(slices.Clone(scales), unclipped)
				}
				row, err := spanSweep(l, model, algo, preset, tried)
				if err != nil {
					return err
				}
				cells = append(cells, roundedMean(row[slices.Index(tried, 1)]), roundedMean(row[len(row)-1]))
				if drawn {
					panel.Series = append(panel.Series, spanSeries("β held at its "+preset+" value", row[:len(scales)]))
				}
			}
			t.add(cells...)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	l.blocks["clipping"] = t.String()
	return l.save("clipping.svg", figure)
}

// spanSweep multiplies H. Given a preset, it holds β at that preset's for the right H.
func spanSweep(l *lab, model, algo, preset string, scales []float64) (groups, error) {
	grid := sweep.Grid{Algos: []string{algo}, Values: map[string][]float64{sweep.SpanScale: scales}, Horizons: []int{l.horizon(1e6)}, Seeds: 5}
	if preset != "" {
		learner, err := run.NewLearner(l.subjects[model], run.Config{Algo: algo, Preset: preset, T: grid.Horizons[0]})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", model, err)
		}
		grid.Values["beta"] = []float64{*learner.Settings.Beta}
	}
	return l.sweep([]string{model}, grid)
}

func spanSeries(name string, row groups) chart.Series {
	return chart.Series{Name: name, Discrete: true, Points: each(row, func(g sweep.Group) chart.Point {
		return chart.Estimated(g.Given[sweep.SpanScale], mean(g))
	})}
}

// paired returns the mean difference between two groups' runs of the same seed.
func paired(a, b sweep.Group) sweep.Estimate {
	differences := a.Values(sweep.PseudoRegret.Of)
	for i, record := range b.Finished {
		differences[i] -= record.PseudoRegret
	}
	return sweep.Mean(differences)
}
