package run

import (
	"github.com/spanclip/spanclip/internal/cost"
	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/reference/baselines"
	"github.com/spanclip/spanclip/spec"
)

// DefaultAlgo is the algorithm of a Config that names none.
const DefaultAlgo = "lscvi-ucb"

const (
	tabular = spec.TabularSetting
	linear  = spec.LinearSetting
)

var (
	algorithm1Parameters = []string{Gamma, Span, Beta}
	algorithm2Parameters = []string{Gamma, Span, Beta, Lambda}
)

// table lists every algorithm. The commands' flags, help, warnings and sweeps
// all follow from it, and no other code tells algorithms apart by name.
var table = []Algorithm{
	{
		Name: "lscvi-ucb", origin: fromPaper, Setting: linear, parameters: algorithm2Parameters, presets: paperPresets,
		reference: onProblem(reference.NewLSCVI), slowReference: slowTwin(cost.LSCVI),
		optimized: onProblem(optimized.NewLSCVI), slowOnTable: squareOfTable,
	},
	{
		Name: "ucb-cvi", origin: fromPaper, Setting: tabular, parameters: algorithm1Parameters, presets: paperPresets,
		reference: onProblem(reference.NewUCBCVI), slowReference: slowTwin(cost.UCBCVI),
		optimized: onProblem(optimized.NewUCBCVI),
	},
	{
		Name: "ucb-cvi-printed", origin: fromPaper, Setting: tabular, parameters: algorithm1Parameters, presets: paperPresets,
		reference: onProblem(reference.NewUCBCVIPrinted), slowReference: slowTwin(cost.UCBCVI),
		optimized: onProblem(optimized.NewUCBCVIPrinted),
	},
	{
		Name: "lscvi-ucb-min-oracle", origin: fromPaper, Setting: linear, parameters: algorithm2Parameters, presets: paperPresets, needsMinValue: true,
		reference: withMinValue(reference.NewLSCVIMinOracle), slowReference: slowTwin(cost.LSCVI),
		optimized: withMinValue(optimized.NewLSCVIMinOracle), slowOnTable: squareOfTable,
	},
	{
		Name: "lscvi-ucb-visited", origin: fromPaper, Setting: linear, parameters: algorithm2Parameters, presets: paperPresets,
		reference: onSpace(reference.NewLSCVIVisited[int]), slowReference: slowTwin(cost.LSCVIVisited),
		optimized: onSpace(optimized.NewLSCVIVisited[int]), slowOnTable: squareOfTable,
	},
	{
		Name: "anytime-cvi", Revision: 1, origin: ours, Setting: tabular, learnsRewards: true,
		parameters: []string{Delta, Span, Beta}, ranges: anytimeRanges,
		presets: []Preset{
			{Name: Practical, Implied: true, note: "tempered confidence sets, which learn most tasks faster; regret of order √T on weakly communicating models, if β = 1"},
			{Name: Explicit, note: "full confidence sets, which find rare transitions sooner, and learn most tasks more slowly; regret of order √T on communicating models, if β = 1"},
		},
		OnceHadNoPresets: true,
		reference:        anytime(reference.NewAnytimeCVI),
		optimized:        anytime(optimized.NewAnytimeCVI),
	},
	{
		Name: "anytime-lscvi", Revision: 1, origin: ours, Setting: linear, learnsRewards: true,
		parameters: []string{Span, Beta}, ranges: anytimeRanges,
		presets: []Preset{
			{Name: Practical, note: "tuned to learn; no guarantee"},
			{Name: Explicit, parameters: []string{Delta}, note: "the bonus under which the gain bound is at least J* with probability 1-δ, if β ≥ 1 and μ ≥ 0"},
		},
		reference: anytime(reference.NewAnytimeLSCVI),
		optimized: anytime(optimized.NewAnytimeLSCVI), slowOnTable: squareOfTable,
	},
	{
		Name: "dc-lscvi-ucb", origin: fromSequel, Setting: linear, parameters: algorithm2Parameters, presets: paperPresets,
		reference: newDCLSCVI, slowReference: cubicInT,
	},
	{
		Name: "fopo", Setting: linear, parameters: []string{Span, Beta, Lambda, GridPoints}, ranges: gridRanges,
		presets:   []Preset{tunedBaseline, {Name: Source, betaInputs: []string{Delta}, note: sourceNote}},
		reference: baseline(fopoParams, baselines.NewFOPO),
	},
	{
		Name: "loop", Setting: linear, parameters: []string{Span, Beta, GridPoints}, ranges: gridRanges,
		presets:   baselinePresets,
		reference: baseline(loopParams, baselines.NewLOOP),
	},
	{
		Name: "olsvi-fh", Setting: linear, parameters: []string{Span, Beta, Lambda, Length},
		presets:   baselinePresets,
		reference: baseline(olsviParams, baselines.NewOLSVIFH),
	},
	{
		Name: "mdp-exp2", Setting: linear, parameters: []string{Span, Beta, Length, Rollouts}, ranges: ranges{Rollouts: {2, maxCount}},
		presets:   []Preset{{Name: Practical, Implied: true, parameters: []string{Lambda}}, statedBaseline},
		reference: baseline(exp2Params, baselines.NewMDPEXP2),
	},
	{
		Name: "ucrl2", Setting: tabular, learnsRewards: true, parameters: []string{Delta, Beta}, ranges: ucrlRanges,
		presets:   baselinePresets,
		reference: baseline(ucrl2Params, baselines.NewUCRL2),
	},
	{
		Name: "ucrl2b", Setting: tabular, learnsRewards: true, parameters: []string{Delta, Beta}, ranges: ucrlRanges,
		presets:   baselinePresets,
		reference: baseline(ucrl2bParams, baselines.NewUCRL2B),
	},
	{
		Name: "scal", Setting: tabular, learnsRewards: true, parameters: []string{Delta, Span, Beta}, ranges: ranges{Delta: {1e-100, 1}},
		presets:   baselinePresets,
		reference: baseline(scalParams, baselines.NewSCAL),
	},
	{
		Name: "psrl", Setting: tabular, learnsRewards: true, parameters: []string{Beta}, ranges: ranges{Beta: {1e-12, maxValue}},
		presets:   baselinePresets,
		reference: baseline(psrlParams, baselines.NewPSRL),
	},
	{
		Name: "optimistic-q", Setting: tabular, learnsRewards: true, parameters: []string{Gamma, Span, Beta},
		presets:   baselinePresets,
		reference: baseline(optimisticQParams, baselines.NewOptimisticQ),
	},
	{
		Name: "mdp-oomd", Setting: tabular, parameters: []string{Span, Beta, Length, Rollouts},
		presets:   baselinePresets,
		reference: baseline(oomdParams, baselines.NewMDPOOMD),
	},
	{Name: "optimal", origin: fromOracle, Setting: tabular, learnsRewards: true, optimized: newOptimal},
}
