package protocol

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

const (
	lineBuffer = 1 << 16
	// longestPlainLine bounds a message that holds no table and no saved agent.
	longestPlainLine = 16 << 20
	longestLine      = 1 << 30
)

// A lineReader reads messages, and gives up early on a line that has no end.
type lineReader struct {
	input *bufio.Reader
	ended bool // a terminal would wait for more after the end
}

func newLineReader(input io.Reader) *lineReader {
	return &lineReader{input: bufio.NewReaderSize(input, lineBuffer)}
}

// next returns a line without the space around it, or io.EOF. The line is valid
// until the next call.
func (r *lineReader) next() ([]byte, error) {
	if r.ended {
		return nil, io.EOF
	}
	line, err := r.input.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		line, err = r.finishLongLine(line)
	}
	if errors.Is(err, io.EOF) { // the last line needs no newline
		r.ended, err = true, nil
	}
	return bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff"))), err
}

// finishLongLine keeps the line in parts, since a growing slice would take twice the memory.
func (r *lineReader) finishLongLine(start []byte) ([]byte, error) {
	parts, length, limit := [][]byte{slices.Clone(start)}, len(start), longestPlainLine
	for {
		part, err := r.input.ReadSlice('\n')
		parts, length = append(parts, slices.Clone(part)), length+len(part)
		if length > limit && limit == longestPlainLine {
			limit = lengthLimit(bytes.Join(parts, nil))
		}
		if length > limit {
			return nil, fmt.Errorf("%s is too long: it passes %d MiB with no newline, which is more than such a message needs or the memory allows", quote(parts[0]), limit>>20)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return bytes.Join(parts, nil), err
		}
	}
}

var (
	tableKey   = regexp.MustCompile(`"(rewards|features|available)"\s*:\s*\[`)
	savedKey   = regexp.MustCompile(`"(restore|echo)"\s*:\s*"`)
	statesKey  = regexp.MustCompile(`"states"\s*:\s*(\d+)`)
	actionsKey = regexp.MustCompile(`"actions"\s*:\s*(\d+)`)
)

// lengthLimit returns how long a message may be, given how it starts.
func lengthLimit(start []byte) int {
	limit := float64(longestLine)
	switch {
	case savedKey.Match(start):
	case !tableKey.Match(start):
		return longestPlainLine
	default:
		const bytesPerNumber = 32
		pairs := sizeIn(start, statesKey) * sizeIn(start, actionsKey)
		limit = min(limit, longestPlainLine+pairs*(spec.MaxDim+2)*bytesPerNumber)
	}
	if room := memory.Limit(); room > 0 {
		limit = min(limit, float64(room)/4) // the parts, the line, and what it decodes to
	}
	return max(int(limit), longestPlainLine)
}

// sizeIn returns the value of a key, or the greatest possible if it is yet to come.
func sizeIn(start []byte, key *regexp.Regexp) float64 {
	match := key.FindSubmatch(start)
	if match == nil {
		return spec.MaxPairs
	}
	size, _ := strconv.ParseFloat(string(match[1]), 64) // too many digits give +Inf
	return max(1, size)
}
