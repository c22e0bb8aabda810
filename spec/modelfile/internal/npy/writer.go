package npy

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"
)

// A Writer writes a compressed .npz archive. It keeps its first error.
type Writer struct {
	archive *zip.Writer
	w       *bufio.Writer // into the current array
	err     error
}

// NewWriter starts an archive. Call [Writer.Close] after the last array.
func NewWriter(w io.Writer) *Writer {
	return &Writer{archive: zip.NewWriter(w), w: bufio.NewWriter(io.Discard)}
}

// Err returns the first error so far.
func (out *Writer) Err() error { return out.err }

// Close ends the archive, and returns the first error.
func (out *Writer) Close() error {
	out.flush()
	if out.err != nil {
		return out.err
	}
	return out.archive.Close()
}

// BeginFloats starts an array whose elements [Writer.Floats] then gives, with the
// last index changing fastest.
func (out *Writer) BeginFloats(name string, shape ...int) { out.begin(name, "<f8", shape...) }

// Int writes an array that is one integer.
func (out *Writer) Int(name string, value int) {
	out.begin(name, "<i8")
	out.write(binary.LittleEndian.AppendUint64(nil, uint64(value)))
}

// begin starts an array, in version 1.0 of the format.
func (out *Writer) begin(name, dtype string, shape ...int) {
	out.flush()
	if out.err != nil {
		return
	}
	var member io.Writer
	member, out.err = out.archive.Create(name + ".npy")
	if out.err != nil {
		return
	}
	out.w.Reset(member)
	var lengths strings.Builder
	for _, n := range shape {
		fmt.Fprintf(&lengths, "%d, ", n)
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, &lengths)
	header += strings.Repeat(" ", 63-(10+len(header))%64) + "\n" // the data begin at a multiple of 64 bytes
	out.write(append(binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(header))), header...))
}

// Floats adds elements to the current array.
func (out *Writer) Floats(xs ...float64) {
	for _, x := range xs {
		out.write(binary.LittleEndian.AppendUint64(out.w.AvailableBuffer(), math.Float64bits(x)))
	}
}

// Words writes an array of text.
func (out *Writer) Words(name string, words []string, shape ...int) {
	length := 1
	for _, word := range words {
		length = max(length, utf8.RuneCountInString(word))
	}
	out.begin(name, fmt.Sprint("<U", length), shape...)
	for _, word := range words {
		data := make([]byte, 4*length)
		for i, r := range []rune(word) {
			binary.LittleEndian.PutUint32(data[4*i:], uint32(r))
		}
		out.write(data)
	}
}

func (out *Writer) write(data []byte) {
	if out.err == nil {
		_, out.err = out.w.Write(data)
	}
}

func (out *Writer) flush() {
	if out.err == nil {
		out.err = out.w.Flush()
	}
}
