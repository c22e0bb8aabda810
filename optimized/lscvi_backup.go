package optimized

import (
	"math"

	"github.com/spanclip/spanclip/spec"
)

// A stage is what lines 10 to 12 need to know of step u+1, to compute step u.
//
// A value function is kept in two parts. With m = min Ṽ_{u+1}, the targets are
// V - m, which line 9 regresses, and the depth is cap - m, where the cap is
// 1/(1-γ). Neither has the size of m, about √T, so less is lost to rounding.
// Line 10 then reads
//
//	Q_u = cap + min(score - ceiling, 0)
//
// where score = r + γβ‖φ‖ + ⟨φ,w⟩ and ceiling = 1 + γ·depth.
type stage struct {
	w     []float64 // γ times the paper's w_{u+1}
	depth float64
}

// A backup is lines 9 to 12 of Algorithm 2, the same map at every step of a plan.
type backup struct {
	backend
	features   featureTable
	regression regression
	params     spec.Params
	// knownMin says that m is min V*, as in Lemma 17, and so the depth is fixed.
	knownMin   bool
	knownDepth float64

	best    []float64    // by state: the greatest score
	targets []float64    // by state: V - m, which the next regression fits
	chunks  []chunkStats // by chunk of states
}

// A backupResult describes one backup, for the test of whether a plan has settled.
type backupResult struct {
	depth  float64 // the new one
	slope  float64 // its change, before the depth is kept from going below 0
	least  float64 // the least of the states' greatest scores
	spread float64 // the span of the targets, before the cap clips them
	moved  float64 // the greatest change in a target
	size   float64 // the greatest magnitude of a target
}

// settleTolerance is the relative change that counts as none. It is 256 units in
// the last place, just clear of a backup's own rounding.
//
// With η the tolerance below, a settled plan satisfies lines 9 to 12 with targets
// off by at most η, which the claim "recursion" checks. With one-hot features Q is
// then within 2η/(1-γ) of the paper's. Other features can amplify that error, as
// they do the reference's own rounding. The closed-form depth adds a few roundings.
const settleTolerance = 0x1p-44

// tolerance returns the change that counts as none in the backup from a stage.
func (out backupResult) tolerance(from stage) float64 {
	scale := 1 + out.size
	for _, x := range from.w {
		if math.Abs(x) > scale {
			scale = math.Abs(x)
		}
	}
	return settleTolerance * scale
}

// fixes reports whether the backup left the stage as it was.
func (out backupResult) fixes(from stage) bool {
	return max(out.moved, math.Abs(out.depth-from.depth)) <= out.tolerance(from)
}

func (b *backup) ceiling(depth float64) float64 { return 1 + b.params.Gamma*depth }

// level returns the score at which a state's value equals m.
func (b *backup) level(depth float64) float64 { return 1 - (1-b.params.Gamma)*depth }

// resize sets the number of states to back up.
func (b *backup) resize(states int) {
	b.best = extend(b.best, padLanes(states))[:states]
	b.targets = extend(b.targets, states)
	b.chunks = extend(b.chunks, ceilDiv(states, b.StateChunk))
}

// begin is line 7. It returns the depth at T+1, and leaves that step's targets.
func (b *backup) begin() float64 {
	for s := range b.targets {
		b.targets[s] = b.knownDepth
	}
	return b.knownDepth
}

// fit is line 9 for the present targets.
func (b *backup) fit(w []float64) { b.regression.weights(w, b.targets) }

// apply is lines 10 to 12. It replaces the targets by those of one step earlier.
func (b *backup) apply(from stage) backupResult {
	b.features.best(b.best, from.w)
	runChunks(b.backend, len(b.best), b.StateChunk, findRange{b})
	least, greatest := math.Inf(1), math.Inf(-1)
	for _, chunk := range b.chunks {
		least, greatest = min(least, chunk.least), max(greatest, chunk.greatest)
	}

	level := b.level(from.depth)
	out := backupResult{depth: from.depth, least: least, spread: min(greatest-least, b.params.H)}
	if b.knownMin {
		least = level
	} else {
		out.slope = level - least
		out.depth = max(from.depth+out.slope, 0)
	}

	// The cap lies depth above m, so it acts as a second clip.
	runChunks(b.backend, len(b.best), b.StateChunk, setTargets{b, least, min(b.params.H, out.depth)})
	for _, chunk := range b.chunks {
		out.moved, out.size = max(out.moved, chunk.moved), max(out.size, chunk.size)
	}
	return out
}

// chunkStats is what the two jobs below find in one chunk of states.
type chunkStats struct{ least, greatest, moved, size float64 }

type findRange struct{ *backup }

func (j findRange) run(lo, hi int) {
	least, greatest := math.Inf(1), math.Inf(-1)
	for _, score := range j.best[lo:hi] {
		if score < least {
			least = score
		}
		if score > greatest {
			greatest = score
		}
	}
	j.chunks[lo/j.StateChunk] = chunkStats{least: least, greatest: greatest}
}

type setTargets struct {
	*backup
	zero, clip float64 // the score whose target is 0, and the greatest target
}

func (j setTargets) run(lo, hi int) {
	targets, moved, size := j.targets[lo:hi], 0.0, 0.0
	for s, score := range j.best[lo:hi] {
		target := score - j.zero
		if target > j.clip {
			target = j.clip
		}
		if change := math.Abs(target - targets[s]); change > moved {
			moved = change
		}
		if math.Abs(target) > size {
			size = math.Abs(target)
		}
		targets[s] = target
	}
	j.chunks[lo/j.StateChunk] = chunkStats{moved: moved, size: size}
}
