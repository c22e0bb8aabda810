package optimized

import (
	"math"
	"slices"

	"github.com/spanclip/spanclip/optimized/internal/kernel"
)

// denseFeatures is a featureTable laid out for the kernels. States come in
// groups of kernel.Lanes, and a group has one panel for each action.
type denseFeatures struct {
	backend
	actions, dim, stride int
	states               int
	rows                 []float64 // φ by pair, padded
	panels               []float64 // φ by group, action, coordinate and lane
	base                 []float64 // by group, action and lane
	gaps                 []gap     // by group
}

// newDenseFeatures returns an empty table with room for the given number of states.
func newDenseFeatures(b backend, room, actions, dim int) *denseFeatures {
	stride := kernel.Pad(dim)
	return &denseFeatures{
		backend: b, actions: actions, dim: dim, stride: stride,
		rows:   make([]float64, 0, room*actions*stride),
		panels: make([]float64, 0, padLanes(room)*actions*dim),
	}
}

// addState adds a state whose features are all 0.
func (f *denseFeatures) addState() {
	f.states++
	f.rows = extend(f.rows, f.states*f.actions*f.stride)
	f.panels = extend(f.panels, padLanes(f.states)*f.actions*f.dim)
	f.base = extend(f.base, padLanes(f.states)*f.actions)
}

func (f *denseFeatures) set(state, action, j int, value float64) {
	f.rows[(state*f.actions+action)*f.stride+j] = value
	f.panel(state/kernel.Lanes, action)[j*kernel.Lanes+state%kernel.Lanes] = value
}

func (f *denseFeatures) row(pair int) []float64 { return f.rows[pair*f.stride:][:f.stride] }

func (f *denseFeatures) panel(group, action int) []float64 {
	size := f.dim * kernel.Lanes
	return f.panels[(group*f.actions+action)*size:][:size]
}

func (f *denseFeatures) baseOf(state, action int) *float64 {
	return &f.base[(state/kernel.Lanes*f.actions+action)*kernel.Lanes+state%kernel.Lanes]
}

func (f *denseFeatures) setBase(pair int, base float64) {
	*f.baseOf(pair/f.actions, pair%f.actions) = base
}

func (f *denseFeatures) scores(dst []float64, state int, w []float64) {
	for a := range dst {
		dst[a] = denseDot(*f.baseOf(state, a), f.row(state*f.actions + a)[:f.dim], w)
	}
}

// denseDot returns sum + ⟨x,y⟩, rounded as the kernels would round it.
func denseDot(sum float64, x, y []float64) float64 {
	for j := range x {
		sum = math.FMA(x[j], y[j], sum)
	}
	return sum
}

func (f *denseFeatures) addTo(dst []float64, pair int, c float64) {
	f.Spread(dst, f.stride, []float64{c}, f.row(pair))
}

// groupChunk returns how many groups make a chunk, if each pair takes the given work.
func (f *denseFeatures) groupChunk(work int) int { return f.chunkSize(kernel.Lanes * f.actions * work) }

func (f *denseFeatures) best(dst, w []float64) {
	runChunks(f.backend, ceilDiv(len(dst), kernel.Lanes), f.groupChunk(f.dim), denseBest{f, dst[:padLanes(len(dst))], w[:f.dim]})
}

type denseBest struct {
	*denseFeatures
	dst, w []float64
}

func (j denseBest) run(lo, hi int) {
	pairs := j.actions * kernel.Lanes
	for group := lo; group < hi; group++ {
		dst := (*[kernel.Lanes]float64)(j.dst[group*kernel.Lanes:])
		j.Best(dst, j.base[group*pairs:][:pairs], j.panels[group*pairs*j.dim:][:pairs*j.dim], j.w)
	}
}

func (f *denseFeatures) greedy(policy []int32, w []float64, ceiling float64) gap {
	groups := ceilDiv(len(policy), kernel.Lanes)
	f.gaps = slices.Grow(f.gaps[:0], groups)[:groups]
	runChunks(f.backend, groups, f.groupChunk(f.dim), denseGreedy{f, policy, w[:f.dim], ceiling})
	g := unboundedGap
	for _, part := range f.gaps {
		g = gap{max(g.below, part.below), min(g.above, part.above)}
	}
	return g
}

type denseGreedy struct {
	*denseFeatures
	policy  []int32
	w       []float64
	ceiling float64
}

func (j denseGreedy) run(lo, hi int) {
	for group := lo; group < hi; group++ {
		policy := j.policy[group*kernel.Lanes : min((group+1)*kernel.Lanes, len(j.policy))]
		var best [kernel.Lanes]float64
		g := unboundedGap
		for a := range j.actions {
			scores := [kernel.Lanes]float64(j.base[(group*j.actions+a)*kernel.Lanes:])
			j.Combine(scores[:], j.panel(group, a), kernel.Lanes, j.w)
			for l := range policy {
				g = g.narrow(scores[l], j.ceiling)
				if a == 0 || scores[l] > best[l] && best[l] < j.ceiling {
					best[l], policy[l] = scores[l], int32(a)
				}
			}
		}
		j.gaps[group] = g
	}
}

func (f *denseFeatures) leverages(dst []float64, factor *factor) {
	runChunks(f.backend, ceilDiv(f.states, kernel.Lanes), f.groupChunk(f.dim*f.dim), denseLeverages{f, dst, factor.lower()})
}

type denseLeverages struct {
	*denseFeatures
	dst, lower []float64
}

func (j denseLeverages) run(lo, hi int) {
	var norms [kernel.Lanes]float64
	for group := lo; group < hi; group++ {
		first := group * kernel.Lanes
		for a := range j.actions {
			j.Norms(&norms, j.panel(group, a), j.lower, j.stride)
			for l := range min(kernel.Lanes, j.states-first) {
				j.dst[(first+l)*j.actions+a] = norms[l]
			}
		}
	}
}
