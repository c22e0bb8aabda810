package modelfile

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/spanclip/spanclip/internal/spreadsheet"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// escapedColumn marks the rows in which an apostrophe before an id is an escape.
// In a file without it, an apostrophe is part of the id.
const escapedColumn = "ids_escaped"

// WriteCSV writes m as a list of transitions, with the columns idstatefrom,
// idaction, idstateto, probability and reward. A number that has no short
// decimal is written as a fraction. The format has no place for features or a
// start state.
//
// If a spreadsheet would run some id as a formula, as it would =1+1, such ids get
// an apostrophe before them, as do those that begin with one. A further column,
// ids_escaped, then tells [Load] to remove it.
func WriteCSV(w io.Writer, m *spec.MDP) error {
	ids := slices.Concat(m.Labels().States, actionIDs(m))
	for _, id := range ids {
		if text.CleanID(id) != id || strings.HasPrefix(id, "#") || strings.ContainsFunc(id, unicode.IsControl) {
			return fmt.Errorf("%w as CSV: the id %q would not be read back; rename it, or write JSON", errUnwritable, id)
		}
	}
	if err := checkInducedTable(m, "CSV"); err != nil {
		return err
	}
	header, cell, end := "idstatefrom,idaction,idstateto,probability,reward", text.Quote, "\n"
	if slices.ContainsFunc(ids, spreadsheet.IsFormula) {
		header, cell, end = header+","+escapedColumn, escapedCell, ",true\n"
	}
	out := bufio.NewWriter(w)
	if _, err := out.WriteString(header + "\n"); err != nil {
		return err
	}
	for s := range m.States() {
		for _, a := range m.Available(s) {
			reward, next, prob, err := pairText(m, s, a)
			state, action := cell(m.Labels().State(s)), cell(m.ActionID(s, a))
			for i := 0; i < len(next) && err == nil; i++ {
				_, err = fmt.Fprintf(out, "%s,%s,%s,%s,%s%s", state, action, cell(m.Labels().State(next[i])), prob[i], reward, end)
			}
			if err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

func escapedCell(id string) string {
	if spreadsheet.IsFormula(id) || strings.HasPrefix(id, spreadsheet.Escape) {
		id = spreadsheet.Escape + id
	}
	return text.Quote(id)
}

func csvLosses(m *spec.MDP, names OptionNames) []string {
	losses := tableLosses(m, "CSV")
	if (m.Start() != 0 || isIdle(m, 0) && m.States() > 1) && len(m.StartDistribution()) == 1 {
		losses = append(losses, fmt.Sprintf("CSV has no start state; read the file with %s %s", names.withDefaults().Start, m.Labels().State(m.Start())))
	}
	return losses
}
