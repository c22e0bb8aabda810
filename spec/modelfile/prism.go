package modelfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

var (
	prismCounts = regexp.MustCompile(`^0*[1-9]\d*(\s+\d+){1,3}$`)
	// prismTitle matches the comment above a section, such as "# Transitions (MDP)".
	prismTitle      = regexp.MustCompile(`^#\s*(Transitions|States|Labels|Observations|State rewards|Transition rewards)\s*(?:\((\w+)\))?$`)
	prismRewardName = regexp.MustCompile(`^#\s*Reward structure:?\s*(?:"(.*)")?$`)
	prismInit       = regexp.MustCompile(`(?:^|\s)(\d+)="init"`)
)

func isPRISM(c content) bool { return prismCounts.MatchString(text.FirstLine(c.text.Head, "#")) }

// A prismReader reads PRISM's explicit files: transitions (.tra), rewards (.srew
// and .trew) and labels (.lab), or all of them in one file (.pexp). Each section
// but the labels begins with a line of counts.
type prismReader struct {
	*loader
	list transitionList

	isChain         bool
	states, choices int
	state           int     // of the last transition
	actions         []int32 // of every choice so far
	firstChoice     []int32 // in actions, for each state so far
	label           string  // of the last choice
	taken           map[int32]bool
	initial         []int
	rewards         []*prismRewards

	rewardsBeside bool // the reward files were found, and not named by the user

	// The current section.
	current           rewardFile // zero in the model's own file
	title, rewardName string
	started           bool // its first line has been read
	want, have        int  // entries
	initLabel         string
}

func readPRISM(l *loader, c content) (*spec.MDP, error) {
	r := &prismReader{loader: l, list: transitionList{budget: l.budget}, state: -1, taken: map[int32]bool{}}
	if rewardTitles[c.extension] != "" {
		return nil, r.errRewardsAlone()
	}
	if err := r.readSections(c.text, "Transitions"); err != nil {
		return nil, err
	}
	if err := r.readRewardFiles(); err != nil {
		return nil, err
	}
	if err := r.readLabelFile(); err != nil {
		return nil, err
	}
	if err := r.fixDeadlocks(); err != nil {
		return nil, err
	}
	src := r.list.source(r.states)
	src.notes = &l.notes
	src.start = chooseInitial(l, r.initial)
	if err := r.useRewards(src); err != nil {
		return nil, err
	}
	m, err := l.assemble(src)
	if r.isChain && isSumError(err) {
		err = fmt.Errorf("%w; if these are the rates of a CTMC, uniformize it first", err)
	}
	return m, err
}

func (r *prismReader) errRewardsAlone() error {
	return fmt.Errorf("the file holds PRISM's rewards; give the .tra file as the model, and this one with %s", r.Names.RewardFiles)
}

// readSections reads a file whose first section, if no comment names it, has
// the given title. An empty title means rewards of either kind.
func (r *prismReader) readSections(in text.Text, title string) error {
	r.title, r.rewardName, r.started, r.want, r.have = title, "", false, 0, 0
	lines := text.NewLines(in)
	var fields []string
	err := lines.Each(func(line string) error {
		if line[0] == '#' {
			return r.comment(line)
		}
		fields = slices.AppendSeq(fields[:0], strings.FieldsSeq(line))
		first := !r.started
		r.started = true
		switch {
		case r.title == "States" || r.title == "Observations":
			return nil
		case r.title == "Labels":
			return r.labelLine(line, fields, first)
		case r.title == "Transitions" && first:
			return r.beginTransitions(fields)
		case r.title == "Transitions":
			return r.transitionLine(fields, lines.Number())
		case first:
			return r.beginRewards(fields)
		}
		return r.rewardLine(fields)
	})
	if err != nil {
		return err
	}
	return r.endSection()
}

func (r *prismReader) comment(line string) error {
	name, title := prismRewardName.FindStringSubmatch(line), prismTitle.FindStringSubmatch(line)
	if name == nil && title == nil {
		return nil
	}
	if r.started {
		if err := r.endSection(); err != nil {
			return err
		}
		r.title, r.rewardName, r.started, r.want, r.have = "", "", false, 0, 0
	}
	if name != nil {
		if r.title != stateRewards && r.title != transitionRewards {
			r.title = ""
		}
		r.rewardName = strings.Clone(name[1])
		return nil
	}
	r.title = strings.Clone(title[1])
	if r.title == "Transitions" && title[2] != "" {
		return checkModelType(title[2])
	}
	return nil
}

func (r *prismReader) endSection() error {
	switch {
	case r.have != r.want:
		return fmt.Errorf("the line of counts promises %d entries, but there are %d; is the file cut off?", r.want, r.have)
	case r.title == "Transitions" && !r.isChain && len(r.actions) != r.choices:
		return fmt.Errorf("the line of counts promises %d choices, but there are %d", r.choices, len(r.actions))
	case r.started && len(r.rewards) > 0:
		return r.checkRowForm(r.rewards[len(r.rewards)-1])
	}
	return nil
}

// beginTransitions reads the numbers of states, choices (for an MDP) and transitions.
func (r *prismReader) beginTransitions(counts []string) (err error) {
	switch {
	case r.states > 0:
		return errors.New("these are transitions, and the model already has them")
	case len(counts) == 4:
		return checkModelType("POMDP")
	case len(counts) != 2 && len(counts) != 3:
		return errors.New("expected the numbers of states, choices and transitions")
	}
	if r.states, err = parseCount(counts[0], "states", spec.MaxStates); err != nil {
		return err
	}
	if r.states == 0 {
		return errors.New("there are no states")
	}
	r.isChain = len(counts) == 2
	if !r.isChain {
		if r.choices, err = parseCount(counts[1], "choices", spec.MaxPairs); err != nil {
			return err
		}
	}
	if r.want, err = parseCount(counts[len(counts)-1], "transitions", maxTransitions); err != nil {
		return err
	}
	return r.budget.Reserve(r.states * (memory.PerState + memory.PerPair))
}

// fixDeadlocks gives each state without transitions a step to itself, as PRISM does.
func (r *prismReader) fixDeadlocks() error {
	if r.Terminal == Restart {
		return nil
	}
	moves := make([]bool, r.states)
	for i := range r.list.runs.length {
		moves[r.list.runs.at(i).state] = true
	}
	if r.list.rows() == 0 {
		return errors.New("there are no transitions")
	}
	rows := r.list.rows()
	for s, ok := range moves {
		if ok {
			continue
		}
		if err := r.list.add(int32(s), 0, int32(s), spec.Float(1), spec.Number{}, false); err != nil {
			return err
		}
	}
	if r.list.rows() > rows {
		r.Terminal = "" // it is settled
		r.note("made absorbing, as PRISM does: %s with no transitions (the first is %d)", counted(r.list.rows()-rows, "state"), slices.Index(moves, false))
	}
	return nil
}
