package main

import (
	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

// maxTabularStates is where Algorithm 1, at S²A operations a step, gets slow.
const maxTabularStates = 64

// A sizeAxis varies one of d and S, and holds the other fixed.
type sizeAxis struct {
	symbol, title string
	values        []int
	shape         func(value int) (states, dim int)
}

func size(l *lab) error {
	figure := chart.Figure{Caption: "Random linear models with 4 actions, T = 10^{6}. Means of 8 models. Bars are 95% confidence intervals."}
	for _, axis := range []sizeAxis{
		{"d", "128 states", sized(l, 4, 8, 16, 32, 64), func(d int) (int, int) { return 128, d }},
		{"S", "8 features", sized(l, 8, 16, 32, 64, 256, 1024, 4096), func(S int) (int, int) { return S, 8 }},
	} {
		panel, err := axis.measure(l)
		if err != nil {
			return err
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return l.save("size.svg", figure)
}

func (a sizeAxis) measure(l *lab) (chart.Panel, error) {
	panel := chart.Panel{Title: a.title, X: chart.Axis{Label: a.symbol, Log: true}, Y: chart.Axis{Label: "pseudo-regret", Log: true}}
	for _, method := range []sweep.Cell{{Algo: lscvi, Preset: "practical"}, {Algo: lscvi, Preset: "explicit"}, {Algo: ucbcvi, Preset: "practical"}} {
		series := chart.Series{Name: method.Method(), Discrete: true}
		for _, value := range a.values {
			states, dim := a.shape(value)
			if method.Algo == ucbcvi && states > maxTabularStates {
				continue
			}
			names := each(sized(l, 1, 2, 3, 4, 5, 6, 7, 8), func(seed int) string { return linearModel(states, 4, dim, seed) })
			all, err := l.sweep(names, sweep.Grid{Algos: []string{method.Algo}, Presets: []string{method.Preset}, Horizons: []int{l.horizon(1e6)}, Seeds: 1})
			if err != nil {
				return panel, err
			}
			series.Points = append(series.Points, chart.Estimated(float64(value), all.pooled()))
		}
		if len(series.Points) > 0 {
			panel.Series = append(panel.Series, series)
		}
	}
	return panel, nil
}
