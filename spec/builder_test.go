package spec

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestMeanRewardAgainstBigRat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func(sign int64) Number {
		x := float64(sign) * random.Float64() * math.Pow10(random.IntN(60)-30)
		switch random.IntN(12) {
		case 0:
			return Frac(sign*(1+random.Int64N(1000)), 1+random.Int64N(12))
		case 1, 2:
			n, _ := ParseNumber(fmt.Sprintf("%.18e", x))
			return n
		}
		return Float(x)
	}
	var b Builder
	for range 1000 {
		var row []Transition
		var rewards []Number
		sum, mass, base := new(big.Rat), new(big.Rat), draw(random.Int64N(2))
		for range 1 + random.IntN(8) {
			p, r := draw(1), draw(random.Int64N(3)-1)
			row, rewards = append(row, Transition{Prob: p}), append(rewards, r)
			mass.Add(mass, p.Rat())
			sum.Add(sum, new(big.Rat).Mul(p.Rat(), r.Rat()))
		}
		want := Rat(sum.Add(sum.Quo(sum, mass), base.Rat()))
		if got := b.meanReward(base, row, rewards); got.String() != want.String() || got.float != want.float {
			t.Fatalf("%v with rewards %v + %v has the mean %v, not %v", row, base, rewards, want, got)
		}
	}
}

func TestBuilderTakesPairsInAnyOrder(t *testing.T) {
	const S = 100_000 // S·A is far above MaxPairs
	b, err := NewBuilder(S, S, Labels{})
	if err != nil {
		t.Fatal(err)
	}
	for s := S - 1; s >= 0; s-- {
		row := []Transition{{(s + 1) % S, Frac(1, 4)}, {s, Float(0.75)}}
		if err := b.Add(s, s, Pair{Float(float64(s)), row}, Floats(4, 0)); err != nil {
			t.Fatal(err)
		}
	}
	m, err := b.Finish()
	if err != nil {
		t.Fatal(err)
	}
	wantRow(t, m, 7, 7, "[7 8] [3/4 1/4]")
	wantRow(t, m, 7, 0, "[] []")
	c := m.CompactActions()
	wantRow(t, c, 7, 0, "[7 8] [3/4 1/4]")
	if got := fmt.Sprintln(m.Pairs(), m.Transitions(), m.Reward(7, 7), c.Reward(7, 0), c.Actions(), c.ActionID(7, 0)); got != "100000 200000 8 8 1 7\n" {
		t.Errorf("got %s", got)
	}
	wantError(t, b.Add(0, 0, pair(0, 1), nil), "finished")
}

func TestAddDenseAgainstAdd(t *testing.T) {
	// outcome returns the error of adding a row at (1,a), or else the model's row.
	outcome := func(a int, add func(*Builder) error) string {
		b, _ := NewBuilder(3, 1, Labels{})
		if err := errors.Join(b.Add(2, 0, pair(0, 1), nil), add(b), b.Add(0, 0, pair(0, 0, 1), nil)); err != nil {
			return err.Error()
		}
		m, err := b.Finish()
		if err != nil {
			return err.Error()
		}
		next, prob := m.ExactRow(1, a)
		return fmt.Sprint(next, prob, m.Reward(1, a), m.Transitions())
	}
	for _, row := range [][]float64{
		{0.2, 0.3, 0.5}, {0.2, 0.3, 0.500001}, {0.5, 0, 0.5}, {0.2, 0.3, 0.6}, {0.5, 0.5}, {0.25, 0.25, 0.25, 0.25}, {},
		{1, -0.5, 0.5}, {0.5, math.NaN(), 0.5}, {0.5, math.Inf(1), 0.5},
	} {
		for _, reward := range Floats(7, math.NaN()) {
			for a := range 2 {
				got := outcome(a, func(b *Builder) error { return b.AddDense(1, a, reward, row) })
				want := outcome(a, func(b *Builder) error { return b.Add(1, a, DensePair(reward, Floats(row...)), nil) })
				if got != want {
					t.Errorf("action %d, reward %v, row %v: got %s, want %s", a, reward, row, got, want)
				}
			}
		}
	}
}

func TestBuilderRefusals(t *testing.T) {
	b, _ := NewBuilder(1, 1, Labels{})
	wantError(t, b.Add(0, 1, pair(0, 1), nil), "outside a model")
	wantError(t, b.Add(0, 0, pair(0, 1), Floats(1, 2)), "2 rewards for 1 transitions")
	wantError(t, b.Add(0, 0, pair(0, 1), Floats(math.NaN())), "NaN on the way to state 0")
	b.AcceptSum = func(_, _ int, _ []Transition, sum float64) bool { return sum < 1 }
	wantError(t, b.Add(0, 0, pair(0, 2), nil), "sum to 2")
	wantError(t, b.Add(0, 0, pair(0, 0), nil), "sum to 0")
	for range 2 {
		if err := b.Add(0, 0, pair(0, 0.5), nil); err != nil {
			t.Fatal(err)
		}
	}
	_, err := b.Finish()
	wantError(t, err, "state 0, action 0 is given twice")
}
