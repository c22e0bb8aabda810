// Package twin hands package optimized to the checks of package invariants, which
// does not import it. The command and the property tests both use it.
package twin

import (
	"fmt"

	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/spec"
)

// Optimized is the [invariants.Constructor] of package optimized.
func Optimized(s invariants.Setup) (spec.Agent, error) {
	switch s.Algorithm {
	case invariants.UCBCVI:
		return asAgent(optimized.NewUCBCVI(s.Problem, s.Params))
	case invariants.UCBCVIPrinted:
		return asAgent(optimized.NewUCBCVIPrinted(s.Problem, s.Params))
	case invariants.LSCVI:
		return asAgent(optimized.NewLSCVI(s.Problem, s.Params))
	case invariants.LSCVIMinOracle:
		return asAgent(optimized.NewLSCVIMinOracle(s.Problem, s.Params, s.MinValue))
	case invariants.LSCVIVisited:
		return asAgent(optimized.NewLSCVIVisited(s.Problem.Space(), s.Params))
	case "anytime-cvi":
		return asAgent(optimized.NewAnytimeCVI(s.Problem, spec.AnytimeParams{}))
	case "anytime-lscvi":
		return asAgent(optimized.NewAnytimeLSCVI(s.Problem, spec.AnytimeParams{}))
	}
	return nil, fmt.Errorf("%s has no optimized twin", s.Algorithm)
}

// asAgent returns a nil interface beside an error, and not one that holds a nil pointer.
func asAgent[A spec.Agent](agent A, err error) (spec.Agent, error) {
	if err != nil {
		return nil, err
	}
	return agent, nil
}
