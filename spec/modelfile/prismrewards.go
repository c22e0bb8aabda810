package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// The titles of the two kinds of section that hold rewards.
const (
	stateRewards      = "State rewards"
	transitionRewards = "Transition rewards"
)

// prismRewards are the state rewards or the transition rewards of one reward structure.
type prismRewards struct {
	rewardFile
	name         string
	byTransition bool
	// entries has several rewards for one key where a chain has parallel transitions.
	// Its actions are numbered as they first appear in the .tra file. That is also their
	// final order, since a label is a word, and choices with none come in order.
	entries map[rewardKey][]spec.Number
	rows    map[int]int // how many lines each state has had, in an MDP's row form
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
	r.rewards = append(r.rewards, &prismRewards{
		rewardFile: r.current, name: r.rewardName, byTransition: len(counts) == 3 || r.title == transitionRewards,
		entries: map[rewardKey][]spec.Number{}, rows: map[int]int{},
	})
	r.want, err = parseCount(counts[len(counts)-1], "rewards", maxTransitions)
	return err
}

func (r *prismReader) rewardLine(fields []string) error {
	table := r.rewards[len(r.rewards)-1]
	forState := len(fields) == 2 && !strings.Contains(fields[1], ":") && !isActionLabel(fields[1])
	if r.have == 0 && r.isChain && (r.title == "" || len(fields) > 2) { // a chain's two kinds have the same line of counts
		table.byTransition = !forState
	}
	if !table.byTransition {
		return r.stateRewardLine(table, fields)
	}
	line, err := r.parseLine(fields)
	if err != nil {
		return err
	}
	a := int32(0)
	if !r.isChain {
		if line.choice < 0 {
			line.choice = table.rows[line.state]
			table.rows[line.state]++
		}
		actions := r.choicesOf(line.state)
		if line.choice >= len(actions) {
			return fmt.Errorf("state %d has no choice %d", line.state, line.choice)
		}
		a = actions[line.choice]
	}
	for _, entry := range line.entries {
		key := rewardKey{int32(line.state), a, int32(entry.Next)}
		table.entries[key] = append(table.entries[key], entry.Prob)
	}
	return r.budget.Reserve(bytesPerKey * len(line.entries))
}

func (r *prismReader) stateRewardLine(table *prismRewards, fields []string) error {
	r.have++
	if len(fields) != 2 {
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
	key := rewardKey{state: int32(s)}
	table.entries[key] = append(table.entries[key], reward)
	if rewards := table.entries[key]; !allEqual(rewards) {
		return fmt.Errorf("this reward is %v, but an earlier row gave it as %v", reward, rewards[0])
	}
	return r.budget.Reserve(bytesPerKey)
}

// choicesOf returns the action of each of a state's choices.
func (r *prismReader) choicesOf(s int) []int32 {
	switch {
	case s+1 < len(r.firstChoice):
		return r.actions[r.firstChoice[s]:r.firstChoice[s+1]]
	case s < len(r.firstChoice):
		return r.actions[r.firstChoice[s]:]
	}
	return nil
}

// checkRowForm refuses a state that has lines for only some of its choices. In the row
// form, nothing but the order says which choice a line is for.
func (r *prismReader) checkRowForm(table *prismRewards) error {
	for _, s := range slices.Sorted(maps.Keys(table.rows)) {
		if choices := len(r.choicesOf(s)); table.rows[s] != choices {
			return fmt.Errorf("state %d has %d choices but %s of rewards; the row form needs a line for each, even if it has no reward", s, choices, counted(table.rows[s], "line"))
		}
	}
	return nil
}

// nameRewards returns the names of the reward structures. As in PRISM, the first state
// rewards go with the first transition rewards, and a structure with no name has its number.
func (r *prismReader) nameRewards() (names []string) {
	seen := map[bool]int{} // by kind
	for _, table := range r.rewards {
		seen[table.byTransition]++
		table.number = cmp.Or(table.number, seen[table.byTransition])
	}
	for _, table := range r.rewards {
		for _, other := range r.rewards {
			if other.number == table.number {
				table.name = cmp.Or(table.name, other.name)
			}
		}
		table.name = cmp.Or(table.name, strconv.Itoa(table.number))
		if !slices.Contains(names, table.name) {
			names = append(names, table.name)
		}
	}
	return names
}

// chooseRewards returns the name of the structure to use.
func (r *prismReader) chooseRewards(names []string) (string, error) {
	numbered := slices.IndexFunc(r.rewards, func(table *prismRewards) bool { return strconv.Itoa(table.number) == r.RewardModel })
	switch {
	case r.RewardModel == "" && len(names) > 1:
		return "", errSeveralRewards(names, r.Names)
	case r.RewardModel == "":
		return names[0], nil
	case slices.Contains(names, r.RewardModel):
		return r.RewardModel, nil
	case numbered >= 0:
		return r.rewards[numbered].name, nil
	}
	return "", fmt.Errorf("no reward model is named %q; for %s, there are: %s", r.RewardModel, r.Names.RewardModel, some(names))
}

// useRewards adds the chosen structure's state and transition rewards to a source.
func (r *prismReader) useRewards(src *source) error {
	if r.hasRewardFile() {
		return nil
	}
	names := r.nameRewards()
	if len(names) == 0 {
		r.file.NoRewards = true
		r.note("there are no rewards, so every reward is 0; give the .srew or .trew file with %s", r.Names.RewardFiles)
		return nil
	}
	chosen, err := r.chooseRewards(names)
	if err != nil {
		return err
	}
	r.rewardModelUsed = true
	r.noteRewardChoice(names, chosen)
	added := map[bool]bool{} // by kind
	for _, table := range r.rewards {
		if table.name != chosen || len(table.entries) == 0 {
			continue
		}
		if added[table.byTransition] {
			return fmt.Errorf("the reward model %q is given twice", chosen)
		}
		added[table.byTransition] = true
		if r.rewardsBeside && table.path != "" {
			r.note("rewards were read from %s", table.path)
		}
		if table.byTransition {
			table.addToTransitions(src, r.isChain)
		} else {
			table.addToStates(src)
		}
	}
	if len(added) == 0 {
		r.note("the reward model %q lists no reward, so every reward is 0", chosen)
	}
	return nil
}
