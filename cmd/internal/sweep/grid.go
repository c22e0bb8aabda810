package sweep

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec"
)

// A Grid asks for every combination of its lists. A value given twice counts once.
type Grid struct {
	Models    []Model
	Algos     []string
	Impl      string
	Outside   []string // the names of outside agents, which follow the Algos
	Rewards   run.Rewards
	Presets   []string
	Values    map[string][]float64 // by a Parameter's Key
	Horizons  []int
	FirstSeed uint64
	Seeds     int
}

var errTooLarge = fmt.Errorf("the sweep has more than %d runs; split it", MaxRuns)

// Plan expands the grid. An algorithm is not repeated along an axis that it
// lacks. A value that is wrong on any model is an error here.
func (g Grid) Plan() (*Plan, error) {
	switch {
	case len(g.Models) == 0 || len(g.Algos)+len(g.Outside) == 0 || len(g.Horizons) == 0 || g.Seeds < 1:
		return nil, errors.New("a sweep needs at least one model, algorithm, horizon and seed")
	case g.Impl == run.External:
		return nil, errors.New("impl must be optimized or reference")
	case len(distinct(g.Outside)) < len(g.Outside):
		return nil, errors.New("two outside agents have the same name")
	case g.FirstSeed+uint64(g.Seeds-1) < g.FirstSeed:
		return nil, errors.New("the last seed would pass 2^64-1")
	}
	methods, err := g.methods()
	if err != nil {
		return nil, err
	}
	plan := &Plan{Format: Format, Models: distinct(g.Models), FirstSeed: g.FirstSeed, Seeds: g.Seeds}
	horizons := distinct(g.Horizons)
	if float64(len(plan.Models))*float64(len(methods))*float64(len(horizons))*float64(g.Seeds) > MaxRuns {
		return nil, errTooLarge
	}
	for _, T := range horizons {
		if err := (spec.Params{T: T}).Validate(spec.TabularSetting); err != nil {
			return nil, err
		}
	}
	for _, model := range plan.Models {
		for _, cell := range methods {
			for _, T := range horizons {
				cell.Model, cell.Horizon = model.Name, T
				plan.Cells = append(plan.Cells, cell)
			}
		}
	}
	text, err := json.Marshal(plan)
	sum := sha256.Sum256(text)
	plan.ID = hex.EncodeToString(sum[:8])
	return plan, err
}

// methods returns the cells, less their models and horizons.
func (g Grid) methods() ([]Cell, error) {
	for _, preset := range g.Presets {
		if !slices.Contains([]string{"", run.Practical, run.Paper, run.Explicit, run.Source}, preset) {
			return nil, fmt.Errorf("the preset is %q; it must be practical, paper, explicit or source", preset)
		}
	}
	var bases, methods []Cell
	for _, algo := range distinct(g.Algos) {
		bases = append(bases, Cell{Algo: cmp.Or(algo, run.DefaultAlgo), Impl: g.Impl})
	}
	for _, name := range g.Outside {
		bases = append(bases, Cell{Algo: name, Impl: run.External})
	}
	for _, base := range bases {
		for _, preset := range g.presetsOf(base) {
			cell := base
			cell.Preset, cell.Rewards = cmp.Or(preset, run.Practical), g.Rewards.Resolved()
			has, err := tryOnTinyModel(cell)
			if err != nil {
				return nil, err
			}
			cell.Impl = has.Impl
			has = g.withoutUnused(cell, has)
			if has.Preset == "" {
				cell.Preset = ""
			}
			cells, err := g.expand(cell, has)
			if err != nil {
				return nil, err
			}
			methods = append(methods, cells...)
			if cell.Preset == "" && !run.IsBaseline(cell.Algo) {
				break
			}
		}
	}
	return methods, g.checkAllUsed(methods)
}

