package chart

import (
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

// Estimated returns the point of an estimate.
func Estimated(x float64, e sweep.Estimate) Point {
	low, high := e.Interval()
	return Point{x, e.Value, low, high}
}

// split sorts the groups that have finished runs into lists with the same key, in the
// order in which the keys first appear.
func split(groups []sweep.Group, key func(sweep.Group) string) (parts [][]sweep.Group) {
	index := map[string]int{}
	for _, g := range groups {
		if len(g.Finished) == 0 {
			continue
		}
		if _, seen := index[key(g)]; !seen {
			index[key(g)], parts = len(parts), append(parts, nil)
		}
		parts[index[key(g)]] = append(parts[index[key(g)]], g)
	}
	return parts
}

func byModel(g sweep.Group) string { return g.Model }

// Regret draws the mean regret against time: a panel for each model and horizon.
func Regret(groups []sweep.Group, metric sweep.Metric, log bool) Figure {
	figure := Figure{Caption: meansCaption(groups, "Bands")}
	for _, same := range split(groups, func(g sweep.Group) string { return fmt.Sprint(g.Horizon, " ", g.Model) }) {
		panel := Panel{
			Title: fmt.Sprintf("%s, T = %s", same[0].Model, Number(float64(same[0].Horizon))),
			X:     Axis{"step t", log}, Y: Axis{string(metric), log},
		}
		for _, g := range same {
			series := Series{Name: g.Method()}
			steps, means := g.Curve(metric)
			for i, t := range steps {
				series.Points = append(series.Points, Estimated(float64(t), means[i]))
			}
			panel.Series = append(panel.Series, series)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// LogTime returns the figure with a logarithmic axis of time, on which the learning
// at the start of a long run can be seen.
func (f Figure) LogTime() Figure {
	f.Panels = slices.Clone(f.Panels)
	for i := range f.Panels {
		f.Panels[i].X.Log = true
	}
	return f
}

// Scaling draws the final regret against T on log axes, a panel for each model,
// with a power law fitted to the horizons from fitFrom on.
func Scaling(groups []sweep.Group, metric sweep.Metric, fitFrom int) Figure {
	figure := Figure{Caption: meansCaption(groups, "Bars and ±")}
	for _, same := range split(groups, byModel) {
		panel := Panel{Title: same[0].Model, X: Axis{"horizon T", true}, Y: Axis{string(metric), true}}
		for _, method := range split(same, sweep.Group.Method) {
			panel.Series = append(panel.Series, scalingSeries(method, metric, fitFrom))
		}
		if guide, ok := rootGuide(panel.Series); ok {
			panel.Series = append(panel.Series, guide)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// rootGuide returns a multiple of √T that passes just above every mean, and so hides
// none. There is one if two horizons have a mean above 0.
func rootGuide(all []Series) (guide Series, ok bool) {
	first, last, factor := math.Inf(1), 0.0, 0.0
	for _, s := range all {
		for _, q := range s.Points {
			if q.Y > 0 {
				first, last, factor = min(first, q.X), max(last, q.X), max(factor, 1.5*q.Y/math.Sqrt(q.X))
			}
		}
	}
	points := []Point{At(first, factor*math.Sqrt(first)), At(last, factor*math.Sqrt(last))}
	return Series{Name: "√T", Detail: "slope 0.5", Guide: true, Points: points}, first < last
}

func scalingSeries(groups []sweep.Group, metric sweep.Metric, fitFrom int) Series {
	slices.SortFunc(groups, func(a, b sweep.Group) int { return a.Horizon - b.Horizon })
	series := Series{Name: groups[0].Method(), Discrete: true, Detail: "no slope"}
	for _, g := range groups {
		series.Points = append(series.Points, Estimated(float64(g.Horizon), sweep.Mean(g.Values(metric.Of))))
	}
	if fit, ok := sweep.FitPower(slices.DeleteFunc(groups, func(g sweep.Group) bool { return g.Horizon < fitFrom }), metric); ok {
		series.Detail = "slope " + minus(fit.Slope.Text(2))
		for _, T := range []float64{float64(fit.From), float64(fit.To)} {
			series.Fit = append(series.Fit, At(T, math.Exp(fit.Intercept+fit.Slope.Value*math.Log(T))))
		}
	}
	return series
}

func meansCaption(groups []sweep.Group, intervals string) string {
	least, most := math.MaxInt, 0
	for _, g := range groups {
		if n := len(g.Finished); n > 0 {
			least, most = min(least, n), max(most, n)
		}
	}
	seeds := fmt.Sprint(most)
	if most == 1 {
		return "One seed, so no intervals."
	} else if least < most {
		seeds = fmt.Sprintf("%d to %d", least, most)
	}
	return fmt.Sprintf("Means of %s seeds. %s are 95%% confidence intervals.", seeds, intervals)
}
