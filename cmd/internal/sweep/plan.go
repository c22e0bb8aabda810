// Package sweep runs models × algorithms × parameters × horizons × seeds, keeps
// the results in a folder that survives a crash, and summarizes them.
package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/run"
)

// Format is the version of the stored files. Every release reads every earlier one.
const Format = 1

// MaxRuns bounds a sweep, whose results are held in memory.
const MaxRuns = 1_000_000

// A Plan lists a sweep's runs: each cell with each seed. It is stored whole, so
// that the number of a run never depends on the code that expanded the grid.
type Plan struct {
	Format int `json:"format"`
	// ID is a hash of the rest. Each record carries it.
	ID        string  `json:"id"`
	Models    []Model `json:"models"`
	FirstSeed uint64  `json:"first_seed"`
	Seeds     int     `json:"seeds"`
	Cells     []Cell  `json:"cells"`
}

// A Model says which model a name meant, and how it was read.
type Model struct {
	Name string `json:"name"`
	// SHA256 is that of a file's bytes. A built-in is fixed by its name alone.
	SHA256   string `json:"sha256,omitempty"`
	Start    string `json:"start,omitempty"`
	Outcome  string `json:"outcome,omitempty"`
	Layout   string `json:"layout,omitempty"`
	Encoding string `json:"encoding,omitempty"`

	Terminal    string    `json:"terminal,omitempty"`
	RewardFiles [2]string `json:"reward_files,omitzero"`
	RewardModel string    `json:"reward_model,omitempty"`
	Columns     string    `json:"columns,omitempty"`
	Normalize   bool      `json:"normalize,omitempty"`
	// OtherSHA256 covers the files read beside the model's own, such as its rewards.
	OtherSHA256 string `json:"other_sha256,omitempty"`
}

// A Cell is all that a run asks for, except its seed.
type Cell struct {
	Model string `json:"model"`
	// Algo is the user's name for an outside agent, whose Impl is run.External.
	Algo   string `json:"algo"`
	Impl   string `json:"impl"`
	Preset string `json:"preset,omitempty"`
	// Given holds the parameters that are not left to their defaults, by Key.
	Given   map[string]float64 `json:"given,omitempty"`
	Horizon int                `json:"horizon"`
	run.Rewards
}

// The keys of the two multipliers.
const (
	SpanScale = run.SpanScale
	BetaScale = run.BetaScale
)

// Runs returns the number of runs. They are numbered from 1.
func (p *Plan) Runs() int { return len(p.Cells) * p.Seeds }

// Cell returns the cell of a run.
func (p *Plan) Cell(number int) Cell { return p.Cells[(number-1)/p.Seeds] }

// Config returns what a run asks for.
func (p *Plan) Config(number int) run.Config {
	return p.Cell(number).config(p.FirstSeed + uint64((number-1)%p.Seeds))
}

// Model returns the model of a name, or the zero Model.
func (p *Plan) Model(name string) Model {
	if i := slices.IndexFunc(p.Models, func(m Model) bool { return m.Name == name }); i >= 0 {
		return p.Models[i]
	}
	return Model{}
}

func (c Cell) given(key string) *float64 {
	if x, ok := c.Given[key]; ok {
		return &x
	}
	return nil
}

func (c Cell) config(seed uint64) run.Config {
	config := run.Config{Algo: c.Algo, Impl: c.Impl, T: c.Horizon, Seed: seed, Preset: c.Preset, Rewards: c.Rewards}
	if c.Impl == run.External {
		// The plan holds no program. A Runner adds the one on its command line.
		config.Algo, config.Impl, config.Outside = run.DefaultAlgo, "", &run.Outside{Name: c.Algo}
	}
	for _, p := range run.Parameters {
		*p.Given(&config) = c.given(p.Key)
	}
	return config
}

