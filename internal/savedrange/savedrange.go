// Package savedrange is the header that "spanclip agent" puts before a saved agent.
// The command scales rewards to [0,1] before the agent sees them, so the agent's own
// snapshot cannot say what range they had.
//
// The header is the 16 bytes "spanclip rewards", the least and the greatest reward as
// float64, and the CRC-32 of all that. Numbers are little-endian.
package savedrange

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// A Range holds every reward.
type Range struct{ Least, Greatest float64 }

func (r Range) String() string { return fmt.Sprintf("[%v, %v]", r.Least, r.Greatest) }

const (
	magic      = "spanclip rewards"
	headerSize = len(magic) + 8 + 8 + crc32.Size
)

func (r Range) header() []byte {
	header := binary.LittleEndian.AppendUint64([]byte(magic), math.Float64bits(r.Least))
	header = binary.LittleEndian.AppendUint64(header, math.Float64bits(r.Greatest))
	return binary.LittleEndian.AppendUint32(header, crc32.ChecksumIEEE(header))
}

// Join puts the header before a snapshot.
func Join(r Range, snapshot []byte) []byte { return slices.Concat(r.header(), snapshot) }

// Split undoes Join. The range is nil if the data has no header.
func Split(data []byte) (r *Range, snapshot []byte, err error) {
	numbers, found := bytes.CutPrefix(data, []byte(magic))
	if !found {
		return nil, data, nil
	}
	if len(data) < headerSize {
		return nil, nil, fmt.Errorf("%w: it is cut short, at %d bytes", spec.ErrSnapshot, len(data))
	}
	r = &Range{math.Float64frombits(binary.LittleEndian.Uint64(numbers)), math.Float64frombits(binary.LittleEndian.Uint64(numbers[8:]))}
	if !bytes.HasPrefix(data, r.header()) {
		return nil, nil, fmt.Errorf("%w: it is damaged: the checksum of its reward range does not match", spec.ErrSnapshot)
	}
	return r, data[headerSize:], nil
}
