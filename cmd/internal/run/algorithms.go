package run

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/internal/cost"
	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/reference/baselines"
	"github.com/spanclip/spanclip/spec"
)

// DefaultAlgo is the algorithm of a Config that names none.
const DefaultAlgo = "lscvi-ucb"

// An Algorithm is a row of the table of algorithms.
type Algorithm struct {
	Name    string
	Setting spec.Setting
	// Parameters are the keys of those that it takes.
	Parameters []string

	origin origin
	// learnsRewards says that it can run without being given them.
	learnsRewards bool
	// needsMinValue says that it is given min V*.
	needsMinValue bool
	// An algorithm with twins has both constructors, and any other has one.
	reference, optimized constructor
	// These are set where a run can be too slow to wait for: the cost of the
	// reference, and that of the optimized twin on a tabular model.
	referenceCost, tableCost cost.Model
}

// The origin of an algorithm decides how its parameters are resolved.
type origin int

const (
	fromOthers origin = iota // a baseline, whose constructor resolves its own
	fromPaper
	fromSequel // the authors' later paper; its constructor resolves its parameters
	ours
	fromOracle // it is given the model
)

type constructor func(*builder) (spec.Agent, error)

const (
	tabular = spec.TabularSetting
	linear  = spec.LinearSetting
)

var (
	algorithm1Parameters = []string{C, Delta, Gamma, Span, Beta}
	algorithm2Parameters = []string{C, Delta, Gamma, Span, Beta, Lambda}
)

// table lists every algorithm that the command knows.
var table = []Algorithm{
	{
		Name: "lscvi-ucb", origin: fromPaper, Setting: linear, Parameters: algorithm2Parameters, referenceCost: cost.LSCVI, tableCost: cost.FastLSCVIOnTable,
		reference: onProblem(reference.NewLSCVI), optimized: onProblem(optimized.NewLSCVI),
	},
	{
		Name: "ucb-cvi", origin: fromPaper, Setting: tabular, Parameters: algorithm1Parameters, referenceCost: cost.UCBCVI,
		reference: onProblem(reference.NewUCBCVI), optimized: onProblem(optimized.NewUCBCVI),
	},
	{
		Name: "ucb-cvi-printed", origin: fromPaper, Setting: tabular, Parameters: algorithm1Parameters, referenceCost: cost.UCBCVI,
		reference: onProblem(reference.NewUCBCVIPrinted), optimized: onProblem(optimized.NewUCBCVIPrinted),
	},
	{
		Name: "lscvi-ucb-min-oracle", origin: fromPaper, Setting: linear, Parameters: algorithm2Parameters, referenceCost: cost.LSCVI, tableCost: cost.FastLSCVIOnTable,
		needsMinValue: true, reference: withMinValue(reference.NewLSCVIMinOracle), optimized: withMinValue(optimized.NewLSCVIMinOracle),
	},
	{
		Name: "lscvi-ucb-visited", origin: fromPaper, Setting: linear, Parameters: algorithm2Parameters, referenceCost: cost.LSCVIVisited, tableCost: cost.FastLSCVIOnTable,
		reference: onSpace(reference.NewLSCVIVisited[int]), optimized: onSpace(optimized.NewLSCVIVisited[int]),
	},
	{
		Name: "anytime-cvi", learnsRewards: true, origin: ours, Setting: tabular, Parameters: []string{Delta, Span, Beta},
		reference: anytime(reference.NewAnytimeCVI), optimized: anytime(optimized.NewAnytimeCVI),
	},
	{
		Name: "anytime-lscvi", learnsRewards: true, origin: ours, Setting: linear, Parameters: []string{Delta, Span, Beta}, tableCost: cost.FastLSCVIOnTable,
		reference: anytime(reference.NewAnytimeLSCVI), optimized: anytime(optimized.NewAnytimeLSCVI),
	},
	{Name: DCLSCVI, origin: fromSequel, Setting: linear, Parameters: algorithm2Parameters, referenceCost: cost.DCLSCVI, reference: newDCLSCVI},
	{Name: "fopo", Setting: linear, Parameters: []string{Delta, Span, Beta, Lambda, GridPoints}, reference: baseline(fopoParams, baselines.NewFOPO)},
	{Name: "loop", Setting: linear, Parameters: []string{Span, Beta, GridPoints}, reference: baseline(loopParams, baselines.NewLOOP)},
	{Name: "olsvi-fh", Setting: linear, Parameters: []string{Span, Beta, Lambda, Length}, reference: baseline(olsviParams, baselines.NewOLSVIFH)},
	{Name: "mdp-exp2", Setting: linear, Parameters: []string{Span, Beta, Lambda, Length, Rollouts}, reference: baseline(exp2Params, baselines.NewMDPEXP2)},
	{Name: "ucrl2", learnsRewards: true, Setting: tabular, Parameters: []string{Delta, Beta}, reference: baseline(ucrl2Params, baselines.NewUCRL2)},
	{Name: "ucrl2b", learnsRewards: true, Setting: tabular, Parameters: []string{Delta, Beta}, reference: baseline(ucrl2bParams, baselines.NewUCRL2B)},
	{Name: "scal", learnsRewards: true, Setting: tabular, Parameters: []string{Delta, Span, Beta}, reference: baseline(scalParams, baselines.NewSCAL)},
	{Name: "psrl", learnsRewards: true, Setting: tabular, Parameters: []string{Beta}, reference: baseline(psrlParams, baselines.NewPSRL)},
	{Name: "optimistic-q", learnsRewards: true, Setting: tabular, Parameters: []string{Gamma, Span, Beta}, reference: baseline(optimisticQParams, baselines.NewOptimisticQ)},
	{Name: "mdp-oomd", Setting: tabular, Parameters: []string{Span, Beta, Length, Rollouts}, reference: baseline(oomdParams, baselines.NewMDPOOMD)},
	{Name: "optimal", learnsRewards: true, origin: fromOracle, Setting: tabular, optimized: newOptimal},
}

