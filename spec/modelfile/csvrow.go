package modelfile

import (
	"fmt"
	"strings"

	"github.com/spanclip/spanclip/internal/spreadsheet"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// endID names the next state of a step that ends an episode and has none.
const endID = "terminal"

// readRows adds every row to the list, and the plain ones by a shortcut.
func (r *csvReader) readRows() error {
	t := r.table
	if t.Has(listOutcome) || t.Has(listDone) || t.Has(listEscaped) || !t.Has(listAction) {
		return t.Each(r.addRow)
	}
	addPlain := r.addPlainRows
	return t.Each(func() error {
		if err := r.addRow(); err != nil {
			return err
		}
		t.EachPlain(addPlain)
		return nil
	})
}

// addPlainRows is addRow for a batch of plain rows, and returns how many it added. It
// stops at a fault, which addRow then meets again and explains.
func (r *csvReader) addPlainRows(rows [][]text.PlainCell, line int) (added int) {
	t, list := r.table, &r.list
	stateAt, actionAt, nextAt := t.Position(listState), t.Position(listAction), t.Position(listNext)
	probAt, rewardAt := t.Position(listProb), t.Position(listReward)
	// Next states are scattered in memory. In a loop of their own, the waits overlap.
	var nexts [text.PlainBatch]int32
	for i, cells := range rows {
		nexts[i] = list.states.findPlain(&cells[nextAt])
	}
	for i, cells := range rows {
		p, ok := cells[probAt].Exact()
		var reward spec.Number
		if ok && r.hasOwnRewards {
			reward, ok = cells[rewardAt].Exact()
		}
		if !ok || p.Sign() < 0 {
			return i
		}
		var err error
		s, a, next := list.states.findPlain(&cells[stateAt]), list.actions.findPlain(&cells[actionAt]), nexts[i]
		if s < 0 || list.states.seen[s].own == 0 {
			s, err = list.own(&list.states, cells[stateAt].Text, line+i)
		}
		if a < 0 && err == nil {
			a, err = list.own(&list.actions, cells[actionAt].Text, line+i)
		}
		if next < 0 && err == nil {
			next, err = list.states.enter(r.budget, cells[nextAt].Text, line+i)
		}
		if err != nil || list.add(s, a, next, p, reward, false) != nil {
			return i
		}
	}
	return len(rows)
}

// addRow adds the table's current row to the list.
func (r *csvReader) addRow() error {
	t, list := r.table, &r.list
	if wanted, err := r.wanted(); !wanted {
		return err
	}
	state, action, next, err := r.ids()
	if err != nil {
		return err
	}
	s, err := list.own(&list.states, state, t.Line)
	if err != nil {
		return t.CellError(listState, err)
	}
	p, reward, meaning, err := r.numbers()
	if err != nil {
		return err
	}
	if meaning != stepEarns {
		r.skipped++
		if meaning == pairIsBarred {
			r.barred[[2]string{list.states.ids[s], strings.Clone(text.CleanID(action))}] = true
			return r.budget.Reserve(bytesPerKey)
		}
		return nil
	}
	a, err := list.own(&list.actions, action, t.Line)
	if err != nil {
		return t.CellError(listAction, err)
	}
	if p.Sign() < 0 {
		return t.CellError(listProb, fmt.Errorf("%v is negative, for state %s, action %s", p, list.states.ids[s], list.actions.ids[a]))
	}
	done, err := r.flag(listDone)
	if err != nil {
		return err
	}
	if done && strings.TrimSpace(next) == "" {
		next = endID
	}
	n, err := list.states.enter(r.budget, next, t.Line)
	if err != nil {
		return t.CellError(listNext, err)
	}
	if err := list.add(s, a, n, p, reward, done); err != nil {
		return t.Errorf("%w", err)
	}
	return nil
}

// wanted reports whether the current row belongs to the model being read.
func (r *csvReader) wanted() (bool, error) {
	t := r.table
	if !t.Has(listOutcome) {
		return true, nil
	}
	i, err := r.outcomes.enter(r.budget, t.Cell(listOutcome), t.Line)
	switch {
	case (err != nil || i > 0) && r.outcomeMayBeLabel():
		return true, nil
	case err != nil:
		return false, t.CellError(listOutcome, err)
	}
	return r.Outcome == "" && i == 0 || r.outcomes.ids[i] == r.Outcome, nil
}

// ids returns the ids of the current row, without the escape that [WriteCSV] may add.
func (r *csvReader) ids() (state, action, next string, err error) {
	t := r.table
	state, action, next = t.Cell(listState), t.Cell(listAction), t.Cell(listNext)
	if !t.Has(listAction) {
		action = "0"
	}
	escaped, err := r.flag(listEscaped)
	if escaped {
		plain := func(id string) string { return strings.TrimPrefix(id, spreadsheet.Escape) }
		state, action, next = plain(state), plain(action), plain(next)
	}
	return state, action, next, err
}

// flag reads true or false. An absent column is false.
func (r *csvReader) flag(column int) (bool, error) {
	if !r.table.Has(column) {
		return false, nil
	}
	flag, err := text.ParseFlag(r.table.Cell(column))
	if err != nil {
		return false, r.table.CellError(column, fmt.Errorf("the cell is %.40q; %w", r.table.Cell(column), err))
	}
	return flag, nil
}

// numbers returns the probability and the reward of the current row, if its verdict is stepEarns.
func (r *csvReader) numbers() (p, reward spec.Number, meaning verdict, err error) {
	t := r.table
	special := specialReward(t.Cell(listReward), r.costs)
	if cell := t.Cell(listProb); text.Missing(cell) {
		// R's NA is never the result of a sum gone wrong, as NaN may be.
		if !finite(special) || !r.hasOwnRewards || strings.TrimSpace(cell) == "NA" {
			return p, reward, stepIsAbsent, nil
		}
	}
	if p, err = t.Exact(listProb); err != nil {
		return p, reward, meaning, err
	}
	if p.Sign() == 0 && text.Missing(t.Cell(listNext)) {
		return p, reward, stepIsAbsent, nil
	}
	meaning = judgeReward(special, float64(p.Sign()))
	switch {
	case !r.hasOwnRewards && meaning != pairIsBarred:
		meaning = stepEarns
	case meaning == rewardIsInvalid:
		err = fmt.Errorf("%w; %s", t.CellError(listReward, text.NotANumber(t.Cell(listReward))), howToBar)
	case meaning == stepEarns:
		reward, err = t.Exact(listReward)
	}
	return p, reward, meaning, err
}
