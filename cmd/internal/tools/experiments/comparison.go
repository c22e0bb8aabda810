package main

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

var (
	// guaranteed have a theorem for their explicit or source preset.
	guaranteed = []string{lscvi, ucbcvi, anytimeLSCVI, anytimeCVI, "ucrl2", "ucrl2b", "scal", "fopo"}
	tunable    = []string{lscvi, ucbcvi, anytimeLSCVI, anytimeCVI, "ucrl2", "ucrl2b", "scal", "psrl", "olsvi-fh", "optimistic-q", "mdp-exp2", "mdp-oomd", "fopo", "loop"}
	// gridSearches need d ≤ 3.
	gridSearches = []string{"fopo", "loop"}
	// charted are few enough to take in at a glance.
	charted = []string{lscvi, ucbcvi, "ucrl2", "psrl", "olsvi-fh"}
)

const (
	tuningSeeds     = 3
	comparisonSeeds = 12
)

// A contest is one model on which the algorithms are compared.
type contest struct {
	model, title string // those with a title go in the chart
	horizon      int
	fitsGrid     bool
}

// An entry is one algorithm's result in a contest.
type entry struct {
	tuned, untuned sweep.Group
	seconds        float64 // of CPU, for one tuned run
}

// comparison makes two tables, so that no bonus with a guarantee is set against
// a tuned one.
func comparison(l *lab) error {
	withGuarantee, withTuning := algorithmRows(guaranteed), algorithmRows(tunable)
	var figure chart.Figure
	var times []string
	for i, c := range []contest{
		{"linear:states=30,dim=8", "A linear MDP: 30 states, 8 features", 1e5, false},
		{river, "", 1e5, false},
		{"garnet:states=20,branching=3,seed=3", "A tabular MDP: 20 states, no features", 1e5, false},
		{"linear:states=10,dim=2", "", 1e4, true},
	} {
		c.horizon = l.horizon(c.horizon)
		stated, err := l.sweep([]string{c.model}, sweep.Grid{
			Algos: c.admit(guaranteed), Presets: []string{run.Explicit, run.Source}, Horizons: []int{c.horizon}, Seeds: comparisonSeeds,
		})
		if err != nil {
			return err
		}
		addColumn(withGuarantee, c.model, markBest(stated))

		var entries []entry
		for _, algo := range c.admit(tunable) {
			e, err := c.tune(l, algo)
			if err != nil {
				return err
			}
			entries = append(entries, e)
		}
		tuned := each(entries, func(e entry) sweep.Group { return e.tuned })
		cells := markBest(tuned)
		for j, e := range entries {
			cells[j] += " (" + roundedMean(e.untuned) + ")"
		}
		addColumn(withTuning, c.model, cells)
		if i == 0 {
			times = each(entries, func(e entry) string { return fmt.Sprintf("%.0f", 1000*e.seconds) })
		}
		if c.title != "" {
			c.addPanel(&figure, tuned)
		}
	}
	addColumn(withTuning, "ms", times)
	l.blocks["guaranteed"], l.blocks["tuned"] = withGuarantee.String(), withTuning.String()
	return l.save("comparison.svg", figure)
}

// admit drops the algorithms that cannot run on the model. They come last in
// each list, so the others keep their rows.
func (c contest) admit(algos []string) []string {
	return slices.DeleteFunc(slices.Clone(algos), func(algo string) bool { return !c.fitsGrid && slices.Contains(gridSearches, algo) })
}

// tune chooses an algorithm's β on some seeds, and measures it on others.
func (c contest) tune(l *lab, algo string) (entry, error) {
	try := func(firstSeed uint64, seeds int, scales ...float64) (groups, error) {
		return l.sweep([]string{c.model}, sweep.Grid{
			Algos: []string{algo}, Values: map[string][]float64{sweep.BetaScale: scales}, Horizons: []int{c.horizon}, FirstSeed: firstSeed, Seeds: seeds,
		})
	}
	// A tie goes to the multiplier nearest 1.
	trials, err := try(tuningSeed, tuningSeeds, sized(l, 1, 2, 1.0/2, 4, 1.0/4, 8, 1.0/8, 16, 1.0/16)...)
	if err != nil {
		return entry{}, err
	}
	best, began := slices.MinFunc(trials, byMean).Given[sweep.BetaScale], cpuTime()
	tuned, err := try(1, comparisonSeeds, best)
	if err != nil {
		return entry{}, err
	}
	seconds, untuned := (cpuTime()-began).Seconds()/float64(len(tuned[0].Finished)), tuned
	if best != 1 {
		if untuned, err = try(1, comparisonSeeds, 1); err != nil {
			return entry{}, err
		}
	}
	return entry{tuned[0], untuned[0], seconds}, nil
}

func (c contest) addPanel(figure *chart.Figure, tuned groups) {
	shown := tuned.where(func(g sweep.Group) bool { return slices.Contains(charted, g.Algo) })
	for i := range shown {
		shown[i].Given = nil // the legend names only the algorithm
	}
	drawn := chart.Regret(shown, sweep.PseudoRegret, false)
	drawn.Panels[0].Title, drawn.Panels[0].Y.Label = c.title, "pseudo-regret (lower is better)"
	figure.Panels = append(figure.Panels, drawn.Panels...)
	figure.Caption = drawn.Caption + " Each algorithm's β was tuned alike, on other seeds."
}

// markBest writes each mean. The least is bold, and so is any whose difference
// from it, paired by seed, has a 95% interval that reaches 0.
func markBest(all groups) []string {
	best := slices.MinFunc(all, byMean)
	return each(all, func(g sweep.Group) string {
		if low, _ := paired(g, best).Interval(); low > 0 {
			return roundedMean(g)
		}
		return "**" + roundedMean(g) + "**"
	})
}

func algorithmRows(algos []string) table {
	t := table{{"algorithm"}}
	for _, algo := range algos {
		t.add(code(algo))
	}
	return t
}

// addColumn leaves the rows after the last cell empty.
func addColumn(t table, heading string, cells []string) {
	column := make([]string, len(t))
	copy(column, append([]string{heading}, cells...))
	for i := range t {
		t[i] = append(t[i], column[i])
	}
}
