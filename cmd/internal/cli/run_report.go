package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

type runReport struct {
	Model string `json:"model"`
	// AssumedStart is the state in which the run began, if the file names none.
	AssumedStart *jsonID `json:"assumed_start,omitempty"`
	run.Result
	// Policy is the one learned, and PolicyGain its mean gain from the start.
	Policy     []jsonID    `json:"policy,omitempty"`
	PolicyGain *float64    `json:"policy_gain,omitempty"`
	Curve      sweep.Curve `json:"curve,omitzero"`

	presetNote string
}

// addPolicy adds what the agent has learned, if it can say.
func (r *runReport) addPolicy(m *spec.MDP, agent spec.Agent) error {
	policy, err := protocol.LearnedPolicy(agent, m.States())
	if errors.Is(err, protocol.ErrNoPolicy) {
		return nil
	} else if err != nil {
		return fmt.Errorf("the learned policy could not be read: %w", err)
	}
	r.Policy = newSolveReport(m).actionIDs(policy)
	if m.Compacted() {
		r.Policy = jsonIDs(len(policy), func(s int) string { return m.ActionID(s, policy[s]) })
	}
	gains, _, err := oracle.PolicyGain(m, policy)
	if err != nil {
		return fmt.Errorf("the learned policy's gain could not be found: %w", err)
	}
	gain := 0.0
	for _, start := range m.StartDistribution() {
		gain += start.Prob.Float64() * gains[start.Next]
	}
	r.PolicyGain = &gain
	return nil
}

func (r runReport) text() string {
	var b strings.Builder
	line := func(name, value string) {
		if value != "" {
			fmt.Fprintf(&b, "%-14s %s\n", name, value)
		}
	}
	steps := fmt.Sprint(r.Steps)
	if r.Interrupted {
		steps += fmt.Sprintf(" of %d (interrupted)", r.Horizon)
	}
	perStep := func(total float64) string {
		return fmt.Sprintf("%.8g (%.3g a step)", total, total/float64(max(r.Steps, 1)))
	}
	line("model", r.Model)
	if r.AssumedStart != nil {
		line("start", "state "+r.AssumedStart.text+" (the file gives none; --start chooses another)")
	}
	line("rewards", r.Describe())
	line("algorithm", fmt.Sprintf("%s (%s), seed %d", r.Algo, r.Impl, r.Seed))
	line("preset", r.presetNote)
	line("parameters", r.Parameters(run.AllDigits))
	line("steps", steps)
	line("episodes", fmt.Sprint(r.Episodes))
	line("optimal gain", fmt.Sprintf("%.8g", r.Gain))
	line("regret", perStep(r.Regret))
	line("pseudo-regret", perStep(r.PseudoRegret))
	line("learned policy", r.policyText())
	if r.PolicyGain != nil {
		line("its gain", fmt.Sprintf("%.8g", *r.PolicyGain))
	}
	return b.String()
}

// policyText lists the actions of the first states.
func (r runReport) policyText() string {
	const most = 30
	var words []string
	for _, id := range r.Policy[:min(len(r.Policy), most)] {
		words = append(words, id.text)
	}
	if len(r.Policy) > most {
		words = append(words, fmt.Sprintf("... (--json has all %d states)", len(r.Policy)))
	}
	return strings.Join(words, " ")
}
