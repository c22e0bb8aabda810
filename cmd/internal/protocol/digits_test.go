package protocol

import (
	"encoding/json"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spanclip/spanclip/spec"
)

// An outside agent can match ours only if each number crosses the pipe with all
// its digits, in both directions.
func TestNumbersKeepEveryDigit(t *testing.T) {
	for _, x := range []float64{1.0 / 3, math.Nextafter(0.3, 1), math.Nextafter(1, 0), math.Pi * 1e-30, math.SmallestNonzeroFloat64} {
		check := func(err error) {
			t.Helper()
			if err != nil {
				t.Fatalf("with %v: %v", x, err)
			}
		}
		type message struct {
			Rewards  [][]float64
			Features [][][]float64
			Seed     uint64
			Params   Params
			Reward   float64
		}
		opening := message{
			Rewards: [][]float64{{x}}, Features: [][][]float64{{{x, 0}}},
			Seed: math.MaxUint64, Params: Params{&x, &x, &x, &x, &x, &x, &x},
		}
		problem, err := spec.NewProblem(opening.Rewards, opening.Features)
		check(err)
		values, err := json.Marshal(map[string]any{"q": [][]float64{{x}}, "v": []float64{-x}})
		check(err)

		var sent strings.Builder
		replies := io.MultiReader(strings.NewReader(`{"ready": true}`+"\n"), strings.NewReader(string(values)+"\n"))
		process, err := Program{Command: Caller, Stdin: replies, Stdout: &sent}.Start()
		check(err)
		remote, err := process.Begin(Run{Problem: problem, Seed: opening.Seed, Params: opening.Params})
		check(err)
		check(remote.Observe(0, 0, 0))
		check(remote.ObserveReward(0, 0, 0, x/3))
		shown, err := remote.Finish()
		check(err)

		if diff := cmp.Diff(Shown{Q: [][]float64{{x}}, V: []float64{-x}}, shown); diff != "" {
			t.Errorf("received (-want +got):\n%s", diff)
		}
		lines := json.NewDecoder(strings.NewReader(sent.String()))
		for _, want := range []message{opening, {Reward: x}, {Reward: x / 3}} {
			var got message
			check(lines.Decode(&got))
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("sent (-want +got):\n%s", diff)
			}
		}
	}
}
