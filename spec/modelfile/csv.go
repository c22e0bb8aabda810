package modelfile

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// A csvReader reads a transition list.
type csvReader struct {
	*loader
	table    *text.Table
	list     transitionList
	outcomes idTable
	costs    bool
	skipped  int // rows that mark a pair as unavailable
}

func isCSV(c content) bool {
	return !strings.HasPrefix(strings.TrimSpace(c.text.Head), "{") && text.HasHeader(c.text, listColumns)
}

func readCSV(l *loader, c content) (*spec.MDP, error) {
	t, err := text.NewTable(c.text, listColumns)
	if err != nil {
		return nil, err
	}
	t.AllowRowNames = true
	r := &csvReader{loader: l, table: t, list: transitionList{budget: l.budget}}
	if err := r.chooseColumns(); err != nil {
		return nil, err
	}
	if err := t.Each(r.addRow); err != nil {
		return nil, err
	}
	outcomes := r.outcomes.ids
	several := fmt.Errorf("the file holds %d models, told apart by idoutcome (%s); pick one with %s", len(outcomes), some(outcomes), l.Names.Outcome)
	switch {
	case l.Outcome == "" && len(outcomes) > 1 && !r.outcomeMayBeLabel():
		return nil, several
	case r.list.rows() == 0 && l.Outcome != "" && len(outcomes) > 0:
		return nil, fmt.Errorf("there is no outcome %q; for %s, the file has %s", l.Outcome, l.Names.Outcome, some(outcomes))
	case r.list.rows() == 0:
		return nil, errors.New("the file has a header but no rows")
	}
	m, err := r.build()
	switch {
	case err != nil && l.Outcome == "" && len(outcomes) > 1:
		return nil, fmt.Errorf("%w; if the column outcome tells models apart (%s), pick one with %s", err, some(outcomes), l.Names.Outcome)
	case err != nil:
		return nil, fmt.Errorf("%w%s", err, r.hint())
	}
	return m, nil
}

func (r *csvReader) chooseColumns() (err error) {
	t := r.table
	r.Outcome = text.CleanID(r.Outcome)
	if r.Outcome != "" && !t.Has(listOutcome) {
		return fmt.Errorf("the file has no column idoutcome, which %s needs", r.Names.Outcome)
	}
	if r.hasRewardFile() {
		t.Ignore(listReward)
		t.Ignore(listCost)
	} else {
		r.costs, err = chooseRewardColumn(r.loader, t)
	}
	if err != nil {
		return fmt.Errorf("%w; name the rewards' column with %s, or their file with %s", err, r.Names.RewardModel, r.Names.RewardFiles)
	}
	// A Markov chain has no actions. With a column to spare, the actions are more
	// likely there, under a name that is not known.
	if !t.Has(listAction) && t.Spare() != nil && !r.hasRewardFile() {
		return t.Lacks("action")
	}
	return nil
}

// chooseRewardColumn puts the column to be read at listReward, and reports
// whether it holds costs.
func chooseRewardColumn(l *loader, t *text.Table) (costs bool, err error) {
	switch {
	case l.RewardModel != "":
		l.rewardModelUsed = true
		if !t.Bind(listReward, l.RewardModel) {
			return false, t.Lacks(l.RewardModel)
		}
		costs = t.Has(listCost) && t.Name(listCost) == t.Name(listReward)
	case t.Has(listReward):
	case t.Has(listCost):
		t.Move(listCost, listReward)
		costs = true
	default:
		return false, t.Lacks("reward or cost")
	}
	t.Ignore(listCost)
	costs = costs || isCostName(t.Name(listReward))
	if costs {
		l.noteCosts(fmt.Sprintf("the column %q", t.Name(listReward)))
	}
	return costs, nil
}

