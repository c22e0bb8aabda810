package run

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// The implementations: the two twins, and an outside program.
const (
	Optimized = "optimized"
	Reference = "reference"
	External  = "external"
)

// A Config asks for a run. A nil or empty field takes its default.
type Config struct {
	Algo    string
	Impl    string
	T       int
	Seed    uint64
	Preset  string
	Rewards Rewards
	// Outside, if set, runs in place of the algorithm.
	Outside *Outside

	C, Delta, Gamma, Span, Beta, Lambda *float64
	Length, Rollouts, GridPoints        *float64
	SpanScale, BetaScale                *float64
}

// The greatest values of a parameter, and of one that is a count.
const (
	maxValue = 1e100
	maxCount = 1e15
)

// Check returns an error if c is wrong whatever the model. It builds no learner.
func (c Config) Check() error {
	a, err := Lookup(cmp.Or(c.Algo, DefaultAlgo))
	if err := cmp.Or(err, c.checkValues()); err != nil {
		return err
	}
	if err := cmp.Or(a.checkRewards(c), a.CheckPreset(c.Preset), a.checkParameters(c)); err != nil {
		return fmt.Errorf("%s: %w", a.Name, err)
	}
	return nil
}

// checkValues checks what was given, whether or not the algorithm uses it.
func (c Config) checkValues() error {
	given := spec.Params{T: c.T, Gamma: valueOr(c.Gamma, 0), H: valueOr(c.Span, 0), Beta: valueOr(c.Beta, 0), Lambda: valueOr(c.Lambda, 1)}
	if err := given.Validate(spec.LinearSetting); err != nil {
		return err
	}
	for _, p := range Parameters {
		switch x := valueOr(*p.Given(&c), 1); {
		case p.Multiplies != "" && !(x >= 0 && x <= maxValue):
			return fmt.Errorf("a scale for span or beta is %v; it must be a finite number, not negative", x)
		case p.Whole && !(x >= 1 && x <= maxCount && x == float64(int(x))):
			return fmt.Errorf("%s is %v; it must be a whole number from 1 to %g", p.Flag(), x, maxCount)
		}
	}
	if c.Impl != "" && c.Impl != Optimized && c.Impl != Reference {
		return fmt.Errorf("impl is %q; it must be %s or %s", c.Impl, Optimized, Reference)
	}
	return c.Rewards.validate()
}

func (a Algorithm) checkRewards(c Config) error {
	if !c.Rewards.Resolved().Unknown || a.learnsRewards || c.Outside != nil {
		return nil
	}
	able := Names(func(a Algorithm) bool { return a.learnsRewards && a.origin != fromOracle })
	return fmt.Errorf("it must be given the rewards; these can learn them: %s", strings.Join(able, ", "))
}

// checkParameters checks the values that a will use. To the library, a δ of 0 would
// mean the default, and so would an anytime learner's β or H of 0.
func (a Algorithm) checkParameters(c Config) error {
	preset, _ := a.Preset(c.Preset)
	for _, p := range Parameters {
		given := *p.Given(&c)
		if given == nil || !a.Takes(p, preset, c.Beta != nil) {
			continue
		}
		x := *given
		limits, limited := a.ranges[p.Key]
		switch {
		case p.Key == Delta && !(x > 0 && x < 1):
			return fmt.Errorf("delta is %v; it must lie strictly between 0 and 1", x)
		case p.Key == C && !(x >= 0 && x <= maxValue):
			return fmt.Errorf("the constant c is %v; it must be 0 to %g", x, maxValue)
		case p.Key == Span && x == 0 && a.origin == ours:
			return errors.New("the span H is 0; give a positive one, or none")
		case limited && !(x >= limits.least && x <= limits.greatest):
			return fmt.Errorf("%s is %v; it must be %g to %g", p.Flag(), x, limits.least, limits.greatest)
		case x == 0 && a.ranges[p.Multiplies].least > 0:
			return fmt.Errorf("%s is 0; it must be positive", p.Flag())
		}
	}
	return nil
}
