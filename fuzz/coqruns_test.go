package fuzz

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

var coqRunsFolder = flag.String("coq.runs", "../testdata/proofs", "the folder of the runs that spec/proofs/write-runs.sh printed")

// A coqRun is a run of the definitions that spec/proofs proves its theorems
// about. The slices from States on have an entry for each step from 1 to T+1.
type coqRun struct {
	Algorithm                           string
	Gamma, Span, Beta, Lambda, MinValue float64
	Rewards                             [][]float64
	Features                            [][][]float64 // empty for Algorithm 1

	States, Actions, Episodes []int
	Q                         [][][]float64
	V                         [][]float64
}

func readCoqRuns[Run coqRun | coqAnytimeRun](t *testing.T, file string) []Run {
	t.Helper()
	var runs []Run
	for line := range bytes.Lines(must(os.ReadFile(filepath.Join(*coqRunsFolder, file)))) {
		decoder := json.NewDecoder(bytes.NewReader(line))
		decoder.DisallowUnknownFields()
		var run Run
		if err := decoder.Decode(&run); err != nil {
			t.Fatalf("%s:%d: %v", file, len(runs)+1, err)
		}
		runs = append(runs, run)
	}
	if len(runs) == 0 {
		t.Fatalf("%s has no runs", file)
	}
	return runs
}

func readPaperRuns(t *testing.T) []coqRun {
	t.Helper()
	runs := readCoqRuns[coqRun](t, "runs.jsonl")
	for i := range runs {
		if len(runs[i].Features) == 0 {
			runs[i].Features = nil
		}
	}
	return runs
}

func (r coqRun) params() spec.Params {
	return spec.Params{T: len(r.States) - 1, Gamma: r.Gamma, H: r.Span, Beta: r.Beta, Lambda: r.Lambda}
}

// tolerance is 20 times the file's own rounding, which keeps 12 digits of values
// up to about 1/(1-γ). Ten steps of floating point add far less.
func (r coqRun) tolerance() float64 { return 1e-10 * r.params().Cap() }

func (r coqRun) twins() map[string]spec.Inspectable {
	problem, params := must(spec.NewProblem(r.Rewards, r.Features)), r.params()
	var slow, fast spec.Inspectable
	switch r.Algorithm {
	case "ucb-cvi":
		slow, fast = must(reference.NewUCBCVI(problem, params)), must(optimized.NewUCBCVI(problem, params))
	case "ucb-cvi-printed":
		slow, fast = must(reference.NewUCBCVIPrinted(problem, params)), must(optimized.NewUCBCVIPrinted(problem, params))
	case "lscvi-ucb":
		slow, fast = must(reference.NewLSCVI(problem, params)), must(optimized.NewLSCVI(problem, params))
	case "lscvi-ucb-min-oracle":
		slow = must(reference.NewLSCVIMinOracle(problem, params, r.MinValue))
		fast = must(optimized.NewLSCVIMinOracle(problem, params, r.MinValue))
	case "lscvi-ucb-visited":
		slow = must(reference.NewLSCVIVisited(problem.Space(), params))
		fast = must(optimized.NewLSCVIVisited(problem.Space(), params))
	default:
		panic("unknown algorithm " + r.Algorithm)
	}
	return map[string]spec.Inspectable{"reference": slow, "optimized": fast}
}

// compare drives an agent down the run's path, and returns the first difference.
func (r coqRun) compare(agent spec.Inspectable) error {
	for i, state := range r.States {
		err := r.compareValues(agent, i)
		if err == nil && i+1 < len(r.States) {
			err = errors.Join(r.compareAction(agent, i), agent.Observe(state, r.Actions[i], r.States[i+1]))
		}
		if err != nil {
			return fmt.Errorf("step %d: %w", i+1, err)
		}
	}
	return nil
}

func (r coqRun) compareValues(agent spec.Inspectable, i int) error {
	if got := agent.Episode(); got != r.Episodes[i] {
		return fmt.Errorf("the episode is %d, and Coq's is %d", got, r.Episodes[i])
	}
	for s, row := range r.Q[i] {
		for a, want := range row {
			if got := agent.Q(s, a); !(math.Abs(got-want) <= r.tolerance()) {
				return fmt.Errorf("Q(%d,%d) is %v, and Coq's is %v", s, a, got, want)
			}
		}
		if got, want := agent.V(s), r.V[i][s]; !(math.Abs(got-want) <= r.tolerance()) {
			return fmt.Errorf("V(%d) is %v, and Coq's is %v", s, got, want)
		}
	}
	return nil
}

