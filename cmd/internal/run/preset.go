package run

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// The names of the presets. Settings say Custom where the paper's β was given or scaled.
const (
	Practical = "practical"
	Paper     = "paper"
	Explicit  = "explicit"
	Source    = "source" // a baseline as its source states it
	Custom    = "custom"
)

// A Preset is a named choice of an algorithm's constants.
type Preset struct {
	Name string
	// Implied says that a sweep stores no name for it.
	Implied bool

	// note says what the preset promises. It is printed with the results.
	note string
	// parameters are those that the algorithm takes under this preset alone.
	// So are betaInputs, but these serve only to compute β.
	parameters, betaInputs []string
}

// PresetNames returns the name of every preset that some algorithm has.
func PresetNames() (all []string) {
	for _, a := range table {
		for _, preset := range a.presets {
			if !slices.Contains(all, preset.Name) {
				all = append(all, preset.Name)
			}
		}
	}
	return all
}

// Preset returns a's preset of that name, or its default for "". If a has no such
// preset, it returns the default and false.
func (a Algorithm) Preset(name string) (preset Preset, found bool) {
	if len(a.presets) == 0 {
		return Preset{}, false
	}
	i := slices.IndexFunc(a.presets, func(p Preset) bool { return p.Name == cmp.Or(name, a.presets[0].Name) })
	return a.presets[max(i, 0)], i >= 0
}

// CheckPreset returns an error for a preset that a lacks. An algorithm that a release
// ran under any --preset is excused: it takes its default, and the command warns.
func (a Algorithm) CheckPreset(name string) error {
	excused := a.origin == fromOthers || a.origin == fromOracle || a.OnceHadNoPresets
	if _, found := a.Preset(name); found || excused {
		return nil
	}
	var names []string
	for _, preset := range a.presets {
		names = append(names, preset.Name)
	}
	return UnknownPreset(name, names)
}

// UnknownPreset returns the error for a name that is not among the known ones.
func UnknownPreset(name string, known []string) error {
	return fmt.Errorf("the preset is %q; it must be %s", name, OneOf(known))
}

// OneOf writes a list as "a, b or c".
func OneOf(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " or " + words[last]
	}
	return strings.Join(words, "")
}

// PresetNote names one of a's presets, or Custom, and says what it promises. It is
// empty if there is nothing to say.
func (a Algorithm) PresetNote(name string) string {
	if name == Custom {
		return "custom (β was given)"
	}
	if preset, found := a.Preset(name); found && name != "" && preset.note != "" {
		return name + " (" + preset.note + ")"
	}
	return ""
}
