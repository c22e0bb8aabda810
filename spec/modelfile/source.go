package modelfile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// A source is a tabular model as its file gives it. Every format's reader makes
// one, and [loader.assemble] then treats them all alike.
type source struct {
	states, actions int
	labels          spec.Labels
	start           start
	listed          bool // the file is a list of transitions, in which any id may come first
	pairs           int  // how many there are at most, or 0 if that is not known
	marksDone       bool // some step is marked as the end of an episode
	costs           bool // the pairs' rewards are costs
	dense           bool // the file has a 0 for each state that a row leaves out
	float16         bool // the probabilities were stored with three digits

	// each visits the pairs, in any order. It may be called again.
	each func(visit func(*pair) error) error
}

// A pair is what one action does in one state. A visitor may change it, and
// must not keep its slices.
type pair struct {
	state, action int
	row           []spec.Transition
	reward        spec.Number
	rewards       []spec.Number // nil, or a further reward for each transition
	done          []bool        // nil, or whether each transition ends an episode
}

// edit makes the source pass each pair through change, which may drop it.
func (src *source) edit(change func(*pair) (keep bool, err error)) {
	each := src.each
	src.each = func(visit func(*pair) error) error {
		return each(func(p *pair) error {
			if keep, err := change(p); !keep || err != nil {
				return err
			}
			return visit(p)
		})
	}
}

func (src *source) pairName(s, a int) string {
	return "state " + src.labels.State(s) + ", action " + src.labels.Action(a)
}

func sourceOf(m *spec.MDP) *source {
	src := &source{states: m.States(), actions: m.Actions(), labels: m.Labels(), start: m.StartDistribution(), pairs: m.Pairs()}
	src.each = func(visit func(*pair) error) error {
		for s := range m.States() {
			for _, a := range m.Available(s) {
				p := pair{state: s, action: a, reward: spec.Rat(m.ExactReward(s, a))}
				next, prob := m.ExactRow(s, a)
				for i := range next {
					p.row = append(p.row, spec.Transition{Next: next[i], Prob: spec.Rat(prob[i])})
				}
				if err := visit(&p); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return src
}

// assemble applies the options to a source, and builds its model.
func (l *loader) assemble(src *source) (m *spec.MDP, err error) {
	if src.start, err = l.findStart(src.labels, src.states, src.start); err != nil {
		return nil, err
	}
	if src.states > spec.MaxStates {
		return nil, fmt.Errorf("there are %d states; the limit is %d", src.states, spec.MaxStates)
	}
	if err := l.reserve(src.states*bytesPerState + src.pairs*bytesPerPair); err != nil {
		return nil, err
	}
	if src.costs {
		src.edit(negateRewards)
	}
	if err := l.useRewardFiles(src); err != nil {
		return nil, err
	}
	if err := l.checkRewardModelUsed(); err != nil {
		return nil, err
	}
	l.dropZeroRows(src)
	if src.marksDone || l.Terminal != "" {
		m, err = l.buildEpisodic(src)
	} else {
		m, err = l.build(src)
	}
	if err != nil {
		return nil, err
	}
	if src.start == nil {
		src.start = l.assumeStart(src.labels, src.states, func(s int) bool { return src.listed && isIdle(m, s) })
	}
	return m.WithStartDistribution(src.start)
}

// keep applies the options to a model that is not to be rebuilt.
func (l *loader) keep(m *spec.MDP, own start) (*spec.MDP, error) {
	if l.hasRewardFile() {
		return nil, errors.New("a linear model's rewards come from theta, so it cannot take Options.RewardFiles")
	}
	if l.Terminal != "" {
		l.note("a linear model has no terminal states, so Options.Terminal changes nothing")
	}
	if err := l.checkRewardModelUsed(); err != nil {
		return nil, err
	}
	start, err := l.findStart(m.Labels(), m.States(), own)
	if err != nil {
		return nil, err
	}
	if start == nil {
		start, l.StartSource = startIn(0), StartAssumed
	}
	return m.WithStartDistribution(start)
}

func (l *loader) checkRewardModelUsed() error {
	if l.RewardModel != "" && !l.rewardModelUsed {
		return errors.New("the model has no named rewards for Options.RewardModel to choose from")
	}
	return nil
}

func negateRewards(p *pair) (bool, error) {
	p.reward = p.reward.Neg()
	var last, negated spec.Number
	for i, r := range p.rewards {
		if r != last {
			last, negated = r, r.Neg()
		}
		p.rewards[i] = negated
	}
	return true, nil
}

// dropZeroRows makes a pair unavailable if all its probabilities are 0.
func (l *loader) dropZeroRows(src *source) {
	each := src.each
	src.each = func(visit func(*pair) error) error {
		count, first := 0, ""
		err := each(func(p *pair) error {
			if slices.ContainsFunc(p.row, func(t spec.Transition) bool { return t.Prob != spec.Number{} }) {
				return visit(p)
			}
			if count++; count == 1 {
				first = src.pairName(p.state, p.action)
			}
			return nil
		})
		if count > 0 {
			l.note("read as unavailable: %s whose probabilities are all 0 (the first is %s)", counted(count, "pair"), first)
		}
		return err
	}
}

func (l *loader) build(src *source) (*spec.MDP, error) {
	b, err := spec.NewBuilder(src.states, src.actions, src.labels)
	if err != nil {
		return nil, err
	}
	b.Grow(src.pairs)
	rounded := roundedRows{src: src}
	b.AcceptSum = rounded.accept
	hasAction := make([]bool, src.states)
	transitions, pairs := 0, 0
	err = src.each(func(p *pair) error {
		if transitions += len(p.row); transitions > maxTransitions {
			return errTooManyTransitions
		}
		bytes := len(p.row) * bytesPerEntry
		if pairs++; pairs > src.pairs {
			bytes += 2 * bytesPerPair
		}
		if p.rewards != nil && p.rewards[0] != p.rewards[len(p.rewards)-1] {
			bytes += bytesPerExact // for the mean
		}
		if err := l.reserve(bytes); err != nil {
			return err
		}
		hasAction[p.state] = true
		return b.Add(p.state, p.action, spec.Pair{Reward: p.reward, Transitions: p.row}, p.rewards)
	})
	if err != nil {
		return nil, err
	}
	if s := slices.Index(hasAction, false); s >= 0 {
		return nil, errNoAction(src, s)
	}
	if rounded.count > 0 {
		l.note("normalized %s whose probabilities were rounded; the furthest from 1 is %s, with the sum %.6g",
			counted(rounded.count, "row"), src.pairName(rounded.worstState, rounded.worstAction), rounded.worstSum)
	}
	return b.Finish()
}

func errNoAction(src *source, s int) error {
	return fmt.Errorf("state %s has no action, or only rows that sum to 0; if it ends an episode, give Options.Terminal absorb or Options.Terminal restart", src.labels.State(s))
}
