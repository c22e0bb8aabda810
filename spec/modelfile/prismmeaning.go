package modelfile

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// This file says what PRISM's rewards mean for the pairs of a model.

func (table *prismRewards) addToStates(src *source) {
	earned := map[int]bool{}
	src.edit(func(p *pair) (bool, error) {
		if rewards := table.entries[rewardKey{state: int32(p.state)}]; rewards != nil {
			p.reward, earned[p.state] = add(p.reward, rewards[0]), true
		}
		return true, nil
	})
	table.noteUnused(src, func() int { return len(earned) })
}

// addToTransitions adds transition rewards to a source.
//
// In an MDP, PRISM gives a reward to a whole choice, and repeats it for each successor.
// Its importer takes the first, and refuses one that differs. So a choice earns its
// reward in full even if only some successors are listed. If rewards differ within some
// choice, the file is not PRISM's own, and each reward is its transition's, as in a chain.
func (table *prismRewards) addToTransitions(src *source, isChain bool) {
	ofChoice, byChoice := map[rewardKey]spec.Number{}, !isChain
	for key, rewards := range table.entries {
		if byChoice {
			key.next = 0
			other, seen := ofChoice[key]
			byChoice = allEqual(rewards) && (!seen || equal(other, rewards[0]))
			ofChoice[key] = rewards[0]
		}
	}
	if !isChain && !byChoice {
		src.note("in the reward model %q, rewards differ within a choice, which PRISM would refuse; each was read as that of its transition", table.name)
	}
	used := map[rewardKey]bool{}
	partial := ""
	src.edit(func(p *pair) (bool, error) {
		rewards, listed, err := table.rewardsOf(src, p, used)
		reward, ok := ofChoice[rewardKey{state: int32(p.state), action: int32(p.action)}]
		if !byChoice || !ok {
			p.earn(rewards, true)
			return true, err
		}
		if listed < len(p.row) && partial == "" {
			partial = src.pairName(p.state, p.action)
			src.note("the reward model %q lists only some successors of a choice (the first is %s); as in PRISM, the whole choice earns the reward, so write a 0 for a successor that has none", table.name, partial)
		}
		p.reward = add(p.reward, reward)
		return true, nil
	})
	table.noteUnused(src, func() int { return len(used) })
}

// rewardsOf returns the reward of each of a pair's transitions, and how many are listed.
// Parallel transitions, which have the same next state, take their rewards in order.
func (table *prismRewards) rewardsOf(src *source, p *pair, used map[rewardKey]bool) (rewards []spec.Number, listed int, err error) {
	parallel := map[int]int{} // by next state
	for _, t := range p.row {
		parallel[t.Next]++
	}
	rewards = make([]spec.Number, len(p.row))
	taken := map[int]int{}
	for i, t := range p.row {
		key := rewardKey{int32(p.state), int32(p.action), int32(t.Next)}
		given, count := table.entries[key], parallel[t.Next]
		switch {
		case given == nil:
			continue
		case len(given) == count:
			rewards[i] = given[taken[t.Next]]
			taken[t.Next]++
		case !allEqual(given):
			return rewards, 0, fmt.Errorf("the reward model %q has %d rewards for the %s from state %d to state %d", table.name, len(given), counted(count, "transition"), p.state, t.Next)
		default:
			rewards[i] = given[0]
			if len(given) < count {
				src.note("the reward model %q has fewer rewards than there are parallel transitions, so each of them earns the same; if PRISM left out a reward of 0, add its line", table.name)
			}
		}
		used[key], listed = true, listed+1
	}
	return rewards, listed, nil
}

// noteUnused counts, after each visit to the pairs, the rewards that none of them took.
func (table *prismRewards) noteUnused(src *source, used func() int) {
	each := src.each
	src.each = func(visit func(*pair) error) error {
		err := each(visit)
		if unused := len(table.entries) - used(); unused > 0 {
			src.note("not used: %s in the reward model %q for steps that the model does not have", counted(unused, "reward"), table.name)
		}
		return err
	}
}

func allEqual(numbers []spec.Number) bool {
	return !slices.ContainsFunc(numbers, func(n spec.Number) bool { return !equal(n, numbers[0]) })
}

func equal(x, y spec.Number) bool {
	return x == y || x.Float64() == y.Float64() && x.String() == y.String()
}
