// Package modelfile reads and writes users' files. A model is JSON, a CSV list
// of transitions, a NumPy .npz archive, Storm's DRN, or PRISM's explicit files.
// A trace of a run is CSV.
//
// Where a file could mean two things, it is refused, or [File.Notes] says which
// reading was taken. Either message names the field of [Options] that settles it.
//
// A file goes through four stages. The loader decodes it (loader.go, with the
// packages text and npy). The table of formats picks its reader (formats.go). The
// reader makes a source, which lists the pairs as the file gives them (source.go).
// Then the options are applied and the model is built, in the same way for every
// format (assemble.go).
package modelfile

import (
	"fmt"
	"io"

	"github.com/spanclip/spanclip/spec"
)

// A File is a model, with an account of how it was read.
type File struct {
	Model *spec.MDP
	// Notes tell the user what was assumed, changed or left unused.
	Notes []string
	// OtherPaths lists the files that were read beside the model's own.
	OtherPaths []string
	// Redirected is true if a step that ends an episode was given another next
	// state than the file's.
	Redirected bool
	// NoRewards is true if a model checker's file has no rewards, so that every
	// reward of the model is 0. Such a model can be converted, but its gain means nothing.
	NoRewards bool
	// StartSource says how the model came by its start.
	StartSource StartSource
}

// Read is [Load] without the notes.
func Read(path string, opts Options) (*spec.MDP, error) {
	file, err := Load(path, opts)
	return file.Model, err
}

// Load reads a model. The content tells the format, so the file may have any
// name, or be a pipe.
func Load(path string, opts Options) (File, error) {
	l := newLoader(path, opts)
	var m *spec.MDP
	err := open(path, func(r io.Reader) (err error) {
		m, err = l.read(r)
		return err
	})
	return l.result(m, err)
}

// Apply treats a model that came from no file as [Load] would: it applies
// Start, Terminal, RewardFiles and RewardModel.
func Apply(m *spec.MDP, opts Options) (File, error) {
	l := newLoader("", opts)
	if err := l.validate(); err != nil {
		return File{}, err
	}
	if l.checkApplies(format{}) != nil {
		return File{}, fmt.Errorf("%s, %s and %s are for files", l.Names.Columns, l.Names.Outcome, l.Names.Layout)
	}
	if m.Linear() != nil || l.Terminal == "" && !l.hasRewardFile() {
		return l.result(l.keep(m, m.StartDistribution()))
	}
	return l.result(l.assemble(sourceOf(m)))
}
