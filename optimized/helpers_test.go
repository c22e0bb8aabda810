package optimized

import (
	"testing"

	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A testModel is a model, ready to be run with the practical preset.
type testModel struct {
	*spec.MDP
	problem *spec.Problem
	sampler *sim.Sampler
	truth   *oracle.Average
}

func named(name string) testModel { return newTestModel(must(models.Parse(name))) }

func newTestModel(m *spec.MDP) testModel {
	return testModel{m, m.Problem(), sim.NewSampler(m), must(oracle.Solve(m))}
}

func (k testModel) params(setting spec.Setting, horizon int) spec.Params {
	return must(spec.Practical().Params(setting, k.problem.Size(), horizon, 2*k.truth.Span/k.Units().Scale))
}

func (k testModel) lscvi(b backend, horizon int) *LSCVI {
	return must(newLSCVI(b, k.problem, k.params(spec.LinearSetting, horizon)))
}

func (k testModel) world() *sim.World { return sim.NewWorld(k.sampler, 1) }

func advance(tb testing.TB, w *sim.World, agent spec.Agent, steps int) {
	tb.Helper()
	if err := w.Advance(agent, steps); err != nil {
		tb.Fatal(err)
	}
}

// rankDeficient has three features in a plane of R³ that lies along no axis, so
// that the Gram matrix's condition number grows as t.
func rankDeficient() *spec.MDP {
	x, y, between := spec.Floats(0.6, 0, 0.8), spec.Floats(0, 1, 0), spec.Floats(0.3, 0.5, 0.4)
	return must(spec.NewLinear(spec.Linear{
		Features: [][][]spec.Number{{x, y}, {between, y}},
		Mu:       [][]spec.Number{spec.Floats(0.12, 0.48), spec.Floats(0.7, 0.3), spec.Floats(0.16, 0.64)},
		Theta:    spec.Floats(0.54, 0.1, 0.72),
	}, spec.Labels{}))
}
