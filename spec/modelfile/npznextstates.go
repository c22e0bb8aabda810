package modelfile

import (
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// A deterministic model is often saved as a table of next states, T[state,action].
// That is not read, and must not pass for probabilities.

func errNextStates(x *array) error {
	return fmt.Errorf("%v holds only whole numbers, so it looks like a table of next states and not of probabilities; "+
		`if it is T[state,action], with states counted from 0 and a row for any terminal state, save np.savez(file, P=np.eye(len(T))[T.astype(int)], R=R, layout="quantecon")`, x)
}

// holdsStates reports whether each entry could be a state, counted from 0 or 1, or the
// -1 that often marks the end of an episode.
func (x *array) holdsStates() bool {
	if !x.Numeric() || x.Kind == 'b' || len(x.Shape) < 2 {
		return false
	}
	greatest := 0.0
	for i := range x.Size {
		value := x.At(i).Float64()
		if value != math.Trunc(value) || value < -1 || value > float64(slices.Max(x.Shape)) {
			return false
		}
		greatest = max(greatest, value)
	}
	return len(x.Shape) == 2 || greatest > 1 // three axes of 0 and 1 are certain steps
}

// checkIsChain looks at transitions with two axes. If they are square and each row has
// a single 1, they could be a Markov chain or next states. A reward for each entry tips
// the balance to next states, if they are integers or an entry of 0 has a reward.
func (r *npzReader) checkIsChain(P *array) error {
	S := P.Shape[0]
	if r.layout.transitions == chain || !P.HasShape(S, S) {
		return nil
	}
	r.note("%v has no axis for actions, and was read as a Markov chain", P)
	if S == 1 || !P.startsWhole() || !P.holdsStates() {
		return nil
	}
	R, _ := r.findRewards(func(x *array) bool { return x.HasShape(S, S) })
	doubtful := P.Kind != 'f' && (R != nil || r.hasRewardFile())
	for i := 0; R != nil && i < S*S; i++ {
		s, next := i/S, i%S
		doubtful = doubtful || P.At(s*P.Strides[0]+next*P.Strides[1]).Sign() == 0 && R.At(s*R.Strides[0]+next*R.Strides[1]).Sign() != 0
	}
	if doubtful {
		return fmt.Errorf("%w; if it is a Markov chain, give %s state,next", errNextStates(P), r.Names.Layout)
	}
	r.note("if it is no chain: %v", errNextStates(P))
	return nil
}

// startsWhole looks at the first entries alone, so that a large chain is not loaded.
func (x *array) startsWhole() bool {
	line := make([]spec.Number, x.Shape[0])
	x.Read(line, 0, 1)
	return !slices.ContainsFunc(line, func(n spec.Number) bool { return n.Float64() != math.Trunc(n.Float64()) })
}
