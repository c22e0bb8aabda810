// Package baselines holds the algorithms that the paper compares itself with:
// [FOPO], [LOOP], [OLSVIFH] and [MDPEXP2] for linear models, and [UCRL2],
// [UCRL2B], [SCAL], [PSRL], [OptimisticQ] and [MDPOOMD] for tabular ones.
//
// Each is a [spec.Agent] with a struct of parameters, a function that gives
// defaults, and a constructor:
//
//	params := baselines.DefaultUCRL2(problem.Size(), horizon, span)
//	agent, err := baselines.NewUCRL2(problem, params)
//
// The span is the bound H = 2·sp(v*) that the paper's algorithms take. Every
// struct has one main setting for exploration, Beta. The defaults are chosen to learn
// at practical horizons, and lie outside the algorithms' theorems. A function
// such as [SourceUCRL2] gives the source's own statement and constants instead.
//
// [UCRL2], [UCRL2B], [SCAL], [PSRL] and [OptimisticQ] also accept a problem whose
// rewards are unknown, and are then used as a [spec.RewardObserver]. They scale
// its rewards to [0,1], and the span and Beta refer to those scaled rewards.
//
// docs/algorithms.md lists where each algorithm departs from its source.
package baselines
