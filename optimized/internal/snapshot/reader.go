package snapshot

import (
	"encoding/binary"
	"math"
)

// A Reader reads what a [Writer] wrote. Each read names the number, for errors,
// and gives its range. The first error is kept, and every later read returns
// the low end of its range, so a caller may read on and check once at the end.
type Reader struct {
	rest    []byte
	err     error
	version int
}

// Version returns the version of the format in which the snapshot was written.
func (r *Reader) Version() int { return r.version }

// Int reads an integer from lo to hi.
func (r *Reader) Int(what string, lo, hi int) int { return int(r.Int64(what, int64(lo), int64(hi))) }

// Int64 reads an integer from lo to hi.
func (r *Reader) Int64(what string, lo, hi int64) int64 {
	n, size := binary.Varint(r.rest)
	switch {
	case size <= 0:
		r.Fail("%s is missing", what)
	case n < lo || n > hi:
		r.Fail("%s is %d, outside %d to %d", what, n, lo, hi)
	default:
		r.rest = r.rest[size:]
		return n
	}
	return lo
}

// Len reads the length of a list whose items take at least itemBytes each. It is
// at most limit, and no more than the rest of the snapshot could hold, so it is
// safe to allocate.
func (r *Reader) Len(what string, limit, itemBytes int) int {
	return r.Int(what, 0, min(limit, len(r.rest)/itemBytes))
}

// Float reads a number from lo to hi, and so never a NaN.
func (r *Reader) Float(what string, lo, hi float64) float64 {
	if len(r.rest) < 8 {
		r.Fail("%s is missing", what)
		return lo
	}
	x := math.Float64frombits(binary.LittleEndian.Uint64(r.take(8)))
	if !(x >= lo && x <= hi) {
		r.Fail("%s is %v, outside %v to %v", what, x, lo, hi)
		return lo
	}
	return x
}

// Floats fills dst with numbers from lo to hi.
func (r *Reader) Floats(what string, dst []float64, lo, hi float64) {
	for i := range dst {
		dst[i] = r.Float(what, lo, hi)
	}
}

// Digest reads what [Writer.Digest] wrote.
func (r *Reader) Digest() (d Digest) {
	copy(d[:], r.take(len(d)))
	return d
}

func (r *Reader) take(n int) []byte {
	if len(r.rest) < n {
		r.Fail("it ends too soon")
		return nil
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

// Fail refuses the snapshot, unless it has been refused already.
func (r *Reader) Fail(format string, args ...any) {
	if r.err == nil {
		r.rest, r.err = nil, refusal(format, args...)
	}
}

// Err returns the first error so far.
func (r *Reader) Err() error { return r.err }

// Close returns the first error, or an error if anything is left unread.
func (r *Reader) Close() error {
	if len(r.rest) > 0 {
		r.Fail("%d bytes are left over", len(r.rest))
	}
	return r.err
}
