package modelfile

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// denseStates is the size up to which a row is easier to read with its zeros.
const denseStates = 12

// WriteJSON writes m, one state a line, so that [ReadJSON] gives back the same
// exact model, with its ids, start and unavailable actions.
func WriteJSON(w io.Writer, m *spec.MDP) error {
	if m.Actions() > spec.MaxPairs/m.States() {
		return fmt.Errorf("%w as JSON, which would list %d actions in each of %d states; write CSV", errUnwritable, m.Actions(), m.States())
	}
	out := &jsonWriter{w: bufio.NewWriter(w), m: m}
	out.write("{")
	if ids := m.Labels().States; ids != nil {
		out.key("states", jsonList(ids, quote))
	}
	if ids := m.Labels().Actions; ids != nil {
		out.key("actions", jsonList(ids, quote))
	}
	if starts := m.StartDistribution(); len(starts) > 1 {
		out.key("start", out.distribution(starts))
	} else if m.Start() != 0 {
		out.key("start", quote(m.Labels().State(m.Start())))
	}
	if l := m.Linear(); l != nil {
		out.byPair("features", func(s, a int) string { return jsonList(l.Features[s][a], out.number) })
		out.lines("mu", len(l.Mu), func(j int) string { return jsonList(l.Mu[j], out.number) })
		out.key("theta", jsonList(l.Theta, out.number))
	} else {
		out.byPair("transitions", out.row)
		out.byPair("rewards", func(s, a int) string { return out.number(spec.Rat(m.ExactReward(s, a))) })
	}
	out.write("\n}\n")
	if out.err != nil {
		return out.err
	}
	return out.w.Flush()
}

// A jsonWriter keeps its first error, and does no more work after it.
type jsonWriter struct {
	w     *bufio.Writer
	m     *spec.MDP
	comma string // before the next key
	err   error
}

func (out *jsonWriter) write(text string) {
	if out.err == nil {
		_, out.err = out.w.WriteString(text)
	}
}

func (out *jsonWriter) key(name, value string) {
	out.write(out.comma + "\n  " + quote(name) + ": " + value)
	out.comma = ","
}

func (out *jsonWriter) lines(name string, n int, line func(int) string) {
	out.key(name, "[")
	for i := 0; i < n && out.err == nil; i++ {
		if i > 0 {
			out.write(",")
		}
		out.write("\n    " + line(i))
	}
	out.write("\n  ]")
}

func (out *jsonWriter) byPair(name string, value func(s, a int) string) {
	out.lines(name, out.m.States(), func(s int) string {
		values := slices.Repeat([]string{"null"}, out.m.Actions())
		for _, a := range out.m.Available(s) {
			values[a] = value(s, a)
		}
		return "[" + strings.Join(values, ", ") + "]"
	})
}

func (out *jsonWriter) row(s, a int) string {
	next, prob := out.m.ExactRow(s, a)
	row := make([]spec.Transition, len(next))
	for i, p := range prob {
		row[i] = spec.Transition{Next: next[i], Prob: spec.Rat(p)}
	}
	return out.distribution(row)
}

// distribution writes a list of all the probabilities, or an object of the positive ones.
func (out *jsonWriter) distribution(row []spec.Transition) string {
	if S := out.m.States(); S <= denseStates || 2*len(row) > S {
		probs := make([]spec.Number, S)
		for _, t := range row {
			probs[t.Next] = t.Prob
		}
		return jsonList(probs, out.number)
	}
	entries := make([]string, len(row))
	for i, t := range row {
		entries[i] = quote(out.m.Labels().State(t.Next)) + ": " + out.number(t.Prob)
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

func (out *jsonWriter) number(n spec.Number) string {
	text, err := exactText(n)
	if out.err == nil {
		out.err = err
	}
	if strings.Contains(text, "/") {
		return `"` + text + `"`
	}
	return text
}

func jsonList[T any](items []T, format func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = format(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

func quote(text string) string {
	var quoted strings.Builder
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always has an encoding
	// Unescaped, a byte-order mark would be dropped on reading.
	return strings.ReplaceAll(strings.TrimSpace(quoted.String()), "\ufeff", `\ufeff`)
}

func jsonLosses(*spec.MDP, OptionNames) []string { return nil }