// outcomeMayBeLabel reports whether the column could just name what happened,
// such as win or lose. It does if all the rows together make one valid model.
func (r *csvReader) outcomeMayBeLabel() bool {
	return r.table.Has(listOutcome) && r.Outcome == "" && text.FoldName(r.table.Name(listOutcome)) == "outcome"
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

// unavailable reports whether the current row stands in for a transition that
// does not exist: it has NA for its numbers, or an infinitely bad reward.
func (r *csvReader) unavailable() bool {
	t := r.table
	prob, reward := t.Cell(listProb), t.Cell(listReward)
	if text.Missing(prob) {
		return text.Missing(reward) || strings.TrimSpace(prob) == "NA"
	}
	if t.Has(listReward) && text.Missing(reward) || text.Missing(t.Cell(listNext)) {
		p, err := t.Exact(listProb)
		return err == nil && p.Sign() == 0
	}
	return isWorstReward(reward, r.costs)
}

// isWorstReward recognizes a reward of -inf, or a cost of inf.
func isWorstReward(cell string, costs bool) bool {
	if cell == "" || cell[len(cell)-1] <= '9' {
		return false
	}
	word, negative := strings.CutPrefix(strings.ToLower(strings.TrimSpace(cell)), "-")
	return negative != costs && (word == "inf" || word == "infinity")
}

func (r *csvReader) addRow() error {
	t, list := r.table, &r.list
	if wanted, err := r.wanted(); !wanted {
		return err
	}
	s, err := list.own(&list.states, t.Cell(listState), t.Line)
	if err != nil {
		return t.CellError(listState, err)
	}
	if r.unavailable() {
		r.skipped++
		return nil
	}
	action := "0"
	if t.Has(listAction) {
		action = t.Cell(listAction)
	}
	a, err := list.own(&list.actions, action, t.Line)
	if err != nil {
		return t.CellError(listAction, err)
	}
	next, err := list.states.enter(r.budget, t.Cell(listNext), t.Line)
	if err != nil {
		return t.CellError(listNext, err)
	}
	p, err := t.Exact(listProb)
	if err != nil {
		return err
	}
	if p.Sign() < 0 {
		return t.CellError(listProb, fmt.Errorf("%v is negative, for state %s, action %s", p, list.states.ids[s], list.actions.ids[a]))
	}
	var reward spec.Number
	if t.Has(listReward) {
		if reward, err = t.Exact(listReward); err != nil {
			return err
		}
	}
	done := false
	if t.Has(listDone) {
		if done, err = text.ParseFlag(t.Cell(listDone)); err != nil {
			return t.CellError(listDone, fmt.Errorf("the cell is %.40q; %w", t.Cell(listDone), err))
		}
	}
	if err := list.add(s, a, next, p, reward, done); err != nil {
		return t.Errorf("%w", err)
	}
	return nil
}

func (r *csvReader) build() (*spec.MDP, error) {
	if err := r.checkSpelling(); err != nil {
		return nil, err
	}
	t := r.table
	if r.outcomeMayBeLabel() {
		t.Ignore(listOutcome)
	}
	r.noteUnusedColumns(t, "")
	if r.skipped > 0 {
		r.note("skipped %s with a missing or infinite number; a pair with no other row is unavailable", counted(r.skipped, "row"))
	}
	for i, ids := range []*idTable{&r.list.states, &r.list.actions} {
		for _, word := range text.MissingWords {
			if id, ok := ids.find(word); ok {
				r.note("%s on line %d was read as the name of %s; if it is a missing value, fill it in or delete the row", word, ids.seen[id].line, []string{"a state", "an action"}[i])
			}
		}
	}
	src := r.list.source(0)
	src.costs = r.costs
	return r.assemble(src)
}

// noteUnusedColumns takes a phrase that names the file, unless it is the model's.
func (n *notes) noteUnusedColumns(t *text.Table, where string) {
	if t.HasRowNames {
		n.note("each row%s has one more cell than the header; the first was taken as R's row name, and not used", where)
	}
	if unused := t.Unused(); unused != nil {
		n.note("columns%s not used: %s", where, strings.Join(unused, ", "))
	}
}

// checkSpelling catches the one misspelling that leaves a valid model: a state
// whose id looks like another's, and which has no rows or to which none leads.
func (r *csvReader) checkSpelling() error {
	states := &r.list.states
	reached := sync.OnceValue(r.list.reached)
	for _, twins := range states.lookalikes() {
		for _, s := range twins {
			if !reached()[s] {
				return fmt.Errorf("no row leads to state %q", states.ids[s])
			}
			if states.seen[s].own == 0 {
				return fmt.Errorf("state %q has no rows", states.ids[s])
			}
		}
	}
	return nil
}

// hint names ids that may be one misspelled, to follow an error.
func (r *csvReader) hint() string {
	if !r.table.Has(listAction) {
		return "; the header has no column action, so the file was read as a Markov chain"
	}
	for _, ids := range []*idTable{&r.list.states, &r.list.actions} {
		for _, twins := range ids.lookalikes() {
			i, j := twins[0], twins[1]
			return fmt.Sprintf("; are %q on line %d and %q on line %d meant to be the same?", ids.ids[i], ids.seen[i].line, ids.ids[j], ids.seen[j].line)
		}
	}
	return ""
}
