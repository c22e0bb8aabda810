// Package npy reads and writes NumPy's .npy arrays and .npz archives. It knows
// nothing of what the arrays mean.
package npy

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

const bufferSize = 64 << 10

// An Array is a NumPy array in a file. Elements that are read in the file's
// order are streamed; any other order loads the array's bytes whole.
type Array struct {
	Name    string
	Shape   []int
	Strides []int // in elements
	Size    int   // in elements
	Kind    byte  // f, i, u, b, or U for text
	Width   int   // of an element, in bytes

	budget *memory.Budget
	open   func() (io.Reader, error)
	// err is the first fault found. Reading goes on and gives zeros, so a caller
	// need check only once, with Verify.
	err error

	bigEndian bool
	offset    int64 // of the data, in the file

	stream   *bufio.Reader
	position int // the element that the stream gives next
	buffer   []byte
	data     []byte // once loaded
}

// newArray reads the header of an .npy file of the given size.
func newArray(budget *memory.Budget, name string, size int64, open func() (io.Reader, error)) *Array {
	x := &Array{budget: budget, Name: name, open: open}
	r, err := open()
	if err == nil {
		err = x.readHeader(r)
	}
	if err == nil && x.offset+int64(x.Size*x.Width) != size {
		err = errShortData
	}
	if err != nil {
		x.Shape = nil
		x.fail(err)
	}
	return x
}

func (x *Array) fail(err error) {
	if x.err == nil {
		x.err = fmt.Errorf("array %s: %w", x.Name, err)
	}
}

// Err returns the first fault found so far.
func (x *Array) Err() error { return x.err }

// Numeric reports whether the array is sound, and holds numbers or Booleans.
func (x *Array) Numeric() bool { return x.err == nil && x.Kind != 'U' }

// HasShape reports whether the axes have just these lengths.
func (x *Array) HasShape(shape ...int) bool { return slices.Equal(x.Shape, shape) }

func (x *Array) shapeText() string { return strings.ReplaceAll(fmt.Sprint(x.Shape), " ", ",") }

func (x *Array) String() string { return x.Name + x.shapeText() }

// seek moves the stream forward to an element, or opens it anew.
func (x *Array) seek(element int) {
	skip := (element - x.position) * x.Width
	if x.stream == nil || skip < 0 {
		r, err := x.open()
		if err != nil {
			x.fail(err)
			return
		}
		x.stream, skip = bufio.NewReaderSize(r, bufferSize), int(x.offset)+element*x.Width
	}
	if _, err := x.stream.Discard(skip); err != nil {
		x.fail(fmt.Errorf("the file is damaged: %w", err))
	}
	x.position = element
}

// fill reads whole elements from the stream.
func (x *Array) fill(dst []byte, element int) {
	x.seek(element)
	if x.err != nil {
		return
	}
	if _, err := io.ReadFull(x.stream, dst); err != nil {
		x.fail(fmt.Errorf("the file is damaged: %w", err))
	}
	x.position += len(dst) / x.Width
}

// Load holds the whole array in memory.
func (x *Array) Load() {
	if x.data != nil || x.err != nil {
		return
	}
	if err := x.budget.Reserve(x.Size * x.Width); err != nil {
		x.fail(err)
		return
	}
	x.data = make([]byte, x.Size*x.Width)
	x.fill(x.data, 0)
}

// Verify reads on to the end, where a zip file's checksum is tested, and
// returns the first fault.
func (x *Array) Verify() error {
	if x.err == nil && x.stream != nil {
		if _, err := io.Copy(io.Discard, x.stream); err != nil {
			x.fail(fmt.Errorf("the file is damaged: %w", err))
		}
		x.stream = nil
	}
	return x.err
}

// At returns one element.
func (x *Array) At(element int) spec.Number {
	x.Load()
	if x.err != nil {
		return spec.Number{}
	}
	return x.number(x.data[element*x.Width:])
}

