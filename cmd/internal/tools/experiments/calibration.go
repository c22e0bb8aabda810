package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

// largeLoss is the pseudo-regret a step from which a run counts as not having learned.
const largeLoss = 0.01

var paperAlgos = []string{lscvi, ucbcvi}

func calibration(l *lab) error {
	if err := scaleBeta(l); err != nil {
		return err
	}
	if err := smallSpans(l); err != nil {
		return err
	}
	return heldOutModels(l)
}

// perStep returns each run's pseudo-regret a step, for rewards in [0,1], in increasing order.
func (l *lab) perStep(all groups) (shares []float64) {
	for _, g := range all {
		scale := l.subjects[g.Model].Model.Units().Scale * float64(g.Horizon)
		shares = append(shares, g.Values(func(r sweep.Record) float64 { return r.PseudoRegret / scale })...)
	}
	slices.Sort(shares)
	return shares
}

// spread returns the cells for the median, the worst, and the count of large losses,
// of shares in increasing order.
func spread(shares []float64) []string {
	under, _ := slices.BinarySearch(shares, largeLoss)
	return []string{fmt.Sprintf("%.1e", shares[len(shares)/2]), fmt.Sprintf("%.1e", slices.Max(shares)), fmt.Sprintf("%d/%d", len(shares)-under, len(shares))}
}

// spreadTable returns a table with one column for each of the paper's algorithms.
func spreadTable(head string) table { return table{append([]string{head}, each(paperAlgos, code)...)} }

// addSpread adds a row to such a table.
func (l *lab) addSpread(t *table, label string, all groups) {
	t.add(append([]string{label}, each(paperAlgos, func(algo string) string { return strings.Join(spread(l.perStep(all.of(algo))), ", ") })...)...)
}

// scaleBeta tries multiples of the practical β.
func scaleBeta(l *lab) error {
	names := sized(l, "jumpriverswim:6", "jumpriverswim:12", "lowerbound", "inventory:capacity=8", "routing:buffer=2",
		"garnet:states=15,branching=3,seed=1", "garnet:states=15,branching=3,seed=2",
		linearModel(10, 4, 3, tuningSeed), linearModel(10, 2, 6, tuningSeed), linearModel(20, 4, 6, tuningSeed))
	scales := sized(l, 0.25, 0.5, 1, 2, 4)
	all, err := l.sweep(names, sweep.Grid{
		Algos: paperAlgos, Values: map[string][]float64{sweep.BetaScale: scales},
		Horizons: []int{l.horizon(1e6)}, FirstSeed: tuningSeed, Seeds: 3,
	})
	if err != nil {
		return err
	}
	t := spreadTable("β×")
	for _, scale := range scales {
		l.addSpread(&t, fraction(scale), all.where(func(g sweep.Group) bool { return g.Given[sweep.BetaScale] == scale }))
	}
	l.blocks["calibration"] = t.String()
	return nil
}

// A locked-in action shows early and is rare, so many short runs find it best.
const shortHorizon = 5e4

// smallSpans sets the practical β against H/2, on models whose H is small.
func smallSpans(l *lab) error {
	var half, practical groups
	for _, name := range sized(l, tinyLinear(2001)...) {
		grid := sweep.Grid{Algos: paperAlgos, Horizons: []int{l.horizon(shortHorizon)}, Seeds: 1}
		runs, err := l.sweep([]string{name}, grid)
		if err != nil {
			return err
		}
		practical = append(practical, runs...)
		grid.Values = map[string][]float64{"beta": {*runs[0].Finished[0].Span / 2}}
		if runs, err = l.sweep([]string{name}, grid); err != nil {
			return err
		}
		half = append(half, runs...)
	}
	t := spreadTable("β")
	l.addSpread(&t, "H/2", half)
	l.addSpread(&t, "practical", practical)
	l.blocks["small-spans"] = t.String()
	return nil
}

// tinyLinear returns 1200 random linear models: 6 shapes, each with 200 seeds.
func tinyLinear(firstSeed int) (names []string) {
	for seed := firstSeed; seed < firstSeed+200; seed++ {
		for _, states := range []int{3, 5, 8} {
			names = append(names, linearModel(states, 4, 3, seed), linearModel(states, 4, 8, seed))
		}
	}
	return names
}

func rivers() (names []string) {
	for states := 2; states <= 10; states++ {
		names = append(names, fmt.Sprint("riverswim:", states))
	}
	return names
}

// smallLinear returns 18 shapes of random linear model, each with so many seeds.
func smallLinear(seeds int) (names []string) {
	for seed := 1; seed <= seeds; seed++ {
		for _, states := range []int{5, 10, 20} {
			for _, dim := range []int{2, 4, 8} {
				names = append(names, linearModel(states, 2, dim, seed), linearModel(states, 4, dim, seed))
			}
		}
	}
	return names
}

func heldOutModels(l *lab) error {
	t := spreadTable("models")
	for _, set := range []struct {
		label   string
		names   []string
		seeds   int
		horizon int
	}{
		{"RiverSwim, 2–10 states", rivers(), 20, 1e6},
		{"linear, 5–20 states", smallLinear(6), 1, 1e6},
		{"linear, 100 states", each([]int{1, 2, 3, 4, 5, 6}, func(seed int) string { return linearModel(100, 4, 8, seed) }), 1, 1e6},
		{"linear, 3–8 states, T = 5·10⁴", tinyLinear(1), 1, shortHorizon},
	} {
		all, err := l.sweep(sized(l, set.names...), sweep.Grid{Algos: paperAlgos, Horizons: []int{l.horizon(set.horizon)}, Seeds: set.seeds})
		if err != nil {
			return err
		}
		l.addSpread(&t, set.label, all)
	}
	l.blocks["held-out"] = t.String()
	return nil
}
