package invariants

import (
	"fmt"
	"slices"
	"strings"
)

// A claim is one statement, and the ways to check it.
type claim struct {
	id, statement string
	group         Group // Ours, if it is not set
	// differs, proof and proofLimit are those of a [Result].
	differs, proof, proofLimit string

	// onRun checks a claim about runs. It is called for each agent of each run of
	// the given algorithms.
	algorithms []Algorithm
	onRun      func(*finding, *run)
	// cases are the generators of the claim's other random cases. Claims may share one.
	cases []*generator
	// refute is set for a statement that is false. It checks the statement on a
	// fixed witness, and so should fail.
	refute refutation
	// showsPremiseNeeded says that what refute checks is a true lemma without its
	// premise. The claim then holds if the check fails.
	showsPremiseNeeded bool

	// informative completes "12 cases …", for a claim of which some cases are
	// vacuous.
	informative string
}

// claims lists the paper's in its own order, then ours, and then its sequel's.
var claims = []*claim{
	&lemma1, &theorem2, &theorem2Printed, &lemma3, &lemma3Printed, &lemma4, &lemma4Printed,
	&theorem5, &theorem5Printed, &lemma6, &lemma7, &lemma8, &lemma9, &lemma9Printed, &lemma10,
	&lemma11, &lemma12, &lemma12Signed, &lemma13, &lemma14, &lemma15, &lemma15Printed, &lemma16,
	&lemma17, &lemma17Repaired, &lemma17Printed, &lemma18, &lemma19, &lemma20, &lemma21, &lemma21Printed,
	&spanClaim, &monotone, &recursion, &twinsAgree,
	&visitedOptimism, &visitedDeficitRange, &visitedDeficitMean, &visitedRegret,
	&anytimeCVIOptimism, &anytimeCVIRegret, &anytimeLSCVIOptimism, &anytimeTwinsAgree,
	&dcOptimism, &dcDeviationPrinted,
}

// Claims returns the id of every claim, in the paper's order.
func Claims() []string {
	ids := make([]string, len(claims))
	for i, c := range claims {
		ids[i] = c.id
	}
	return ids
}

// selectClaims returns the claims with the given ids, or all if there are none.
func selectClaims(ids []string) ([]*claim, error) {
	for _, id := range ids {
		if !slices.Contains(Claims(), id) {
			return nil, fmt.Errorf("there is no claim %q; the ids are %s", id, strings.Join(Claims(), ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(claims), func(c *claim) bool { return len(ids) > 0 && !slices.Contains(ids, c.id) }), nil
}

// claimsOfRun returns the claims about runs of an algorithm.
func claimsOfRun(algorithm Algorithm) []*claim {
	return slices.DeleteFunc(slices.Clone(claims), func(c *claim) bool { return !slices.Contains(c.algorithms, algorithm) })
}
