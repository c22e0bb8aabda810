package modelfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// prismRewards are the state rewards or the transition rewards of one reward
// structure. Their actions are numbered as they first appear in the .tra file.
type prismRewards struct {
	rewardTable
	name string
}

// beginRewards reads the line of counts, which must be the model's.
func (r *prismReader) beginRewards(counts []string) (err error) {
	switch {
	case r.states == 0:
		return r.errRewardsAlone()
	case len(counts) != 2 && len(counts) != 3:
		return errors.New("expected the numbers of states and of rewards")
	case counts[0] != strconv.Itoa(r.states):
		return fmt.Errorf("these rewards are for %.40s states, but the model has %d", counts[0], r.states)
	case len(counts) == 3 && counts[1] != strconv.Itoa(r.choices):
		return fmt.Errorf("these rewards are for %.40s choices, but the model has %d", counts[1], r.choices)
	}
	byTransition := len(counts) == 3 || r.title == "Transition rewards"
	r.rewards = append(r.rewards, &prismRewards{rewardTable: rewardTable{budget: r.budget, byAction: byTransition, byNext: byTransition}, name: r.rewardName})
	r.want, err = parseCount(counts[len(counts)-1], "rewards", maxTransitions)
	return err
}

func (r *prismReader) rewardLine(fields []string) error {
	table := r.rewards[len(r.rewards)-1]
	forState := len(fields) == 2 && !strings.Contains(fields[1], ":")
	if r.have == 0 && r.isChain && r.title == "" { // a chain's two kinds have the same line of counts
		table.byAction, table.byNext = !forState, !forState
	}
	if !table.byNext {
		if r.have++; !forState {
			return errors.New("expected a state and its reward")
		}
		s, err := parseIndex(fields[0], "state", r.states)
		if err != nil {
			return err
		}
		reward, err := spec.ParseNumber(fields[1])
		if err != nil {
			return err
		}
		return table.set(rewardKey{state: int32(s)}, reward)
	}
	line, err := r.parseLine(fields)
	if err != nil {
		return err
	}
	a, err := r.actionOfChoice(line)
	for i := 0; i < len(line.entries) && err == nil; i++ {
		err = table.set(rewardKey{int32(line.state), a, int32(line.entries[i].Next)}, line.entries[i].Prob)
	}
	return err
}

func (r *prismReader) actionOfChoice(line prismLine) (int32, error) {
	if r.isChain {
		return 0, nil
	}
	if line.choice < 0 {
		return 0, errors.New("in the row form, a reward does not say which choice it is for; export it without -exportrows")
	}
	var actions []int32
	if s := line.state; s+1 < len(r.firstChoice) {
		actions = r.actions[r.firstChoice[s]:r.firstChoice[s+1]]
	} else if s < len(r.firstChoice) {
		actions = r.actions[r.firstChoice[s]:]
	}
	if line.choice >= len(actions) {
		return 0, fmt.Errorf("state %d has no choice %d", line.state, line.choice)
	}
	return actions[line.choice], nil
}

// useRewards adds the chosen structure's state and transition rewards to a source.
func (r *prismReader) useRewards(src *source, actionRank []int32) error {
	var names []string
	unnamed := map[bool]int{} // by kind
	for _, table := range r.rewards {
		if table.name == "" { // PRISM refers to such a structure by its number
			unnamed[table.byNext]++
			table.name = strconv.Itoa(unnamed[table.byNext])
		}
		if !slices.Contains(names, table.name) {
			names = append(names, table.name)
		}
	}
	chosen := r.RewardModel
	switch {
	case r.hasRewardFile():
		return nil
	case len(names) == 0:
		r.note("there are no rewards, so every reward is 0; give the .srew or .trew file with %s", r.Names.RewardFiles)
		return nil
	case chosen == "" && len(names) > 1:
		return errSeveralRewards(names, r.Names)
	case chosen == "":
		chosen = names[0]
	case !slices.Contains(names, chosen):
		return fmt.Errorf("no reward model is named %q; for %s, there are: %s", chosen, r.Names.RewardModel, some(names))
	}
	r.rewardModelUsed = true
	r.noteRewardChoice(names, chosen)
	added := map[bool]bool{}
	for _, table := range r.rewards {
		if table.name != chosen || table.entries == nil {
			continue
		}
		if added[table.byNext] {
			return fmt.Errorf("the reward model %q is given twice", chosen)
		}
		added[table.byNext] = true
		if table.byAction && !r.isChain {
			renumbered := make(map[rewardKey]rewardEntry, len(table.entries))
			for key, entry := range table.entries {
				renumbered[rewardKey{key.state, actionRank[key.action], key.next}] = entry
			}
			table.entries = renumbered
		}
		table.addTo(src, fmt.Sprintf("the reward model %q", chosen), true)
	}
	return nil
}
