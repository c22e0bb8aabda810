package oracle

import (
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// dense has full rows, in multiples of 1/total.
func dense(S, A, total int) *spec.MDP {
	draw := seeded(1)
	return build(S, func(int) []spec.Pair {
		return tabulate(A, func(int) spec.Pair {
			counts := filled(S, 1)
			for range total - S {
				counts[draw(S)]++
			}
			row := tabulate(S, func(t int) spec.Number { return spec.Float(float64(counts[t]) / float64(total)) })
			return spec.DensePair(spec.Frac(int64(draw(101)), 100), row)
		})
	})
}

func BenchmarkSolveExact(b *testing.B) {
	for _, c := range []struct {
		name string
		m    *spec.MDP
	}{{"S=6,A=2", dense(6, 2, 20)}, {"S=50,A=4", dense(50, 4, 1000)}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				must(SolveExact(c.m))
			}
		})
	}
}

func BenchmarkSolve(b *testing.B) {
	builtIn := func(name string) func() *spec.MDP { return func() *spec.MDP { return named(name) } }
	for _, c := range []struct {
		name  string
		model func() *spec.MDP
	}{
		{"dense,S=1000,A=4", func() *spec.MDP { return dense(1000, 4, 10000) }},
		{"sparse,S=1e5,A=4", builtIn("garnet:states=100000,actions=4,branching=5")},
		{"linear,S=1e5,A=4,d=16", builtIn("linear:states=100000,actions=4,dim=16")},
		{"linear,S=1e4,A=8,d=32", builtIn("linear:states=10000,actions=8,dim=32")},
		{"riverswim,S=1000", builtIn("riverswim:1000")},
		{"jumpriverswim,S=500", builtIn("jumpriverswim:500")},
		{"cycle,S=1e5", func() *spec.MDP { return cycle(100000) }},
		{"ruin,S=1e4", func() *spec.MDP { return ruin(10000) }},
		{"torus,S=1e4", func() *spec.MDP { return torus(100) }},
		{"islands,S=2e4", func() *spec.MDP { return islands(10000, "1e-4") }},
	} {
		b.Run(c.name, func(b *testing.B) {
			m := c.model()
			var x *Average
			for b.Loop() {
				x = must(Solver{Fastest: true}.Solve(m))
			}
			if x.GainError > 1e-9 {
				b.Fatalf("the gain is certified only to %g", x.GainError)
			}
			b.ReportMetric(x.GainError*1e12, "gain-error/1e-12")
			b.ReportMetric(x.BiasError*1e6, "bias-error/1e-6")
		})
	}
}
