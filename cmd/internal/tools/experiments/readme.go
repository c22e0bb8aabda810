package main

import (
	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

// readme draws the chart that the README's sweep and plot commands make.
func readme(l *lab) error {
	all, err := l.sweep([]string{river}, sweep.Grid{Algos: []string{anytimeCVI, lscvi, ucbcvi, "psrl"}, Horizons: []int{l.horizon(1e5)}, Seeds: 10})
	if err != nil {
		return err
	}
	return l.save("regret.svg", chart.Regret(all, sweep.PseudoRegret, false).LogTime())
}
