// Package reference is the paper, line for line: Algorithms 1 and 2 of
// "Reinforcement Learning for Infinite-Horizon Average-Reward Linear MDPs via
// Approximation by Discounted-Reward MDPs", and the two variants of its
// appendix. It is meant to be read beside the page, and is as slow as the page
// implies. Package optimized has the same algorithms for real use.
//
// One line departs from the page: [NewUCBCVI] repairs line 8 of Algorithm 1, and
// [NewUCBCVIPrinted] does not. The learned policy, [NewAnytimeCVI] and
// [NewAnytimeLSCVI] are ours, not the paper's: see docs/learners.md. [NewDCLSCVI] is
// from a later paper, by two of the same authors.
//
// The regret theorems are proved of this very source, so a change to the paper's
// algorithms must pass "make proofs": see docs/source-proofs.md.
//
// Each statement carries the number of its line in the paper. The loop over t
// (lines 1 and 2) belongs to the caller, who calls Act for line 3 and Observe
// for the rest.
//
// For readers new to Go: "x := e" defines x, "for s := range S" runs s from 0
// to S-1, "for _, a := range list" runs a through the list, and min(x, y) is
// the paper's x ∧ y. An unavailable action has reward -Inf, and so has Q = -Inf
// and never wins a maximum.
package reference
