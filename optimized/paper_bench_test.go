package optimized

import (
	"fmt"
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/spanclip/spanclip/optimized/internal/kernel"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// Each benchmark reports ratios of times that it took itself. Run them with
// -benchtime 1x, as make bench does.

// seconds returns the mean time of f, over enough calls to fill a fifth of a second.
func seconds(f func()) float64 {
	start := time.Now()
	for calls := 1; ; calls++ {
		f()
		if time.Since(start) > 200*time.Millisecond {
			return time.Since(start).Seconds() / float64(calls)
		}
	}
}

// wholeRun times building an agent and running it to T.
func (k testModel) wholeRun(b *testing.B, horizon int, build func() spec.Agent) float64 {
	b.Helper()
	return seconds(func() { advance(b, k.world(), build(), horizon) })
}

func BenchmarkAgainstReference(b *testing.B) {
	report := func(name string, horizon int, slow, fast func(testModel) spec.Agent, model string) {
		b.Run(name+"/"+model, func(b *testing.B) {
			k := named(model)
			for b.Loop() {
				optimized := k.wholeRun(b, horizon, func() spec.Agent { return fast(k) })
				b.ReportMetric(k.wholeRun(b, horizon, func() spec.Agent { return slow(k) })/optimized, "reference/optimized")
				b.ReportMetric(optimized*1e3, "optimized-ms")
			}
		})
	}
	const linearT, tabularT = 2000, 50_000
	report("lscvi-ucb", linearT,
		func(k testModel) spec.Agent {
			return must(reference.NewLSCVI(k.problem, k.params(spec.LinearSetting, linearT)))
		},
		func(k testModel) spec.Agent { return k.lscvi(defaultBackend(), linearT) }, "linear:states=20,actions=4,dim=8")
	for _, model := range []string{"riverswim:100", "garnet:states=64,actions=4,branching=64"} {
		// With a small bonus V moves at nearly every step, and little is skipped.
		params := func(k testModel) spec.Params {
			p := k.params(spec.TabularSetting, tabularT)
			p.Beta = min(p.Beta, 0.5)
			return p
		}
		report("ucb-cvi", tabularT,
			func(k testModel) spec.Agent { return must(reference.NewUCBCVI(k.problem, params(k))) },
			func(k testModel) spec.Agent { return must(NewUCBCVI(k.problem, params(k))) }, model)
	}
}

// BenchmarkMemory reports all the bytes that an agent ever allocates, which
// bounds what it holds.
func BenchmarkMemory(b *testing.B) {
	for _, model := range []string{"riverswim:6", "linear:states=100,actions=4,dim=8"} {
		b.Run(model, func(b *testing.B) {
			k := named(model)
			for b.Loop() {
				for _, horizon := range []int{1e6, 1e9} {
					var before, after runtime.MemStats
					runtime.ReadMemStats(&before)
					advance(b, k.world(), k.lscvi(defaultBackend(), horizon), horizon)
					runtime.ReadMemStats(&after)
					b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/1e3, fmt.Sprintf("kB-at-T=%.0e", float64(horizon)))
				}
			}
		})
	}
}

// BenchmarkPlanning times the agent alone, on a recorded path. It takes the same
// decisions on every backend, so the path is its own.
func BenchmarkPlanning(b *testing.B) {
	const horizon = 10_000_000
	k, path := named("linear:states=10000,actions=8,dim=32"), make([]int32, 0, horizon)
	step := k.world().Step
	must(k.lscvi(defaultBackend(), horizon).Drive(0, horizon, func(s, a int) int {
		path = append(path, int32(step(s, a)))
		return int(path[len(path)-1])
	}))
	on := func(m backend) float64 {
		return seconds(func() {
			t := 0
			must(k.lscvi(m, horizon).Drive(0, horizon, func(_, _ int) int { t++; return int(path[t-1]) }))
		})
	}
	for b.Loop() {
		portable := on(newBackend(kernel.Portable, 1))
		fastest := portable
		for _, set := range kernel.Supported()[1:] {
			fastest = on(newBackend(set, 1))
			b.ReportMetric(portable/fastest, "portable/"+set.String())
		}
		both := on(newBackend(kernel.Fastest(), 2))
		b.ReportMetric(fastest/both, "one-core/two")
		b.ReportMetric(both, "two-cores-s")
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	b.ReportMetric(float64(stats.Sys)/1e6, "process-MB")
}

func BenchmarkScaling(b *testing.B) {
	timed := func(states, horizon int) float64 {
		k := named(fmt.Sprintf("linear:states=%d,actions=4,dim=8", states))
		return k.wholeRun(b, horizon, func() spec.Agent { return k.lscvi(defaultBackend(), horizon) })
	}
	for b.Loop() {
		for states := 100; states <= 10_000; states *= 10 {
			b.ReportMetric(timed(10*states, 1e6)/timed(states, 1e6), fmt.Sprintf("10S/S-at-%d", states))
		}
		for horizon := 1_000_000; horizon <= 10_000_000; horizon *= 10 {
			b.ReportMetric(timed(100, 10*horizon)/timed(100, horizon), fmt.Sprintf("10T/T-at-%.0e", float64(horizon)))
		}
	}
}

func BenchmarkLongRiver(b *testing.B) {
	k := named("riverswim:200")
	for b.Loop() {
		for _, horizon := range []int{1e6, 1e8} {
			took := k.wholeRun(b, horizon, func() spec.Agent { return k.lscvi(defaultBackend(), horizon) })
			b.ReportMetric(took, fmt.Sprintf("s-at-T=%.0e", float64(horizon)))
		}
	}
}

// BenchmarkVisited runs on states that nothing lists. T is small, so
// that the smallest space too has mostly new states to offer.
func BenchmarkVisited(b *testing.B) {
	const horizon = 1000
	among := func(states int) float64 {
		phi := make([]float64, 4)
		space := spec.Space[int]{
			Actions: 2, Dim: 4,
			Reward: func(s, a int) float64 { return float64(s) / float64(states) / float64(1+a) },
			Feature: func(s, a int) []float64 {
				clear(phi)
				phi[2*a], phi[2*a+1] = float64(s)/float64(states), 1-float64(s)/float64(states)
				return phi
			},
		}
		return seconds(func() {
			agent, state := must(NewLSCVIVisited(space, spec.Params{T: horizon, Gamma: 0.95, H: 1, Beta: 0.5, Lambda: 1})), 0
			for t := range horizon {
				action := must(agent.Act(state))
				_, spot := math.Modf(float64(t) * math.Phi)
				next := int(math.Pow(spot, float64(2-action)) * float64(states))
				if err := agent.Observe(state, action, next); err != nil {
					b.Fatal(err)
				}
				state = next
			}
		})
	}
	for b.Loop() {
		small := among(1e3)
		b.ReportMetric(among(1e6)/small, "S=1e6/S=1e3")
		b.ReportMetric(among(1e9)/small, "S=1e9/S=1e3")
		b.ReportMetric(small*1e3, "ms-at-S=1e3")
	}
}
