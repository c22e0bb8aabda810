package sim

import (
	"errors"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

// A recorder always takes one action, and keeps what it is told. It is no Driver.
type recorder struct {
	action  int
	path    []int
	rewards []float64
}

func (r *recorder) Act(int) (int, error) { return r.action, nil }

func (r *recorder) Observe(_, _, next int) error {
	r.path = append(r.path, next)
	return nil
}

func (r *recorder) ObserveReward(s, a, next int, reward float64) error {
	r.rewards = append(r.rewards, reward)
	return r.Observe(s, a, next)
}

func riverWorld() *World { return NewWorld(NewSampler(must(models.RiverSwim(4))), 1) }

// Stored sweeps and traces depend on the path that a seed gives. These paths are
// those of the first release.
func TestASeedKeepsItsPath(t *testing.T) {
	for name, c := range map[string]struct{ policy, path []int }{
		"garnet:states=9,actions=2,branching=5": {[]int{0, 0, 0, 0, 1, 0, 1, 1, 1}, []int{6, 2, 2, 0, 6, 7, 1, 6, 2, 3, 5, 2, 0, 3, 3, 7}},
		"linear:states=11,actions=2,dim=3":      {[]int{1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 1}, []int{6, 0, 3, 2, 10, 9, 9, 4, 3, 9, 0, 9, 9, 3, 3, 0}},
	} {
		w, state := NewWorld(NewSampler(must(models.Parse(name))), 1), 0
		for i, want := range c.path {
			if state = w.Step(state, c.policy[state]); state != want {
				t.Fatalf("%s: step %d leads to state %d, want %d", name, i+1, state, want)
			}
		}
	}
}

func TestEveryWayOfAdvancingTakesTheSameSteps(t *testing.T) {
	const steps = 50
	plain, paid, watched := &recorder{action: 1}, &recorder{action: 1}, []int{}
	worlds := []*World{riverWorld(), riverWorld(), riverWorld(), riverWorld()}
	worlds[1].Pay = func(s, a int) float64 { return float64(10*s + a) }
	worlds[2].Watch = func(_, _, next int, _ float64) error {
		watched = append(watched, next)
		return nil
	}
	right := NewPolicy([]int{1, 1, 1, 1})
	for i, agent := range []spec.Agent{plain, paid, right, right} {
		if err := worlds[i].Advance(agent, steps); err != nil {
			t.Fatal(err)
		}
	}
	if len(plain.rewards) != 0 || !slices.Equal(paid.path, plain.path) || !slices.Equal(watched, plain.path) {
		t.Fatalf("plain: %+v; paid: %+v; watched: %v", plain, paid, watched)
	}
	var rewards []float64
	sum := 0.0
	for _, s := range append([]int{0}, plain.path[:steps-1]...) {
		rewards, sum = append(rewards, float64(10*s+1)), sum+float64(10*s+1)
	}
	if !slices.Equal(paid.rewards, rewards) {
		t.Errorf("the rewards are %v, want %v", paid.rewards, rewards)
	}
	for i, w := range worlds {
		if got := w.Sum(worlds[1].Pay); w.Steps() != steps || w.State() != plain.path[steps-1] || got != sum {
			t.Errorf("world %d: %d steps, to state %d, with sum %v", i, w.Steps(), w.State(), got)
		}
	}
}

func TestAStoppedWorldTakesNoStep(t *testing.T) {
	w := riverWorld()
	w.Watch = func(_, _, _ int, _ float64) error { return nil }
	before := w.Advance(&recorder{}, 3)
	w.Stop()
	if after := w.Advance(&recorder{}, 3); before != nil || after == nil || w.Steps() != 3 {
		t.Errorf("got %v, then %v, and %d steps", before, after, w.Steps())
	}
}

func TestAnActionThatTheStateLacksIsRefused(t *testing.T) {
	stay := spec.DensePair(spec.Float(0), spec.Floats(1))
	m := must(spec.NewTabular([][]spec.Pair{{stay, {}, stay}, {stay}}, spec.Labels{}))
	for _, action := range []int{-1, 1, 3} {
		w := NewWorld(NewSampler(m), 1)
		if err := w.Advance(&recorder{action: action}, 1); !errors.Is(err, spec.ErrAction) || w.Steps() != 0 {
			t.Errorf("action %d: got %v, and %d steps", action, err, w.Steps())
		}
	}
}

func TestTheFirstStateIsDrawn(t *testing.T) {
	stay := func(s int) []spec.Pair {
		return []spec.Pair{{Transitions: []spec.Transition{{Next: s, Prob: spec.Float(1)}}}}
	}
	m, err := spec.NewTabular([][]spec.Pair{stay(0), stay(1), stay(2)}, spec.Labels{})
	if err == nil {
		m, err = m.WithStartDistribution([]spec.Transition{{Next: 2, Prob: spec.Float(0.5)}, {Next: 0, Prob: spec.Float(0.2)}, {Next: 2, Prob: spec.Float(0.3)}})
	}
	if err != nil {
		t.Fatal(err)
	}
	var counts [3]int
	for seed := range uint64(2500) {
		counts[NewWorld(NewSampler(m), seed).State()]++
	}
	if counts[0] < 420 || counts[0] > 580 || counts[1] > 0 { // four standard deviations of 20
		t.Errorf("the first states were %v, want about [500 0 2000]", counts)
	}
}
