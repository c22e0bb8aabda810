package modelfile

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/spanclip/spanclip/spec"
)

// WriteDRN writes m exactly in Storm's direct encoding, as an MDP with one
// reward model named "reward". The format numbers the states from 0, so their
// ids become comments, and it has no place for features. Each start state is
// labelled init, without its probability. In an action's name, spaces
// and square brackets become underscores.
func WriteDRN(w io.Writer, m *spec.MDP) error {
	if err := checkInducedTable(m, "DRN"); err != nil {
		return err
	}
	word := func(id string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsSpace(r) || unicode.IsControl(r) || strings.ContainsRune("[]\ufeff", r) {
				return '_'
			}
			return r
		}, id)
	}
	// Older releases of Storm refuse the line @value_type, and newer ones do without it.
	out := bufio.NewWriter(w)
	text := fmt.Appendf(nil, "@type: MDP\n@parameters\n\n@reward_models\nreward\n@nr_states\n%d\n@nr_choices\n%d\n@model\n", m.States(), m.Pairs())
	starts := m.StartDistribution()
	for s := range m.States() {
		text = fmt.Appendf(text, "state %d [0]", s)
		if len(starts) > 0 && starts[0].Next == s {
			text, starts = append(text, " init"...), starts[1:]
		}
		text = append(text, '\n')
		if m.Labels().States != nil {
			text = fmt.Appendf(text, "//[%s]\n", word(m.Labels().State(s)))
		}
		for _, a := range m.Available(s) {
			reward, next, prob, err := pairText(m, s, a)
			if err != nil {
				return err
			}
			text = fmt.Appendf(text, "\taction %s [%s]\n", word(m.ActionID(s, a)), reward)
			for i := range next {
				text = fmt.Appendf(text, "\t\t%d : %s\n", next[i], prob[i])
			}
		}
		if _, err := out.Write(text); err != nil {
			return err
		}
		text = text[:0]
	}
	return out.Flush()
}

func drnLosses(m *spec.MDP, _ OptionNames) []string {
	losses := tableLosses(m, "DRN")
	if m.Labels().States != nil {
		losses = append(losses, "DRN numbers the states from 0; each one's id is in a comment")
	}
	return losses
}
