package main

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

const (
	anytimeCVI   = "anytime-cvi"
	anytimeLSCVI = "anytime-lscvi"
	smallGarnet  = "garnet:states=15,branching=3,seed=3"
	anytimeSeeds = 8
)

// anytime sets our own two learners, with their defaults, against the paper's.
func anytime(l *lab) error {
	for _, part := range []func(*lab) error{anytimeTables, anytimeFeatures, anytimeUnknownRewards, anytimeLockIns} {
		if err := part(l); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) anytimeGrid(algos ...string) sweep.Grid {
	return sweep.Grid{Algos: algos, Horizons: []int{l.horizon(2e5)}, Seeds: anytimeSeeds}
}

func anytimeTables(l *lab) error {
	names := sized(l, river, "riverswim:13", "riverswim:25", "jumpriverswim:10", smallGarnet, "garnet:states=30,branching=2", "garnet", "inventory", "routing")
	all, err := l.sweep(names, l.anytimeGrid(anytimeCVI, ucbcvi, "psrl"))
	if err != nil {
		return err
	}
	ours, paper, psrl := all.of(anytimeCVI), all.of(ucbcvi), all.of("psrl")
	t := byModel([]string{code(anytimeCVI), code(ucbcvi), code("psrl")}, ours, paper, psrl)
	t.add("median ratio", "", medianRatio(ours, paper), medianRatio(ours, psrl))
	l.blocks["anytime-tables"] = t.String()
	return nil
}

func anytimeFeatures(l *lab) error {
	names := sized(l, "linear:states=20,dim=4", "linear:states=30,dim=8", "linear", "linear:states=200,dim=16", "lowerbound")
	grid := l.anytimeGrid(anytimeLSCVI, lscvi)
	grid.Presets = []string{run.Practical, run.Explicit}
	all, err := l.sweep(names, grid)
	if err != nil {
		return err
	}
	var columns []groups
	for _, preset := range grid.Presets {
		chosen := all.where(func(g sweep.Group) bool { return g.Preset == preset })
		columns = append(columns, chosen.of(anytimeLSCVI), chosen.of(lscvi))
	}
	t := byModel([]string{code(anytimeLSCVI), code(lscvi), code(anytimeLSCVI) + ", explicit", code(lscvi) + ", explicit"}, columns...)
	t.add("median ratio", "", medianRatio(columns[0], columns[1]), "", medianRatio(columns[2], columns[3]))
	l.blocks["anytime-features"] = t.String()
	return nil
}

func anytimeUnknownRewards(l *lab) error {
	var columns []groups
	for _, rewards := range []run.Rewards{{Unknown: true}, {Unknown: true, Noise: run.Bernoulli}} {
		grid := l.anytimeGrid(anytimeCVI)
		grid.Rewards = rewards
		all, err := l.sweep([]string{river, smallGarnet}, grid)
		if err != nil {
			return err
		}
		columns = append(columns, all)
	}
	l.blocks["anytime-unknown"] = byModel([]string{"rewards unknown", "and 0 or 1 at random"}, columns...).String()
	return nil
}

// anytimeLockIns looks for a wrong action that is never given up, by the loss in
// the second half of a run. These learners do not know T, so a shorter run is the
// first half of a longer one.
func anytimeLockIns(l *lab) error {
	var garnets []string
	for seed := 1; seed <= 300; seed++ {
		garnets = append(garnets, fmt.Sprintf("garnet:states=%d,branching=2,seed=%d", 3+seed%6, seed))
	}
	t, half := table{{"algorithm", "models", "median", "worst", "over 0.01"}}, l.horizon(1e5)
	for _, set := range []struct {
		algo, label string
		names       []string
	}{{anytimeCVI, "`garnet`", garnets}, {anytimeLSCVI, "`linear`", tinyLinear(1)}} {
		all, err := l.sweep(sized(l, set.names...), sweep.Grid{Algos: []string{set.algo}, Horizons: []int{half, 2 * half}, Seeds: 1})
		if err != nil {
			return err
		}
		var losses []float64
		for runs := range slices.Chunk(all, 2) {
			losses = append(losses, (mean(runs[1]).Value-mean(runs[0]).Value)/float64(half))
		}
		slices.Sort(losses)
		t.add(append([]string{code(set.algo), set.label}, spread(losses)...)...)
	}
	l.blocks["anytime-lock-ins"] = t.String()
	return nil
}

// byModel returns a table of means. Each column has one group for each model.
func byModel(heads []string, columns ...groups) table {
	t := table{append([]string{"model"}, heads...)}
	for i, g := range columns[0] {
		t.add(append([]string{g.Model}, each(columns, func(column groups) string { return roundedMean(column[i]) })...)...)
	}
	return t
}

// medianRatio returns the median, over the models, of our mean over theirs.
func medianRatio(ours, theirs groups) string {
	ratios := make([]float64, len(ours))
	for i := range ratios {
		ratios[i] = mean(ours[i]).Value / mean(theirs[i]).Value
	}
	slices.Sort(ratios)
	return fmt.Sprintf("%.2f", (ratios[(len(ratios)-1)/2]+ratios[len(ratios)/2])/2)
}
