package modelfile

import (
	"fmt"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

// assemble applies the options to a source, and builds its model.
func (l *loader) assemble(src *source) (m *spec.MDP, err error) {
	src.notes, src.budget, src.names = &l.notes, l.budget, l.Names
	src.start, err = l.findStart(src.labels, src.states, src.start)
	if err != nil {
		return nil, err
	}
	if src.states > spec.MaxStates {
		return nil, fmt.Errorf("there are %d states; the limit is %d", src.states, spec.MaxStates)
	}
	if err := l.budget.Reserve(src.states*memory.PerState + src.pairs*memory.PerPair); err != nil {
		return nil, err
	}
	if src.costs {
		src.edit(negateRewards)
	}
	if err := useRewardFiles(l, src); err != nil {
		return nil, err
	}
	if err := l.checkRewardModelUsed(); err != nil {
		return nil, err
	}
	src.dropZeroRows()
	if src.marksDone || l.Terminal != "" {
		e := episodes{source: src, terminal: l.Terminal}
		m, err = e.build()
		l.file.Redirected = e.redirected
	} else {
		m, err = src.build()
	}
	if err != nil {
		return nil, err
	}
	if src.start == nil {
		src.assumeStart(func(s int) bool { return src.listed && isIdle(m, s) })
	}
	return m.WithStartDistribution(src.start)
}

// keep applies the options to a model that is not to be rebuilt.
func (l *loader) keep(m *spec.MDP, own start) (*spec.MDP, error) {
	if l.hasRewardFile() {
		return nil, fmt.Errorf("a linear model's rewards come from theta, so it cannot take %s", l.Names.RewardFiles)
	}
	if l.Terminal != "" {
		l.note("a linear model has no terminal states, so %s changes nothing", l.Names.Terminal)
	}
	if err := l.checkRewardModelUsed(); err != nil {
		return nil, err
	}
	start, err := l.findStart(m.Labels(), m.States(), own)
	if err != nil {
		return nil, err
	}
	if start == nil {
		start = startIn(0)
	}
	return m.WithStartDistribution(start)
}

func (l *loader) checkRewardModelUsed() error {
	if l.RewardModel != "" && !l.rewardModelUsed {
		return fmt.Errorf("the model has no named rewards for %s to choose from", l.Names.RewardModel)
	}
	return nil
}

// findStart returns the start that the options name, or else the file's own.
func (l *loader) findStart(labels spec.Labels, states int, own start) (start, error) {
	if l.Start == "" {
		switch {
		case own == nil:
			l.file.StartSource = StartAssumed
		case len(own) > 1:
			l.file.StartSource = StartDistribution
		}
		return own, nil
	}
	if s, ok := newIndex(labels.States, states).find(l.Start); ok {
		return startIn(s), nil
	}
	return nil, fmt.Errorf("%s: there is no state %q; the first is %q and the last %q", l.Names.Start, l.Start, labels.State(0), labels.State(states-1))
}
