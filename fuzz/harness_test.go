package fuzz

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/shell"
	"github.com/spanclip/spanclip/internal/twin"
	"github.com/spanclip/spanclip/internal/witness"
	"github.com/spanclip/spanclip/invariants"
)

// TestMain seeds rapid, unless RAPID_SEED or -rapid.seed does.
func TestMain(m *testing.M) {
	if os.Getenv("RAPID_SEED") == "" {
		if err := flag.Set("rapid.seed", "1"); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// A reporter is what *testing.T and *rapid.T share.
type reporter interface {
	Helper()
	Fatal(args ...any)
	Fatalf(format string, args ...any)
}

// A property checks one case, and reports whether the case reached what the
// property is about.
type property func(t reporter, dice invariants.Dice) (reached bool)

type rapidDice struct{ *rapid.T }

// IntN draws from a range, so that rapid knows a smaller draw to be simpler.
func (d rapidDice) IntN(n int) int { return rapid.IntRange(0, n-1).Draw(d.T, "choice") }

// leastReach is the share of cases that must reach what a property is about. The
// generators give several times as much, so that no seed should fall short.
const leastReach = 0.05

func checkProperty(t *testing.T, p property) {
	t.Helper()
	t.Parallel()
	cases, reached := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		if cases++; p(t, rapidDice{t}) {
			reached++
		}
	})
	t.Logf("%d of %d cases reached it", reached, cases)
	// rapid stops early and passes when the deadline is near.
	if want, _ := strconv.Atoi(flag.Lookup("rapid.checks").Value.String()); cases < want && !testing.Short() {
		t.Errorf("only %d of %d cases ran", cases, want)
	}
	if cases >= 100 && float64(reached) < leastReach*float64(cases) {
		t.Errorf("only %d of %d cases reached what the property is about", reached, cases)
	}
}

// fuzzProperty seeds the corpus with random inputs until some reach what the
// property is about, and fails if none does.
func fuzzProperty(f *testing.F, p property) {
	f.Helper()
	const wanted, tries = 3, 200
	reached := 0
	for i := 0; i < tries && reached < wanted; i++ {
		seed := make([]byte, 160)
		_, _ = rand.NewChaCha8([32]byte{byte(i)}).Read(seed) // it never fails
		if p(f, new(choose.Bytes(seed))) {
			reached++
			f.Add(seed)
		}
	}
	if reached < wanted {
		f.Fatalf("only %d of %d random inputs reached what the target is about", reached, tries)
	}
	f.Fuzz(func(t *testing.T, input []byte) { p(t, new(choose.Bytes(input))) })
}

func seededDice(i int) invariants.Dice { return rand.New(rand.NewPCG(7, uint64(i))) }

func oneOf[T any](dice invariants.Dice, values ...T) T { return choose.OneOf(dice, values...) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// requireNoViolation saves the witness of a violation, and returns the results by id.
func requireNoViolation(t reporter, results []invariants.Result, err error) map[string]invariants.Result {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	byID := map[string]invariants.Result{}
	for _, r := range results {
		if byID[r.ID] = r; r.Verdict == invariants.Violated {
			t.Fatal(describe(r.Witness))
		}
	}
	return byID
}

// describe saves the model. Shrinking overwrites the file, so the last is the least.
func describe(w *invariants.Witness) string {
	if w.Case == nil {
		return w.Error()
	}
	file := must(filepath.Abs(filepath.Join("testdata", "witnesses", w.Claim+".json")))
	if err := witness.Save(file, w.Case.Model); err != nil {
		return fmt.Sprintf("%v\nnot saved: %v", w, err)
	}
	if w.Case.Algorithm == "" {
		return fmt.Sprintf("%v\nreplay: spanclip check %s --claim %s", w, shell.Quote(file), w.Claim)
	}
	return fmt.Sprintf("%v\nreplay: %s", w, witness.Replay(file, w.Case))
}

// checkCase holds both twins to every claim about one run.
func checkCase(t reporter, c invariants.Case) map[string]invariants.Result {
	t.Helper()
	results, err := invariants.CheckCase(c, twin.Optimized)
	return requireNoViolation(t, results, err)
}
