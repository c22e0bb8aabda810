package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
	"github.com/spanclip/spanclip/spec/models"
)

const (
	// compactAbove is the S·A beyond which learners get each state's actions
	// numbered from 0, if that shrinks their tables at least compactRatio times.
	compactAbove, compactRatio = 2_000_000, 10
	// maxFeatureNorm is the longest feature that a learner takes as given. Beyond
	// it, λ is lost to rounding in Λ = λI + Σφφᵀ within some thousands of steps.
	maxFeatureNorm = 1e6
)

// flagNames are the flags that set the fields of [modelfile.Options].
var flagNames = modelfile.OptionNames{
	Outcome: "--outcome", Layout: "--layout", Encoding: "--encoding", Start: "--start",
	Terminal: "--terminal", RewardFiles: "--reward-file", RewardModel: "--reward-model", Columns: "--columns",
}

// modelFlags say how to read the argument MODEL.
type modelFlags struct {
	cmd       *cobra.Command    // where notes go; nil drops them
	options   modelfile.Options // as the flags set them; see readOptions
	start     string
	normalize bool
	// converting is true if the model is only to be written out, and so needs no rewards.
	converting bool
}

func (f *modelFlags) register(cmd *cobra.Command) {
	f.cmd = cmd
	flags := cmd.Flags()
	flags.StringVar(&f.start, "start", "", "the `id` of the start state (default: the model's own start, or its first state that does not end an episode)")
	flags.StringVar(&f.options.Terminal, "terminal", "", "`what` follows a step marked as done, or a state with no rows: absorb (stay, with reward 0) or restart (return to the start)")
	flags.Var((*rewardFilesValue)(&f.options.RewardFiles), "reward-file", "read the rewards from this `file`: CSV, NumPy, or PRISM's .srew or .trew; give it twice to add two")
	flags.StringVar(&f.options.RewardModel, "reward-model", "", "the `name` of the rewards to use: a column, an array, or a reward model of Storm or PRISM")
	flags.BoolVar(&f.normalize, "normalize", false, "change a linear model's basis, so that the paper's bounds on the norms hold")
	flags.StringVar(&f.options.Columns, "columns", "", "a `list` of which CSV column is which, by name or position from 1, as in state=from,action=2; for a file with no header, the roles in order, as in state,action,next_state,probability,reward")
	flags.StringVar(&f.options.Outcome, "outcome", "", "the `id` of the outcome to read, in a CSV file with several")
	flags.StringVar(&f.options.Layout, "layout", "", "the `order` of an .npz file's axes: pymdptoolbox, quantecon, matlab, or a list such as next,state,action")
	flags.StringVar(&f.options.Encoding, "encoding", "", "the `charset` of a text file that is not Unicode, such as windows-1252")
}

// rewardFilesValue is a flag that may be given twice.
type rewardFilesValue [2]string

func (v *rewardFilesValue) Type() string   { return "file" }
func (v *rewardFilesValue) String() string { return strings.Trim(v[0]+","+v[1], ",") }

func (v *rewardFilesValue) Set(path string) error {
	i := slices.Index(v[:], "")
	switch {
	case slices.Contains(v[:], path):
		return errors.New("the name is empty, or was given before")
	case i < 0:
		return errors.New("there may be at most two")
	}
	v[i] = path
	return nil
}

// load is read for a command that runs a learner.
func (f *modelFlags) load(arg string) (*spec.MDP, error) {
	file, err := f.loadFile(arg)
	return file.Model, err
}

func (f *modelFlags) loadFile(arg string) (modelfile.File, error) {
	file, err := f.readFile(arg)
	if err != nil {
		return file, err
	}
	m := file.Model
	if err := m.CheckBounds(); err != nil {
		if n := m.Linear().Norms().Feature; !(n <= maxFeatureNorm) {
			return file, fmt.Errorf("%s: a feature has norm %.3g, and a learner's regression would drown in rounding above %g; give --normalize", arg, n, maxFeatureNorm)
		}
		f.note(arg, fmt.Sprintf("the model is outside the paper's bounds on the norms (%v), so its guarantees do not apply; "+
			"the features are taken as given, and --normalize changes the basis so that the bounds hold", err))
	}
	if m.Actions() > compactAbove/m.States() {
		if compact := m.CompactActions(); compact.Actions()*compactRatio <= m.Actions() {
			f.note(arg, fmt.Sprintf("there are %d action ids, but at most %d in any state, so a learner sees A = %[2]d", m.Actions(), compact.Actions()))
			file.Model = compact
		}
	}
	if m := file.Model; m.Actions() > spec.MaxPairs/m.States() {
		return file, fmt.Errorf("%s: there are %d states and %d actions; the limit for a learner is %d pairs", arg, m.States(), m.Actions(), spec.MaxPairs)
	}
	if err := checkRoomToLearn(file.Model, memoryBesideModel()); err != nil {
		return file, fmt.Errorf("%s: %w", arg, err)
	}
	return file, nil
}

