package optimized

import (
	"fmt"
	"math"

	"github.com/spanclip/spanclip/spec"
)

// diverged is far beyond any value, yet a backup from it cannot overflow.
const diverged = 1e150

// A plan is lines 7 to 12 of Algorithm 2 for one episode. Its stages are
// indexed by the number of backups before them: step u uses stage T - u.
//
// Backups run until the targets stop moving. The stages from there on are called
// the tail. In it w is constant and the depth has a closed form, so nothing more is
// stored. Of the stages before the tail, about one in √T is kept as a checkpoint, and
// those after a checkpoint are computed again when one of them is needed.
//
// If policy iteration finds the backup's fixed point, every step far from T uses that.
// The backups are then put off until a step near T is asked for.
type plan struct {
	backup
	work Work
	dim  int

	length int // the number of steps planned for

	solver    *policyIteration // nil unless the backup is known to contract
	fixedFrom int              // the first stage that is the fixed point; length if none
	fixed     stage
	deferred  bool // whether the backups have yet to be run

	tailFrom  int // the first stage of the tail; beyond fixedFrom if there is none
	tail      stage
	tailSlope float64 // what the first backup of the tail adds to the depth

	blockLength int
	checkpoints stages // stages 0, blockLength, 2·blockLength, …
	block       stages
	blockFrom   int // the first stage in block, or -1
}

// stages is a list of stages in one reusable buffer.
type stages struct {
	w      []float64
	depths []float64
}

func (l *stages) reset() { l.w, l.depths = l.w[:0], l.depths[:0] }

func (l *stages) add(s stage) { l.w, l.depths = append(l.w, s.w...), append(l.depths, s.depth) }

func (l *stages) at(i, dim int) stage { return stage{l.w[i*dim:][:dim], l.depths[i]} }

// build plans for the given numbers of steps and states.
func (p *plan) build(length, states int) error {
	p.resize(states)
	p.fixed.w, p.tail.w = extend(p.fixed.w, p.dim), extend(p.tail.w, p.dim)
	p.length, p.fixedFrom, p.deferred = length, length, false
	if p.solver == nil {
		_, err := p.runBackups()
		return err
	}
	p.solver.beginPlan()
	near := p.contractionSteps()
	solved := near < float64(length) && p.solver.search(&p.backup, &p.fixed, &p.work)
	if solved {
		p.work.SolvedPlans++
		p.fixedFrom, p.deferred = int(near), true
		return nil
	}
	backups, err := p.runBackups()
	if p.tailFrom < length {
		p.solver.remember(&p.backup, p.tailDepth(length-p.tailFrom), backups)
	}
	return err
}

// contractionSteps returns how many backups of a γ-contraction shrink a distance
// of 1/(1-γ) to the tolerance.
func (p *plan) contractionSteps() float64 {
	return 1 + math.Ceil(math.Log(settleTolerance/p.params.Cap())/math.Log(p.params.Gamma))
}

// runBackups backs up from T until the plan settles or reaches fixedFrom.
func (p *plan) runBackups() (backups int, err error) {
	p.deferred, p.tailFrom, p.blockFrom = false, p.fixedFrom+1, -1
	p.blockLength = max(1, int(math.Sqrt(float64(p.fixedFrom))))
	p.checkpoints.reset()

	current := &p.tail
	current.depth = p.begin()
	for i := range p.fixedFrom {
		p.fit(current.w)
		if i%p.blockLength == 0 {
			p.checkpoints.add(*current)
		}
		out := p.apply(*current)
		p.work.Backups++
		if !(out.size <= diverged) {
			return i + 1, fmt.Errorf("%w: the plan diverges at step %d", spec.ErrNumerical, p.params.T-i)
		}
		if p.settle(i, out) {
			return i + 1, nil
		}
		current.depth = out.depth
	}
	return p.fixedFrom, nil
}

// settle starts the tail at stage i, if every later backup would give the same
// targets as this one did.
func (p *plan) settle(i int, out backupResult) bool {
	p.tailSlope = out.slope
	switch {
	case out.moved > out.tolerance(p.tail):
		return false
	case out.fixes(p.tail):
		p.tailSlope = 0
		p.work.FixedPlans++
	case min(out.depth, p.tailDepth(p.fixedFrom-i)) >= out.spread:
		// The cap clips no target at either end of the tail. The depth is monotone, so
		// it clips none in between.
		p.work.SlidingPlans++
	default:
		return false
	}
	p.tailFrom = i
	return true
}

// tailDepth returns the depth n backups into the tail. Each adds γ times as much
// as the one before.
func (p *plan) tailDepth(n int) float64 {
	if n == 0 || p.tailSlope == 0 {
		return p.tail.depth
	}
	gamma := p.params.Gamma
	sum := -math.Expm1(float64(n)*math.Log(gamma)) / (1 - gamma)
	return max(p.tail.depth+p.tailSlope*sum, 0)
}

// at returns stage i, for i below length. It is valid until the next call.
func (p *plan) at(i int) stage {
	if i >= p.fixedFrom {
		return p.fixed
	}
	if p.deferred {
		_, _ = p.runBackups() // a contraction cannot diverge
	}
	if i >= p.tailFrom {
		return stage{p.tail.w, p.tailDepth(i - p.tailFrom)}
	}
	if from := i - i%p.blockLength; from != p.blockFrom {
		p.replay(from)
	}
	return p.block.at(i-p.blockFrom, p.dim)
}

// depthAfter returns the depth that the backup from stage i gives.
func (p *plan) depthAfter(i int) float64 {
	current := p.at(i)
	switch {
	case i >= p.fixedFrom:
		return current.depth
	case i+1 >= p.tailFrom:
		return p.tailDepth(i + 1 - p.tailFrom)
	}
	return p.block.depths[i+1-p.blockFrom]
}

// replay fills the block that starts at a checkpoint, and the stage after it.
func (p *plan) replay(from int) {
	p.work.Replays++
	p.blockFrom = from
	p.block.reset()
	p.block.add(p.checkpoints.at(from/p.blockLength, p.dim))
	for i := range min(p.blockLength, min(p.tailFrom, p.fixedFrom)-from) {
		current := p.block.at(i, p.dim)
		p.block.add(stage{current.w, p.apply(current).depth})
		p.fit(p.block.at(i+1, p.dim).w)
		p.work.Backups++
	}
}

// stationary fills in the policy of the plan's first step, and returns for how
// many steps it stays the same. If the values never settled, it returns 0 and leaves
// policy alone.
func (p *plan) stationary(policy []int32) int {
	first := p.length - 1
	if first >= p.fixedFrom {
		p.features.greedy(policy, p.fixed.w, p.ceiling(p.fixed.depth))
		return p.length - p.fixedFrom
	}
	if first < p.tailFrom {
		return 0
	}
	// In the tail only the ceiling moves, and in one direction. The policy
	// holds until it crosses a score.
	g := p.features.greedy(policy, p.tail.w, p.ceiling(p.at(first).depth))
	holds := func(i int) bool {
		ceiling := p.ceiling(p.at(i).depth)
		return g.below < ceiling && ceiling <= g.above
	}
	if holds(p.tailFrom) {
		return p.length - p.tailFrom
	}
	good, bad := first, p.tailFrom
	for good-bad > 1 {
		if middle := bad + (good-bad)/2; holds(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return p.length - good
}
