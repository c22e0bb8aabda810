package modelfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// A drnReader reads Storm's direct encoding of an MDP or a Markov chain:
//
//	state 0 [state rewards] labels
//		action name [action rewards]
//			1 : 0.5
//
// A step earns its state's reward plus its action's.
type drnReader struct {
	*loader
	lines *text.Lines

	// From the header.
	section         string // the last line that began with @
	sections        []string
	isChain         bool
	states, choices int
	placeholders    map[string]spec.Number
	rewardNames     []string
	rewardsLine     string // as written, since its spaces show the models that have no name
	rewardCount     int    // in the first list of rewards, or 0 if the top of the file has none
	// chosen is the reward model's place in a list of rewards. If it is -1,
	// Options.RewardModel may be a label, which then earns 1 in its states.
	chosen     int
	labelSeen  bool
	anyRewards bool

	list                transitionList
	state               int     // the current one
	actions             []int32 // of the current state
	taken               map[int32]bool
	choicesSeen         int
	rowsAtChoice        int // how many rows the list had when the current choice began
	stateReward, reward spec.Number
	initial             []int
}

func isDRN(c content) bool { return strings.HasPrefix(text.FirstLine(c.text.Head, "//"), "@") }

func readDRN(l *loader, c content) (*spec.MDP, error) {
	r := &drnReader{
		loader: l, lines: text.NewLines(c.text), list: transitionList{budget: l.budget}, state: -1, rowsAtChoice: -1,
		placeholders: map[string]spec.Number{}, taken: map[int32]bool{},
	}
	if match := drnFirstRewards.FindStringSubmatch(c.text.Head); match != nil {
		r.rewardCount = 1 + strings.Count(match[1], ",")
	}
	err := r.lines.Each(func(line string) error {
		switch {
		case strings.HasPrefix(line, "//"):
			return nil
		case r.section == "@model":
			return r.modelLine(line)
		case line[0] == '@':
			return r.beginSection(line)
		}
		return r.headerLine(line)
	})
	switch {
	case err != nil:
		return nil, err
	case r.section != "@model":
		return nil, errors.New("the file ends before @model; is it cut off?")
	case r.state+1 != r.states:
		return nil, fmt.Errorf("@nr_states is %d, but the file has %d; is it cut off?", r.states, r.state+1)
	case r.choices != 0 && r.choicesSeen != r.choices:
		return nil, fmt.Errorf("@nr_choices is %d, but the file has %d; is it cut off?", r.choices, r.choicesSeen)
	case r.list.rows() == r.rowsAtChoice:
		return nil, errors.New("the last action has no transitions; is the file cut off?")
	case r.chosen < 0 && r.RewardModel != "" && !r.labelSeen && !l.hasRewardFile():
		return nil, fmt.Errorf("no reward model or label is named %q; for %s, the reward models are: %s", r.RewardModel, l.Names.RewardModel, some(r.rewardNames))
	}
	l.file.NoRewards = !r.anyRewards && !r.labelSeen && !l.hasRewardFile()
	if l.file.NoRewards {
		l.note("the file has no rewards, so every reward is 0; give %s, or name a label with %s to earn 1 in its states", l.Names.RewardFiles, l.Names.RewardModel)
	}
	src := r.list.source(r.states)
	src.start = chooseInitial(l, r.initial)
	return l.assemble(src)
}

func (r *drnReader) number(word string) (spec.Number, error) {
	word = strings.TrimSpace(word)
	if !strings.HasPrefix(word, "$") {
		return parseProbability(word)
	}
	n, ok := r.placeholders[word]
	if !ok {
		return n, fmt.Errorf("there is no placeholder %.40s", word)
	}
	return n, nil
}

func (r *drnReader) modelLine(line string) error {
	word, rest := cutWord(line)
	if (word == "state" || word == "action") && r.list.rows() == r.rowsAtChoice {
		return errors.New("the action above has no transitions")
	}
	switch {
	case word == "state":
		return r.beginState(rest)
	case r.state < 0:
		return fmt.Errorf("expected state 0, found %.40q", line)
	case word == "action":
		return r.beginAction(rest)
	}
	target, value, ok := strings.Cut(line, ":")
	if !ok {
		return fmt.Errorf("expected a state, an action or a transition such as 1 : 0.5, found %.40q", line)
	}
	if len(r.actions) == 0 { // Storm lets a state's only action go without its line
		if err := r.beginAction(""); err != nil {
			return err
		}
	}
	next, err := parseIndex(strings.TrimSpace(target), "next state", r.states)
	if err != nil {
		return err
	}
	prob, err := r.number(value)
	if err != nil {
		return err
	}
	return r.list.add(int32(r.state), r.actions[len(r.actions)-1], int32(next), prob, r.reward, false)
}

func cutWord(line string) (word, rest string) {
	if i := strings.IndexAny(line, " \t"); i >= 0 {
		return line[:i], strings.TrimSpace(line[i:])
	}
	return line, ""
}

func (r *drnReader) beginState(line string) (err error) {
	id, rest := cutWord(line)
	r.state++
	if r.state == r.states {
		return fmt.Errorf("there are more states than the %d of @nr_states", r.states)
	}
	if id != strconv.Itoa(r.state) {
		return fmt.Errorf("expected state %d, found %.40q; states come in order and without gaps", r.state, id)
	}
	if r.stateReward, rest, err = r.cutRewards(rest); err != nil {
		return err
	}
	labels, err := text.SplitCells(nil, rest, ' ')
	if err != nil {
		return err
	}
	for _, label := range labels {
		switch {
		case strings.HasPrefix(label, "[") && !strings.Contains(rest, `"`+label):
			return errors.New("a state's rewards must come before its labels")
		case label == r.RewardModel && label != "" && r.chosen < 0 && !r.hasRewardFile():
			r.stateReward, r.labelSeen = spec.Float(1), true
		}
	}
	if slices.Contains(labels, "init") {
		r.initial = append(r.initial, r.state)
	}
	r.actions = r.actions[:0]
	return nil
}

func (r *drnReader) beginAction(line string) error {
	if r.isChain && len(r.actions) > 0 {
		return errors.New("a state of a DTMC has only one action")
	}
	name, rest := cutWord(line)
	if strings.HasPrefix(name, "[") {
		name, rest = "", line
	}
	if name == "__NOLABEL__" || r.isChain {
		name = ""
	}
	reward, rest, err := r.cutRewards(rest)
	if err != nil {
		return err
	}
	if strings.Contains(rest, "[") {
		return errors.New("an action's rewards must come right after its name, which has no spaces")
	}
	a, err := r.list.choice(name, r.actions, r.taken, r.lines.Number())
	r.actions, r.reward = append(r.actions, a), add(r.stateReward, reward)
	r.choicesSeen, r.rowsAtChoice = r.choicesSeen+1, r.list.rows()
	return err
}

// cutRewards returns the chosen one of the rewards with which the rest of a line may begin.
func (r *drnReader) cutRewards(line string) (reward spec.Number, rest string, err error) {
	if !strings.HasPrefix(line, "[") {
		return reward, line, nil
	}
	list, rest, closed := strings.Cut(line[1:], "]")
	if !closed {
		return reward, "", errors.New("a ] is missing")
	}
	values := strings.Split(list, ",")
	if want := max(1, len(r.rewardNames)); len(values) != want {
		return reward, "", fmt.Errorf("there are %d rewards, but @reward_models names %d", len(values), len(r.rewardNames))
	}
	r.anyRewards = true
	if r.chosen >= 0 {
		reward, err = r.number(values[r.chosen])
	}
	return reward, strings.TrimSpace(rest), err
}
