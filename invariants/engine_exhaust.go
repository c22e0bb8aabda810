package invariants

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"runtime"
	"slices"

	"github.com/spanclip/spanclip/internal/randommodel"
	"github.com/spanclip/spanclip/internal/rat"
	"github.com/spanclip/spanclip/spec"
)

// A Grid is every tabular model of one size whose probabilities and rewards are
// multiples of 1/Steps, with every path of T = Depth steps from state 0.
type Grid struct {
	States, Actions, Steps, Depth int
	// Progress, if set, is told how many models are done.
	Progress func(done, total int)
}

// A Coverage is what [Exhaust] covered and found.
type Coverage struct {
	Models int
	// Paths counts every path of every model, for each row of Odds.
	Paths   int
	Odds    []Odds
	Results []Result
}

// Odds are the exact chances that an algorithm's Q or V ever falls below Q* or
// V*, with the theorem's γ and H, and a preset's β for δ = 0.1.
type Odds struct {
	Algorithm Algorithm
	Preset    string
	Paths     int
	// Models is the number with a chance above 0; Worst and Mean are over all.
	Models      int
	Worst, Mean *big.Rat
}

// optimismOdds is reported by Exhaust alone.
var optimismOdds = claim{id: "optimism-odds", statement: "with the explicit β, optimism fails with probability at most δ"}

// An oddsRow says what is run for one row of the odds.
type oddsRow struct {
	algorithm Algorithm
	preset    spec.Preset
	promised  bool // whether a lemma says that its odds are at most δ
}

var oddsRows = []oddsRow{
	{UCBCVI, spec.Explicit(delta), true},
	{UCBCVI, spec.Practical(), false},
	{UCBCVIPrinted, spec.Explicit(delta), false},
	{LSCVI, spec.Explicit(delta), true},
	{LSCVI, spec.Practical(), false},
}

// Exhaust checks Lemma 1 on every model of a grid, and the claims about runs on
// every path that Algorithms 1 and 2 can take through it. It weighs each path by
// its exact probability.
func Exhaust(ctx context.Context, grid Grid, twin Constructor) (Coverage, error) {
	choices, models, err := grid.choices()
	if err != nil {
		return Coverage{}, err
	}
	coverage, stats, done := Coverage{Models: models}, statsByClaim{}, 0
	for _, c := range oddsRows {
		coverage.Odds = append(coverage.Odds, Odds{Algorithm: c.algorithm, Preset: c.preset.String(), Worst: new(big.Rat), Mean: new(big.Rat)})
	}
	err = inOrder(ctx, models, runtime.GOMAXPROCS(0), func(i int) (*gridModel, error) {
		m, err := grid.model(choices, i)
		if err != nil {
			return nil, err
		}
		g := &gridModel{solvedModel: newSolvedModel(m), twin: twin, depth: grid.Depth, stats: statsByClaim{}}
		return g, g.check(ctx)
	}, func(g *gridModel) {
		for id, t := range g.stats {
			stats.of(id).merge(t)
		}
		for i, chance := range g.chances {
			odds := &coverage.Odds[i]
			odds.Paths, odds.Models, coverage.Paths = odds.Paths+g.paths[i], odds.Models+chance.Sign(), coverage.Paths+g.paths[i]
			odds.Worst = slices.MaxFunc([]*big.Rat{odds.Worst, chance}, (*big.Rat).Cmp)
			odds.Mean = rat.Add(odds.Mean, rat.Quo(chance, rat.Int(models)))
		}
		done++
		if grid.Progress != nil {
			grid.Progress(done, models)
		}
	})
	coverage.Results = stats.results(append(slices.Clone(claims), &optimismOdds), false)
	return coverage, err
}

// choices returns what one pair can be, and the number of models.
func (g Grid) choices() (pairs []spec.Pair, models int, err error) {
	const most = 1e10
	if min(g.States, g.Actions, g.Steps, g.Depth) < 1 {
		return nil, 0, fmt.Errorf("a grid needs at least 1 of each: states %d, actions %d, steps %d, depth %d", g.States, g.Actions, g.Steps, g.Depth)
	}
	rows := 1.0 // (Steps + States - 1) choose (States - 1)
	for s := 1; s < g.States && rows <= most; s++ {
		rows = rows * (float64(g.Steps) + float64(s)) / float64(s)
	}
	count := math.Pow(rows*(float64(g.Steps)+1), float64(g.States)*float64(g.Actions))
	if paths := count * math.Pow(float64(min(g.States, g.Steps)), float64(g.Depth)); paths > most || g.Depth > 1000 || g.Steps > 1000 {
		return nil, 0, fmt.Errorf("the grid has at least %.3g models and up to %.3g paths; the limits are %.0e paths, and 1000 for depth and steps", count, paths, most)
	}
	for _, row := range compositions(g.Steps, g.States) {
		for reward := range g.Steps + 1 {
			pairs = append(pairs, spec.DensePair(spec.Rat(rat.Frac(reward, g.Steps)), randommodel.Numbers(rat.Normalize(row))))
		}
	}
	return pairs, int(math.Round(count)), nil
}