// withoutUnused clears the settings that the grid's other values leave with no use.
func (g Grid) withoutUnused(cell Cell, has run.Settings) run.Settings {
	if cell.presetOnlyChoosesBeta() && len(g.Values[run.Beta]) > 0 {
		has.Preset, has.C, has.Delta = "", nil, nil
	}
	if cell.Algo == "fopo" && len(g.Values[run.Beta]) > 0 {
		has.Delta = nil // it only chooses β
	}
	if run.IsBaseline(cell.Algo) && cell.Preset != run.Source && g.hasPaperPreset() {
		has.Delta = nil // it is that preset's; stored sweeps rely on this to resume
	}
	return has
}

// hasPaperPreset reports whether one of the paper's algorithms runs under a preset that has a δ.
func (g Grid) hasPaperPreset() bool {
	return slices.ContainsFunc(g.Algos, run.IsPapers) && (slices.Contains(g.Presets, run.Paper) || slices.Contains(g.Presets, run.Explicit))
}

// presetsOf returns those of the grid's presets that are meant for an algorithm,
// or else the default. So "explicit,source" runs each kind under its own.
func (g Grid) presetsOf(base Cell) []string {
	presets := slices.DeleteFunc(distinct(g.Presets), func(preset string) bool {
		if run.IsBaseline(base.Algo) {
			return preset != run.Source && preset != run.Practical
		}
		return preset == run.Source
	})
	if len(presets) == 0 {
		return []string{run.Practical}
	}
	return presets
}

// expand crosses a cell with the values of each parameter that its algorithm has.
func (g Grid) expand(cell Cell, has run.Settings) ([]Cell, error) {
	cells := []Cell{cell}
	for _, p := range run.Parameters {
		values := distinct(g.Values[p.Key])
		if len(values) == 0 || !has.Accepts(p) {
			continue
		}
		if len(cells)*len(values) > MaxRuns {
			return nil, errTooLarge
		}
		var crossed []Cell
		for _, base := range cells {
			for _, x := range values {
				c := base
				c.Given = map[string]float64{p.Key: x}
				maps.Copy(c.Given, base.Given)
				if _, err := tryOnTinyModel(c); err != nil {
					return nil, err
				}
				crossed = append(crossed, c)
			}
		}
		cells = crossed
	}
	return cells, nil
}

func (g Grid) checkAllUsed(methods []Cell) error {
	if len(g.Presets) > 0 && !slices.ContainsFunc(methods, func(c Cell) bool { return c.Preset != "" }) {
		return errors.New("no run of this sweep has a use for --preset")
	}
	if slices.Contains(g.Presets, run.Source) && !slices.ContainsFunc(methods, func(c Cell) bool { return c.Preset == run.Source }) {
		return errors.New("no run of this sweep has a use for --preset source, which is for the baselines")
	}
	for _, p := range run.Parameters {
		if len(g.Values[p.Key]) > 0 && !slices.ContainsFunc(methods, func(c Cell) bool { return c.given(p.Key) != nil }) {
			return fmt.Errorf("no run of this sweep has a use for --%s", p.Flag())
		}
	}
	return nil
}

// tryOnTinyModel builds a cell's learner on a model of one state, which shows
// what parameters it has and whether it accepts their values.
func tryOnTinyModel(cell Cell) (run.Settings, error) {
	one := spec.Floats(1)
	m, err := spec.NewLinear(spec.Linear{Features: [][][]spec.Number{{one}}, Mu: [][]spec.Number{one}, Theta: one}, spec.Labels{})
	if err != nil {
		return run.Settings{}, err
	}
	cell.Horizon = 1
	learner, err := run.NewLearner(run.Prepare(m), cell.config(1))
	return learner.Settings, err
}

// distinct drops repeats, and keeps the order.
func distinct[E comparable](list []E) (kept []E) {
	seen := map[E]bool{}
	for _, x := range list {
		if !seen[x] {
			seen[x], kept = true, append(kept, x)
		}
	}
	return kept
}
