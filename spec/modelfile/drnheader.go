package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

func (r *drnReader) beginSection(line string) error {
	name, value, _ := strings.Cut(line, ":")
	name, value = strings.TrimSpace(name), strings.TrimSpace(value)
	r.section = name
	if slices.Contains(r.sections, name) {
		return fmt.Errorf("%s appears twice", name)
	}
	r.sections = append(r.sections, name)
	switch name {
	case "@type":
		r.isChain = strings.EqualFold(value, "DTMC")
		return checkModelType(value)
	case "@value_type":
		if value != "double" && value != "rational" {
			return fmt.Errorf("the values are of type %.40s; only double and rational are read, so give each interval or parameter one value", value)
		}
	case "@model":
		if !slices.Contains(r.sections, "@type") || r.states == 0 {
			return errors.New("@type and @nr_states must come before @model")
		}
		return errors.Join(r.chooseRewards(), r.budget.Reserve(r.states*memory.PerState))
	case "@parameters", "@placeholders", "@reward_models", "@nr_states", "@nr_choices":
		if value != "" {
			return r.headerLine(value)
		}
	default:
		return fmt.Errorf("%.40q is not a section of a DRN file", name)
	}
	return nil
}

func (r *drnReader) headerLine(line string) (err error) {
	switch r.section {
	case "@parameters":
		return fmt.Errorf("the model has the parameters %.40s; give them values before exporting it", line)
	case "@placeholders":
		name, value, _ := strings.Cut(line, ":")
		name = strings.Clone(strings.TrimSpace(name))
		if !strings.HasPrefix(name, "$") {
			return errors.New("a placeholder is written $name : value")
		}
		r.placeholders[name], err = r.number(value)
		return errors.Join(err, r.budget.Reserve(bytesPerKey))
	case "@reward_models":
		r.rewardsLine = strings.Clone(line)
		if whole := r.lines.Untrimmed(); strings.TrimSpace(whole) == line {
			r.rewardsLine = strings.Clone(whole)
		}
	case "@nr_states":
		r.states, err = parseCount(line, "states", spec.MaxStates)
	case "@nr_choices":
		r.choices, err = parseCount(line, "choices", spec.MaxPairs)
	default:
		return fmt.Errorf("expected a line that begins with @, found %.40q", line)
	}
	r.section = "" // these sections have one line
	return err
}

var drnFirstRewards = regexp.MustCompile(`(?m)^\s*(?:state\s+\d+|action(?:[ \t]+[^\s\[]+)?)[ \t]+\[([^\]\n]*)\]`)

// drnRewardNames returns the names of so many reward models. A model with no name
// shows only as a further space in the line, and is named by its number, from 1.
// Storm writes a space after each name, and PRISM between names.
func drnRewardNames(line string, count int) []string {
	names := strings.Fields(line)
	if count <= max(1, len(names)) {
		return names
	}
	all := strings.Split(line, " ")
	switch {
	case len(names) == 0:
		names = make([]string, count)
	case len(all) == count, len(all) == count+1 && all[count] == "":
		names = all[:count]
	}
	for i := range names {
		names[i] = cmp.Or(names[i], strconv.Itoa(i+1))
	}
	return names
}

func (r *drnReader) chooseRewards() error {
	r.rewardNames = drnRewardNames(r.rewardsLine, r.rewardCount)
	switch names := r.rewardNames; {
	case r.hasRewardFile():
		r.chosen = -1
	case r.RewardModel != "":
		r.chosen, r.rewardModelUsed = slices.Index(names, r.RewardModel), true
	case len(names) > 1:
		return errSeveralRewards(names, r.Names)
	}
	if r.chosen >= 0 && len(r.rewardNames) > 0 {
		r.noteRewardChoice(r.rewardNames, r.rewardNames[r.chosen])
	} else if len(r.rewardNames) > 0 {
		r.noteRewardChoice(r.rewardNames, "")
	}
	return nil
}
