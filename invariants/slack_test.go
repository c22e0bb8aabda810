package invariants_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/internal/twin"
	"github.com/spanclip/spanclip/invariants"
)

var update = flag.Bool("update", false, "rewrite the factors in testdata/check/factors.txt")

// slackTable has a line for each claim, with each inequality named by its left side.
// Where one is tried in several ways, as in "(c) on a coin", the least factor counts.
func slackTable(all []invariants.Tightening) string {
	var ids []string
	factors := map[string]map[string]float64{}
	for _, x := range all {
		if factors[x.Claim] == nil {
			ids, factors[x.Claim] = append(ids, x.Claim), map[string]float64{}
		}
		left, _, _ := strings.Cut(x.Inequality, " ≤ ")
		left, _, _ = strings.Cut(left, " on ")
		left = strings.ReplaceAll(left, "the ", "")
		if known, ok := factors[x.Claim][left]; !ok || x.Factor < known {
			factors[x.Claim][left] = x.Factor
		}
	}
	var b strings.Builder
	for _, id := range ids {
		var cells []string
		for _, left := range slices.Sorted(maps.Keys(factors[id])) {
			rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.2g", factors[id][left]), 64) // it is a number
			if len(factors[id]) == 1 {
				left = ""
			}
			cells = append(cells, strings.TrimSpace(fmt.Sprintf("%s ×%v", left, rounded)))
		}
		fmt.Fprintf(&b, "%s: %s\n", id, strings.Join(cells, ", "))
	}
	return b.String()
}

// The stored factors are this test's output. So a bound that is dropped, made
// infinite or changed by much fails here, as does a generator that stops coming near it.
func TestHowMuchEachBoundCouldBeTightened(t *testing.T) {
	t.Parallel()
	results, all, err := invariants.Tightenings(t.Context(), invariants.Options{Seed: 1, Optimized: twin.Optimized})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		if r.Verdict == invariants.Violated {
			t.Error(r.Witness)
		}
		// These have no bound to divide. Their inequalities are met with equality.
		if slices.Contains([]string{"lemma-4", "lemma-7", "lemma-17", "lemma-17-repaired", "visited-optimism", "span", "monotone"}, r.ID) && (r.Margin != 0 || r.Cases == 0) {
			t.Errorf("%s has a margin of %v on %d cases", r.ID, r.Margin, r.Cases)
		}
	}

	const file = "../testdata/check/factors.txt"
	stored, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	measured := slackTable(all)
	if *update {
		if err := os.WriteFile(file, []byte(measured), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if !nearlyEqual(string(stored), measured) {
		t.Errorf("%s has\n%s\nbut the factors are\n%s\nIf that is as it should be, run this test with -update.", file, stored, measured)
	}
}

// nearlyEqual allows the last digit of a factor to differ: rounding differs between
// processors, and can break a tie between actions another way.
func nearlyEqual(one, other string) bool {
	factor := regexp.MustCompile(`×([0-9.e+]+)`)
	return factor.ReplaceAllString(one, "") == factor.ReplaceAllString(other, "") &&
		slices.EqualFunc(factor.FindAllStringSubmatch(one, -1), factor.FindAllStringSubmatch(other, -1), func(a, b []string) bool {
			x, errX := strconv.ParseFloat(a[1], 64)
			y, errY := strconv.ParseFloat(b[1], 64)
			return errX == nil && errY == nil && math.Abs(x-y) <= 0.11*min(x, y)
		})
}
