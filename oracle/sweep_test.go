package oracle

import (
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// ragged has rows that are short, long or dense, and one to three actions in a state.
func ragged(n int) *spec.MDP {
	draw := seeded(4)
	return build(n, func(int) []spec.Pair {
		return tabulate(1+draw(3), func(int) spec.Pair {
			length, from, scattered := []int{1, 4, 32, 64, 64}[draw(5)], draw(n-64), draw(2)
			return pay(float64(draw(100)), tabulate(length, func(k int) spec.Transition {
				return spec.Transition{Next: (from + k + scattered*draw(n)) % n, Prob: spec.Float(1 / float64(length))}
			})...)
		})
	})
}

var fastest = Solver{Fastest: true}

func TestTheFastestSolverAgreesWithTheDefault(t *testing.T) {
	// A linear model's nodes alternate with period 2, so there the method has to give up cheaply.
	for m, mostWork := range map[*spec.MDP]float64{named("garnet:2000"): 0.8, ragged(1000): 0.8, named("linear:states=1500,actions=4,dim=8"): 1.1} {
		slow, fast := Solver{}.budget(floatWork), fastest.budget(floatWork)
		x, y := must(certifiedAverage(m, doubles(slow))), must(certifiedAverage(m, doubles(fast)))
		for s := range m.States() {
			within(t, "the gain", y.Gains[s], exactly(x.Gains[s]), x.GainError+y.GainError)
			within(t, "the bias", y.Bias[s], exactly(x.Bias[s]), x.BiasError+y.BiasError)
		}
		if !slices.Equal(x.Policy, y.Policy) || y.GainError > 2*x.GainError || y.BiasError > 2*x.BiasError {
			t.Errorf("the policy differs, or the bounds %g and %g grew to %g and %g", x.GainError, x.BiasError, y.GainError, y.BiasError)
		}
		if share := (floatWork - fast.left) / (floatWork - slow.left); share > mostWork {
			t.Errorf("%d states: it did %.2f of the work", m.States(), share)
		}
	}
}

// Stored runs of a learner depend on these digits, which are those of a release.
func TestTheDefaultSolverKeepsItsDigits(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors fuse multiplications with additions")
	}
	m := named("garnet:2000")
	x, v := must(Solve(m)), must(Discounted(m, spec.Float(0.9)))
	if x.Span != 1.0698561228326713 || x.Gains[0] != 0.8218061778382888 || v.V[0] != 8.31093073468266 {
		t.Errorf("the span is %v, the gain %v and the value %v", x.Span, x.Gains[0], v.V[0])
	}
}

func TestResultsDoNotDependOnTheNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, m := range []*spec.MDP{ragged(4000), islands(4200, "0")} {
		if m.Transitions() < 2*entriesPerBlock {
			t.Fatalf("%d transitions make only one block", m.Transitions())
		}
		solve := func(cores int) (*Average, *DiscountedValues) {
			runtime.GOMAXPROCS(cores)
			return must(fastest.Solve(m)), must(fastest.Discounted(m, spec.Float(0.9)))
		}
		x, v := solve(1)
		for _, cores := range []int{2, 5} {
			if y, w := solve(cores); !reflect.DeepEqual(x, y) || !reflect.DeepEqual(v, w) {
				t.Errorf("%d states: the answers on 1 and %d cores differ", m.States(), cores)
			}
		}
	}
}

func TestBlocksCoverEachNumberOnce(t *testing.T) {
	for _, n := range []int{1, 2, 7, 1000} {
		for _, blocks := range []int{0, 1, 2, 3, 2000} {
			got := slices.Concat(inBlocks(n, blocks*entriesPerBlock, func(from, to int) []int {
				return tabulate(to-from, func(i int) int { return from + i })
			})...)
			if !slices.Equal(got, tabulate(n, func(i int) int { return i })) {
				t.Errorf("%d numbers in %d blocks: got %v", n, blocks, got)
			}
		}
	}
}

