package modelfile

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// A Step is one row of a trace. States and actions are indices here, and the
// user's ids in the file.
type Step struct {
	T                   int // counts from 1
	State, Action, Next int
	Reward, Q           float64
	Episode             int

	HasReward, HasQ, HasEpisode bool // false for an empty or absent cell

	Line int // in the file; set by a reader, and ignored by a writer
}

// The columns of a trace.
const (
	traceState = iota
	traceAction
	traceNext
	traceT
	traceReward
	traceEpisode
	traceQ
)

var traceColumns = []text.Column{
	traceState:   stateColumn,
	traceAction:  actionColumn,
	traceNext:    nextColumn,
	traceT:       {Names: []string{"t"}, Optional: true},
	traceReward:  {Names: []string{"reward"}, Optional: true},
	traceEpisode: {Names: []string{"episode"}, Optional: true},
	traceQ:       {Names: []string{"q"}, Optional: true},
}

// A TraceReader streams the steps of a trace, in memory that does not grow. It
// checks that ids exist, but not that the model can make a step: even an
// action that is unavailable in its state is passed on.
type TraceReader struct {
	table           *text.Table
	m               *spec.MDP
	states, actions index
	actionIDs       []string // those that actions finds
	steps           int
	lastT           int // in the file's own column, which may count from 0
	err             error
}

// NewTraceReader reads the header of a trace of a run on m. It needs the
// columns state, action and next_state. Of the options it uses Encoding.
func NewTraceReader(r io.Reader, m *spec.MDP, opts Options) (*TraceReader, error) {
	in, err := opts.decodeText(r)
	if err != nil {
		return nil, err
	}
	t, err := text.NewTable(in, traceColumns)
	if err != nil {
		return nil, err
	}
	ids := actionIDs(m)
	return &TraceReader{
		table: t, m: m, actionIDs: ids,
		states:  newIndex(m.Labels().States, m.States()),
		actions: newIndex(ids, m.Actions()),
	}, nil
}

// Next returns the next step, or io.EOF after the last. A trace with no steps,
// a row that lacks cells, and a column t that skips or repeats are errors.
// After an error, every call returns that error.
func (tr *TraceReader) Next() (Step, error) {
	if tr.err == nil {
		tr.err = tr.table.Next()
	}
	if errors.Is(tr.err, io.EOF) && tr.steps == 0 {
		tr.err = errors.New("the trace has a header but no steps")
	}
	if tr.err != nil {
		return Step{}, tr.err
	}
	tr.steps++
	step := Step{T: tr.steps, Line: tr.table.Line}
	tr.checkT()
	step.State = tr.id(traceState, tr.states, "state", tr.m.Labels().State)
	step.Action = tr.action(step.State)
	step.Next = tr.id(traceNext, tr.states, "state", tr.m.Labels().State)
	step.Reward, step.HasReward = tr.float(traceReward)
	step.Episode, step.HasEpisode = tr.integer(traceEpisode)
	step.Q, step.HasQ = tr.float(traceQ)
	if tr.err != nil {
		return Step{}, tr.err
	}
	return step, nil
}

// Unterminated reports whether the step that Next last returned ends the file
// with no newline. Some editors save a file so, but so does a cut inside the
// last cell, whose value is then in doubt. The answer stands after io.EOF.
func (tr *TraceReader) Unterminated() bool { return tr.table.Unterminated }

// fail keeps the first error of a row.
func (tr *TraceReader) fail(column int, err error) {
	if tr.err == nil {
		tr.err = tr.table.CellError(column, err)
	}
}

func (tr *TraceReader) checkT() {
	if !tr.table.Has(traceT) {
		return
	}
	t, ok := tr.integer(traceT)
	switch {
	case !ok, tr.steps == 1 && t != 0 && t != 1:
		tr.fail(traceT, fmt.Errorf("the trace begins at t = %d; its first steps are missing", t))
	case tr.steps > 1 && t != tr.lastT+1:
		tr.fail(traceT, fmt.Errorf("t goes from %d to %d; a step is missing, repeated or out of order", tr.lastT, t))
	}
	tr.lastT = t
}

func (tr *TraceReader) id(column int, ids index, kind string, label func(int) string) int {
	i, ok := ids.find(tr.table.Cell(column))
	if !ok {
		tr.fail(column, fmt.Errorf("the model has no %s %.40q; its ids run from %s to %s", kind, tr.table.Cell(column), label(0), label(ids.size-1)))
	}
	return i
}

func (tr *TraceReader) action(s int) int {
	if !tr.m.Compacted() {
		return tr.id(traceAction, tr.actions, "action", tr.m.Labels().Action)
	}
	if tr.err != nil {
		return 0
	}
	cell := tr.table.Cell(traceAction)
	i, known := tr.actions.find(cell)
	for _, a := range tr.m.Available(s) {
		if known && tr.m.ActionID(s, a) == tr.actionIDs[i] {
			return a
		}
	}
	tr.fail(traceAction, fmt.Errorf("state %s has no action %.40q", tr.m.Labels().State(s), cell))
	return 0
}

func (tr *TraceReader) integer(column int) (int, bool) {
	cell := tr.table.Cell(column)
	if text.Blank([]string{cell}) {
		return 0, false
	}
	i, ok := text.WholeNumber(cell)
	if !ok {
		tr.fail(column, fmt.Errorf("%.40q is not a whole number", cell))
	}
	return i, ok
}

func (tr *TraceReader) float(column int) (float64, bool) {
	cell, err := tr.table.Number(column)
	if err != nil {
		tr.fail(column, err)
	}
	if cell == "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || !finite(x) || strings.Contains(cell, "_") { // ParseFloat takes Go's 1_000
		tr.fail(column, text.NotANumber(cell))
	}
	return x, true
}
