// Package snapshot is the format in which an agent is saved. In order, a
// snapshot holds:
//
//   - the 8 bytes "spanclip";
//   - the format's version and the snapshot's whole length, in 4 and 8 bytes;
//   - the agent's [Identity]: its algorithm, its problem's digest, its parameters;
//   - the agent's own numbers;
//   - the SHA-256 of all that.
//
// Fixed-width numbers are little-endian, a float is its 8 bytes, and any other
// integer is a varint. The checksum detects damage; it is no signature.
package snapshot

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/spanclip/spanclip/internal/savedrange"
	"github.com/spanclip/spanclip/spec"
)

const (
	magic = "spanclip"
	// version must rise with any change to what any agent writes, and the
	// earlier versions must stay readable. Versions 1 and 2 differ only for the
	// anytime learners.
	version = 2

	versionAt  = len(magic)
	lengthAt   = versionAt + 4
	identityAt = lengthAt + 8
)

// An Identity is what an agent was built from. A snapshot can be restored only
// into an agent with the same one.
type Identity struct {
	Algorithm string
	Problem   Digest
	Params    []Param
}

// A Param is a parameter, with the name by which an error calls it.
type Param struct {
	Name  string
	Value float64
	// Since is the first version that saves it. An earlier snapshot suits any value.
	Since int
}

// A Writer builds a snapshot.
type Writer struct{ data []byte }

// NewWriter begins the snapshot of an agent.
func NewWriter(id Identity) *Writer {
	w := &Writer{make([]byte, identityAt)}
	copy(w.data, magic)
	binary.LittleEndian.PutUint32(w.data[versionAt:], version)
	w.Int(len(id.Algorithm))
	w.data = append(append(w.data, id.Algorithm...), id.Problem[:]...)
	for _, p := range id.Params {
		w.Float(p.Value)
	}
	return w
}

// Int writes an integer.
func (w *Writer) Int(n int) { w.Int64(int64(n)) }

// Int64 writes an integer that may not fit an int.
func (w *Writer) Int64(n int64) { w.data = binary.AppendVarint(w.data, n) }

// Float writes the bits of each number, and not how many there are.
func (w *Writer) Float(values ...float64) {
	for _, x := range values {
		w.data = binary.LittleEndian.AppendUint64(w.data, math.Float64bits(x))
	}
}

// Finish returns the snapshot. The Writer must not be used again.
func (w *Writer) Finish() []byte { return Seal(append(w.data, make([]byte, sha256.Size)...)) }

// Seal overwrites the length and the checksum of data with the right ones, if it
// is long enough to have them. Fuzz targets use it to get past those checks.
func Seal(data []byte) []byte {
	if end := len(data) - sha256.Size; end >= identityAt {
		binary.LittleEndian.PutUint64(data[lengthAt:], uint64(len(data)))
		sum := sha256.Sum256(data[:end])
		copy(data[end:], sum[:])
	}
	return data
}

// Open checks that data is a whole snapshot of an agent with the given identity,
// and returns a Reader of the agent's own numbers. It copies nothing. Every
// error, the Reader's too, wraps [spec.ErrSnapshot].
func Open(data []byte, id Identity) (*Reader, error) {
	// "spanclip agent" adds the range of its caller's rewards, which its agent never sees.
	_, data, err := savedrange.Split(data)
	if err != nil {
		return nil, err
	}
	body, err := unseal(data)
	if err != nil {
		return nil, err
	}
	const longestName = 64
	r := &Reader{rest: body, version: int(binary.LittleEndian.Uint32(data[versionAt:]))}
	if name := r.take(r.Int("the length of the algorithm's name", 0, longestName)); string(name) != id.Algorithm {
		r.Fail("it was saved by %q, and this agent is %q", name, id.Algorithm)
	}
	if !bytes.Equal(r.take(len(id.Problem)), id.Problem[:]) {
		r.Fail("it was saved for another problem: the sizes, rewards or features differ")
	}
	for _, p := range id.Params {
		if r.version < p.Since {
			continue
		}
		saved := r.Float(p.Name, math.Inf(-1), math.Inf(1))
		if saved != p.Value {
			r.Fail("it was saved with %s = %v, and this agent has %v", p.Name, saved, p.Value)
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return r, nil
}

// unseal checks the magic, version, length and checksum, and returns what lies
// between the length and the checksum.
func unseal(data []byte) ([]byte, error) {
	if !bytes.HasPrefix([]byte(magic), data[:min(len(data), len(magic))]) {
		return nil, refusal("it is not a saved agent")
	}
	end := len(data) - sha256.Size
	if end < identityAt {
		return nil, refusal("it is cut short, at %d bytes", len(data))
	}
	if v := binary.LittleEndian.Uint32(data[versionAt:]); v < 1 || v > version {
		return nil, refusal("its format has version %d, and this release reads versions 1 to %d", v, version)
	}
	if length := binary.LittleEndian.Uint64(data[lengthAt:]); length != uint64(len(data)) {
		return nil, refusal("it has %d bytes, and should have %d", len(data), length)
	}
	if sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]) {
		return nil, refusal("it is damaged: the checksum does not match")
	}
	return data[identityAt:end], nil
}

func refusal(format string, args ...any) error {
	return fmt.Errorf("%w: %s", spec.ErrSnapshot, fmt.Sprintf(format, args...))
}
