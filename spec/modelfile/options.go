package modelfile

import (
	"cmp"
	"fmt"
	"slices"
)

// The values of [Options.Terminal].
const (
	Absorb  = "absorb"  // the episode ends in a state that it never leaves, with reward 0
	Restart = "restart" // the step that ends an episode leads to the start
)

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	// Outcome picks one model from a CSV file with several idoutcome values.
	Outcome string
	// Layout orders the axes of an .npz file's transitions: "pymdptoolbox",
	// "quantecon", "matlab", or an order such as "next,state,action". An order
	// for the rewards may follow a colon. For a linear model it orders the
	// features, mu, or both, as in "action,state,feature:next,feature".
	Layout string
	// Encoding names the character set of a text file that is not Unicode,
	// such as "windows-1252".
	Encoding string
	// Start is the id of the start state, in place of the model's own.
	Start string
	// Terminal is [Absorb] or [Restart]. If it is empty, a step marked as done
	// is absorbed, and a state with no action is an error.
	Terminal string
	// RewardFiles are paths whose rewards, added up, replace the model's own.
	// There is room for two because PRISM writes a .srew and a .trew file.
	RewardFiles [2]string
	// RewardModel picks the rewards by name: a column, an array, or a model
	// checker's reward structure.
	RewardModel string
	// Columns says which column of a CSV file is which, by name or by position
	// from 1, as in "state=from,action=2". A list such as
	// "state,action,_,next_state,probability,reward" gives the roles in order, and
	// _ skips a column. With positions, the file needs no header.
	Columns string
	// MaxBytes, if positive, refuses a model once reading it is estimated to
	// need more memory than this.
	MaxBytes int64
	// Names are what errors and notes call these options.
	Names OptionNames
}

// OptionNames let a program have messages name its own flags. A name that is left
// empty is that of the field, such as "Options.Layout".
type OptionNames struct {
	Outcome, Layout, Encoding, Start, Terminal, RewardFiles, RewardModel, Columns string
}

func (n OptionNames) withDefaults() OptionNames {
	return OptionNames{
		Outcome:     cmp.Or(n.Outcome, "Options.Outcome"),
		Layout:      cmp.Or(n.Layout, "Options.Layout"),
		Encoding:    cmp.Or(n.Encoding, "Options.Encoding"),
		Start:       cmp.Or(n.Start, "Options.Start"),
		Terminal:    cmp.Or(n.Terminal, "Options.Terminal"),
		RewardFiles: cmp.Or(n.RewardFiles, "Options.RewardFiles"),
		RewardModel: cmp.Or(n.RewardModel, "Options.RewardModel"),
		Columns:     cmp.Or(n.Columns, "Options.Columns"),
	}
}

// validate refuses the values that no file could make right.
func (o *Options) validate() error {
	if o.Terminal != "" && o.Terminal != Absorb && o.Terminal != Restart {
		return fmt.Errorf("the value of %s is %q; it must be %s or %s", o.Names.Terminal, o.Terminal, Absorb, Restart)
	}
	if _, ok := parseLayout(o.Layout); !ok {
		return fmt.Errorf("the value of %s is %q; it must be pymdptoolbox or quantecon or matlab, or an order of the axes such as next,state,action", o.Names.Layout, o.Layout)
	}
	_, err := o.modelColumns()
	return err
}

func (o *Options) hasRewardFile() bool { return o.RewardFiles != [2]string{} }

// takeRewardFiles returns the paths of the reward files, to be read only once.
func (o *Options) takeRewardFiles() []string {
	paths := o.RewardFiles
	o.RewardFiles = [2]string{}
	return slices.DeleteFunc(paths[:], func(path string) bool { return path == "" })
}
