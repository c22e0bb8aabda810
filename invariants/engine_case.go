package invariants

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/randommodel"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// A Case is one run of an algorithm, from the model's start state.
type Case struct {
	Model     *spec.MDP
	Algorithm Algorithm
	// Params are in the learner's units, where rewards lie in [0,1].
	Params spec.Params

	// Path, if it is not empty, fixes every step, and the run ends with it.
	Path []Move
	// Otherwise Seed draws the transitions, and the agent picks the actions, but
	// for a share Stray of random ones.
	Seed  uint64
	Stray float64
}

// A Move is one step of a path.
type Move struct{ Action, Next int }

// String gives all that is needed to repeat the case.
func (c *Case) String() string {
	var b strings.Builder
	if c.Algorithm != "" {
		fmt.Fprintf(&b, "%s with %+v\npath (action>next state): %s\n", c.Algorithm, c.Params, FormatPath(c.Path))
	}
	if err := modelfile.WriteJSON(&b, c.Model); err != nil {
		b.WriteString(err.Error())
	}
	return strings.TrimSuffix(b.String(), "\n")
}

// FormatPath writes a path as the command's --path takes it: "1>0,0>2".
func FormatPath(path []Move) string {
	moves := make([]string, len(path))
	for i, m := range path {
		moves[i] = fmt.Sprintf("%d>%d", m.Action, m.Next)
	}
	return strings.Join(moves, ",")
}

func (c *Case) validate() error {
	switch _, err := c.Algorithm.info(); {
	case c.Model == nil:
		return errors.New("the case has no model")
	case err != nil:
		return err
	case len(c.Path) > c.Params.T && c.Params.T > 0:
		return fmt.Errorf("the path has %d steps, and T is %d", len(c.Path), c.Params.T)
	}
	state, problem := c.Model.Start(), c.Model.Problem()
	for i, m := range c.Path {
		if err := problem.CheckTransition(state, m.Action, m.Next); err != nil {
			return fmt.Errorf("step %d of the path, in which states and actions go by position from 0: %w", i+1, err)
		}
		if !c.Model.Possible(state, m.Action, m.Next) {
			return fmt.Errorf("step %d of the path: action %d cannot lead from state %d to state %d", i+1, m.Action, state, m.Next)
		}
		state = m.Next
	}
	return c.Params.Validate(c.Algorithm.Setting())
}

// Dice make the choices that define a case. A *rand.Rand will do, and so will a
// property-testing library or a fuzzer's bytes. Smaller choices give simpler
// cases, so whatever shrinks the choices shrinks the case.
type Dice interface {
	// IntN returns an integer from 0 to n-1.
	IntN(n int) int
}

// RandomModel returns a model with up to 4 states and 3 actions, and small
// denominators. It reaches deterministic, periodic, sparse, weakly communicating
// and multichain models, tied rewards and unavailable actions, and one-hot,
// dense, sparse, rank-deficient and signed features.
func RandomModel(dice Dice) *spec.MDP { return randommodel.Small(dice) }

// RandomCase returns a short run on a [RandomModel]. Its β is mostly small, so
// that Q leaves the cap, and its H is mostly the theorems'.
func RandomCase(dice Dice, algorithm Algorithm) (Case, error) {
	info, err := algorithm.info()
	if err != nil {
		return Case{}, err
	}
	return newSolvedModel(RandomModel(dice)).randomCase(dice, algorithm, info.longestRun)
}

func (m *solvedModel) randomCase(dice Dice, algorithm Algorithm, longest int) (Case, error) {
	params := spec.Params{T: choose.Between(dice, 1, longest), Gamma: choose.OneOf(dice, 0.5, 0.5, 0.5, 0.25, 0.25, 0.75, 0.75, 0.8, 0.8, 0.9, 0.99, 0), Lambda: 1}
	if algorithm.Setting() == spec.LinearSetting {
		params.Lambda = choose.OneOf(dice, 1, 1, 1, 0.5, 2, 0.05)
	}
	needed, err := m.theoremSpan(params.Gamma)
	if err != nil {
		return Case{}, err
	}
	params.H = choose.OneOf(dice, needed, needed, needed, needed, needed, 0, 0.25, needed/4, 2*needed, params.Cap())
	explicit, err := spec.Explicit(delta).WithBeta(algorithm.Setting(), m.Size, params)
	if err != nil {
		return Case{}, err
	}
	params.Beta = choose.OneOf(dice, 0, 0.25, needed/2, needed/2, needed, needed/10, 1, explicit.Beta)
	return Case{
		Model: m.given, Algorithm: algorithm, Params: params,
		Stray: choose.OneOf(dice, 0, 0, 0.25, 1), Seed: choose.Seed(dice),
	}, nil
}

// theoremCase returns a run with its theorem's γ, λ and H, and a preset's β.
func (m *solvedModel) theoremCase(algorithm Algorithm, preset spec.Preset, horizon int) (Case, error) {
	params, err := preset.Params(algorithm.Setting(), m.Size, horizon, 0)
	if err != nil {
		return Case{}, err
	}
	if params.H, err = m.theoremSpan(params.Gamma); err != nil {
		return Case{}, err
	}
	params, err = preset.WithBeta(algorithm.Setting(), m.Size, params)
	return Case{Model: m.given, Algorithm: algorithm, Params: params}, err
}
