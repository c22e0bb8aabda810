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
}

// A rewardKey has 0 for what the table's rewards do not depend on.
type rewardKey struct{ state, action, next int32 }

type rewardEntry struct {
	reward spec.Number
	used   bool
}

func (t *rewardTable) set(key rewardKey, reward spec.Number) error {
	if old, ok := t.entries[key]; ok && old.reward.String() != reward.String() {
		return fmt.Errorf("this reward is %v, but an earlier row gave it as %v", reward, old.reward)
	}
	if t.entries == nil {
		t.entries = map[rewardKey]rewardEntry{}
	}
	t.entries[key] = rewardEntry{reward: reward}
	return t.budget.Reserve(bytesPerKey)
}

// addTo adds the table's rewards to a source's. If sparse is set, the format
// leaves out rewards of 0, and their absence needs no note.
func (t *rewardTable) addTo(src *source, name string, sparse bool) {
	each := src.each
	used := 0
	src.each = func(visit func(*pair) error) error {
		absent := 0
		find := func(p *pair, next int) spec.Number {
			key := rewardKey{state: int32(p.state), next: int32(next)}
			if t.byAction {
				key.action = int32(p.action)
			}
			entry, ok := t.entries[key]
			if !ok {
				absent++
			} else if !entry.used {
				t.entries[key], used = rewardEntry{entry.reward, true}, used+1
			}
			return entry.reward
		}
		var scratch []spec.Number
		err := each(func(p *pair) error {
			if !t.byNext {
				p.reward = add(p.reward, find(p, 0))
				return visit(p)
			}
			scratch = scratch[:0]
			for _, transition := range p.row {
				scratch = append(scratch, find(p, transition.Next))
			}
			p.addRewards(scratch)
			return visit(p)
		})
		if absent > 0 && !sparse {
			src.note("%s has no reward in %s, which was taken as 0", name, counted(absent, "case"))
		}
		if unused := len(t.entries) - used; unused > 0 {
			src.note("not used: %s in %s for steps that the model does not have", counted(unused, "reward"), name)
		}
		return err
	}
}

// addRewards adds a reward to each transition. The pair may keep the slice.
func (p *pair) addRewards(rewards []spec.Number) {
	for i, r := range p.rewards {
		rewards[i] = add(rewards[i], r)
	}
	p.rewards = rewards
}

// add returns x + y exactly. NaN and infinities are passed on, to be refused.
func add(x, y spec.Number) spec.Number {
	switch sum := x.Float64() + y.Float64(); {
	case x == spec.Number{}:
		return y
	case y == spec.Number{}:
		return x
	case !finite(sum):
		return spec.Float(sum)
	}
	sum := x.Rat()
	return spec.Rat(sum.Add(sum, y.Rat()))
}

// useRewardCSV reads rows of a state, perhaps an action and a next state, and a reward.
func useRewardCSV(l *loader, src *source, in text.Text, path string) error {
	t, err := text.NewTable(in, rewardColumns)
	if err != nil {
		return fmt.Errorf("%w; each row of a reward file needs a state, may have an action and a next state, and ends with a reward", err)
	}
	t.AllowRowNames = true
	costs, err := chooseRewardColumn(l, t)
	if err != nil {
		return err
	}
	states, actions := newIndex(src.labels.States, src.states), newIndex(src.labels.Actions, src.actions)
	rewards := &rewardTable{budget: l.budget, byAction: t.Has(listAction), byNext: t.Has(listNext)}
	err = t.Each(func() error {
		if cell := t.Cell(listReward); text.Missing(cell) && strings.TrimSpace(cell) != "" {
			return nil
		}
		var ids [3]int32
		for column, index := range []index{listState: states, listAction: actions, listNext: states} {
			if i, ok := index.find(t.Cell(column)); ok {
				ids[column] = int32(i)
			} else if t.Has(column) {
				return t.CellError(column, fmt.Errorf("the model has no %.40q", t.Cell(column)))
			}
		}
		reward, err := t.Exact(listReward)
		if err != nil {
			return err
		}
		if costs {
			reward = reward.Neg()
		}
		if err := rewards.set(rewardKey{ids[listState], ids[listAction], ids[listNext]}, reward); err != nil {
			return t.Errorf("%w", err)
		}
		return nil
	})
	if err == nil && rewards.entries == nil {
		err = errors.New("the file has a header but no rewards")
	}
	if err != nil {
		return err
	}
	l.noteUnusedColumns(t, " of "+path)
	rewards.addTo(src, path, false)
	return nil
}
