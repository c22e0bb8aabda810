package modelfile

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// useRewardFiles replaces a source's rewards by those of the reward files.
func useRewardFiles(l *loader, src *source) error {
	paths := l.takeRewardFiles()
	if len(paths) == 0 {
		return nil
	}
	l.note("the rewards are those of %s", strings.Join(paths, " plus "))
	src.edit(func(p *pair) (bool, error) {
		p.reward, p.rewards = spec.Number{}, nil
		return true, nil
	})
	for _, path := range paths {
		err := l.openOther(path, func(r io.Reader) error {
			c, err := l.decode(r)
			switch {
			case err != nil:
				return err
			case c.arrays != nil:
				return useRewardArchive(l, src, c.arrays, path)
			case foreignText(c.text.Head) != nil && !text.HasHeader(c.text, rewardColumns):
				return foreignText(c.text.Head)
			case isPRISM(c):
				return errors.New("these are PRISM's rewards, which need a model in PRISM's .tra format")
			}
			return useRewardCSV(l, src, c.text, path)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// A rewardTable holds rewards by state, by pair or by transition.
type rewardTable struct {
	budget           *memory.Budget
	byAction, byNext bool
	entries          map[rewardKey]rewardEntry
	strays           int // rows with no number, for ids that the model lacks
}

// A rewardKey has 0 for what the table's rewards do not depend on.
type rewardKey struct{ state, action, next int32 }

type rewardEntry struct {
	reward spec.Number
	line   int32
	used   bool
}

func (t *rewardTable) set(key rewardKey, reward spec.Number, line int) error {
	if old, ok := t.entries[key]; ok && old.reward.String() != reward.String() {
		return fmt.Errorf("this reward is %v, but an earlier row gave it as %v", reward, old.reward)
	}
	t.entries[key] = rewardEntry{reward: reward, line: int32(line)}
	return t.budget.Reserve(bytesPerKey)
}

// keys appends where a pair's rewards are: at one key, or at one for each transition.
func (t *rewardTable) keys(keys []rewardKey, p *pair) []rewardKey {
	key := rewardKey{state: int32(p.state)}
	if t.byAction {
		key.action = int32(p.action)
	}
	if !t.byNext {
		return append(keys, key)
	}
	for _, transition := range p.row {
		key.next = int32(transition.Next)
		keys = append(keys, key)
	}
	return keys
}

// addTo adds the rewards of the file at path to a source's.
func (t *rewardTable) addTo(src *source, path string) {
	each := src.each
	used := 0
	src.each = func(visit func(*pair) error) error {
		absent, dropped := 0, 0
		var keys []rewardKey
		var rewards []spec.Number
		err := each(func(p *pair) error {
			keys, rewards = t.keys(keys[:0], p), rewards[:0]
			for _, key := range keys {
				entry, ok := t.entries[key]
				if !ok {
					absent++
				} else if !entry.used {
					entry.used = true
					t.entries[key], used = entry, used+1
				}
				rewards = append(rewards, entry.reward)
			}
			available, invalid := p.earn(rewards, t.byNext)
			switch {
			case invalid >= 0:
				return fmt.Errorf("%s: line %d: %s can happen, but its reward is not a finite number; %s",
					path, t.entries[keys[invalid]].line, src.pairName(p.state, p.action), howToBar)
			case !available:
				dropped++
				return nil
			}
			return visit(p)
		})
		if dropped > 0 {
			src.note("read as unavailable: %s with a missing or infinite number in %s", counted(dropped, "pair"), path)
		}
		if absent > 0 {
			src.note("%s has no reward in %s, which was taken as 0", path, counted(absent, "case"))
		}
		if unused := len(t.entries) - used + t.strays; unused > 0 {
			src.note("not used: %s in %s for steps that the model does not have", counted(unused, "reward"), path)
		}
		return err
	}
}

const howToBar = "a reward of -inf, or a cost of inf, marks an action as unavailable"

// useRewardCSV reads rows of a state, perhaps an action and a next state, and a reward.
func useRewardCSV(l *loader, src *source, in text.Text, path string) error {
	const form = "a reward file has a header such as state,action,reward, where the action is optional and a next_state may follow it"
	columns := l.rewardFileColumns()
	t, err := text.NewTable(in, columns)
	if err != nil {
		return fmt.Errorf("%w; %s", err, form)
	}
	t.AllowRowNames = true
	if spare := t.Spare(); len(spare) == 1 && !t.Has(listReward) && !t.Has(listCost) && l.RewardModel == "" && !text.IsKnown(spare[0], listColumns) {
		t.Bind(listReward, spare[0])
		l.note("the column %q of %s was read as the rewards", spare[0], path)
	}
	costs, err := chooseRewardColumn(l, t, columns)
	if err != nil {
		return fmt.Errorf("%w; name the rewards' column with %s; %s (if each action has a column, reshape the table with melt or pivot_longer)", err, l.Names.RewardModel, form)
	}
	states, actions := newIndex(src.labels.States, src.states), newIndex(src.labels.Actions, src.actions)
	table := &rewardTable{budget: l.budget, byAction: t.Has(listAction), byNext: t.Has(listNext), entries: map[rewardKey]rewardEntry{}}
	err = t.Each(func() error { return table.addRow(t, states, actions, costs) })
	if err == nil && len(table.entries) == 0 {
		err = errors.New("the file has a header but no rewards")
	}
	if err != nil {
		return err
	}
	l.noteUnusedColumns(t, " of "+path)
	table.addTo(src, path)
	return nil
}

func (t *rewardTable) addRow(row *text.Table, states, actions index, costs bool) (err error) {
	special := specialReward(row.Cell(listReward), costs)
	var ids [3]int32
	for column, index := range []index{listState: states, listAction: actions, listNext: states} {
		i, ok := index.find(row.Cell(column))
		switch {
		case ok:
			ids[column] = int32(i)
		case !row.Has(column):
		case !finite(special):
			t.strays++
			return nil
		default:
			return row.CellError(column, fmt.Errorf("the model has no %.40q", row.Cell(column)))
		}
	}
	reward := spec.Float(special)
	if finite(special) {
		if reward, err = row.Exact(listReward); err != nil {
			return err
		}
		if costs {
			reward = reward.Neg()
		}
	}
	if err := t.set(rewardKey{ids[listState], ids[listAction], ids[listNext]}, reward, row.Line); err != nil {
		return row.Errorf("%w", err)
	}
	return nil
}
