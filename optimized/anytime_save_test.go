package optimized

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/optimized/internal/snapshot"
	"github.com/spanclip/spanclip/spec"
)

// An anytimeFixture is an agent that testdata/anytime holds as it was after
// anytimeFixtureSteps, in each version of the format. Nothing here may change: every
// later release must open those files.
type anytimeFixture struct{ linear, features, unknown bool }

const anytimeFixtureSteps = 500

var anytimeFixtures = map[string]anytimeFixture{
	"cvi":           {},
	"cvi-unknown":   {unknown: true},
	"lscvi-one-hot": {linear: true},
	"lscvi-unknown": {linear: true, features: true, unknown: true},
}

func (f anytimeFixture) problem() *spec.Problem {
	var features [][][]float64
	if f.features {
		features = [][][]float64{{{1, 0}, {0.5, 0.5}}, {{0.25, 0.75}, {0, 1}}, {{0.75, 0.25}, nil}}
	}
	problem := must(spec.NewProblem([][]float64{{0.1, 0.3}, {0.9, 0.6}, {0.45, unavailable}}, features))
	if f.unknown {
		return must(problem.WithUnknownRewards(-1, 6))
	}
	return problem
}

func (f anytimeFixture) build(problem *spec.Problem, params spec.AnytimeParams) anytimeAgent {
	if f.linear {
		return must(NewAnytimeLSCVI(problem, params))
	}
	return must(NewAnytimeCVI(problem, params))
}

func (f anytimeFixture) fresh() anytimeAgent { return f.build(f.problem(), spec.AnytimeParams{}) }

// feed gives the agent part of a fixed stream of steps.
func (f anytimeFixture) feed(agent anytimeAgent, from, to int) anytimeAgent {
	least, greatest := f.problem().RewardRange()
	for t := from; t < to; t++ {
		pair := t * t / 7 % 5
		if err := agent.ObserveReward(pair/2, pair%2, (pair+t%11/8)%3, least+(greatest-least)*float64(t%(pair+2))/7); err != nil {
			panic(err)
		}
	}
	return agent
}

func (f anytimeFixture) saved() []byte {
	return must(f.feed(f.fresh(), 0, anytimeFixtureSteps).MarshalBinary())
}

func openStored(t *testing.T, agent anytimeAgent, file string) {
	t.Helper()
	if err := agent.UnmarshalBinary(must(os.ReadFile(filepath.Join("testdata", "anytime", file)))); err != nil {
		t.Fatalf("%s: %v", file, err)
	}
}

// The values are compared within rounding, since Go's logarithms differ in their
// last bit from one processor to another.
func TestSavedAnytimeAgentsStillOpen(t *testing.T) {
	for name, f := range anytimeFixtures {
		got, want := f.fresh(), f.feed(f.fresh(), 0, anytimeFixtureSteps)
		openStored(t, got, name+".v2")
		for at := anytimeFixtureSteps; at < 4*anytimeFixtureSteps; at += 50 {
			for pair := range 5 {
				s, a := pair/2, pair%2
				if math.Abs(got.Q(s, a)-want.Q(s, a)) > 1e-8 || got.Episode() != want.Episode() {
					t.Fatalf("%s, step %d: Q(%d,%d) is %v in episode %d; want %v in %d", name, at, s, a, got.Q(s, a), got.Episode(), want.Q(s, a), want.Episode())
				}
			}
			f.feed(got, at, at+50)
			f.feed(want, at, at+50)
		}
	}
}

// Some of what a snapshot leaves out is computed again by the next plan. A mistake in
// restoring it shows only in what the agent is asked before that plan.
func TestARestoredAnytimeAgentAnswersAlikeAtOnce(t *testing.T) {
	for _, algorithm := range anytimeAlgorithms {
		for seed := range uint64(40) {
			c := drawAnytimeCase(algorithm, seed)
			problem, next := c.problem(), c.transitions()
			want, got := c.optimized(problem), c.optimized(problem)
			for step, state := 1, 0; step <= c.steps; step++ {
				action := must(want.Act(state))
				to := next(state, action)
				if err := want.ObserveReward(state, action, to, float64(to%3)/4); err != nil {
					t.Fatal(err)
				}
				state = to
				if step%(1+step/16) != 0 {
					continue
				}
				if err := got.UnmarshalBinary(must(want.MarshalBinary())); err != nil {
					t.Fatal(err)
				}
				if !slices.Equal(allAnswers(got, c.size), allAnswers(want, c.size)) {
					t.Fatalf("after %d steps it answers\n%v\nwant\n%v\n%v", step, allAnswers(got, c.size), allAnswers(want, c.size), c)
				}
			}
		}
	}
}

