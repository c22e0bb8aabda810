// Package oracle computes the ground truth of a finite MDP: the optimal gain,
// bias and discounted values, and the diameter.
//
// [SolveExact] and [DiscountedExact] work in rationals. [Solve] and
// [Discounted] use them where that is quick, and otherwise work in floating
// point and return bounds that allow for every rounding. No answer is returned
// before it has been checked against the optimality equations.
//
// Results are in the model's own units, and use only available actions. The
// model may be periodic or multichain, and may have transient states and tied
// actions. Which method runs depends on the model alone, never on the clock
// or the number of cores.
//
// # Reading the source
//
// The files exact*.go are policy iteration in rationals, with a check of its answer.
//
// In floating point, the solver first guesses a solution and then bounds its error.
// Only the second half has to be trusted:
//
//   - floatread.go rounds the model, and arithmetic.go says what that costs.
//   - iterate.go guesses, with the methods that it names.
//   - certify*.go turn a guess into bounds, with the help of endcomponents.go.
//   - floataverage.go, discounted.go, diameter.go and policy.go each put these
//     together for one question.
//
// The tests solve small random models by trying every policy (enumerate_test.go; the
// flag -cases sets how many), and compare large ones with closed forms. In
// tight_test.go the true error nearly fills each bound, so that one that is too narrow
// fails. The allowance for rounding has no such case, only a worked example.
package oracle
