package modelfile

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

var errUnwritable = errors.New("the model cannot be written exactly")

// exactText writes n, unless it could not be read again. Normalizing a row of
// numbers near the limit on digits can give a fraction beyond it.
func exactText(n spec.Number) (string, error) {
	text := n.String()
	if len(text) > 100 {
		if _, err := spec.ParseNumber(text); err != nil {
			return "", fmt.Errorf("%w: %w", errUnwritable, err)
		}
	}
	return text, nil
}

// pairText returns a pair's reward and normalized row as exact text.
func pairText(m *spec.MDP, s, a int) (reward string, next []int, prob []string, err error) {
	reward, err = exactText(spec.Rat(m.ExactReward(s, a)))
	next, exact := m.ExactRow(s, a)
	prob = make([]string, len(next))
	for i := 0; i < len(next) && err == nil; i++ {
		prob[i], err = exactText(spec.Rat(exact[i]))
	}
	return reward, next, prob, err
}

// checkInducedTable refuses a linear model whose table would be too large to read back.
func checkInducedTable(m *spec.MDP, format string) error {
	if S := m.States(); m.Linear() != nil && S*m.Actions() > maxTransitions/S {
		return fmt.Errorf("%w as %s: its features induce a table of more than %d entries; write JSON", errUnwritable, format, maxTransitions)
	}
	return nil
}

// tableLosses says what a format loses that holds only a table.
func tableLosses(m *spec.MDP, format string) (losses []string) {
	if m.Linear() != nil {
		losses = append(losses, format+" holds the table that the features induce, not the features; JSON keeps them")
	}
	if len(m.StartDistribution()) > 1 {
		losses = append(losses, format+" has no place for the probabilities of the start states; JSON and .npz keep them")
	}
	return losses
}

// actionIDs returns the ids of a model's actions, or nil for 0, 1, 2, and so on.
func actionIDs(m *spec.MDP) []string {
	if !m.Compacted() {
		return m.Labels().Actions
	}
	ids := map[string]bool{}
	for s := range m.States() {
		for _, a := range m.Available(s) {
			ids[m.ActionID(s, a)] = true
		}
	}
	return slices.Sorted(maps.Keys(ids))
}
