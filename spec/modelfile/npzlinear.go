package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// readFactors reads a linear model from the arrays features, mu and theta.
func (r *npzReader) readFactors() (*spec.MDP, error) {
	phi, mu, theta := r.named("features", "phi"), r.named("mu"), r.named("theta")
	r.readLayout()
	if theta == nil {
		return nil, errors.New("a linear model needs the array theta beside its features and mu")
	}
	if r.layout.transitions != "" {
		return nil, fmt.Errorf("for a linear model, %s is an order such as action,state,feature for the features, or next,feature for mu, or both with a colon between", r.Names.Layout)
	}
	phi.used, mu.used, theta.used = true, true, true
	if err := errors.Join(r.verify(), r.budget.Reserve(2*bytesPerNumber*(phi.Size+mu.Size))); err != nil {
		return nil, err
	}
	d := theta.Size
	S := mu.Size / d
	A := phi.Size / max(mu.Size, 1)
	// The strides of the features, by state, action and coordinate.
	var strides []int
	switch {
	case !phi.Numeric() || !mu.Numeric() || !theta.Numeric() || !slices.Contains(theta.Shape, d) || !mu.HasShape(d, S) && !mu.HasShape(S, d):
	case phi.HasShape(S, A, d) && r.layout.features != "asd":
		strides = phi.Strides
	case phi.HasShape(A, S, d) && r.layout.features != "sad":
		strides = []int{phi.Strides[1], phi.Strides[0], phi.Strides[2]}
		if r.layout.features == "" {
			r.note("%v was read as [action,state,feature]", phi)
		}
	case phi.HasShape(A*S, d) && r.layout.features == "asd":
		strides = []int{phi.Strides[0], S * phi.Strides[0], phi.Strides[1]}
	case phi.HasShape(S*A, d):
		strides = []int{A * phi.Strides[0], phi.Strides[0], phi.Strides[1]}
		r.note("%v was read as one row for each pair, in order of state and then action", phi)
	}
	if strides == nil {
		return nil, fmt.Errorf("%v, %v and %v fit no layout: the features are [S,A,d], mu is [d,S] or [S,d], and theta is [d]", phi, mu, theta)
	}
	if S == A && S > 1 && len(phi.Shape) == 3 && !r.layout.isLinear() {
		r.note("the axes of %v fit two layouts, and were read as [state,action,feature]; for the other, give %s action,state,feature", phi, r.Names.Layout)
	}
	factors := spec.Linear{Features: make([][][]spec.Number, S), Theta: make([]spec.Number, d)}
	theta.Read(factors.Theta, 0, 1)
	for s := range S {
		factors.Features[s] = make([][]spec.Number, A)
		for a := range A {
			feature := make([]spec.Number, d)
			phi.Read(feature, s*strides[0]+a*strides[1], strides[2])
			if slices.ContainsFunc(feature, func(x spec.Number) bool { return x.Sign() != 0 }) { // NaN has no sign
				factors.Features[s][a] = feature
			}
		}
	}
	labels, start, err := r.readIDs(S, A)
	if err != nil {
		return nil, err
	}
	m, err := r.withMu(factors, mu, labels)
	if err != nil {
		return nil, err
	}
	if m.Pairs() < S*A {
		r.note("read as unavailable: %s whose feature is all 0 or NaN", counted(S*A-m.Pairs(), "pair"))
	}
	return r.keep(m, start)
}

// withMu completes the factors. If S = d, it takes the first order of mu's axes
// that makes a valid model.
func (r *npzReader) withMu(factors spec.Linear, mu *array, labels spec.Labels) (*spec.MDP, error) {
	S, d := len(factors.Features), len(factors.Theta)
	var first error
	for i, o := range []order{"dn", "nd"} {
		if mu.Shape[i] != d || r.layout.mu != "" && r.layout.mu != o {
			continue
		}
		factors.Mu = make([][]spec.Number, d)
		for j := range d {
			factors.Mu[j] = make([]spec.Number, S)
			mu.Read(factors.Mu[j], j*mu.Strides[i], mu.Strides[1-i])
		}
		m, err := spec.NewLinearAnyNorm(factors, labels)
		if err == nil && S == d && d > 1 && r.layout.mu == "" {
			r.note("the axes of %v fit two layouts, and were read as %v; to choose, give %s feature,next or %s next,feature", mu, o, r.Names.Layout, r.Names.Layout)
		}
		if err == nil {
			return m, nil
		}
		first = cmp.Or(first, err)
	}
	return nil, cmp.Or(first, fmt.Errorf("the axes of %v do not fit %s %s", mu, r.Names.Layout, r.Layout))
}
