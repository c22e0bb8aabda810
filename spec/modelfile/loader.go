package modelfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/npy"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// A loader holds what the stages of reading one model share: the options, the
// count of memory, and the account that the user will get.
type loader struct {
	Options
	notes
	path   string
	budget *memory.Budget

	file            File // but for its model and notes
	rewardModelUsed bool
}

func newLoader(path string, opts Options) *loader {
	opts.Terminal, opts.Names = strings.ToLower(opts.Terminal), opts.Names.withDefaults()
	return &loader{Options: opts, path: path, budget: &memory.Budget{Limit: opts.MaxBytes}}
}

func (l *loader) result(m *spec.MDP, err error) (File, error) {
	if err != nil {
		return File{}, err
	}
	l.file.Model, l.file.Notes = m, l.noted
	return l.file, nil
}

func (l *loader) read(r io.Reader) (*spec.MDP, error) {
	if err := l.validate(); err != nil {
		return nil, err
	}
	c, err := l.decode(r)
	c.extension, c.columnsGiven = extensionOf(l.path), l.Columns != ""
	if err != nil && c.extension == ".mat" { // version 4 has no mark of its own
		return nil, errMATLAB
	}
	if err != nil {
		return nil, err
	}
	f, err := formatOf(c)
	if err != nil {
		return nil, err
	}
	if err := l.checkApplies(f); err != nil {
		return nil, err
	}
	return f.read(l, c)
}

func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// open passes a file to read, and puts its path in any error.
func open(path string, read func(io.Reader) error) error {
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
	l.file.OtherPaths = append(l.file.OtherPaths, path)
	return open(path, read)
}

// A content is what a file holds: NumPy's arrays, or else text.
type content struct {
	arrays    *archive
	text      text.Text
	extension string // of the model's own file, in lower case
	// columnsGiven is true if the user calls the file a table, which may have no header.
	columnsGiven bool
}

func (l *loader) decode(r io.Reader) (c content, err error) {
	raw := bufio.NewReaderSize(&bounded{r, maxFileBytes, errTooLarge}, text.HeadSize)
	head, err := raw.Peek(text.HeadSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return c, err
	}
	if !npy.Begins(head) {
		c.text, err = l.decodeText(raw)
		return c, err
	}
	// An archive is read out of order, so a pipe has to be held in memory.
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			c.arrays, err = openArchive(io.NewSectionReader(file, 0, info.Size()), l.budget)
			return c, err
		}
	}
	data, err := readAll(raw, 2, l.budget)
	if err == nil {
		c.arrays, err = openArchive(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), l.budget)
	}
	return c, err
}

// decodeText begins to read a file that must be text, and names it if it is not.
func (o *Options) decodeText(r io.Reader) (text.Text, error) {
	raw := bufio.NewReaderSize(r, text.HeadSize)
	head, err := raw.Peek(text.HeadSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return text.Text{}, err
	}
	if err := foreignBytes(head); err != nil {
		return text.Text{}, err
	}
	return text.Decode(raw, text.Charset{Name: o.Encoding, Option: o.Names.withDefaults().Encoding})
}
