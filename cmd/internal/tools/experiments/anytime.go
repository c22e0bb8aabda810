package main

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
	"github.com/spanclip/spanclip/spec"
)

const (
	anytimeCVI   = "anytime-cvi"
	anytimeLSCVI = "anytime-lscvi"
	smallGarnet  = "garnet:states=15,branching=3,seed=3"
	anytimeSeeds = 8
)

// anytime sets our own two learners, with their defaults, against the paper's and the baselines.
func anytime(l *lab) error {
	for _, part := range []func(*lab) error{anytimeTables, anytimeUnknownRewards, anytimeFeatures, anytimeHiddenState, anytimeLockIns} {
		if err := part(l); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) anytimeGrid(algos ...string) sweep.Grid {
	return sweep.Grid{Algos: algos, Horizons: []int{l.horizon(2e5)}, Seeds: anytimeSeeds}
}

var smallTables = []string{river, "riverswim:13", "riverswim:25", "jumpriverswim:10", smallGarnet, "garnet:states=30,branching=2"}

func anytimeTables(l *lab) error {
	names := sized(l, slices.Concat(smallTables, []string{"garnet", "inventory", "routing"})...)
	all, err := l.sweep(names, l.anytimeGrid(anytimeCVI, ucbcvi, "psrl"))
	if err != nil {
		return err
	}
	grid := l.anytimeGrid(anytimeCVI)
	grid.Presets = []string{run.Explicit}
	explicit, err := l.sweep(names, grid)
	if err != nil {
		return err
	}
	heads := []string{code(anytimeCVI), code(anytimeCVI) + ", explicit", code(ucbcvi), code("psrl")}
	l.blocks["anytime-tables"] = againstFirst(heads, all.of(anytimeCVI), explicit, all.of(ucbcvi), all.of("psrl")).String()
	return nil
}

func anytimeUnknownRewards(l *lab) error {
	grid := l.anytimeGrid(anytimeCVI, "psrl", "ucrl2", "ucrl2b", "scal", "optimistic-q")
	grid.Rewards = run.Rewards{Unknown: true, Noise: run.Bernoulli}
	all, err := l.sweep(sized(l, smallTables...), grid)
	if err != nil {
		return err
	}
	l.blocks["anytime-unknown"] = againstFirst(each(grid.Algos, code), each(grid.Algos, all.of)...).String()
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

// anytimeHiddenState measures what the default presets pay for giving up sooner on a
// way into a better state.
func anytimeHiddenState(l *lab) error {
	t := table{{"p", "T", code(anytimeCVI), "explicit", code(anytimeLSCVI), "explicit"}}
	for _, c := range []struct {
		chance  float64
		horizon int
	}{{0, 1e7}, {0.01, 1e7}, {0.001, 1e8}} {
		name := fmt.Sprint(c.chance)
		model, err := hiddenState(c.chance)
		if err != nil {
			return err
		}
		l.subjects[name] = run.Prepare(model)
		row := []string{name, power(c.horizon)}
		for _, algo := range []string{anytimeCVI, anytimeLSCVI} {
			all, err := l.sweep([]string{name}, sweep.Grid{
				Algos: []string{algo}, Presets: []string{run.Practical, run.Explicit}, Horizons: []int{l.horizon(c.horizon)}, Seeds: anytimeSeeds,
			})
			if err != nil {
				return err
			}
			row = append(row, each(all, func(g sweep.Group) string {
				return fmt.Sprintf("%s (%s)", roundedMean(g), rounded(slices.Max(g.Values(sweep.PseudoRegret.Of))))
			})...)
		}
		t.add(row...)
	}
	l.blocks["anytime-hidden"] = t.String()
	return nil
}

// hiddenState returns a model in which to stay pays ½ in state 0, and 1 in state 1. The
// other action pays nothing, and leads from state 0 to state 1 with the given chance.
func hiddenState(chance float64) (*spec.MDP, error) {
	pair := func(reward, toSecond float64) spec.Pair {
		return spec.DensePair(spec.Float(reward), spec.Floats(1-toSecond, toSecond))
	}
	stayInSecond := pair(1, 1)
	if chance == 0 { // Regret needs the same gain from both states.
		stayInSecond = pair(1, 0)
	}
	return spec.NewTabular([][]spec.Pair{{pair(0.5, 0), pair(0, chance)}, {stayInSecond, pair(0, 0)}}, spec.Labels{})
}

// anytimeLockIns looks for a wrong action that is never given up, by the loss in
// the second half of a run. These learners do not know T, so a shorter run is the
// first half of a longer one.
func anytimeLockIns(l *lab) error {
	var garnets []string
	for seed := 1; seed <= 300; seed++ {
		garnets = append(garnets, fmt.Sprintf("garnet:states=%d,branching=2,seed=%d", 3+seed%6, seed))
	}
	t, half := table{{"algorithm", "models", "median", "worst", "0.01 or more"}}, l.horizon(1e5)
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

// againstFirst is byModel, with a last row that divides the first column by each other.
func againstFirst(heads []string, columns ...groups) table {
	t := byModel(heads, columns...)
	ratios := each(columns[1:], func(column groups) string { return medianRatio(columns[0], column) })
	t.add(append([]string{"median ratio", ""}, ratios...)...)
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
