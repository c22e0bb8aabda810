package optimized

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// The files *.v1 were written by release 137821c, whose learners planned by other rules.

// backUpAsIfMigrated returns the Q that an agent's own data and rules give for the
// plan of a migrated one.
func backUpAsIfMigrated(agent anytimeAgent, migrated *anytime) []float64 {
	q, v := slices.Clone(migrated.q), slices.Clone(migrated.v)
	for s := range v {
		v[s] -= migrated.top
	}
	switch agent := agent.(type) {
	case *AnytimeCVI:
		agent.plan()
		agent.hopefulSweep(q, v, !agent.params.Explicit)
	case *AnytimeLSCVI:
		agent.replan()
		agent.sweep(q, v, agent.bonus())
	}
	for pair := range q {
		q[pair] += migrated.gamma * migrated.top
	}
	return q
}

func planOf(agent anytimeAgent) *anytime {
	if tabular, ok := agent.(*AnytimeCVI); ok {
		return &tabular.anytime
	}
	return &agent.(*AnytimeLSCVI).anytime
}

// A migrated agent must hold the plan of one that saw the same steps under the present
// rules. Value iteration starts elsewhere in the two, so one backup is compared.
func TestAgentsOfVersion1KeepAllThatTheySaw(t *testing.T) {
	explicit, clipped := spec.AnytimeParams{Explicit: true}, spec.AnytimeParams{Explicit: true, H: 2, Delta: 0.1}
	for _, c := range []struct {
		file, fixture string
		params        spec.AnytimeParams
		steps         int
	}{
		{"cvi.v1", "cvi", spec.AnytimeParams{}, anytimeFixtureSteps},
		{"cvi.v1", "cvi", explicit, anytimeFixtureSteps}, // that release had one anytime-cvi for both presets
		{"cvi-unknown.v1", "cvi-unknown", spec.AnytimeParams{}, anytimeFixtureSteps},
		{"cvi-new.v1", "cvi", spec.AnytimeParams{}, 0},
		{"lscvi-one-hot.v1", "lscvi-one-hot", spec.AnytimeParams{}, anytimeFixtureSteps},
		{"lscvi-unknown.v1", "lscvi-unknown", spec.AnytimeParams{}, anytimeFixtureSteps},
		{"lscvi-explicit.v1", "lscvi-unknown", clipped, 20_000},
		{"lscvi-new.v1", "lscvi-one-hot", spec.AnytimeParams{}, 0},
	} {
		f := anytimeFixtures[c.fixture]
		got, again := f.build(f.problem(), c.params), f.build(f.problem(), c.params)
		openStored(t, got, c.file)
		want := backUpAsIfMigrated(f.feed(f.build(f.problem(), c.params), 0, c.steps), planOf(got))
		for pair, q := range planOf(got).q {
			if q != want[pair] && !(math.Abs(q-want[pair]) <= anytimeRounding) {
				t.Errorf("%s with %+v: pair %d has Q = %v; want %v", c.file, c.params, pair, q, want[pair])
			}
		}

		if err := again.UnmarshalBinary(must(got.MarshalBinary())); err != nil {
			t.Fatalf("%s, saved again: %v", c.file, err)
		}
		f.feed(got, c.steps, c.steps+500)
		f.feed(again, c.steps, c.steps+500)
		if !slices.Equal(must(got.MarshalBinary()), must(again.MarshalBinary())) {
			t.Errorf("%s goes on otherwise once it has been saved again", c.file)
		}
	}
}

// These agents ran for 10⁹ steps, and never left the state that pays 0.9998 for the one
// that pays 1. The new plan must move.
func TestAgentsOfVersion1SeeTheGapThatTheyMissed(t *testing.T) {
	problem := must(spec.NewProblem([][]float64{{0.9998, 0}, {1, 0}}, nil))
	for file, f := range map[string]anytimeFixture{"cvi-small-gap.v1": {}, "lscvi-small-gap.v1": {linear: true}} {
		agent := f.build(problem, spec.AnytimeParams{})
		openStored(t, agent, file)
		state := must(agent.Drive(0, 100_000, func(state, action int) int { return state ^ action }))
		if first, second := must(agent.Policy(0)), must(agent.Policy(1)); state != 1 || first != 1 || second != 0 {
			t.Errorf("%s ends in state %d, and has learned the actions %d and %d", file, state, first, second)
		}
	}
}

func TestAgentsOfVersion1RefuseOtherRewards(t *testing.T) {
	for _, name := range []string{"cvi-unknown", "lscvi-unknown"} {
		f, data := anytimeFixtures[name], must(os.ReadFile(filepath.Join("testdata", "anytime", name+".v1")))
		wantAnytimeRefusal(t, f.build(must(f.problem().WithUnknownRewards(0, 6)), spec.AnytimeParams{}), data, "least reward = -1")
		wantAnytimeRefusal(t, f.build(must(f.problem().WithUnknownRewards(-1, 7)), spec.AnytimeParams{}), data, "greatest reward = 6")
	}
}
