package fuzz

import (
	"context"
	"testing"

	"github.com/spanclip/spanclip/internal/twin"
	"github.com/spanclip/spanclip/invariants"
)

// anytimeTwins is a claim that Try skips, since it needs Options.Optimized.
const anytimeTwins = "anytime-twins-agree"

func anytimeTwinsOnOneModel(t reporter, dice invariants.Dice) bool {
	results, err := invariants.Check(context.Background(), invariants.Options{
		Optimized: twin.Optimized, Model: invariants.RandomModel(dice), Claims: []string{anytimeTwins}, Seed: uint64(dice.IntN(1 << 30)), Cases: 1,
	})
	return requireNoViolation(t, results, err)[anytimeTwins].Verdict == invariants.Holds
}

func TestAnytimeTwinsAgree(t *testing.T) { checkProperty(t, anytimeTwinsOnOneModel) }

// FuzzAnytimeOptimism has the half of anytime-cvi's optimism that holds for certain.
func FuzzAnytimeOptimism(f *testing.F) { fuzzProperty(f, claim("anytime-cvi-optimism")) }
