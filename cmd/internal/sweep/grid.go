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

// methods returns the cells, without their models and horizons.
func (g Grid) methods() ([]Cell, error) {
	for _, preset := range g.Presets {
		if preset != "" && !slices.Contains(run.PresetNames(), preset) {
			return nil, run.UnknownPreset(preset, run.PresetNames())
		}
	}
	var bases, methods []Cell
	for _, algo := range distinct(g.Algos) {
		bases = append(bases, Cell{Algo: cmp.Or(algo, run.DefaultAlgo), Impl: g.Impl, Rewards: g.Rewards.Resolved()})
	}
	for _, name := range g.Outside {
		bases = append(bases, Cell{Algo: name, Impl: run.External, Rewards: g.Rewards.Resolved()})
	}
	presetUsed := false
	for _, cell := range bases {
		if err := cell.check(); err != nil {
			return nil, err
		}
		algorithm := cell.Algorithm()
		if cell.Impl != run.External {
			cell.Impl = algorithm.Impl(cell.Impl)
		}
		presets, err := g.presetsOf(algorithm)
		if err != nil {
			return nil, err
		}
		for _, preset := range presets {
			cell.Preset = ""
			if !preset.Implied {
				cell.Preset = preset.Name
			}
			presetUsed = presetUsed || cell.Preset != "" || preset.Implied && slices.Contains(g.Presets, preset.Name)
			cells, err := g.expand(cell, preset)
			if err != nil {
				return nil, err
			}
			methods = append(methods, cells...)
		}
	}
	if len(g.Presets) > 0 && !presetUsed {
		return nil, errors.New("no run of this sweep has a use for --preset")
	}
	return methods, g.checkAllUsed(methods)
}

func (g Grid) betaGiven() bool { return len(g.Values[run.Beta]) > 0 }

// presetsOf returns those of the grid's presets that an algorithm has, or else its
// default. So "explicit,source" runs each algorithm under its own. The zero Preset
// stands for none.
func (g Grid) presetsOf(a run.Algorithm) (presets []run.Preset, err error) {
	for _, name := range distinct(g.Presets) {
		if preset, found := a.Preset(name); found {
			presets = append(presets, preset)
		} else if err := a.CheckPreset(name); err != nil && name != run.Source {
			return nil, fmt.Errorf("%s: %w", a.Name, err)
		}
	}
	switch preset, _ := a.Preset(""); {
	case a.HasPaperBonus() && g.betaGiven():
		return []run.Preset{{}}, nil
	case len(presets) == 0:
		return []run.Preset{preset}, nil
	}
	return presets, nil
}

// varies reports whether the grid's values of a parameter are meant for an algorithm.
func (g Grid) varies(p run.Parameter, a run.Algorithm, preset run.Preset) bool {
	// Beside a preset of the paper's, δ is that preset's, and a baseline's default
	// keeps its own. Stored sweeps were planned so, and must resume.
	if p.Key == run.Delta && a.IsBaseline() && preset.Name != run.Source && g.hasPaperDelta() {
		return false
	}
	return len(g.Values[p.Key]) > 0 && a.Takes(p, preset, g.betaGiven())
}

// hasPaperDelta reports whether one of the paper's algorithms runs under a preset that has a δ.
func (g Grid) hasPaperDelta() bool {
	inPaper := func(name string) bool { return slices.Contains(run.PaperAlgorithms(), name) }
	return slices.ContainsFunc(g.Algos, inPaper) && (slices.Contains(g.Presets, run.Paper) || slices.Contains(g.Presets, run.Explicit))
}

// expand crosses a cell with the values of each parameter that its algorithm takes.
func (g Grid) expand(cell Cell, preset run.Preset) ([]Cell, error) {
	cells := []Cell{cell}
	for _, p := range run.Parameters {
		if !g.varies(p, cell.Algorithm(), preset) {
			continue
		}
		values := distinct(g.Values[p.Key])
		if len(cells)*len(values) > MaxRuns {
			return nil, errTooLarge
		}
		var crossed []Cell
		for _, base := range cells {
			for _, x := range values {
				c := base
				c.Given = map[string]float64{p.Key: x}
				maps.Copy(c.Given, base.Given)
				if err := c.check(); err != nil {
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

// check returns an error if a cell is wrong whatever its model and horizon.
func (c Cell) check() error {
	c.Horizon = 1
	return c.config(1).Check()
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