// compositions lists the ways to write total as a sum of so many parts.
func compositions(total, parts int) (all [][]int) {
	if parts == 1 {
		return [][]int{{total}}
	}
	for last := range total + 1 {
		for _, rest := range compositions(total-last, parts-1) {
			all = append(all, append(rest, last))
		}
	}
	return all
}

// model reads the index as one digit for each pair.
func (g Grid) model(choices []spec.Pair, index int) (*spec.MDP, error) {
	pairs := make([][]spec.Pair, g.States)
	for s := range pairs {
		for range g.Actions {
			pairs[s], index = append(pairs[s], choices[index%len(choices)]), index/len(choices)
		}
	}
	return spec.NewTabular(pairs, spec.Labels{})
}

// A gridModel is one model of the grid, and what has been found on it.
type gridModel struct {
	*solvedModel
	twin    Constructor
	depth   int
	stats   statsByClaim
	chances []*big.Rat // by row of the odds
	paths   []int
}

func (g *gridModel) check(ctx context.Context) error {
	for _, gamma := range usualGammas() {
		var found findings
		if err := g.tryLemma1(found.on(lemma1.id), gamma); err != nil {
			return err
		}
		g.stats.add(found.attach(&Case{Model: g.given}))
	}
	for _, row := range oddsRows {
		c, err := g.theoremCase(row.algorithm, row.preset, g.depth)
		if err != nil {
			return err
		}
		if err := g.walkTree(ctx, c, row.promised); err != nil {
			return err
		}
	}
	return nil
}

// walkTree runs every path. An agent cannot be copied, so each path is run from
// its start; branches says which successor to take at each step.
func (g *gridModel) walkTree(ctx context.Context, c Case, promised bool) error {
	total, failing, paths := new(big.Rat), new(big.Rat), 0
	for branches := make([]int, g.depth); branches != nil && ctx.Err() == nil; paths++ {
		t, err := g.newTrial(c, g.twin)
		if err != nil {
			return err
		}
		t.randomPath = false
		weight, widths := rat.Int(1), make([]int, g.depth)
		r, err := t.checkAgents(func(step, state, action int) (Move, bool) {
			next, prob := g.mdp.ExactRow(state, action)
			branch := min(branches[step-1], len(next)-1)
			weight, widths[step-1] = rat.Mul(weight, prob[branch]), len(next)
			return Move{action, next[branch]}, true
		})
		if err != nil {
			return err
		}
		g.stats.add(t.found.attach(witnessCase(c, r)))
		total.Add(total, weight)
		if t.everPessimistic(r) {
			failing.Add(failing, weight)
		}
		branches = nextBranches(branches, widths)
	}
	g.chances, g.paths = append(g.chances, failing), append(g.paths, paths)

	var found findings
	if total.Cmp(rat.Int(1)) != 0 {
		found.on(optimismOdds.id).fail(0, fmt.Sprintf("the paths of %s have probability %s in all: the agent is not deterministic", c.Algorithm, total.RatString()))
	} else if promised {
		found.on(optimismOdds.id).exactlyBounded(fmt.Sprintf("the chance that %s is not optimistic", c.Algorithm), failing, "δ", spec.Float(delta).Rat())
	}
	g.stats.add(found.attach(&Case{Model: g.given}))
	return ctx.Err()
}

// nextBranches counts on like an odometer, and returns nil after the last path.
func nextBranches(branches, widths []int) []int {
	for i := len(branches) - 1; i >= 0; i-- {
		branches[i]++
		if branches[i] < widths[i] {
			return branches
		}
		branches[i] = 0
	}
	return nil
}

// everPessimistic reports whether optimism failed, whatever the event did.
func (t *trial) everPessimistic(r *run) bool {
	var f finding
	for _, now := range r.records {
		t.checkAboveOptimal(&f, place{}, now.values)
		for _, planned := range now.plan {
			t.checkAboveOptimal(&f, place{}, planned)
		}
	}
	return f.witness != nil
}
