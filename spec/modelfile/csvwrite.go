package modelfile

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// WriteCSV writes m as a list of transitions, with the columns idstatefrom,
// idaction, idstateto, probability and reward. A number that has no short
// decimal is written as a fraction. The format has no place for features or a
// start state.
func WriteCSV(w io.Writer, m *spec.MDP) error {
	for _, id := range slices.Concat(m.Labels().States, m.Labels().Actions) {
		if text.CleanID(id) != id || strings.HasPrefix(id, "#") || strings.ContainsFunc(id, unicode.IsControl) {
			return fmt.Errorf("%w as CSV: the id %q would not be read back; rename it, or write JSON", errUnwritable, id)
		}
	}
	if err := checkInducedTable(m, "CSV"); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	if _, err := out.WriteString("idstatefrom,idaction,idstateto,probability,reward\n"); err != nil {
		return err
	}
	for s := range m.States() {
		for _, a := range m.Available(s) {
			if err := writePair(out, m, s, a); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

func writePair(w io.Writer, m *spec.MDP, s, a int) error {
	reward, next, prob, err := pairText(m, s, a)
	ids := m.Labels()
	for i := 0; i < len(next) && err == nil; i++ {
		_, err = fmt.Fprintf(w, "%s,%s,%s,%s,%s\n", text.Quote(ids.State(s)), text.Quote(m.ActionID(s, a)), text.Quote(ids.State(next[i])), prob[i], reward)
	}
	return err
}

func csvLosses(m *spec.MDP, names OptionNames) []string {
	losses := tableLosses(m, "CSV")
	if (m.Start() != 0 || isIdle(m, 0) && m.States() > 1) && len(m.StartDistribution()) == 1 {
		losses = append(losses, fmt.Sprintf("CSV has no start state; read the file with %s %s", names.withDefaults().Start, m.Labels().State(m.Start())))
	}
	return losses
}
