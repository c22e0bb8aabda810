package modelfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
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

// A TraceWriter writes a run as CSV, under the header
// t,state,action,reward,next_state,episode,q.
type TraceWriter struct {
	w               *bufio.Writer
	m               *spec.MDP
	states, actions []string // as cells; nil where the ids are indices
	row             []byte
}

// NewTraceWriter starts a trace of a run on m. Call [TraceWriter.Flush] after
// the last step.
func NewTraceWriter(w io.Writer, m *spec.MDP) *TraceWriter {
	tw := &TraceWriter{w: bufio.NewWriterSize(w, text.HeadSize), m: m}
	for _, id := range m.Labels().States {
		tw.states = append(tw.states, text.Quote(id))
	}
	for _, id := range m.Labels().Actions {
		tw.actions = append(tw.actions, text.Quote(id))
	}
	_, _ = tw.w.WriteString("t,state,action,reward,next_state,episode,q\n") // it only fills the buffer
	return tw
}

// Write adds a step. Its floats will read back to the same bits.
func (tw *TraceWriter) Write(step Step) error {
	S, A := tw.m.States(), tw.m.Actions()
	switch {
	case min(step.State, step.Action, step.Next) < 0 || max(step.State, step.Next) >= S || step.Action >= A:
		return fmt.Errorf("step %d: (%d, %d, %d) is outside a model of %d states and %d actions", step.T, step.State, step.Action, step.Next, S, A)
	case step.HasReward && !finite(step.Reward), step.HasQ && !finite(step.Q):
		return fmt.Errorf("step %d: the reward is %v and q is %v; both must be finite", step.T, step.Reward, step.Q)
	}
	row := append(strconv.AppendInt(tw.row[:0], int64(step.T), 10), ',')
	row = append(appendID(row, tw.states, step.State), ',')
	if tw.m.Compacted() {
		row = append(append(row, text.Quote(tw.m.ActionID(step.State, step.Action))...), ',')
	} else {
		row = append(appendID(row, tw.actions, step.Action), ',')
	}
	if step.HasReward {
		row = strconv.AppendFloat(row, step.Reward, 'g', -1, 64)
	}
	row = append(appendID(append(row, ','), tw.states, step.Next), ',')
	if step.HasEpisode {
		row = strconv.AppendInt(row, int64(step.Episode), 10)
	}
	row = append(row, ',')
	if step.HasQ {
		row = strconv.AppendFloat(row, step.Q, 'g', -1, 64)
	}
	row = append(row, '\n')
	tw.row = row
	_, err := tw.w.Write(row)
	return err
}

// Flush writes out the steps that are still buffered.
func (tw *TraceWriter) Flush() error { return tw.w.Flush() }

func appendID(row []byte, cells []string, i int) []byte {
	if cells == nil {
		return strconv.AppendInt(row, int64(i), 10)
	}
	return append(row, cells[i]...)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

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
	return &TraceReader{
		table: t, m: m,
		states:  newIndex(m.Labels().States, m.States()),
		actions: newIndex(m.Labels().Actions, m.Actions()),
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
	for _, a := range tr.m.Available(s) {
		if id := tr.m.ActionID(s, a); id == cell || id == text.CleanID(cell) {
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
