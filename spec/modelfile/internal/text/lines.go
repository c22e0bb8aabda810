package text

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// maxRowBytes keeps an unclosed quote from drawing a whole file into memory.
const maxRowBytes = 1 << 20

var errLongRow = fmt.Errorf("a row is longer than the limit of %d bytes; is a quotation mark left open?", maxRowBytes)

// Lines streams the lines of a text. Many lines share one string, so
// clone any part that is to be kept.
type Lines struct {
	r       io.Reader
	buffer  []byte
	rest    string // read, and not yet returned
	err     error
	visited string

	number int // of the last line returned
	// unterminated is true if that line ends the file with no newline.
	unterminated bool
}

// NewLines returns the lines of a text.
func NewLines(in Text) *Lines { return &Lines{r: in} }

// Untrimmed returns the line that [Lines.Each] is visiting, with its white space.
func (lines *Lines) Untrimmed() string { return lines.visited }

// Number returns the number of the line that was read last. The first is 1.
func (lines *Lines) Number() int { return lines.number }

// next returns a line without its newline, or io.EOF after the last.
func (lines *Lines) next() (string, error) {
	for {
		if i := strings.IndexByte(lines.rest, '\n'); i >= 0 {
			line := lines.rest[:i]
			lines.rest = lines.rest[i+1:]
			lines.number++
			return line, nil
		}
		switch line := lines.rest; {
		case len(line) > maxRowBytes:
			return "", fmt.Errorf("line %d: %w", lines.number+1, errLongRow)
		case errors.Is(lines.err, io.EOF) && line != "":
			lines.rest, lines.unterminated = "", true
			lines.number++
			return line, nil
		case lines.err != nil:
			return "", lines.err
		}
		buffer := slices.Grow(append(lines.buffer[:0], lines.rest...), HeadSize)
		var n int
		n, lines.err = lines.r.Read(buffer[len(buffer) : len(buffer)+HeadSize])
		lines.buffer, lines.rest = buffer, string(buffer[:len(buffer)+n])
	}
}

// Each passes every line that is not blank to visit, trimmed. It puts the
// line's number in visit's error.
func (lines *Lines) Each(visit func(line string) error) error {
	for {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		lines.visited, line = line, strings.TrimSpace(line)
		if line == "" {
			continue
		}
		if err := visit(line); err != nil {
			return fmt.Errorf("line %d: %w", lines.number, err)
		}
	}
}

// FirstLine returns the first line that is neither blank nor a comment, trimmed.
func FirstLine(head, comment string) string {
	for line := range strings.Lines(head) {
		line = strings.TrimSpace(line)
		if line != "" && !strings.HasPrefix(line, comment) {
			return line
		}
	}
	return ""
}
