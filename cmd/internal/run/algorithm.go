package run

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// An Algorithm is a row of the table of algorithms.
type Algorithm struct {
	Name    string
	Setting spec.Setting
	// Revision goes up by one whenever the algorithm's rules or defaults change,
	// so that a seed gives another run. A sweep never averages two revisions.
	Revision int
	// OnceHadNoPresets says that a release ignored --preset for this algorithm.
	// The command lines and the stored sweeps of that release must keep working.
	OnceHadNoPresets bool

	origin origin
	// learnsRewards says that it can run without being given them.
	learnsRewards bool
	// needsMinValue says that it is given min V*.
	needsMinValue bool

	// parameters are the keys of those that it takes under every preset.
	parameters []string
	ranges     ranges
	// presets begin with the default.
	presets []Preset

	// An algorithm with twins has both constructors, and any other has one.
	reference, optimized constructor
	// These are set where a run can be too slow to wait for: with the reference,
	// and with the optimized twin on a tabular model.
	slowReference, slowOnTable *slowness
}

// The origin of an algorithm decides what it is given, and how its parameters
// get their defaults.
type origin int

const (
	fromOthers origin = iota // a baseline, whose constructor resolves its own parameters
	fromPaper
	fromSequel // the authors' later paper; its constructor resolves its parameters
	ours       // an anytime learner, which needs neither T nor H
	fromOracle // it is given the model
)

type constructor func(*builder) (spec.Agent, error)

// ranges holds, by key, the least and the greatest value of each parameter that an
// algorithm limits more than others do. With them, a sweep refuses a wrong value
// before its first run.
type ranges map[string]struct{ least, greatest float64 }

// Table returns every algorithm.
func Table() []Algorithm { return slices.Clone(table) }

// Lookup returns the algorithm of a name.
func Lookup(name string) (Algorithm, error) {
	if i := slices.IndexFunc(table, func(a Algorithm) bool { return a.Name == name }); i >= 0 {
		return table[i], nil
	}
	return Algorithm{}, fmt.Errorf("there is no algorithm %q; choose from %s", name, strings.Join(Algorithms(), ", "))
}

// Names returns the names of the algorithms for which keep holds.
func Names(keep func(Algorithm) bool) (kept []string) {
	for _, a := range table {
		if keep(a) {
			kept = append(kept, a.Name)
		}
	}
	return kept
}

// Algorithms returns the names of all algorithms.
func Algorithms() []string { return Names(func(Algorithm) bool { return true }) }

// PaperAlgorithms returns the names of the paper's two and their variants.
func PaperAlgorithms() []string { return Names(Algorithm.InPaper) }

// Learners returns the names of those that need no model.
func Learners() []string { return Names(func(a Algorithm) bool { return a.origin != fromOracle }) }

// AnytimeAlgorithms returns the names of our own learners.
func AnytimeAlgorithms() []string { return Names(func(a Algorithm) bool { return a.origin == ours }) }

// HasPaperBonus is [Algorithm.HasPaperBonus] for a name.
func HasPaperBonus(name string) bool { return slices.Contains(Names(Algorithm.HasPaperBonus), name) }

// InPaper reports whether a is one of the paper's two, or a variant of them.
func (a Algorithm) InPaper() bool { return a.origin == fromPaper }

// IsBaseline reports whether a is one that the paper compares itself with.
func (a Algorithm) IsBaseline() bool { return a.origin == fromOthers }

// HasPaperBonus reports whether a's β is the paper's bonus factor. Its presets
// then do nothing but choose β.
func (a Algorithm) HasPaperBonus() bool { return a.origin == fromPaper || a.origin == fromSequel }

// Impl returns the twin that was asked for, or the only implementation that there is.
func (a Algorithm) Impl(asked string) string {
	if a.optimized == nil || asked == Reference && a.reference != nil {
		return Reference
	}
	return Optimized
}

// Takes reports whether a uses a parameter under one of its presets. If β is given,
// it has no use for the parameters from which the preset would have computed it.
func (a Algorithm) Takes(p Parameter, preset Preset, betaGiven bool) bool {
	switch {
	case p.Key == SpanScale && a.origin == ours:
		return false // there is no default H to multiply
	case p.Multiplies != "":
		return a.Takes(parameter(p.Multiplies), preset, betaGiven)
	}
	return slices.Contains(a.parameters, p.Key) || slices.Contains(preset.parameters, p.Key) ||
		!betaGiven && slices.Contains(preset.betaInputs, p.Key)
}

// mayTake reports whether a uses a parameter under any preset.
func (a Algorithm) mayTake(p Parameter) bool {
	takes := func(preset Preset) bool { return a.Takes(p, preset, false) }
	return takes(Preset{}) || slices.ContainsFunc(a.presets, takes)
}
