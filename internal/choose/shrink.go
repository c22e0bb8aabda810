package choose

import "slices"

// A Recorder is Dice that keep every choice, so that [Shrink] can vary them.
type Recorder struct {
	choices []int // those past used are replayed before rest is asked
	used    int
	rest    Dice // nil gives zeros
}

// Record returns dice that make the same choices as the given ones.
func Record(dice Dice) *Recorder { return &Recorder{rest: dice} }

// IntN makes the next choice.
func (r *Recorder) IntN(n int) int {
	if r.used == len(r.choices) {
		r.choices = append(r.choices, 0)
		if r.rest != nil {
			r.choices[r.used] = r.rest.IntN(n)
		}
	}
	r.choices[r.used] = min(r.choices[r.used], n-1)
	r.used++
	return r.choices[r.used-1]
}

const (
	maxShrinkTries = 4000
	// The first sizeChoices choices are sizes. Lowering one changes the meaning of
	// all later choices, so the later ones are also drawn afresh, freshTries times.
	sizeChoices, freshTries = 2, 100
)

// Shrink takes the dice of a case that failed, and its failure. It returns the
// failure of the simplest case that it can find: the one with the fewest choices,
// and then the first in dictionary order. try returns nil for a case that passes.
func Shrink[Failure any](failed *Recorder, failure *Failure, try func(Dice) *Failure) *Failure {
	s := &shrinker[Failure]{choices: failed.choices, failure: failure, try: try}
	for before := (*Failure)(nil); before != s.failure; {
		before = s.failure
		for i := range len(s.choices) {
			if i < len(s.choices) && !s.lower(i) { // the choices may have become fewer
				s.attempt(slices.Delete(slices.Clone(s.choices), i, i+1), nil)
			}
		}
	}
	return s.failure
}

// A shrinker holds the simplest failing case so far.
type shrinker[Failure any] struct {
	choices []int
	failure *Failure
	try     func(Dice) *Failure
	tries   int
}

// lower tries smaller values for choice i, the smallest first.
func (s *shrinker[Failure]) lower(i int) bool {
	x := s.choices[i]
	values := slices.DeleteFunc([]int{0, 1, 2, 3, 4, x / 2, x - 1}, func(v int) bool { return v < 0 || v >= x })
	slices.Sort(values)
	for _, value := range slices.Compact(values) {
		if s.attempt(slices.Replace(slices.Clone(s.choices), i, i+1, value), nil) {
			return true
		}
		for fresh := 0; i < sizeChoices && fresh < freshTries; fresh++ {
			if s.attempt(append(slices.Clone(s.choices[:i]), value), Random(uint64(s.tries))) {
				return true
			}
		}
	}
	return false
}

// attempt adopts a candidate if it fails and is simpler.
func (s *shrinker[Failure]) attempt(candidate []int, rest Dice) bool {
	if s.tries++; s.tries > maxShrinkTries {
		return false
	}
	dice := &Recorder{choices: candidate, rest: rest}
	failure := s.try(dice)
	used := dice.choices[:dice.used]
	if failure == nil || len(used) > len(s.choices) || len(used) == len(s.choices) && slices.Compare(used, s.choices) >= 0 {
		return false
	}
	s.choices, s.failure = used, failure
	return true
}
