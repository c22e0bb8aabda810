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
	// hasOwnRewards is false if a reward file replaces them.
	hasOwnRewards bool

	skipped int // rows that stand for no step
	// barred holds the pairs that a skipped row makes unavailable, by their ids.
	barred map[[2]string]bool
}

func isCSV(c content) bool {
	if c.arrays != nil || strings.HasPrefix(strings.TrimSpace(c.text.Head), "{") {
		return false
	}
	return c.columnsGiven && c.extension != ".tra" && !isDRN(c) || text.HasHeader(c.text, listColumns)
}

func readCSV(l *loader, c content) (*spec.MDP, error) {
	r := &csvReader{loader: l, hasOwnRewards: !l.hasRewardFile(), list: transitionList{budget: l.budget}, barred: map[[2]string]bool{}}
	if err := r.readHeader(c.text); err != nil {
		return nil, fmt.Errorf("%w; say which column is which, perhaps with %s %s", err, l.Names.Columns, guessColumns(c.text, !l.hasRewardFile()))
	}
	r.Outcome = text.CleanID(r.Outcome)
	if r.Outcome != "" && !r.table.Has(listOutcome) {
		return nil, fmt.Errorf("the file has no column idoutcome, which %s needs", r.Names.Outcome)
	}
	if err := r.readRows(); err != nil {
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

func (r *csvReader) readHeader(in text.Text) error {
	columns, err := r.modelColumns()
	if err != nil {
		return err
	}
	t, err := text.NewTable(in, columns)
	if err != nil {
		return err
	}
	t.AllowRowNames, r.table = true, t
	if r.hasRewardFile() { // the file's own rewards still say which actions are unavailable
		r.costs = !t.Has(listReward) && t.Has(listCost)
		if r.costs {
			t.Move(listCost, listReward)
		}
		return nil
	}
	if r.costs, err = chooseRewardColumn(r.loader, t, columns); err != nil {
		return fmt.Errorf("%w; if the rewards are in another file, give %s", err, r.Names.RewardFiles)
	}
	// A Markov chain has no actions. With a column to spare, the actions are more
	// likely there, under a name that is not known.
	if !t.Has(listAction) && t.Spare() != nil && r.Columns == "" {
		return t.Lacks("action")
	}
	return nil
}

// chooseRewardColumn puts the column to be read at listReward, and reports
// whether it holds costs.
func chooseRewardColumn(l *loader, t *text.Table, columns []text.Column) (costs bool, err error) {
	placed := func(c int) bool { return columns[c].Place != text.Place{} && t.Has(c) }
	switch {
	case l.RewardModel != "":
		l.rewardModelUsed = true
		if !t.Bind(listReward, l.RewardModel) {
			return false, t.Lacks(l.RewardModel)
		}
		costs = isCostName(t.Name(listReward)) || t.Has(listCost) && t.Name(listCost) == t.Name(listReward)
	case placed(listReward):
	case placed(listCost), t.Has(listCost) && !t.Has(listReward):
		t.Move(listCost, listReward)
		costs = true
	case t.Has(listReward):
		costs = isCostName(t.Name(listReward))
	default:
		return false, t.Lacks("reward or cost")
	}
	t.Ignore(listCost)
	if costs {
		l.noteCosts(fmt.Sprintf("the column %q", t.Name(listReward)))
	}
	return costs, nil
}

// outcomeMayBeLabel reports whether the column could just name what happened,
// such as win or lose. It does if all the rows together make one valid model.
func (r *csvReader) outcomeMayBeLabel() bool {
	return r.table.Has(listOutcome) && r.Outcome == "" && strings.HasPrefix(text.FoldName(r.table.Name(listOutcome)), "outcome")
}

func (r *csvReader) build() (*spec.MDP, error) {
	if err := r.checkSpelling(); err != nil {
		return nil, err
	}
	t := r.table
	if r.outcomeMayBeLabel() {
		t.Ignore(listOutcome)
	}
	if r.hasRewardFile() {
		t.Ignore(listReward)
		t.Ignore(listCost)
	}
	r.noteUnusedColumns(t, "")
	if r.skipped > 0 {
		r.note("skipped %s with a missing or infinite number; a pair with no other row, or with an infinite loss, is unavailable", counted(r.skipped, "row"))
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
	if len(r.barred) > 0 {
		src.edit(func(p *pair) (bool, error) {
			return !r.barred[[2]string{src.labels.State(p.state), src.labels.Action(p.action)}], nil
		})
	}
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