func allAnswers(agent spec.Anytime, size spec.Size) []float64 {
	answers := append(allValues(agent, size), agent.GainBound(), agent.Gamma(), float64(agent.Episode()))
	for s := range size.States {
		answers = append(answers, float64(must(agent.Act(s))), float64(must(agent.Policy(s))))
	}
	return answers
}

func wantAnytimeRefusal(t *testing.T, agent anytimeAgent, data []byte, reason string) {
	t.Helper()
	before := must(agent.MarshalBinary())
	if err := agent.UnmarshalBinary(data); !errors.Is(err, spec.ErrSnapshot) || !strings.Contains(err.Error(), reason) {
		t.Fatalf("got %v, want a refusal with %q", err, reason)
	}
	if !slices.Equal(before, must(agent.MarshalBinary())) {
		t.Fatal("a refused snapshot changed the agent")
	}
}

func TestAnytimeAgentsRefuseDamagedSnapshots(t *testing.T) {
	for _, f := range anytimeFixtures {
		agent, data := f.feed(f.fresh(), 0, 20), f.saved()
		for i := range data {
			altered := slices.Clone(data)
			altered[i] ^= 1 << (i % 8)
			wantAnytimeRefusal(t, agent, altered, "")
			wantAnytimeRefusal(t, agent, data[:i], "")
			wantAnytimeRefusal(t, agent, snapshot.Seal(slices.Clone(data[:i])), "")
		}
	}
}

func TestAnytimeAgentsRefuseAnotherAgentsSnapshot(t *testing.T) {
	for name, f := range anytimeFixtures {
		data := f.saved()
		for otherName, other := range anytimeFixtures {
			if otherName != name {
				wantAnytimeRefusal(t, other.fresh(), data, "it was saved")
			}
		}
		for reason, params := range map[string]spec.AnytimeParams{"H = 0": {H: 1}, "delta = 0.05": {Delta: 0.1}, "bonus scale = 1": {BonusScale: 2}} {
			wantAnytimeRefusal(t, f.build(f.problem(), params), data, reason)
		}
		wantAnytimeRefusal(t, f.build(f.problem(), spec.AnytimeParams{Explicit: true}), data, "explicit = 0")
		if f.unknown {
			wantAnytimeRefusal(t, f.build(must(f.problem().WithUnknownRewards(0, 6)), spec.AnytimeParams{}), data, "least reward = -1")
			wantAnytimeRefusal(t, f.build(must(f.problem().WithUnknownRewards(-1, 7)), spec.AnytimeParams{}), data, "greatest reward = 6")
		}
	}
	for _, unbuilt := range []saver{new(AnytimeCVI), new(AnytimeLSCVI)} {
		if _, err := unbuilt.MarshalBinary(); !errors.Is(err, errNotBuilt) || !errors.Is(unbuilt.UnmarshalBinary(nil), errNotBuilt) {
			t.Errorf("the zero %T gives %v", unbuilt, err)
		}
	}
}

// checkResealed mends the checksum of some data. The agent must then either refuse
// it, or be able to go on from it.
func (f anytimeFixture) checkResealed(t *testing.T, data []byte) {
	agent, sealed := f.fresh(), snapshot.Seal(slices.Clone(data))
	if agent.UnmarshalBinary(sealed) != nil {
		wantAnytimeRefusal(t, agent, sealed, "")
		return
	}
	f.feed(agent, 0, 60)
	for s := range 3 {
		for _, action := range []int{must(agent.Act(s)), must(agent.Policy(s))} {
			if err := f.problem().CheckTransition(s, action, s); err != nil {
				t.Fatalf("the restored agent chooses badly: %v", err)
			}
		}
	}
}

func TestAnytimeAgentsSurviveARightChecksumOnWrongData(t *testing.T) {
	for _, f := range anytimeFixtures {
		data := f.saved()
		for i := range data {
			for _, flip := range []byte{1, 0x10, 0x80} {
				data[i] ^= flip
				f.checkResealed(t, data)
				data[i] ^= flip
			}
		}
	}
}

func FuzzAnytimeSnapshot(f *testing.F) {
	for name, fixture := range anytimeFixtures {
		f.Add(name, fixture.saved())
	}
	f.Fuzz(func(t *testing.T, name string, data []byte) { anytimeFixtures[name].checkResealed(t, data) })
}
