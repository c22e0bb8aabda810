package optimized

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// "spanclip agent" accepts a problem if this estimate fits in memory. It must then
// be able to restore a learner beside the one that it has.
func TestTheMemoryEstimateCoversARestore(t *testing.T) {
	const actions = 2
	for _, size := range []struct{ states, d int }{{2, 150}, {500, 20}} {
		before, random := liveBytes(), rand.New(rand.NewPCG(1, 2))
		rewards, features := make([][]float64, size.states), make([][][]float64, size.states)
		for s := range size.states {
			for range actions {
				feature := make([]float64, size.d)
				for i := range feature {
					feature[i] = random.Float64() / float64(size.d)
				}
				rewards[s], features[s] = append(rewards[s], random.Float64()), append(features[s], feature)
			}
		}
		problem := must(spec.NewProblem(rewards, features))
		first, second := must(NewAnytimeLSCVI(problem, spec.AnytimeParams{})), must(NewAnytimeLSCVI(problem, spec.AnytimeParams{}))
		for s := range size.states {
			if err := first.Observe(s, s%actions, (s+1)%size.states); err != nil {
				t.Fatal(err)
			}
		}
		saved := must(first.MarshalBinary())
		if err := second.UnmarshalBinary(saved); err != nil {
			t.Fatal(err)
		}
		held := liveBytes() - before
		runtime.KeepAlive([]any{first, second, saved})
		estimate := memory.ToServe(size.states, actions) + memory.ToServeFeatures(size.states, actions, size.d)
		t.Logf("%+v: %.0f bytes are held, and the estimate is %.0f", size, held, estimate)
		if held > estimate {
			t.Errorf("%+v: the estimate is too low", size)
		}
	}
}
