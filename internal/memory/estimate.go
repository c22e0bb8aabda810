package memory

// Estimates are floats, so that products of sizes cannot overflow.

// Numbers returns the size of a table of float64 with the given sides.
func Numbers(sides ...int) float64 {
	bytes := float64(PerNumber)
	for _, side := range sides {
		bytes *= float64(side)
	}
	return bytes
}

// PerNumber is the size of a float64.
const PerNumber = 8

// A spec.MDP takes so much for each state, available pair and entry of P, with
// room for slices that grow.
const (
	PerState = 48
	PerPair  = 64
	PerEntry = 12
)

// ToSolve estimates what the oracle holds at its peak, besides the model itself,
// when one of its numbers has the given size. The counts are measured on RiverSwim,
// with a third added as room for the garbage collector.
func ToSolve(states, pairs, entries, number float64) float64 {
	return states*(450+12*number) + pairs*(90+4*number) + entries*(4+number)
}

// FactorEntries returns how many entries the factors of an elimination may have,
// given so much memory beyond [ToSolve], which already allows 6 for each state.
func FactorEntries(states, spare float64) float64 {
	const perEntry = 24 // with its index, and room to grow
	return 6*states + spare/perEntry
}

// ToRun estimates what the simulator and a learner hold. The simulator copies each
// row at 16 bytes an entry, and then fills up to two cells of 16 bytes for it. Both
// keep several numbers for each of the S·A pairs.
func ToRun(states, actions, entries int) float64 {
	return 48*float64(entries) + 150*float64(states)*float64(actions)
}

// ToServe estimates what "spanclip agent" holds for a table. Its peak comes as it
// restores a learner, when it has the problem, two learners and the saved bytes.
// Check it against [Limit] and not [Left], so that whatever starts can also be restored.
func ToServe(states, actions int) float64 {
	return float64(states) * (200 + 250*float64(actions))
}

// ToServeFeatures estimates what a regression on features of dimension d adds to
// [ToServe]. The factors were found under ulimit -v, where the gaps that large blocks
// leave in the heap count too.
func ToServeFeatures(states, actions, d int) float64 {
	features := Numbers(states, actions, d)
	learner := 3*Numbers(d, d) + 2*Numbers(states, d) + 2*features
	// There are two learners, and the saved bytes with their buffers. The features
	// are also held as text, as decoded and in the problem.
	return 4*learner + 10*features
}