// HoldsFloat64 reports whether [Array.ReadFloats] can read the array.
func (x *Array) HoldsFloat64() bool { return x.Kind == 'f' && x.Width == 8 && !x.bigEndian }

// ReadFloats is [Array.Read] into plain floats.
func (x *Array) ReadFloats(dst []float64, first, stride int) {
	data := x.bytes(len(dst), first, stride)
	if x.err != nil {
		clear(dst)
		return
	}
	for i := range dst {
		dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i*stride:][:8]))
	}
}

// bytes returns data that begin with the element first, and hold so many at a stride.
func (x *Array) bytes(count, first, stride int) []byte {
	if x.data == nil && stride == 1 && (first >= x.position || first == 0) {
		x.buffer = slices.Grow(x.buffer[:0], count*x.Width)[:count*x.Width]
		x.fill(x.buffer, first)
		return x.buffer
	}
	x.Load()
	if x.err != nil {
		return nil
	}
	return x.data[first*x.Width:]
}

// Read fills dst with the elements first, first+stride, and so on.
func (x *Array) Read(dst []spec.Number, first, stride int) {
	data := x.bytes(len(dst), first, stride)
	switch step := stride * x.Width; {
	case x.err != nil:
		clear(dst)
	case x.HoldsFloat64():
		for i := range dst {
			dst[i] = spec.Float(math.Float64frombits(binary.LittleEndian.Uint64(data[i*step:])))
		}
	default:
		for i := range dst {
			dst[i] = x.number(data[i*step:])
		}
	}
}

func (x *Array) bits(data []byte) (bits uint64) {
	if x.bigEndian {
		for _, b := range data {
			bits = bits<<8 | uint64(b)
		}
		return bits
	}
	for _, b := range slices.Backward(data) {
		bits = bits<<8 | uint64(b)
	}
	return bits
}

// number decodes the element with which data begins. A float means the decimal
// that NumPy prints for it: a float32 is 0.1, not 0.10000000149.
func (x *Array) number(data []byte) spec.Number {
	bits, spare := x.bits(data[:x.Width]), 64-8*x.Width
	signed := int64(bits<<spare) >> spare
	switch {
	case bits == 0:
		return spec.Number{}
	case x.Kind == 'f' && x.Width == 8:
		return spec.Float(math.Float64frombits(bits))
	case x.Kind == 'f' && x.Width == 4:
		var buffer [24]byte
		f, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], float64(math.Float32frombits(uint32(bits))), 'e', -1, 32)), 64)
		return spec.Float(f)
	case x.Kind == 'f':
		return spec.Float(float16Values()[bits])
	case x.Kind == 'i' && -1e15 < signed && signed < 1e15:
		return spec.Float(float64(signed))
	case x.Kind == 'i':
		return spec.Frac(signed, 1)
	case bits < 1e15:
		return spec.Float(float64(bits))
	}
	return spec.Rat(new(big.Rat).SetUint64(bits))
}

// Words returns the elements of an array as text.
func (x *Array) Words() ([]string, error) {
	const bytesPerWord = 64
	if err := x.budget.Reserve(x.Size * bytesPerWord); err != nil {
		return nil, err
	}
	x.Load()
	if err := x.Verify(); err != nil {
		return nil, err
	}
	var words []string
	for element := range slices.Chunk(x.data, x.Width) {
		if x.Kind != 'U' {
			words = append(words, x.number(element).String())
			continue
		}
		var word []rune
		for character := range slices.Chunk(element, 4) {
			word = append(word, rune(x.bits(character)))
		}
		words = append(words, strings.TrimRight(string(word), "\x00"))
	}
	return words, nil
}

// Index returns an element that must be a whole number below limit.
func (x *Array) Index(element, limit int) int {
	value := x.At(element).Float64()
	if !(value >= 0 && value < float64(limit)) || value != math.Trunc(value) {
		x.fail(fmt.Errorf("entry %d is %v; it must be a whole number from 0 to %d", element, value, limit-1))
		return 0
	}
	return int(value)
}