// compareAction lets rounding decide a tie below the cap. A tie at the cap is
// exact, and must go to the same action.
func (r coqRun) compareAction(agent spec.Agent, i int) error {
	got, err := agent.Act(r.States[i])
	if err != nil {
		return err
	}
	want, q := r.Actions[i], r.Q[i][r.States[i]]
	if roundingTie := math.Abs(q[got]-q[want]) <= r.tolerance() && r.belowCap(q[want]); got != want && !roundingTie {
		return fmt.Errorf("the action is %d, and Coq's is %d", got, want)
	}
	return nil
}

func (r coqRun) belowCap(value float64) bool { return value < r.params().Cap()-r.tolerance() }

func TestTwinsFollowTheCoqModel(t *testing.T) {
	t.Parallel()
	for i, run := range readPaperRuns(t) {
		for name, agent := range run.twins() {
			if err := run.compare(agent); err != nil {
				t.Fatalf("runs.jsonl:%d: the %s %s, %v", i+1, name, run.Algorithm, err)
			}
		}
	}
}

// anyValue reports whether some V(s), beside the Ṽ(s) that was clipped to give
// it, meets a condition.
func (r coqRun) anyValue(condition func(v, unclipped float64) bool) bool {
	for i := 1; i < len(r.V); i++ {
		for s, v := range r.V[i] {
			unclipped := slices.Max(r.Q[i][s])
			if r.Features == nil {
				unclipped = min(unclipped, r.V[i-1][s])
			}
			if condition(v, unclipped) {
				return true
			}
		}
	}
	return false
}

// hasDeterminantTie reports whether line 5 ever finds det Λ̄ to be exactly 2·det Λ_k.
func (r coqRun) hasDeterminantTie() bool {
	began := 0
	for steps := 1; steps < len(r.States); steps++ {
		if ratio := new(big.Rat).Quo(r.gramDeterminant(steps), r.gramDeterminant(began)); ratio.Cmp(big.NewRat(2, 1)) == 0 {
			return true
		}
		if r.Episodes[steps] != r.Episodes[steps-1] {
			began = steps
		}
	}
	return false
}

// gramDeterminant returns det Λ̄ after so many steps, by Gaussian elimination.
func (r coqRun) gramDeterminant(steps int) *big.Rat {
	d, det := len(r.Features[0][0]), big.NewRat(1, 1)
	gram := make([][]big.Rat, d)
	for i := range d {
		gram[i] = make([]big.Rat, d)
		gram[i][i].Set(spec.Float(r.Lambda).Rat())
		for step, state := range r.States[:steps] {
			phi := r.Features[state][r.Actions[step]]
			for j := range d {
				gram[i][j].Add(&gram[i][j], new(big.Rat).Mul(spec.Float(phi[i]).Rat(), spec.Float(phi[j]).Rat()))
			}
		}
		for pivot := range i {
			ratio := new(big.Rat).Quo(&gram[i][pivot], &gram[pivot][pivot])
			for j := range d {
				gram[i][j].Sub(&gram[i][j], new(big.Rat).Mul(ratio, &gram[pivot][j]))
			}
		}
		det.Mul(det, &gram[i][i])
	}
	return det
}

// Runs that stayed at the cap, or in one episode, would agree with almost any agent.
func TestCoqRunsReachEveryLine(t *testing.T) {
	t.Parallel()
	linear := []string{"lscvi-ucb", "lscvi-ucb-min-oracle", "lscvi-ucb-visited"}
	all := append([]string{"ucb-cvi", "ucb-cvi-printed"}, linear...)
	runs := readPaperRuns(t)
	for _, trait := range []struct {
		name       string
		algorithms []string
		has        func(r coqRun) bool
	}{
		{"values below the cap", all, func(r coqRun) bool {
			return r.anyValue(func(_, unclipped float64) bool { return r.belowCap(unclipped) })
		}},
		{"a clip from above, with H > 0", all, func(r coqRun) bool {
			return r.Span > 0 && r.anyValue(func(v, unclipped float64) bool { return v < unclipped-r.tolerance() })
		}},
		{"a clip from below", []string{"lscvi-ucb-visited"}, func(r coqRun) bool {
			return r.anyValue(func(v, unclipped float64) bool { return v > unclipped+r.tolerance() })
		}},
		{"three episodes or more", linear, func(r coqRun) bool { return slices.Max(r.Episodes) >= 3 }},
		{"an exact determinant tie", linear, coqRun.hasDeterminantTie},
	} {
		for _, algorithm := range trait.algorithms {
			const wanted = 5
			count := 0
			for _, run := range runs {
				if run.Algorithm == algorithm && trait.has(run) {
					count++
				}
			}
			if t.Logf("%s: %d runs have %s", algorithm, count, trait.name); count < wanted {
				t.Errorf("%s: fewer than %d runs have %s", algorithm, wanted, trait.name)
			}
		}
	}
}
