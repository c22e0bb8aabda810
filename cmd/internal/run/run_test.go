package run

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
	"github.com/spanclip/spanclip/spec/models"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func execute(ctx context.Context, prepared *PreparedModel, config Config, hooks Hooks) Result {
	return must(Execute(ctx, prepared, must(NewLearner(prepared, config)), hooks))
}

// Over any path, regret - pseudo-regret = Σ (P·v* - v*)(s,a) follows from the
// optimality equation. The hook sums both sides step by step.
func TestEveryAlgorithmReportsItsOwnPath(t *testing.T) {
	prepared := Prepare(must(models.Parse("linear:states=5,actions=2,dim=2")))
	m, truth := prepared.Model, must(prepared.Truth())
	for _, algo := range Algorithms() {
		config, regret, drift := Config{Algo: algo, T: 300, Seed: 2}, 0.0, 0.0
		watched := execute(t.Context(), prepared, config, Hooks{Trace: func(step modelfile.Step) error {
			s, a := step.State, step.Action
			next, prob := m.Row(s, a)
			for i := range next {
				drift += prob[i] * truth.Bias[next[i]]
			}
			regret, drift = regret+truth.Gains[0]-m.Reward(s, a), drift-truth.Bias[s]
			return nil
		}})
		const rounding = 300 * 1e-15
		if math.Abs(watched.Regret-regret) > rounding || math.Abs(watched.Regret-watched.PseudoRegret-drift) > rounding {
			t.Errorf("%s: got %+v, want regret %v and pseudo-regret %v", algo, watched, regret, regret-drift)
		}
		if plain := execute(t.Context(), prepared, config, Hooks{}); plain.Regret != watched.Regret || plain.Episodes != watched.Episodes {
			t.Errorf("%s: a hook changed %+v to %+v", algo, plain, watched)
		}
	}
}

func TestMarksAreMetExactly(t *testing.T) {
	marks := []int{1, 2, 777, 9999, 10_000}
	var got []int
	execute(t.Context(), Prepare(must(models.RiverSwim(3))), Config{T: 10_000}, Hooks{Marks: marks, AtMark: func(r Result) { got = append(got, r.Steps) }})
	if !slices.Equal(got, marks) {
		t.Errorf("got %v, want %v", got, marks)
	}
}

func TestAnInterruptedRunReportsWhatItDid(t *testing.T) {
	prepared, config := Prepare(must(models.RiverSwim(3))), Config{T: 1e12}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var atMark Result
	got := execute(ctx, prepared, config, Hooks{Marks: []int{5000}, AtMark: func(r Result) { atMark = r; cancel() }})
	if !got.Interrupted || got.Steps != 5000 || got.Regret != atMark.Regret {
		t.Errorf("got %+v, want %+v", got, atMark)
	}
}

func modelWith(scale, offset float64) *PreparedModel {
	pair := func(reward float64, row ...float64) spec.Pair {
		return spec.DensePair(spec.Float(offset+scale*reward), spec.Floats(row...))
	}
	return Prepare(must(spec.NewTabular([][]spec.Pair{{pair(0.25, 1, 0), pair(0, 0.5, 0.5)}, {pair(1, 0.25, 0.75)}}, spec.Labels{})))
}

// Scaling by a power of two is exact, so the two runs must be the same run.
func TestResultsComeInTheUsersUnits(t *testing.T) {
	for _, algo := range PaperAlgorithms() {
		unit := execute(t.Context(), modelWith(1, 0), Config{Algo: algo, T: 500, Beta: new(0.5)}, Hooks{})
		user := execute(t.Context(), modelWith(64, -32), Config{Algo: algo, T: 500, Beta: new(32.0)}, Hooks{})
		if *user.Span != 64**unit.Span || user.PseudoRegret != 64*unit.PseudoRegret || math.Abs(user.Regret-64*unit.Regret) > 1e-10 || unit.PseudoRegret == 0 {
			t.Errorf("%s: got %+v from %+v", algo, user, unit)
		}
	}
}

// An outside agent sees rewards in [0,1], so its parameters must be in those units too.
func TestAnOutsideAgentIsNotToldTheUsersUnits(t *testing.T) {
	for _, algo := range slices.Concat(PaperAlgorithms(), AnytimeAlgorithms()) {
		sent := func(scale, offset float64) protocol.Params {
			config := Config{Algo: algo, T: 500, Span: new(3 * scale), Outside: &Outside{Name: "mine"}}
			return must(NewLearner(modelWith(scale, offset), config)).outside.run.Params
		}
		if diff := cmp.Diff(sent(1, 0), sent(64, -32)); diff != "" {
			t.Errorf("%s: the parameters depend on the units:\n%s", algo, diff)
		}
	}
}