// Algorithm returns the cell's row of the table. For an outside agent, that is the
// row of the algorithm whose parameters it is sent. A name that only a later
// release knows has the zero row.
func (c Cell) Algorithm() run.Algorithm {
	algorithm, _ := run.Lookup(c.config(0).Algo)
	return algorithm
}

// Method names the algorithm with its given parameters, as in "ucb-cvi explicit β×2".
func (c Cell) Method() string {
	parts := []string{c.Algo}
	if c.Preset != "" && c.Preset != run.Practical {
		parts = append(parts, c.Preset)
	}
	for _, p := range run.Parameters {
		if x, ok := c.Given[p.Key]; ok {
			sign := "="
			if p.Multiplies != "" {
				sign = "×"
			}
			parts = append(parts, p.Symbol+sign+p.Format(x, run.AllDigits))
		}
	}
	return strings.Join(parts, " ")
}

func (c Cell) String() string {
	return fmt.Sprintf("%s on %s with T = %d", c.Method(), c.Model, c.Horizon)
}

// validate checks a plan that was read from a file.
func (p *Plan) validate() error {
	switch {
	case p.ID == "" || len(p.Cells) == 0 || p.Seeds < 1 || p.Seeds > MaxRuns/len(p.Cells):
		return errors.New("it lacks an id, cells or a sound number of seeds")
	case slices.ContainsFunc(p.Cells, func(c Cell) bool { return c.Model == "" || p.Model(c.Model).Name == "" }):
		return errors.New("a cell names a model that is not listed")
	}
	return nil
}

// wasPlannedAs reports whether the stored plan is what p's command gave in a release
// that ignored the presets of some algorithms.
func (p *Plan) wasPlannedAs(stored *Plan) bool {
	earlier, seen := *p, map[string]bool{}
	earlier.Cells = nil
	for _, cell := range p.Cells {
		if cell.Algorithm().OnceHadNoPresets {
			cell.Preset = ""
			if seen[cell.String()] {
				continue
			}
			seen[cell.String()] = true
		}
		earlier.Cells = append(earlier.Cells, cell)
	}
	// That release refused a --preset that no algorithm had a use for.
	accepted := slices.ContainsFunc(earlier.Cells, func(c Cell) bool { return c.Preset != "" })
	return accepted && earlier.difference(stored) == ""
}

// difference says how p departs from the stored plan, or is empty if it does not.
func (p *Plan) difference(stored *Plan) string {
	for _, m := range p.Models {
		switch was := stored.Model(m.Name); {
		case was.Name == "":
			return "it does not have the model " + m.Name
		case was.SHA256 != m.SHA256:
			return "the content of " + m.Name + " has changed"
		case was != m:
			was.OtherSHA256 = m.OtherSHA256
			if was == m {
				return "the rewards or terminal states of " + m.Name + " are not what they were"
			}
			return "it read " + m.Name + " with another --start, --outcome, --layout, --encoding, --terminal, --reward-file, --reward-model, --columns or --normalize"
		}
	}
	if p.FirstSeed != stored.FirstSeed || p.Seeds != stored.Seeds {
		return fmt.Sprintf("it has %d seeds from %d, not %d from %d", stored.Seeds, stored.FirstSeed, p.Seeds, p.FirstSeed)
	}
	for i := range min(len(p.Cells), len(stored.Cells)) {
		c, was := p.Cells[i], stored.Cells[i]
		if c.Model != was.Model || c.Algo != was.Algo || c.Horizon != was.Horizon || c.Preset != was.Preset || !maps.Equal(c.Given, was.Given) {
			return fmt.Sprintf("it has %v where this one has %v", was, c)
		}
		if c.Rewards != was.Rewards {
			return "its rewards are " + cmp.Or(was.Describe(), "known to the learner")
		}
		if c.Impl != was.Impl {
			return "it has --impl " + was.Impl
		}
	}
	if p.Runs() != stored.Runs() {
		return fmt.Sprintf("it has %d runs, not %d", stored.Runs(), p.Runs())
	}
	return ""
}
