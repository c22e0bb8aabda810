package modelfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

var (
	prismCounts = regexp.MustCompile(`^\d+(\s+\d+){1,3}$`)
	// prismTitle matches the comment above a section, such as "# Transitions (MDP)".
	prismTitle      = regexp.MustCompile(`^#\s*(Transitions|States|Labels|Observations|State rewards|Transition rewards)\s*(?:\((\w+)\))?$`)
	prismRewardName = regexp.MustCompile(`^#\s*Reward structure:?\s*"(.*)"$`)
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

	// The current section.
	title, rewardName string
	started           bool // its first line has been read
	want, have        int  // entries
	initLabel         string
}

func readPRISM(l *loader, c content) (*spec.MDP, error) {
	r := &prismReader{loader: l, list: transitionList{budget: l.budget}, state: -1, taken: map[int32]bool{}}
	if slices.Contains([]string{".srew", ".trew", ".rews", ".rewt"}, c.extension) {
		return nil, r.errRewardsAlone()
	}
	if err := r.readSections(c.text, "Transitions"); err != nil {
		return nil, err
	}
	if err := r.readOtherFiles(); err != nil {
		return nil, err
	}
	if err := r.fixDeadlocks(); err != nil {
		return nil, err
	}
	actionRank, _ := r.list.actions.order()
	src := r.list.source(r.states)
	src.start = chooseInitial(l, r.initial)
	if err := r.useRewards(src, actionRank); err != nil {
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

// readOtherFiles reads the reward files, and like PRISM's -importmodel NAME.all,
// the files that differ from NAME.tra only in their extension.
func (r *prismReader) readOtherFiles() error {
	sibling := func(extension string) (string, bool) {
		stem, isTra := strings.CutSuffix(r.path, ".tra")
		_, err := os.Stat(stem + extension)
		return stem + extension, isTra && err == nil
	}
	if !r.hasRewardFile() {
		for i, extension := range []string{".srew", ".trew"} {
			if path, ok := sibling(extension); ok {
				r.RewardFiles[i] = path
				r.note("rewards were read from %s", path)
			}
		}
	} else {
		r.rewards = nil
	}
	var others []string // in another format, which assemble reads
	for _, path := range r.takeRewardFiles() {
		if !hasPRISMContent(path) {
			others = append(others, path)
		} else if err := r.readFile(path, ""); err != nil {
			return err
		}
	}
	if copy(r.RewardFiles[:], others) > 0 && r.rewards != nil {
		return errors.New("PRISM's reward files cannot be combined with a file in another format")
	}
	if path, ok := sibling(".lab"); ok && r.Start == "" && r.initial == nil {
		if err := r.readFile(path, "Labels"); err != nil {
			return err
		}
		if len(r.initial) > 0 && r.initial[0] != 0 {
			r.note("the start state, %d, was read from %s", r.initial[0], path)
		}
	}
	return nil
}

// hasPRISMContent looks into a regular file. A pipe, which can be read only
// once, is taken to be PRISM's.
func hasPRISMContent(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return true
	}
	is := false
	err := open(path, func(file io.Reader) error {
		in, err := new(Options).decodeText(file)
		is = isPRISM(content{text: in})
		return err
	})
	return err == nil && is
}

func (r *prismReader) readFile(path, title string) error {
	return r.openOther(path, func(file io.Reader) error {
		in, err := r.decodeText(&bounded{file, maxFileBytes, errTooLarge})
		if err != nil {
			return err
		}
		return r.readSections(in, title)
	})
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
		r.rewardName, r.started, r.want, r.have = "", false, 0, 0
	}
	if name != nil {
		r.title, r.rewardName = "", strings.Clone(name[1])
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

// A prismLine is a line of transitions or of their rewards: "i k j x label" for
// an MDP, "i j x label" for a chain, or in the row form "i x:j x:j label".
type prismLine struct {
	state, choice int // in the row form, an MDP's choice is -1: it is the state's next
	entries       []spec.Transition
	label         string
}

func (r *prismReader) parseLine(fields []string) (line prismLine, err error) {
	if line.state, err = parseIndex(fields[0], "state", r.states); err != nil {
		return line, err
	}
	entry := func(next, value string) {
		var t spec.Transition
		if t.Next, err = parseIndex(next, "next state", r.states); err == nil {
			t.Prob, err = parseProbability(value)
		}
		line.entries = append(line.entries, t)
	}
	switch rest := fields[1:]; {
	case len(rest) > 0 && strings.Contains(rest[0], ":"):
		for ; len(rest) > 0 && strings.Contains(rest[0], ":") && err == nil; rest = rest[1:] {
			value, next, _ := strings.Cut(rest[0], ":")
			entry(next, value)
		}
		fields = rest
		if !r.isChain {
			line.choice = -1
		}
	case r.isChain && len(rest) >= 2:
		entry(rest[0], rest[1])
		fields = rest[2:]
	case !r.isChain && len(rest) >= 3:
		if line.choice, err = parseIndex(rest[0], "choice", max(r.choices, 1)); err == nil {
			entry(rest[1], rest[2])
		}
		fields = rest[3:]
	default:
		return line, errors.New("the line has too few numbers; is it cut off?")
	}
	if err == nil && (len(fields) > 1 || len(fields) == 1 && !unicode.IsLetter([]rune(fields[0])[0]) && fields[0][0] != '_') {
		err = fmt.Errorf("expected at most an action's label after the numbers, found %.40q", strings.Join(fields, " "))
	}
	if len(fields) == 1 && !r.isChain {
		line.label = fields[0]
	}
	r.have += len(line.entries)
	return line, err
}

func (r *prismReader) transitionLine(fields []string, number int) error {
	if fields[0] == "-" { // an initial state, as in "- - 0 -"
		fields = slices.DeleteFunc(fields, func(field string) bool { return field == "-" })
		s, err := parseIndex(append(fields, "-")[0], "initial state", r.states)
		r.initial = append(r.initial, s)
		return err
	}
	line, err := r.parseLine(fields)
	if err != nil {
		return err
	}
	a := int32(0)
	if r.isChain { // older releases wrote a chain's rows in any order
		_, err = r.list.own(&r.list.actions, "0", number)
	} else {
		a, err = r.action(line, number)
	}
	for i := 0; i < len(line.entries) && err == nil; i++ {
		err = r.list.add(int32(line.state), a, int32(line.entries[i].Next), line.entries[i].Prob, spec.Number{}, false)
	}
	return err
}

// action returns the action of an MDP's line, which may begin a new choice.
func (r *prismReader) action(line prismLine, number int) (int32, error) {
	for ; r.state < line.state; r.state++ {
		r.firstChoice = append(r.firstChoice, int32(len(r.actions)))
	}
	earlier := r.actions[r.firstChoice[r.state]:]
	switch {
	case line.state < r.state || line.choice >= 0 && line.choice != len(earlier) && line.choice != len(earlier)-1:
		return 0, errors.New("the states, and each state's choices, must come in increasing order, and the choices without gaps")
	case line.choice >= 0 && line.choice < len(earlier) && line.label != r.label:
		return 0, fmt.Errorf("one choice has the labels %.40q and %.40q", r.label, line.label)
	case line.choice >= 0 && line.choice < len(earlier):
		return earlier[line.choice], nil
	}
	a, err := r.list.choice(line.label, earlier, r.taken, number)
	r.actions, r.label = append(r.actions, a), line.label
	return a, err
}

// labelLine reads `0="init" 1="deadlock"`, and then a state's labels, as in "3: 0 2".
func (r *prismReader) labelLine(line string, fields []string, first bool) error {
	if first {
		if match := prismInit.FindStringSubmatch(line); match != nil {
			r.initLabel = strings.Clone(match[1])
		}
		return nil
	}
	if !slices.Contains(fields[1:], r.initLabel) {
		return nil
	}
	s, err := parseIndex(strings.TrimSuffix(fields[0], ":"), "state", r.states)
	r.initial = append(r.initial, s)
	return err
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