// Table returns every algorithm.
func Table() []Algorithm { return slices.Clone(table) }

// Lookup returns the algorithm of a name.
func Lookup(name string) (Algorithm, error) {
	if i := slices.IndexFunc(table, func(a Algorithm) bool { return a.Name == name }); i >= 0 {
		return table[i], nil
	}
	return Algorithm{}, fmt.Errorf("there is no algorithm %q; choose from %s", name, strings.Join(Algorithms(), ", "))
}

// Algorithms returns the names of all algorithms.
func Algorithms() []string { return names(func(Algorithm) bool { return true }) }

// PaperAlgorithms returns the names of the paper's two and their variants.
func PaperAlgorithms() []string {
	return names(func(a Algorithm) bool { return a.origin == fromPaper })
}

// IsPapers reports whether a name is among PaperAlgorithms.
func IsPapers(name string) bool { return slices.Contains(PaperAlgorithms(), name) }

// IsBaseline reports whether a name is that of a baseline, which has the Source preset.
func IsBaseline(name string) bool {
	a, err := Lookup(name)
	return err == nil && a.origin == fromOthers
}

// Learners returns the names of those that need no model.
func Learners() []string { return names(func(a Algorithm) bool { return a.origin != fromOracle }) }

// AnytimeAlgorithms returns the names of our own learners.
func AnytimeAlgorithms() []string { return names(func(a Algorithm) bool { return a.origin == ours }) }

func names(keep func(Algorithm) bool) (kept []string) {
	for _, a := range table {
		if keep(a) {
			kept = append(kept, a.Name)
		}
	}
	return kept
}

// choose returns the twin asked for, or the only implementation that there is.
func (a Algorithm) choose(impl string) (string, constructor) {
	if a.optimized == nil || impl == Reference && a.reference != nil {
		return Reference, a.reference
	}
	return Optimized, a.optimized
}

// Seconds estimates how long a run with these settings takes. It is 0 where
// there is no estimate.
func (s Settings) Seconds(prepared *PreparedModel) float64 {
	a, _ := Lookup(s.Algo) // an outside agent has no row, and so no cost
	model := a.referenceCost
	if s.Impl != Reference {
		model = a.tableCost
	}
	if model == nil || s.Impl != Reference && prepared.Model.Linear() != nil {
		return 0
	}
	return model(prepared.Problem.Size(), s.Horizon)
}
