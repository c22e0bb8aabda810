package modelfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// This file has what the readers of Storm's and PRISM's files share.

// chooseInitial returns the start state, given a model checker's initial states.
func chooseInitial(l *loader, initial []int) start {
	if len(initial) == 0 {
		return nil
	}
	if len(initial) > 1 && l.Start == "" {
		l.note("there are %d initial states; state %d is the start, unless %s gives another", len(initial), initial[0], l.Names.Start)
	}
	return startIn(initial[0])
}

// checkModelType takes a type as Storm or PRISM names it.
func checkModelType(name string) error {
	switch strings.ToUpper(name) {
	case "MDP", "DTMC":
		return nil
	case "CTMC", "MA", "MARKOV AUTOMATON":
		return fmt.Errorf("the model is in continuous time (%s), and only an MDP or a DTMC is read; uniformize it first", name)
	case "POMDP":
		return errors.New("the model is a POMDP, and only an MDP or a DTMC is read; to solve its fully observed MDP, export it again as an MDP")
	}
	return fmt.Errorf("the model's type is %.40q, and only an MDP or a DTMC is read", name)
}

func parseCount(word, what string, limit int) (int, error) {
	n, err := strconv.Atoi(word)
	switch {
	case n > limit:
		return 0, fmt.Errorf("there are %.40s %s; the limit is %d", word, what, limit)
	case err != nil || n < 0:
		return 0, fmt.Errorf("%.40q is not a number of %s", word, what)
	}
	return n, nil
}

// parseIndex reads a number from 0 to count-1.
func parseIndex(word, what string, count int) (int, error) {
	i, err := strconv.Atoi(word)
	if err != nil || i < 0 || i >= count {
		return 0, fmt.Errorf("the %s is %.40q; it must be a whole number from 0 to %d", what, word, count-1)
	}
	return i, nil
}

func errSeveralRewards(names []string, options OptionNames) error {
	return fmt.Errorf("there are %d reward models (%s); choose one with %s", len(names), some(names), options.RewardModel)
}

// noteRewardChoice is for a model checker's files, which do not say whether a
// reward is to be maximized or minimized.
func (n *notes) noteRewardChoice(names []string, chosen string) {
	if unused := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == chosen }); len(unused) > 0 {
		n.note("reward models not used: %s", strings.Join(unused, ", "))
	}
	if strings.Contains(strings.ToLower(chosen), "cost") {
		n.note("the reward model %q is maximized, like any other; negate its values to minimize it", chosen)
	}
}

// parseProbability is spec.ParseNumber, with a message for a model checker's intervals.
func parseProbability(word string) (spec.Number, error) {
	if strings.HasPrefix(word, "[") {
		return spec.Number{}, errors.New("the model has intervals, which are not read; give each one value")
	}
	return spec.ParseNumber(word)
}
