package main

import (
	"slices"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

const (
	hardFamily = "lowerbound:dim=4,gap="
	fitFrom    = 1e6
)

func scaling(l *lab) error {
	horizons := sized[int](l, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8)
	grid := func(algo string, seeds int) sweep.Grid {
		return sweep.Grid{Algos: []string{algo}, Presets: []string{"practical", "explicit"}, Horizons: horizons, Seeds: seeds}
	}
	linear := "linear:states=20,dim=4"
	fixed, err := l.sweep([]string{river, linear}, grid(lscvi, 5))
	if err != nil {
		return err
	}
	tabular, err := l.sweep([]string{river}, grid(ucbcvi, 3))
	if err != nil {
		return err
	}
	gaps := sized(l, "0.1", "0.03", "0.01", "0.003", "0.001", "0.0003", "0.0001")
	hard, err := l.sweep(each(gaps, func(gap string) string { return hardFamily + gap }), grid(lscvi, 3))
	if err != nil {
		return err
	}

	worst := worstModel(hard, 2*len(horizons))
	chosen := each(worst, func(g sweep.Group) string { return strings.TrimPrefix(g.Model, hardFamily) })
	for i := range worst {
		worst[i].Model = "lowerbound, worst gap"
	}

	all := slices.Concat(fixed.on(river), tabular, fixed.on(linear), worst)
	t := table{slices.Concat([]string{"model", "algorithm"}, each(horizons, power), []string{"slope"})}
	for row := range slices.Chunk(all, len(horizons)) {
		slope := "none"
		if fit, ok := sweep.FitPower(row.where(func(g sweep.Group) bool { return g.Horizon >= fitFrom }), sweep.PseudoRegret); ok {
			slope = fit.Slope.Text(2)
		}
		t.add(slices.Concat([]string{row[0].Model, code(row[0].Algo) + ", " + row[0].Preset}, each(row, roundedMean), []string{slope})...)
	}
	t.add(slices.Concat([]string{"that gap", "practical"}, chosen[:len(horizons)], []string{""})...)
	t.add(slices.Concat([]string{"that gap", "explicit"}, chosen[len(horizons):], []string{""})...)
	l.blocks["scaling"] = t.String()
	figure := chart.Scaling(all, sweep.PseudoRegret, fitFrom)
	figure.Caption += " Thick lines are fitted from T = 10^{6}."
	return l.save("scaling.svg", figure)
}

// worstModel takes the groups of several models, each with the same cells (presets
// and horizons) in the same order. For each cell it returns the group that did worst.
func worstModel(all groups, cells int) groups {
	worst := slices.Clone(all[:cells])
	for i, g := range all {
		worst[i%cells] = slices.MaxFunc(groups{worst[i%cells], g}, byMean)
	}
	return worst
}
