package optimized

import (
	"math"
	"slices"

	"github.com/spanclip/spanclip/optimized/internal/kernel"
	"github.com/spanclip/spanclip/optimized/internal/snapshot"
)

// A regression holds Algorithm 2's sufficient statistics: the Gram matrix, and
// the moments M(s') = Σ φ(s_τ,a_τ) over the steps that led to s'. Line 9 is
// then w = Σ Λ_k⁻¹M(s')·target(s'), whatever the length of the history.
//
// M is summed from a table of counts while S²A is at most tuning's MaxTable. Beyond
// that it is summed step by step, and an entry with n terms can be off by n·2⁻⁵³ of
// its size.
type regression interface {
	// visit adds n·φφᵀ to Λ̄.
	visit(pair int, n float64)
	// growth returns det Λ̄ / det Λ_k.
	growth() float64
	// record adds transitions to M. The weights ignore them until freeze.
	record(transitions []transition)
	// freeze begins an episode, and sets leverage[pair] to φᵀΛ_k⁻¹φ.
	freeze(leverage []float64)
	// weights sets w to line 9's regression of the targets, times γ.
	weights(w, targets []float64)
	// frozenStates returns how many states there were at the last freeze.
	frozenStates() int
	// save writes the statistics, and load reads them into a new regression of
	// the same size.
	save(w *snapshot.Writer)
	load(r *snapshot.Reader)
}

// A transition from a pair to a next state was seen count times.
type transition struct{ pair, next, count int32 }

// fullRegression is the regression for features of any kind.
type fullRegression struct {
	backend
	features featureTable
	factor   *factor
	gamma    float64
	stride   int
	states   int
	moments  []float64 // M by state, padded
	solved   []float64 // Λ_k⁻¹M by state, padded
	partial  []float64 // one padded row for each chunk of states
}

func newFullRegression(b backend, features featureTable, dim int, gamma, lambda float64) *fullRegression {
	return &fullRegression{backend: b, features: features, factor: newFactor(b, dim, lambda), gamma: gamma, stride: kernel.Pad(dim)}
}

// resize makes room for more states.
func (r *fullRegression) resize(states int) {
	r.states = states
	r.moments = extend(r.moments, states*r.stride)
}

func (r *fullRegression) visit(pair int, n float64) {
	r.features.addTo(r.factor.nextRow(), pair, math.Sqrt(n))
}

func (r *fullRegression) growth() float64 { return r.factor.growth() }

func (r *fullRegression) record(transitions []transition) {
	// Each core takes a range of next states, so that a row of M gets its terms in
	// the same order however many cores there are.
	shares := min(r.pool.cores, ceilDiv(len(transitions), r.chunkSize(r.stride)))
	runChunks(r.backend, r.states, ceilDiv(r.states, max(shares, 1)), recordTransitions{r, transitions})
}

type recordTransitions struct {
	*fullRegression
	transitions []transition
}

func (j recordTransitions) run(lo, hi int) {
	// First pick out this core's transitions, and then add them. The second loop has no
	// branch to mispredict, so the processor can wait for several rows of M at once.
	var mine [256]transition
	for batch := range slices.Chunk(j.transitions, len(mine)) {
		n := 0
		for _, m := range batch {
			mine[n] = m
			if uint(int(m.next)-lo) < uint(hi-lo) {
				n++
			}
		}
		for _, m := range mine[:n] {
			j.features.addTo(j.moments[int(m.next)*j.stride:][:j.stride], int(m.pair), float64(m.count))
		}
	}
}

func (r *fullRegression) freeze(leverage []float64) {
	r.factor.freeze()
	r.features.leverages(leverage, r.factor)
	r.solved = extend(r.solved, len(r.moments))
	r.partial = extend(r.partial, ceilDiv(r.states, r.rowChunk())*r.stride)
	runChunks(r.backend, r.states, r.rowChunk(), solveMoments{r})
}

func (r *fullRegression) frozenStates() int { return len(r.solved) / r.stride }

// rowChunk is at most 256, so that the sum over a chunk stays short and its
// rounding small.
func (r *fullRegression) rowChunk() int { return min(256, r.chunkSize(r.stride)) }

func (r *fullRegression) partialOf(lo int) []float64 {
	return r.partial[lo/r.rowChunk()*r.stride:][:r.stride]
}

type solveMoments struct{ *fullRegression }

func (j solveMoments) run(lo, hi int) {
	scratch := j.partialOf(lo)
	for at := lo * j.stride; at < hi*j.stride; at += j.stride {
		j.factor.solve(j.solved[at:][:j.stride], j.moments[at:][:j.stride], scratch)
	}
}

func (r *fullRegression) weights(w, targets []float64) {
	cores := min(r.pool.cores, ceilDiv(len(targets)*r.stride, r.ChunkWork))
	runChunksOn(r.pool, cores, len(targets), r.rowChunk(), sumTargets{r, targets})
	clear(w)
	for lo := 0; lo < len(targets); lo += r.rowChunk() {
		for j, x := range r.partialOf(lo)[:len(w)] {
			w[j] += r.gamma * x
		}
	}
}

type sumTargets struct {
	*fullRegression
	targets []float64
}

func (j sumTargets) run(lo, hi int) {
	sum := j.partialOf(lo)
	clear(sum)
	j.Combine(sum, j.solved[lo*j.stride:], j.stride, j.targets[lo:hi])
}
