package modelfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/spanclip/spanclip/spec"
)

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
	case len(rest) > 0 && strings.Contains(rest[0], ":"), r.mayBeEmptyRow(rest):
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
	if err == nil && (len(fields) > 1 || len(fields) == 1 && !isActionLabel(fields[0])) {
		err = fmt.Errorf("expected at most an action's label after the numbers, found %.40q", strings.Join(fields, " "))
	}
	if len(fields) == 1 && !r.isChain {
		line.label = fields[0]
	}
	r.have += len(line.entries)
	return line, err
}

// mayBeEmptyRow reports whether what follows the state could be a row with no entries.
// The row form has one for each choice that has no reward, and each state with no step.
func (r *prismReader) mayBeEmptyRow(rest []string) bool {
	return (r.isChain || r.title != "Transitions") && (len(rest) == 0 || len(rest) == 1 && isActionLabel(rest[0]))
}

func isActionLabel(word string) bool { return unicode.IsLetter([]rune(word)[0]) || word[0] == '_' }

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
