package modelfile

import (
	"math"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

var startNames = strings.Fields(`start_distribution start start_dist start_probs start_state initial_state_distrib initial_state_distribution
	initial_state_dist initial_distribution initial_dist initial_probs initial_state initial init_dist init_state init isd d0 p0 mu0 rho0 s0`)

// readStart takes the start from an array with a usual name for it, which holds a
// probability for each state, or one state's id. Other arrays are left unused.
func (r *npzReader) readStart(labels spec.Labels, S int) start {
	x := r.named(startNames...)
	if x == nil || !x.Numeric() || r.Start != "" {
		return nil
	}
	var found start
	if x.Size == S && slices.Contains(x.Shape, S) {
		probs, sum := make([]spec.Number, S), 0.0
		for s := range probs {
			probs[s] = x.At(s)
			sum += math.Abs(probs[s].Float64())
		}
		if math.Abs(sum-1) <= min(1e-5+5e-7*float64(len(startFrom(probs))), 5e-4) && !slices.ContainsFunc(probs, func(p spec.Number) bool { return p.Sign() < 0 }) {
			found = startFrom(probs)
		}
	} else if s, ok := newIndex(labels.States, S).find(x.At(0).String()); ok && x.Size == 1 {
		found = startIn(s)
	}
	if found == nil {
		r.note("%v is not the start: it holds neither one state, nor %d probabilities that sum to 1", x, S)
		return nil
	}
	x.used, r.file.StartSource = true, StartDistribution
	if len(found) == 1 {
		r.note("the array %s was read as the start, which is state %s", x.Name, labels.State(found[0].Next))
	} else if !x.isNamed(startNames[0]) {
		r.note("the array %s was read as the start", x.Name)
	}
	return found
}

// useDoneArray marks the steps that end an episode. An array with one axis is
// a mask or a list of states, and marks the steps into them.
func (r *npzReader) useDoneArray(src *source) {
	x := r.named(doneNames...)
	if x == nil || !x.Numeric() {
		return
	}
	var isDone func(p *pair, next int) bool
	isFlag := func(i int) bool { return x.At(i).Sign() != 0 }
	// Other numbers, such as terminal rewards, mean something else.
	allBelow := func(limit int) bool {
		for i := range x.Size {
			if value := x.At(i).Float64(); value < 0 || value >= float64(limit) || value != math.Trunc(value) {
				return false
			}
		}
		return true
	}
	D, ok := x.firstView(src.states, src.actions, r.valueOrders()...)
	ok = ok && allBelow(2)
	switch {
	case ok && D.action == 0 && D.next == 0:
		isDone = func(_ *pair, next int) bool { return isFlag(next * D.state) }
	case ok:
		isDone = func(p *pair, next int) bool { return isFlag(D.offset(p.state, p.action) + next*D.next) }
	case len(x.Shape) <= 1 && x.Kind != 'b' && x.Size < src.states && allBelow(src.states):
		terminal := map[int]bool{}
		for i := range x.Size {
			terminal[x.Index(i, src.states)] = true
		}
		isDone = func(_ *pair, next int) bool { return terminal[next] }
	default:
		return
	}
	x.used, src.marksDone = true, true
	var done []bool
	src.edit(func(p *pair) (bool, error) {
		done = done[:0]
		for _, t := range p.row {
			done = append(done, isDone(p, t.Next))
		}
		p.done = done
		return true, x.Err()
	})
}
