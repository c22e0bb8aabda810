package invariants

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/internal/cost"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// An Algorithm is one of the paper's, by the name that the command uses.
type Algorithm string

// The paper's algorithms.
const (
	UCBCVI         Algorithm = "ucb-cvi"
	UCBCVIPrinted  Algorithm = "ucb-cvi-printed"
	LSCVI          Algorithm = "lscvi-ucb"
	LSCVIMinOracle Algorithm = "lscvi-ucb-min-oracle"
	LSCVIVisited   Algorithm = "lscvi-ucb-visited"
)

// An algorithmInfo is what the checks need to know of an algorithm.
type algorithmInfo struct {
	name      Algorithm
	setting   spec.Setting
	reference Constructor
	// seconds estimates the time that the reference takes for a run.
	seconds cost.Model
	// longestRun is a horizon at which that is some milliseconds on a random model.
	longestRun int
	// wideRarity is the rarity of its runs on models with many states. It is 0
	// for an algorithm that needs its model solved, which gets none.
	wideRarity int
	// hasTheorem says that the paper bounds its regret.
	hasTheorem bool
}

var algorithms = []algorithmInfo{
	{
		name: LSCVI, setting: spec.LinearSetting, seconds: cost.LSCVI, longestRun: 64, wideRarity: 10, hasTheorem: true,
		reference: func(s Setup) (spec.Agent, error) { return reference.NewLSCVI(s.Problem, s.Params) },
	}, {
		name: UCBCVI, setting: spec.TabularSetting, seconds: cost.UCBCVI, longestRun: 200, wideRarity: 50, hasTheorem: true,
		reference: func(s Setup) (spec.Agent, error) { return reference.NewUCBCVI(s.Problem, s.Params) },
	}, {
		name: UCBCVIPrinted, setting: spec.TabularSetting, seconds: cost.UCBCVI, longestRun: 200, wideRarity: 200,
		reference: func(s Setup) (spec.Agent, error) { return reference.NewUCBCVIPrinted(s.Problem, s.Params) },
	}, {
		name: LSCVIMinOracle, setting: spec.LinearSetting, seconds: cost.LSCVI, longestRun: 64,
		reference: func(s Setup) (spec.Agent, error) { return reference.NewLSCVIMinOracle(s.Problem, s.Params, s.MinValue) },
	}, {
		name: LSCVIVisited, setting: spec.LinearSetting, seconds: cost.LSCVIVisited, longestRun: 24, wideRarity: 50,
		reference: func(s Setup) (spec.Agent, error) { return reference.NewLSCVIVisited(s.Problem.Space(), s.Params) },
	},
}

// Algorithms returns all of them.
func Algorithms() (names []Algorithm) {
	for _, info := range algorithms {
		names = append(names, info.name)
	}
	return names
}

func (a Algorithm) info() (algorithmInfo, error) {
	for _, info := range algorithms {
		if info.name == a {
			return info, nil
		}
	}
	return algorithmInfo{setting: spec.LinearSetting}, fmt.Errorf("there is no algorithm %q among %v", a, Algorithms())
}

// Setting returns the setting that the algorithm is for. For a name that is no
// algorithm it returns the linear one.
func (a Algorithm) Setting() spec.Setting {
	info, _ := a.info()
	return info.setting
}

// A Setup is all that an agent is given before its first step.
type Setup struct {
	Algorithm Algorithm
	Problem   *spec.Problem
	Params    spec.Params
	// MinValue is min V*, for LSCVIMinOracle alone.
	MinValue float64
}

// NewSetup returns what an algorithm is given on a model. For LSCVIMinOracle that
// means solving the model.
func NewSetup(algorithm Algorithm, m *spec.MDP, params spec.Params) (Setup, error) {
	if m == nil {
		return Setup{}, errors.New("there is no model")
	}
	return newSolvedModel(m).setup(algorithm, params)
}

func (m *solvedModel) setup(algorithm Algorithm, params spec.Params) (Setup, error) {
	info, err := algorithm.info()
	if err != nil {
		return Setup{}, err
	}
	s := Setup{Algorithm: algorithm, Problem: m.problem, Params: params}
	if err := params.Validate(info.setting); err != nil || algorithm != LSCVIMinOracle {
		return s, err
	}
	star, err := m.optimal(params.Gamma)
	if err != nil {
		return s, fmt.Errorf("solving for min V*: %w", err)
	}
	// Rounding can leave the oracle's value just outside its range.
	s.MinValue = min(max(slices.Min(star.V), 0), params.Cap())
	return s, nil
}

// A Constructor makes a new agent. The checks compare its actions, and whatever
// else it shows: each of the methods Episode, Q, V, PlannedQ and PlannedV of
// [spec.Planner] counts on its own, and so does being an [Inspector].
type Constructor func(Setup) (spec.Agent, error)

// Reference is the [Constructor] of package reference.
func Reference(s Setup) (spec.Agent, error) {
	info, err := s.Algorithm.info()
	if err != nil {
		return nil, err
	}
	agent, err := info.reference(s)
	if err != nil {
		return nil, err // agent holds a nil pointer, and so is not itself nil
	}
	return agent, nil
}
