package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
	"github.com/spanclip/spanclip/spec/models"
)

const (
	lscvi  = "lscvi-ucb"
	ucbcvi = "ucb-cvi"
	river  = "riverswim:6"
	// Parameters are tuned on the seeds from tuningSeed on. Results use those from 1.
	tuningSeed = 1001
)

// A lab runs one experiment's sweeps, and collects what it writes.
type lab struct {
	figures  string
	quick    bool
	subjects map[string]*run.PreparedModel
	blocks   map[string]string // by the name in their markers
}

func newLab(figures string, quick bool) *lab {
	return &lab{figures: figures, quick: quick, subjects: map[string]*run.PreparedModel{}, blocks: map[string]string{}}
}

// sized returns a list whole, or only its first two elements in a quick run.
func sized[E any](l *lab, list ...E) []E {
	if l.quick {
		return list[:min(2, len(list))]
	}
	return list
}

// horizon returns T, or in a quick run a tiny one.
func (l *lab) horizon(T int) int {
	if l.quick {
		return 100
	}
	return T
}

func (l *lab) prepared(name string) (*run.PreparedModel, error) {
	if l.subjects[name] == nil {
		m, err := models.Parse(name)
		if err != nil {
			return nil, err
		}
		l.subjects[name] = run.Prepare(m)
	}
	return l.subjects[name], nil
}

// sweep runs a grid on the named models. Any run that fails is an error.
func (l *lab) sweep(names []string, grid sweep.Grid) (groups, error) {
	for _, name := range names {
		if _, err := l.prepared(name); err != nil {
			return nil, err
		}
		grid.Models = append(grid.Models, sweep.Model{Name: name})
	}
	grid.FirstSeed = max(grid.FirstSeed, 1)
	if l.quick {
		grid.Seeds = min(grid.Seeds, 2)
	}
	plan, err := grid.Plan()
	if err != nil {
		return nil, err
	}
	results, err := sweep.Runner{Plan: plan, Prepared: l.subjects}.All(context.Background())
	if err != nil {
		return nil, err
	}
	all := results.Groups()
	for _, g := range all {
		if len(g.Failed) > 0 {
			return nil, fmt.Errorf("%v: %s", g.Cell, g.Failed[0].Error)
		}
	}
	return all, nil
}

func (l *lab) save(name string, figure chart.Figure) error {
	return figure.Save(filepath.Join(l.figures, name))
}

type groups []sweep.Group

func (all groups) where(keep func(sweep.Group) bool) groups {
	return slices.DeleteFunc(slices.Clone(all), func(g sweep.Group) bool { return !keep(g) })
}

func (all groups) of(algo string) groups {
	return all.where(func(g sweep.Group) bool { return g.Algo == algo })
}

func (all groups) on(models ...string) groups {
	return all.where(func(g sweep.Group) bool { return slices.Contains(models, g.Model) })
}

// pooled returns the mean pseudo-regret over the runs of all the groups.
func (all groups) pooled() sweep.Estimate {
	return sweep.Mean(slices.Concat(each(all, func(g sweep.Group) []float64 { return g.Values(sweep.PseudoRegret.Of) })...))
}

func mean(g sweep.Group) sweep.Estimate { return groups{g}.pooled() }

func roundedMean(g sweep.Group) string { return rounded(mean(g).Value) }

func byMean(a, b sweep.Group) int { return cmp.Compare(mean(a).Value, mean(b).Value) }

func linearModel(states, actions, dim, seed int) string {
	return fmt.Sprintf("linear:states=%d,actions=%d,dim=%d,seed=%d", states, actions, dim, seed)
}
