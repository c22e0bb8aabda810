package optimized

// rewardLevels is the number of equal parts into which unknown rewards are sorted.
const rewardLevels = 16

// An outcome stands for the steps of one pair that led to one state, with a reward
// in one level. Each reward is split between the level's two ends, so as to keep
// its mean.
type outcome struct {
	key   uint32 // next state · rewardLevels + level
	count float64
	upper float64 // the part of count that lies at the upper end
}

func (o outcome) next() int      { return int(o.key / rewardLevels) }
func (o outcome) level() float64 { return float64(o.key % rewardLevels) }

// An outcomeStore gives rows of outcomes their memory, from blocks that grow
// with the total. So n outcomes take O(n) memory and O(log n) allocations.
type outcomeStore struct {
	outcomes int // in all rows
	free     []outcome
}

// find returns the outcome with the given key, in a row that is sorted by key.
// It adds one if there is none.
func (store *outcomeStore) find(row *[]outcome, key uint32) *outcome {
	old := *row
	i := countBelow(old, key)
	if i < len(old) && old[i].key == key {
		return &old[i]
	}
	grown := old
	if len(old) == cap(old) {
		grown = append(store.take(2*len(old)+2), old...)
	}
	grown = grown[:len(old)+1]
	copy(grown[i+1:], old[i:])
	grown[i], *row = outcome{key: key}, grown
	store.outcomes++
	return &grown[i]
}

// countBelow returns how many outcomes of a sorted row have a smaller key. No branch
// depends on a key, so the processor need not wait for a row that is not in its cache.
func countBelow(row []outcome, key uint32) int {
	below := func(i int) int { return int((row[i].key - key) >> 31) } // keys are below 2³¹
	if len(row) == 0 {
		return 0
	}
	first := 0
	for n := len(row); n > 1; n -= n / 2 {
		first += n / 2 * below(first+n/2)
	}
	return first + below(first)
}

// take returns an empty row with room for n outcomes.
func (store *outcomeStore) take(n int) []outcome {
	if len(store.free) < n {
		store.free = make([]outcome, max(n, 256, store.outcomes/2))
	}
	row := store.free[:0:n]
	store.free = store.free[n:]
	return row
}