// The numbers are whole or multiples of 1/64, so no sum rounds.
func TestThePlainSweepsAgainstTheGenericOne(t *testing.T) {
	m, draw := rounded(ragged(300)), seeded(5)
	n := m.nodes()
	h := tabulate(n, func(int) double { return double(draw(1000) - 500) })
	want, wantResidual := guess[double]{h, make([]int, n)}, make([]double, n)
	got, gotResidual := guess[double]{h, make([]int, n)}, make([]double, n)
	wantSummary := m.backUp(want, wantResidual, 0, n)
	summary := merge([]backups[double]{backUpDoubles(m, got, gotResidual, 0, 7), backUpDoubles(m, got, gotResidual, 7, n)})
	if summary != wantSummary || !slices.Equal(got.policy, want.policy) || !slices.Equal(gotResidual, wantResidual) {
		t.Errorf("the greedy sweep gives %v, want %v", summary, wantSummary)
	}

	chain, moved := packedChain{whole: m}, make([]double, n)
	chain.follow(m.firstRow[:n])
	chain.follow(want.policy)
	summary = merge([]backups[double]{chain.backUp(h, moved, 3, 0, 7), chain.backUp(h, moved, 3, 7, n)})
	if summary != wantSummary || !slices.Equal(moved, tabulate(n, func(s int) double { return h[s] + wantResidual[s] - 3 })) {
		t.Errorf("the chain's sweep gives %v, want %v", summary, wantSummary)
	}
}

// The last group of nodes that is read ahead is a short one.
func TestPassesOverAModelThatIsReadAhead(t *testing.T) {
	const n = preloadAbove + preloadNodes/2
	m := rounded(cycle(1)).blank(n, n)
	h, prob := tabulate(n, func(s int) double { return double(s) }), []double{1}
	for s := range n {
		next := m.newTargets(1)
		next[0] = int32((s + 1) % n)
		m.addRow(0, next, prob)
		m.endNode()
	}
	x, chain, want := guess[double]{h, make([]int, n)}, packedChain{whole: m}, interval[double]{1 - n, 1}
	greedy := backUpDoubles(m, x, make([]double, n), 0, n).residuals
	chain.follow(x.policy)
	if packed := chain.backUp(h, make([]double, n), 0, 0, n).residuals; greedy != want || packed != want {
		t.Errorf("the residuals are %v and %v, want %v", greedy, packed, want)
	}
}

func TestModifiedPolicyIterationSolvesOrGivesUpEarly(t *testing.T) {
	for _, c := range []struct {
		name   string
		m      *spec.MDP
		solves bool
		sweeps float64 // of the whole model; about 1.5 times what is used
	}{
		{"sparse", named("garnet:states=2000"), true, 32},
		{"ragged", ragged(1000), true, 65},
		{"periodic", cycle(100), false, 7},
		{"slow", torus(20), false, 9},
	} {
		m := rounded(c.m)
		x := guess[double]{make([]double, m.nodes()), make([]int, m.nodes())}
		done := must(iterateModified(m, x, 0))
		used := (m.work.total - m.work.left) / m.sweepWork()
		if done != c.solves || used > c.sweeps {
			t.Errorf("%s: done is %v after the work of %.0f sweeps", c.name, done, used)
		}
		if width := must(m.bracket(x)).width().float(); done && width > 1e-12*rewardScale(c.m) {
			t.Errorf("%s: the gain is bracketed to %g", c.name, width)
		}
	}
}

func TestTheShortcutToEndComponentsAgainstTheGeneralMethod(t *testing.T) {
	draw, answered, withTransients := seeded(6), 0, 0
	const graphs = 5000
	for range graphs {
		n, rows, entries := 1+draw(12), 1+draw(2), 1+draw(4)
		g := newGraph(n, 0)
		for range n {
			for range 1 + draw(rows) {
				g.addTargets(tabulate(1+draw(entries), func(int) int32 { return int32(draw(n)) }))
			}
			g.endNode()
		}
		end, inside := g.soleEndComponent(allowance(floatWork))
		if end == nil {
			continue
		}
		answered++
		if len(end) < n {
			withTransients++
		}
		ends, wantInside, _ := g.splitIntoEndComponents(allowance(floatWork))
		if len(ends) != 1 || !slices.Equal(end, ends[0]) || !slices.Equal(inside, wantInside) {
			t.Fatalf("%+v: got %v and %v, want %v and %v", g, end, inside, ends, wantInside)
		}
	}
	if withTransients < graphs/20 || answered-withTransients < graphs/20 {
		t.Errorf("it answered for %d graphs, of which %d have transient nodes", answered, withTransients)
	}
	if end, _ := rounded(named("garnet:states=2000")).soleEndComponent(allowance(floatWork)); len(end) != 2000 {
		t.Errorf("a large random model has an end component of %d states", len(end))
	}
}
