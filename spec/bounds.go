package spec

import (
	"fmt"
	"math"
)

// Norms are the three lengths that the paper bounds in a linear model.
type Norms struct {
	Feature float64 // the greatest ‖φ(s,a)‖, to be at most 1
	Mass    float64 // ‖μ(S)‖, to be at most √d
	Theta   float64 // ‖θ‖, to be at most √d
}

// Norms measures the factors.
func (l *Linear) Norms() Norms {
	n := Norms{Mass: norm(l.mass()), Theta: norm(l.Theta)}
	for _, features := range l.Features {
		for _, phi := range features {
			n.Feature = max(n.Feature, norm(phi))
		}
	}
	return n
}

// CheckBounds returns an error unless ‖φ‖ ≤ 1, ‖μ(S)‖ ≤ √d and ‖θ‖ ≤ √d. The
// bound on θ does not apply where the rewards need rescaling (see [Units]).
// A tabular model always passes.
func (m *MDP) CheckBounds() error {
	l := m.linear
	if l == nil {
		return nil
	}
	if err := l.checkFeatureNorms(m.labels); err != nil {
		return err
	}
	bound := math.Sqrt(float64(len(l.Theta)))
	if n := norm(l.mass()); !(n <= bound*(1+normSlack)) {
		return fmt.Errorf("mu: the total masses have norm %.10g, above √d = %.10g", n, bound)
	}
	if n := norm(l.Theta); !m.units.Rescaled() && !(n <= bound*(1+normSlack)) {
		return fmt.Errorf("theta has norm %.10g, above √d = %.10g", n, bound)
	}
	return nil
}

func (l *Linear) checkFeatureNorms(labels Labels) error {
	for s, features := range l.Features {
		for a, phi := range features {
			if n := norm(phi); n > 1+normSlack {
				return fmt.Errorf("%s: the feature has norm %.10g, above 1", labels.pair(s, a), n)
			}
		}
	}
	return nil
}

// WithinBounds returns m in a basis in which the paper's bounds on the norms
// hold, with exactly the same transitions and rewards. If they already hold, it
// returns m and a nil Basis.
//
// It first tries to scale the coordinates, which keeps signs and zeros. Failing
// that, it maps the smallest ellipsoid around the ±φ to the unit ball, which
// the paper cites from Wei, Jafarnia-Jahromi, Luo and Jain (2021).
func (m *MDP) WithinBounds() (*MDP, *Basis, error) {
	if m.CheckBounds() == nil {
		return m, nil, nil
	}
	l := m.linear
	var features [][]float64
	for s, actions := range m.available {
		for _, a := range actions {
			features = append(features, floats(l.Features[s][a]))
		}
	}
	mass := floats(l.mass())
	weights := [][]float64{mass, floats(m.Normalized().linear.Theta)}
	if max(math.Abs(m.units.Offset), math.Abs(m.units.Offset+m.units.Scale)) <= 1+normSlack {
		weights = append(weights, floats(l.Theta))
	}
	basis, err := chooseBasis(features, weights, mass)
	if err != nil {
		return nil, nil, err
	}
	if !basis.invertible() {
		return nil, nil, errIllConditioned
	}
	changed, err := NewLinear(basis.apply(l), m.labels)
	if err != nil {
		return nil, nil, fmt.Errorf("no basis within the bounds was found: %w", err)
	}
	changed.start, changed.starts = m.start, m.starts
	return changed, basis, nil
}
