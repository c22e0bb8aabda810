package fuzz

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/internal/twin"
	"github.com/spanclip/spanclip/invariants"
)

// claim tries one claim. A case reaches it if it meets the premise and could fail.
func claim(id string) property {
	return func(t reporter, dice invariants.Dice) bool {
		results, err := invariants.Try(dice, id, twin.Optimized)
		return requireNoViolation(t, results, err)[id].Verdict == invariants.Holds
	}
}

// runOf tries every claim about runs of one of the algorithms, on both twins.
func runOf(about string, algorithms ...invariants.Algorithm) property {
	return func(t reporter, dice invariants.Dice) bool {
		return checkCase(t, must(invariants.RandomCase(dice, oneOf(dice, algorithms...))))[about].Verdict == invariants.Holds
	}
}

// byChance are the claims that one case cannot contradict.
var byChance = []string{"lemma-3", "lemma-6", "lemma-8", "lemma-9", "lemma-11", "lemma-14", "lemma-16", "anytime-lscvi-optimism"}

func TestClaims(t *testing.T) {
	t.Parallel()
	for _, id := range invariants.Claims() {
		if !strings.HasSuffix(id, "-printed") && !slices.Contains(byChance, id) && id != anytimeTwins {
			t.Run(id, func(t *testing.T) { checkProperty(t, claim(id)) })
		}
	}
}

// Each case here is a whole experiment, on a model of rapid's choosing.
func TestClaimsThatHoldByChance(t *testing.T) {
	checkProperty(t, byChanceOnOneModel)
}

func byChanceOnOneModel(t reporter, dice invariants.Dice) bool {
	const draws = 20 // enough for a violation, if most of them fail
	id := oneOf(dice, byChance...)
	results, err := invariants.Check(context.Background(), invariants.Options{
		Model: invariants.RandomModel(dice), Claims: []string{id}, Seed: uint64(dice.IntN(1 << 30)), Cases: draws,
	})
	return requireNoViolation(t, results, err)[id].Verdict == invariants.Holds
}

func FuzzAlgorithm1(f *testing.F) {
	fuzzProperty(f, runOf("lemma-4", invariants.UCBCVI, invariants.UCBCVIPrinted))
}

func FuzzAlgorithm2(f *testing.F) { fuzzProperty(f, runOf("lemma-7", invariants.LSCVI)) }

func FuzzMinOracle(f *testing.F) { fuzzProperty(f, runOf("lemma-17", invariants.LSCVIMinOracle)) }

func FuzzVisited(f *testing.F) { fuzzProperty(f, runOf("twins-agree", invariants.LSCVIVisited)) }

// FuzzLemmas has the deterministic lemmas that are not about runs.
func FuzzLemmas(f *testing.F) {
	fuzzProperty(f, func(t reporter, dice invariants.Dice) bool {
		return claim(oneOf(dice, "lemma-1", "lemma-12", "lemma-13", "lemma-15", "lemma-18", "lemma-19", "lemma-20"))(t, dice)
	})
}
