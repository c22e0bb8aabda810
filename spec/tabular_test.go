package spec

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func pair(reward float64, row ...float64) Pair { return DensePair(Float(reward), Floats(row...)) }

func mustTabular(t *testing.T, pairs ...[]Pair) *MDP {
	t.Helper()
	m, err := NewTabular(pairs, Labels{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// wantRow checks the exact row, and that the float one is its rounding.
func wantRow(t *testing.T, m *MDP, s, a int, want string) {
	t.Helper()
	next, exact := m.ExactRow(s, a)
	if got := fmt.Sprint(next, exact); got != want {
		t.Errorf("row (%d,%d) is %s, want %s", s, a, got, want)
	}
	floatNext, prob := m.Row(s, a)
	if !slices.Equal(floatNext, next) {
		t.Fatalf("row (%d,%d) leads to %v, and exactly to %v", s, a, floatNext, next)
	}
	for i, p := range prob {
		if x, _ := exact[i].Float64(); math.Abs(p-x) > 1e-15 { // a few roundings of a value up to 1
			t.Errorf("row (%d,%d) has %v for %v", s, a, p, exact[i])
		}
	}
}

func TestRowsAreTidied(t *testing.T) {
	given := []Transition{{2, Frac(1, 3)}, {0, Frac(1, 2)}, {1, Float(0)}, {2, Frac(1, 6)}}
	m := mustTabular(t,
		[]Pair{{Transitions: given}, pair(0, 0.333333, 0.333333, 0.333333)},
		[]Pair{{}, pair(0, 0, 1.000001)},
		[]Pair{pair(0, 1)},
	)
	given[0].Next = 1
	wantRow(t, m, 0, 0, "[0 2] [1/2 1/2]")
	wantRow(t, m, 0, 1, "[0 1 2] [1/3 1/3 1/3]")
	wantRow(t, m, 1, 0, "[] []")
	wantRow(t, m, 1, 1, "[1] [1/1]")
	if got := fmt.Sprint(m.States(), m.Actions(), m.Available(0), m.Available(1), m.Available(2)); got != "3 2 [0 1] [1] [0]" {
		t.Errorf("the shape is %s", got)
	}
}

func TestTabularRefusals(t *testing.T) {
	labels := Labels{States: []string{"home"}, Actions: []string{"rest"}}
	for want, p := range map[string]Pair{
		"state home, action rest: the probabilities sum to 0.999, not 1": pair(0, 0.999),

		"sum to 0,":                        pair(0, 0),
		"probability of state home is NaN": pair(0, math.NaN()),
		"probability of state home is -1":  {Transitions: []Transition{{0, Float(2)}, {0, Float(-1)}}},
		"next state 1 is outside":          pair(0, 0.5, 0.5),
		"the reward is NaN":                pair(math.NaN(), 1),
		"the reward is 1e+101":             pair(1e101, 1),
		"state home has no action":         {},
	} {
		_, err := NewTabular([][]Pair{{p}}, labels)
		wantError(t, err, want)
	}
	for want, labels := range map[string]Labels{
		"1 state ids for 2 states":     {States: []string{"a"}},
		`two states have the id "a"`:   {States: []string{"a", "a"}},
		"action 0 has an empty id":     {Actions: []string{""}},
		"there are 2 action ids for 1": {Actions: []string{"a", "b"}},
	} {
		_, err := NewTabular([][]Pair{{pair(0, 1)}, {pair(0, 1)}}, labels)
		wantError(t, err, want)
	}
	_, err := NewTabular(nil, Labels{})
	wantError(t, err, "no states")
	_, err = NewTabular(slices.Repeat([][]Pair{make([]Pair, 10_000)}, 10_000), Labels{})
	wantError(t, err, "the limit is 50000000 pairs")
}

func TestWithStart(t *testing.T) {
	m := mustTabular(t, []Pair{pair(0, 1)}, []Pair{pair(0, 1)})
	if moved, err := m.WithStart(1); err != nil || moved.Start() != 1 || m.Start() != 0 {
		t.Errorf("WithStart(1) failed, or changed the original: %v", err)
	}
	for _, s := range []int{-1, 2} {
		_, err := m.WithStart(s)
		wantError(t, err, "outside 0 to 1")
	}
}

func TestAStartDistributionListsEachPossibleStateOnce(t *testing.T) {
	m := mustTabular(t, slices.Repeat([][]Pair{{pair(0, 1)}}, 4)...)
	m, err := m.WithStartDistribution([]Transition{
		{Next: 3, Prob: Frac(1, 3)}, {Next: 0, Prob: Float(0)}, {Next: 1, Prob: Frac(1, 3)}, {Next: 3, Prob: Frac(1, 3)},
	})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(m.StartDistribution()), "[{1 1/3} {3 2/3}]"; got != want || m.Start() != 3 {
		t.Errorf("got %s with the likeliest state %d, want %s and 3", got, m.Start(), want)
	}
}

func TestActionOutOfRangeIsNotAnotherStates(t *testing.T) {
	m := mustTabular(t, []Pair{pair(0, 1)}, []Pair{pair(1, 1)})
	for name, call := range map[string]func(){
		"Reward":      func() { m.Reward(0, 1) },
		"ExactReward": func() { m.ExactReward(1, -1) },
		"Row":         func() { m.Row(0, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func TestUnits(t *testing.T) {
	for _, c := range []struct {
		rewards, learner [3]float64
		units            Units
	}{
		{[3]float64{0.2, 0.5, 1}, [3]float64{0.2, 0.5, 1}, Units{Scale: 1}},
		{[3]float64{-10, 0, 30}, [3]float64{0, 0.25, 1}, Units{Offset: -10, Scale: 40}},
		{[3]float64{7, 7, 7}, [3]float64{}, Units{Offset: 7, Scale: 1}},
	} {
		// The unavailable action's reward must not count.
		m := mustTabular(t, []Pair{pair(c.rewards[0], 1), pair(c.rewards[1], 1), pair(c.rewards[2], 1), {Reward: Float(-99)}})
		normalized := m.Normalized()
		if m.Units() != c.units || normalized.Units().Rescaled() || (normalized != m) != c.units.Rescaled() {
			t.Errorf("%v has units %v, and %v once normalized", c.rewards, m.Units(), normalized.Units())
		}
		for a, want := range c.learner {
			if m.Reward(0, a) != c.rewards[a] || normalized.Reward(0, a) != want || m.Problem().Reward(0, a) != want {
				t.Errorf("%v: action %d is not rescaled to %v", c.rewards, a, want)
			}
			if got := m.Units().Value(2*want, 0.5); got != 2*c.rewards[a] {
				t.Errorf("%v: repeating action %d is worth %v", c.rewards, a, got)
			}
		}
	}
}