// read reads a file or builds a built-in model, and prints the notes on it.
func (f *modelFlags) read(arg string) (*spec.MDP, error) {
	file, err := f.readFile(arg)
	return file.Model, err
}

func (f *modelFlags) readFile(arg string) (modelfile.File, error) {
	file, err := f.open(arg)
	if err != nil {
		return file, err
	}
	for _, note := range file.Notes {
		f.note(arg, note)
	}
	if file.NoRewards && !f.converting {
		return file, fmt.Errorf("%s: the model has no rewards, so there is nothing to maximize; give --reward-file, or for Storm's .drn name a label with --reward-model", arg)
	}
	if file.Model.Transitions() > 1e6 {
		runtime.GC() // so that the command reuses the reader's memory
	}
	if f.normalize {
		file.Model, err = f.changeBasis(arg, file.Model)
	}
	return file, err
}

func (f *modelFlags) note(arg, note string) {
	if f.cmd != nil {
		warn(f.cmd, arg+": "+note)
	}
}

// readOptions returns the options with which a model, or a trace, is read.
func (f *modelFlags) readOptions() modelfile.Options {
	options := f.options
	options.Start, options.MaxBytes = f.start, memory.Left()
	options.Names = flagNames
	return options
}

// open prefers a built-in to a file of the same name, so that a name means the
// same in every folder. Such a file is reached as ./riverswim.
func (f *modelFlags) open(arg string) (modelfile.File, error) {
	options := f.readOptions()
	m, err := models.Parse(arg)
	if err == nil {
		return modelfile.Apply(m, options)
	}
	if !errors.Is(err, models.ErrUnknown) {
		return modelfile.File{}, err
	}
	file, err := modelfile.Load(arg, options)
	if missing, ok := errors.AsType[*fs.PathError](err); !ok || missing.Path != arg || !errors.Is(err, fs.ErrNotExist) {
		return file, err
	}
	var names []string
	for _, info := range models.List() {
		names = append(names, info.Name)
	}
	return file, fmt.Errorf("%q is neither a file nor a built-in model (%s)", arg, strings.Join(names, ", "))
}

// changeBasis does --normalize, and says what it did.
func (f *modelFlags) changeBasis(arg string, m *spec.MDP) (*spec.MDP, error) {
	changed, basis, err := m.WithinBounds()
	if err != nil {
		return nil, fmt.Errorf("%s: --normalize: %w", arg, err)
	}
	if basis == nil {
		f.note(arg, "the paper's bounds on the norms already hold, so --normalize changes nothing")
		return m, nil
	}
	least, greatest := slices.Min(basis.Diagonal), slices.Max(basis.Diagonal)
	how := fmt.Sprintf("multiplied the coordinates of φ by factors from %.4g to %.4g, and divided those of μ and θ by the same", least, greatest)
	if basis.Below != nil {
		how = "mapped the smallest ellipsoid around the features to the unit ball"
	} else if least == greatest {
		how = fmt.Sprintf("multiplied φ by %.4g, and divided μ and θ by the same", least)
	}
	was, now := m.Linear().Norms(), changed.Linear().Norms()
	f.note(arg, fmt.Sprintf("--normalize changed the basis, and no probability or reward: it %s. The greatest ‖φ‖ went from %.4g to %.4g, ‖μ(S)‖ from %.4g to %.4g and ‖θ‖ from %.4g to %.4g, where √d = %.4g",
		how, was.Feature, now.Feature, was.Mass, now.Mass, was.Theta, now.Theta, math.Sqrt(float64(len(basis.Diagonal)))))
	return changed, nil
}
