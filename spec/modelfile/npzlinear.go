package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// readFactors reads a linear model from the arrays features, mu and theta.
func (l *loader) readFactors(z *archive) (*spec.MDP, error) {
	phi, mu, theta := z.named("features", "phi"), z.named("mu"), z.named("theta")
	if l.readLayout(z); theta == nil {
		return nil, errors.New("a linear model needs the array theta beside its features and mu")
	}
	if l.layout.transitions != "" {
		return nil, errors.New("for a linear model, Options.Layout is an order such as action,state,feature for the features, or next,feature for mu, or both with a colon between")
	}
	phi.used, mu.used, theta.used = true, true, true
	if err := errors.Join(z.verify(), l.reserve(2*bytesPerNumber*(phi.size+mu.size))); err != nil {
		return nil, err
	}
	d := theta.size
	S := mu.size / d
	A := phi.size / max(mu.size, 1)
	// The strides of the features, by state, action and coordinate.
	var strides []int
	switch {
	case !phi.numeric() || !mu.numeric() || !theta.numeric() || !slices.Contains(theta.shape, d) || !mu.hasShape(d, S) && !mu.hasShape(S, d):
	case phi.hasShape(S, A, d) && l.layout.features != "asd":
		strides = phi.strides
	case phi.hasShape(A, S, d) && l.layout.features != "sad":
		if strides = []int{phi.strides[1], phi.strides[0], phi.strides[2]}; l.layout.features == "" {
			l.note("%v was read as [action,state,feature]", phi)
		}
	case phi.hasShape(A*S, d) && l.layout.features == "asd":
		strides = []int{phi.strides[0], S * phi.strides[0], phi.strides[1]}
	case phi.hasShape(S*A, d):
		strides = []int{A * phi.strides[0], phi.strides[0], phi.strides[1]}
		l.note("%v was read as one row for each pair, in order of state and then action", phi)
	}
	if strides == nil {
		return nil, fmt.Errorf("%v, %v and %v fit no layout: the features are [S,A,d], mu is [d,S] or [S,d], and theta is [d]", phi, mu, theta)
	}
	if S == A && S > 1 && len(phi.shape) == 3 && !l.layout.isLinear() {
		l.note("the axes of %v fit two layouts, and were read as [state,action,feature]; for the other, give Options.Layout action,state,feature", phi)
	}
	factors := spec.Linear{Features: make([][][]spec.Number, S), Theta: make([]spec.Number, d)}
	theta.read(factors.Theta, 0, 1)
	for s := range S {
		factors.Features[s] = make([][]spec.Number, A)
		for a := range A {
			feature := make([]spec.Number, d)
			phi.read(feature, s*strides[0]+a*strides[1], strides[2])
			if slices.ContainsFunc(feature, func(x spec.Number) bool { return x.Sign() != 0 }) { // NaN has no sign
				factors.Features[s][a] = feature
			}
		}
	}
	labels, start, err := l.readIDs(z, S, A)
	if err != nil {
		return nil, err
	}
	m, err := l.withMu(factors, mu, labels)
	if err != nil {
		return nil, err
	}
	if m.Pairs() < S*A {
		l.note("read as unavailable: %s whose feature is all 0 or NaN", counted(S*A-m.Pairs(), "pair"))
	}
	return l.keep(m, start)
}

// withMu completes the factors. If S = d, it takes the first order of mu's axes
// that makes a valid model.
func (l *loader) withMu(factors spec.Linear, mu *array, labels spec.Labels) (*spec.MDP, error) {
	S, d := len(factors.Features), len(factors.Theta)
	var first error
	for i, o := range []order{"dn", "nd"} {
		if mu.shape[i] != d || l.layout.mu != "" && l.layout.mu != o {
			continue
		}
		factors.Mu = make([][]spec.Number, d)
		for j := range d {
			factors.Mu[j] = make([]spec.Number, S)
			mu.read(factors.Mu[j], j*mu.strides[i], mu.strides[1-i])
		}
		m, err := spec.NewLinearAnyNorm(factors, labels)
		if err == nil && S == d && d > 1 && l.layout.mu == "" {
			l.note("the axes of %v fit two layouts, and were read as %v; to choose, give Options.Layout feature,next or Options.Layout next,feature", mu, o)
		}
		if err == nil {
			return m, nil
		}
		first = cmp.Or(first, err)
	}
	return nil, cmp.Or(first, fmt.Errorf("the axes of %v do not fit Options.Layout %s", mu, l.Layout))
}
