package optimized

import (
	"bytes"
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/optimized/internal/snapshot"
	"github.com/spanclip/spanclip/spec"
)

var addSnapshots = flag.Bool("add-snapshots", false, "write the files of testdata/snapshots that are missing")

// walk lets an agent take steps from a state, and returns the state that it reaches.
func walk(agent spec.Agent, state, steps int, next func(state, action int) int) int {
	for range steps {
		action := must(agent.Act(state))
		to := next(state, action)
		if err := agent.Observe(state, action, to); err != nil {
			panic(err)
		}
		state = to
	}
	return state
}

// One agent is only told each step. The other is asked for its policy, saved, and
// replaced by a restored one, again and again.
func checkRestoredGoesOn(t *testing.T, c diffCase, problem *spec.Problem, next func(state, action int) int) {
	t.Helper()
	want, got, random := c.optimized(problem), c.optimized(problem), rand.New(rand.NewPCG(c.seed, 5))
	for step, state := 0, 0; ; {
		saved := must(got.MarshalBinary())
		if !bytes.Equal(saved, must(want.MarshalBinary())) {
			t.Fatalf("after %d steps the snapshots differ\n%v", step, c)
		}
		got = c.optimized(problem)
		walk(got, 0, min(3, c.params.T), func(_, _ int) int { return 0 }) // to be forgotten
		must(got.Policy(0))
		if err := got.UnmarshalBinary(saved); err != nil {
			t.Fatalf("after %d steps: %v\n%v", step, err, c)
		}
		must(got.Policy(state))
		if !slices.Equal(allValues(got, problem.Size()), allValues(want, problem.Size())) {
			t.Fatalf("after %d steps the values differ\n%v", step, c)
		}
		if step == c.params.T {
			break
		}
		steps := min(1+random.IntN(1+c.params.T/4), c.params.T-step)
		state = walk(got, state, steps, func(s, a int) int {
			to := next(s, a)
			if must(want.Act(s)) != a || want.Observe(s, a, to) != nil {
				t.Fatalf("after step %d the actions differ\n%v", step, c)
			}
			return to
		})
		step += steps
	}
	for s := range problem.Size().States {
		if must(got.Policy(s)) != must(want.Policy(s)) {
			t.Fatalf("the policies differ in state %d\n%v", s, c)
		}
	}
}

func TestARestoredAgentGoesOnBitForBit(t *testing.T) {
	t.Parallel()
	for _, algorithm := range paperAlgorithms {
		for seed := range uint64(30) {
			c := drawDiffCase(algorithm, seed)
			c.params.T *= 10
			checkRestoredGoesOn(t, c, c.problem(), c.transitions())
		}
	}
	for _, name := range []string{"riverswim:12", "linear:states=40,actions=3,dim=9", "linear:states=1100,actions=2,dim=3"} {
		k := named(name)
		c := diffCase{algorithm: "lscvi-ucb", params: k.params(spec.LinearSetting, 300_000)}
		checkRestoredGoesOn(t, c, k.problem, k.world().Step)
	}
}

// A storedCase is an agent whose snapshot after storedSteps is in testdata. Its
// problem and its path are written out here, so that no generator can change them.
type storedCase struct {
	diffCase
	name    string
	problem *spec.Problem
}

const storedSteps = 150

func storedCases() (cases []storedCase) {
	rewards := [][]float64{{0.25, 0}, {0.5, unavailable}, {0.125, 1}}
	features := [][][]float64{{{1, 0}, {0.5, 0.5}}, {{0.25, 0.75}, nil}, {{0.5, -0.25}, {0, 1}}}
	add := func(algorithm, suffix string, features [][][]float64) {
		c := diffCase{algorithm: algorithm, params: spec.Params{T: 400, Gamma: 0.75, H: 1, Beta: 0.5, Lambda: 1}, minValue: 2}
		cases = append(cases, storedCase{c, algorithm + suffix, must(spec.NewProblem(rewards, features))})
	}
	for _, algorithm := range paperAlgorithms {
		add(algorithm, "", features)
	}
	add("lscvi-ucb", "-one-hot", nil)
	return cases
}

