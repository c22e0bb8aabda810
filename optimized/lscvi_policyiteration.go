package optimized

import (
	"math"
	"slices"
)

const (
	// maxSearchRounds limits policy iteration, which can cycle because the backup mixes
	// maxima with minima. At the limit, the plan is made by ordinary backups instead.
	maxSearchRounds = 64
	// usualSearchRounds is what a search is expected to cost.
	usualSearchRounds = 8
)

// policyIteration finds the fixed point of the backup for one-hot features, where a long
// chain such as RiverSwim would need thousands of backups to settle.
//
// With such features the backup is a γ-contraction, so far from T the plan is
// its one fixed point, however that is found. A round fixes which term wins each
// maximum and minimum, and solves the linear equations that
// remain. An ordinary backup then has to confirm the result.
//
// At n steps before T the plan is within γⁿ/(1-γ) of the fixed point, which is used
// where that is below settleTolerance. So the error is at most
// 2η/(1-γ) + settleTolerance, where η is the confirming backup's tolerance.
type policyIteration struct {
	features   *sparseFeatures
	regression *diagonalRegression

	searchStart
	// previous is where the search for the present plan started. A restored agent
	// needs it to make that plan again.
	previous searchStart

	rows     [][]entry // by state: γP̂ for its greedy action; nil if it is clipped
	band     bandMatrix
	change   []float64 // by state: the change in its target at a fixed depth
	perDepth []float64 // by state: the further change for each unit of depth
}

// A searchStart is where policy iteration begins: at the result of the plan before.
type searchStart struct {
	targets     []float64 // the plan's fixed point, with depth
	depth       float64
	backupsWork int // the cost of the last plan that was made by backups
}

// newPolicyIteration returns nil unless every feature is a unit coordinate vector.
func newPolicyIteration(r regression) *policyIteration {
	diagonal, ok := r.(*diagonalRegression)
	if !ok || slices.ContainsFunc(diagonal.features.entries, func(e entry) bool { return e.value != 1 }) {
		return nil
	}
	states := diagonal.frozenStates()
	return &policyIteration{
		features: diagonal.features, regression: diagonal,
		searchStart: searchStart{targets: make([]float64, states)}, rows: make([][]entry, states),
		change: make([]float64, states), perDepth: make([]float64, states),
	}
}

// beginPlan notes where the search for a new plan will start.
func (n *policyIteration) beginPlan() {
	n.previous = searchStart{append(n.previous.targets[:0], n.targets...), n.depth, n.backupsWork}
}

// remember notes where a plan made by backups ended, and what it cost.
func (n *policyIteration) remember(b *backup, depth float64, backups int) {
	copy(n.targets, b.targets)
	n.depth, n.backupsWork = depth, backups*(len(n.regression.solved)+len(n.features.base))
}

// search reports whether it could set point to the fixed point more cheaply than
// backups would.
func (n *policyIteration) search(b *backup, point *stage, work *Work) bool {
	for step := 0; step < maxSearchRounds && n.backupsWork > 0; step++ {
		copy(b.targets, n.targets)
		b.fit(point.w)
		point.depth = n.depth
		out := b.apply(*point)
		work.Backups++
		if out.fixes(*point) {
			return true
		}
		if out.depth == 0 && !b.knownMin { // every value is at the cap
			clear(n.targets)
			n.depth = 0
		} else if !n.improve(b, *point, out) {
			break
		}
	}
	return false
}

// improve takes one round of policy iteration, unless that is too costly. With x the targets
// and D the depth, a state that is not clipped has
//
//	x = score(x) - 1 + (1-γ)·D
//
// A clipped one has x = H or x = D, and the least has x = 0.
func (n *policyIteration) improve(b *backup, from stage, out backupResult) bool {
	gamma, span := b.params.Gamma, b.params.H
	least, level := 0, b.level(from.depth)
	for s, x := range n.targets {
		n.rows[s] = nil
		switch {
		case b.targets[s] < min(span, out.depth) || b.best[s] == out.least && !b.knownMin:
			n.rows[s], n.change[s], n.perDepth[s] = n.greedyRow(s, from.w), b.best[s]-level-x, 1-gamma
		case span <= out.depth:
			n.change[s], n.perDepth[s] = span-x, 0
		default:
			n.change[s], n.perDepth[s] = from.depth-x, 1
		}
		if b.best[s] < b.best[least] {
			least = s
		}
	}
	if !n.band.setIdentityMinus(n.rows, b.MaxBand, n.backupsWork/usualSearchRounds) {
		return false
	}
	n.band.solve(n.change, n.perDepth)

	deeper := 0.0
	if !b.knownMin {
		deeper = -(n.targets[least] + n.change[least]) / n.perDepth[least]
	}
	n.depth += deeper
	for s := range n.targets {
		n.targets[s] += n.change[s] + deeper*n.perDepth[s]
	}
	return true
}

func (n *policyIteration) greedyRow(state int, w []float64) []entry {
	f, r := n.features, n.regression
	f.scores(f.scratch, state, w)
	for _, e := range f.of(state*f.actions + firstGreatest(f.scratch, math.Inf(1))) {
		return r.solved[r.start[e.index]:r.start[e.index+1]]
	}
	return nil
}
