// Package optimized has the algorithms of package reference, fast enough that
// a step costs little more than simulating it. They take the same decisions, up
// to rounding, and share no arithmetic with the reference.
//
// [NewAnytimeCVI] and [NewAnytimeLSCVI] are ours, not the paper's: see
// docs/learners.md.
//
// docs/performance.md gives the idea of each shortcut. Its error bound stands
// beside its code.
//
// A file's name begins with what it serves:
//
//	ucbcvi   Algorithm 1
//	lscvi    Algorithm 2 and its variants
//	paper    both of those
//	anytime  anytime-cvi and anytime-lscvi
//	linear   Algorithm 2 and anytime-lscvi: features and regression
//
// The other files serve every algorithm.
package optimized

// Work counts what an agent has computed, and so which shortcuts it took.
type Work struct {
	// Backups is the number of Bellman backups over all states.
	Backups int
	// SkippedBackups is the number of steps at which Algorithm 1 updated only
	// the visited pair, because V had not moved.
	SkippedBackups int
	// Determinants is the number of steps at which Algorithm 2 evaluated its
	// determinant test. At the others, a bound showed that it could not pass.
	Determinants int
	// FixedPlans is the number of plans that ended early at a fixed point.
	FixedPlans int
	// SlidingPlans is the number that ended early because V - min V had
	// settled, so that min V follows in closed form.
	SlidingPlans int
	// SolvedPlans is the number whose fixed point was found by policy iteration.
	SolvedPlans int
	// Replays is the number of blocks of a plan that were recomputed from a checkpoint.
	Replays int
}
