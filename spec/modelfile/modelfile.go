// Package modelfile reads and writes users' files. A model is JSON, a CSV list
// of transitions, a NumPy .npz archive, Storm's DRN, or PRISM's explicit files.
// A trace of a run is CSV.
//
// Where a file could mean two things, it is refused, or [File.Notes] says which
// reading was taken. Either message names the field of [Options] that settles it.
package modelfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec"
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
	// MaxBytes, if positive, refuses a model once reading it is estimated to
	// need more memory than this.
	MaxBytes int64
}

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
	l := &loader{Options: opts, path: path}
	err := l.open(path, func(r io.Reader) (err error) {
		l.Model, err = l.read(r)
		return err
	})
	if err != nil {
		return File{}, err
	}
	return l.File, nil
}

// Apply treats a model that came from no file as [Load] would: it applies
// Start, Terminal, RewardFiles and RewardModel.
func Apply(m *spec.MDP, opts Options) (File, error) {
	l := &loader{Options: opts}
	err := l.checkOptions()
	switch {
	case err != nil:
	case opts.Outcome != "" || opts.Layout != "":
		err = errors.New("both Options.Outcome and Options.Layout are for files")
	case m.Linear() != nil || opts.Terminal == "" && !l.hasRewardFile():
		l.Model, err = l.keep(m, m.StartDistribution())
	default:
		l.Model, err = l.assemble(sourceOf(m))
	}
	if err != nil {
		return File{}, err
	}
	return l.File, nil
}

// A loader reads one model.
type loader struct {
	Options
	File
	path   string
	layout layout

	bytesUsed       int64
	rewardModelUsed bool
}

// note adds a note, unless it is there already: a source may be visited twice.
func (l *loader) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(l.Notes, note) {
		l.Notes = append(l.Notes, note)
	}
}

func (l *loader) checkOptions() (err error) {
	if l.Terminal = strings.ToLower(l.Terminal); l.Terminal != "" && l.Terminal != Absorb && l.Terminal != Restart {
		return fmt.Errorf("the value of Options.Terminal is %q; it must be %s or %s", l.Terminal, Absorb, Restart)
	}
	l.layout, err = parseLayout(l.Layout)
	return err
}

// open passes a file to read, and puts its path in any error.
func (l *loader) open(path string, read func(io.Reader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it is only read
	switch info, err := file.Stat(); {
	case err != nil:
		return err
	case info.IsDir():
		return fmt.Errorf("%s is a folder, not a file", path)
	case info.Size() > maxFileBytes:
		return fmt.Errorf("%s: %w", path, errTooLarge)
	}
	if err := read(file); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// openOther is open for a file that is not the model's own.
func (l *loader) openOther(path string, read func(io.Reader) error) error {
	l.OtherPaths = append(l.OtherPaths, path)
	return l.open(path, read)
}

// A content is what a file holds: NumPy's arrays, or else text.
type content struct {
	arrays *archive
	text   text
}

func (l *loader) decode(r io.Reader) (c content, err error) {
	raw := bufio.NewReader(&bounded{r, maxFileBytes, errTooLarge})
	magic, _ := raw.Peek(len(npyMagic))
	if !bytes.HasPrefix(magic, []byte(zipMagic)) && string(magic) != npyMagic {
		c.text, err = decodeText(raw, l.Encoding)
		return c, err
	}
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			c.arrays, err = l.openArchive(io.NewSectionReader(file, 0, info.Size()))
			return c, err
		}
	}
	data, err := l.readAll(raw, 2)
	if err == nil {
		c.arrays, err = l.openArchive(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	}
	return c, err
}

func (l *loader) read(r io.Reader) (*spec.MDP, error) {
	if err := l.checkOptions(); err != nil {
		return nil, err
	}
	extension := strings.ToLower(filepath.Ext(l.path))
	errOutcome := errors.New("only a CSV file takes Options.Outcome")
	c, err := l.decode(r)
	switch {
	case err != nil && extension == ".mat": // version 4 has no mark of its own
		return nil, errMATLAB
	case err != nil:
		return nil, err
	case c.arrays != nil && l.Outcome != "":
		return nil, errOutcome
	case c.arrays != nil:
		return l.readArrays(c.arrays)
	case l.Layout != "":
		return nil, errors.New("only an .npz file takes Options.Layout, and this one is text")
	}
	start := strings.TrimSpace(c.text.head)
	_, noHeader := findHeader(c.text.head, listColumns)
	switch {
	case noHeader == nil && !strings.HasPrefix(start, "{"):
		return l.readCSV(c.text)
	case foreignText(start) != nil:
		return nil, foreignText(start)
	}
	var read func(text) (*spec.MDP, error)
	switch {
	case strings.IndexAny(start, "{[") == 0:
		read = l.readJSON
	case strings.HasPrefix(firstLine(start, "//"), "@"):
		read = l.readDRN
	case isPRISM(start):
		read = l.readPRISM
	case extension == ".json": // it is invalid, and the JSON reader can say why
		read = l.readJSON
	default:
		return nil, noHeader
	}
	if l.Outcome != "" {
		return nil, errOutcome
	}
	return read(c.text)
}

// some lists the first few ids.
func some(ids []string) string {
	if len(ids) > 8 {
		return strings.Join(ids[:8], ", ") + ", …"
	}
	return strings.Join(ids, ", ")
}

// counted returns "1 row" or "2 rows".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