// tell tells an agent the steps after from, up to to, of a fixed path.
func (c storedCase) tell(agent paperAgent, from, to int) paperAgent {
	for step := from; step < to; step++ {
		state := step * step / 7 % 3
		if err := agent.Observe(state, step/2%len(c.problem.Available(state)), (step+1)*(step+1)/7%3); err != nil {
			panic(err)
		}
	}
	return agent
}

func (c storedCase) after(steps int) paperAgent { return c.tell(c.optimized(c.problem), 0, steps) }

// The files are those that a release wrote. They are never to be written again.
func TestStoredSnapshotsStillOpen(t *testing.T) {
	for _, c := range storedCases() {
		file := filepath.Join("testdata", "snapshots", c.name+".v1")
		want, got := c.after(storedSteps), c.after(0)
		if _, err := os.Stat(file); err != nil && *addSnapshots {
			if err := os.WriteFile(file, must(want.MarshalBinary()), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if err := got.UnmarshalBinary(must(os.ReadFile(file))); err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		for step := storedSteps; step < c.params.T; step++ {
			// Another release, or another processor, may round differently.
			if !slices.EqualFunc(allValues(got, c.problem.Size()), allValues(want, c.problem.Size()), func(x, y float64) bool {
				return x == y || math.Abs(x-y) <= valueTolerance*c.params.Cap()
			}) {
				t.Fatalf("%s: the values differ after %d steps", file, step)
			}
			c.tell(got, step, step+1)
			c.tell(want, step, step+1)
		}
	}
}

// checkRefused wants an error that says why, and the agent as it was.
func checkRefused(t *testing.T, agent paperAgent, data []byte, why string) {
	t.Helper()
	before := must(agent.MarshalBinary())
	if err := agent.UnmarshalBinary(data); !errors.Is(err, spec.ErrSnapshot) || !strings.Contains(err.Error(), why) {
		t.Fatalf("%T: got %v, want a refusal that says %q", agent, err, why)
	}
	if !bytes.Equal(must(agent.MarshalBinary()), before) {
		t.Fatalf("%T changed, though it refused a snapshot", agent)
	}
}

func TestADamagedSnapshotIsRefused(t *testing.T) {
	for _, c := range storedCases() {
		saved, agent := must(c.after(storedSteps).MarshalBinary()), c.after(20)
		for i := range saved {
			altered := slices.Clone(saved)
			altered[i] ^= 1 << (i % 8)
			checkRefused(t, agent, altered, "")
			checkRefused(t, agent, saved[:i], "")
			checkRefused(t, agent, snapshot.Seal(slices.Clone(saved[:i])), "")
		}
		checkRefused(t, agent, nil, "cut short")
		checkRefused(t, agent, []byte(`{"states": 3}`), "not a saved agent")
		checkRefused(t, agent, append(slices.Clone(saved), 0), "should have")
		checkRefused(t, agent, snapshot.Seal(append(slices.Clone(saved), 0)), "left over")
		saved[len(saved)/2]++
		checkRefused(t, agent, saved, "checksum")
		saved[len("spanclip")]++
		checkRefused(t, agent, snapshot.Seal(saved), "version 3")
	}
}

func TestAnotherAgentsSnapshotIsRefused(t *testing.T) {
	for _, c := range storedCases() {
		saved := must(c.after(storedSteps).MarshalBinary())
		changes := map[string]func(*diffCase){
			"T = 400, and this agent has 401": func(c *diffCase) { c.params.T++ },
			"gamma":                           func(c *diffCase) { c.params.Gamma = 0.875 },
			"H = 1":                           func(c *diffCase) { c.params.H = math.Nextafter(1, 2) },
			"beta":                            func(c *diffCase) { c.params.Beta = 0 },
		}
		if strings.HasPrefix(c.algorithm, "lscvi") {
			changes["lambda"] = func(c *diffCase) { c.params.Lambda = 2 }
		}
		if c.algorithm == "lscvi-ucb-min-oracle" {
			changes["min V*"] = func(c *diffCase) { c.minValue = 1 }
		}
		for _, algorithm := range paperAlgorithms {
			if algorithm != c.algorithm {
				changes[`this agent is "`+algorithm+`"`] = func(c *diffCase) { c.algorithm = algorithm }
			}
		}
		for why, change := range changes {
			other := c.diffCase
			change(&other)
			checkRefused(t, other.optimized(c.problem), saved, why)
		}
		for _, change := range []func(rewards *[][]float64, features *[][][]float64){
			func(r *[][]float64, _ *[][][]float64) { (*r)[2][0] = 0 },
			func(r *[][]float64, _ *[][][]float64) { (*r)[2][0] = unavailable },
			func(_ *[][]float64, f *[][][]float64) { (*f)[2][1][0] -= 1e-9 },
			func(r *[][]float64, f *[][][]float64) { *r, *f = (*r)[:2], (*f)[:2] },
		} {
			rewards, features := tablesOf(c.problem)
			change(&rewards, &features)
			checkRefused(t, c.optimized(must(spec.NewProblem(rewards, features))), saved, "another problem")
		}
	}
}

func tablesOf(problem *spec.Problem) (rewards [][]float64, features [][][]float64) {
	rewards, features = make([][]float64, problem.Size().States), make([][][]float64, problem.Size().States)
	for s := range rewards {
		for a := range problem.Size().Actions {
			rewards[s], features[s] = append(rewards[s], problem.Reward(s, a)), append(features[s], problem.Feature(s, a))
		}
	}
	return rewards, features
}

func TestAnAgentThatCannotBeSavedSaysSo(t *testing.T) {
	continuous := must(NewLSCVIVisited(spec.Space[float64]{
		Actions: 1, Dim: 1,
		Reward:  func(float64, int) float64 { return 0 },
		Feature: func(float64, int) []float64 { return []float64{1} },
	}, spec.Params{T: 1, Lambda: 1}))
	for agent, want := range map[saver]error{
		new(UCBCVI): errNotBuilt, new(LSCVI): errNotBuilt, new(LSCVIVisited[int]): errNotBuilt, continuous: errors.ErrUnsupported,
	} {
		if _, err := agent.MarshalBinary(); !errors.Is(err, want) || !errors.Is(agent.UnmarshalBinary(nil), want) {
			t.Errorf("%T: got %v, want %v", agent, err, want)
		}
	}
}

// A length of 2⁴⁰, written over each place in turn, must not be believed.
func TestAFalseLengthAllocatesLittle(t *testing.T) {
	for _, c := range storedCases() {
		saved, agent := must(c.after(storedSteps).MarshalBinary()), c.after(0)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for i := range saved {
			_ = agent.UnmarshalBinary(snapshot.Seal(slices.Concat(saved[:i], []byte{0x80, 0x80, 0x80, 0x80, 0x80, 0x40}, saved[i+1:]))) // either answer will do
		}
		runtime.ReadMemStats(&after)
		if each := (after.TotalAlloc - before.TotalAlloc) / uint64(len(saved)); each > 50_000 {
			t.Errorf("%s: %d bytes for each try", c.name, each)
		}
	}
}

// FuzzRestore mends the checksum, to reach the checks behind it. What they accept
// may be nonsense, but the agent must not panic or take an action that is not there.
func FuzzRestore(f *testing.F) {
	cases := storedCases()
	for i, c := range cases {
		for _, steps := range []int{0, storedSteps, c.params.T} {
			f.Add(uint8(i), must(c.after(steps).MarshalBinary()))
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		c := cases[int(which)%len(cases)]
		agent, data := c.after(5), snapshot.Seal(slices.Clone(data))
		if c.after(0).UnmarshalBinary(data) != nil {
			checkRefused(t, agent, data, "")
			return
		}
		if err := agent.UnmarshalBinary(data); err != nil {
			t.Fatal(err)
		}
		for step := range c.params.T {
			state := step % 3
			action, err := agent.Act(state)
			if err == nil {
				err = agent.Observe(state, action, step/2%3)
			}
			if err == nil && step%100 == 0 {
				err = c.problem.CheckTransition(state, must(agent.Policy(state)), state)
			}
			if errors.Is(err, spec.ErrHorizon) || errors.Is(err, spec.ErrNumerical) {
				return
			} else if err != nil {
				t.Fatal(err)
			}
		}
	})
}
