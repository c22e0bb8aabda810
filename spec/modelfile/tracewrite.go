package modelfile

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// A TraceWriter writes a run as CSV, under the header
// t,state,action,reward,next_state,episode,q. An id that a spreadsheet would run as
// a formula gets an apostrophe before it, which a [TraceReader] removes.
type TraceWriter struct {
	w               *bufio.Writer
	m               *spec.MDP
	states, actions []string // as cells; nil where the ids are indices
	actionIndex     index
	row             []byte
}

// NewTraceWriter starts a trace of a run on m. Call [TraceWriter.Flush] after
// the last step.
func NewTraceWriter(w io.Writer, m *spec.MDP) *TraceWriter {
	tw := &TraceWriter{w: bufio.NewWriterSize(w, text.HeadSize), m: m}
	states := newIndex(m.Labels().States, m.States())
	for _, id := range m.Labels().States {
		tw.states = append(tw.states, states.cell(id))
	}
	ids := actionIDs(m)
	tw.actionIndex = newIndex(ids, len(ids))
	for _, id := range m.Labels().Actions {
		tw.actions = append(tw.actions, tw.actionIndex.cell(id))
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
		row = append(append(row, tw.actionIndex.cell(tw.m.ActionID(step.State, step.Action))...), ',')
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
