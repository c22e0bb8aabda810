package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
)

const (
	npyMagic     = "\x93NUMPY"
	maxNPYHeader = 1 << 20

	// MaxBytes bounds the data of one array, unpacked.
	MaxBytes = 1 << 30
	// MaxText is MaxBytes in words.
	MaxText = "1 GiB"
)

var (
	errNotNumPy  = errors.New("it is not a NumPy array")
	errShortData = errors.New("its data do not fill its shape; the file is damaged")

	// The header is a Python dict, with these keys in any order.
	headerType  = regexp.MustCompile(`['"]descr['"]\s*:\s*u?(?:['"]([^'"]*)['"]|[\[(])`)
	headerOrder = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	headerShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)

	knownType = regexp.MustCompile(`^(f[248]|[iu][1248]|b1|U[1-9]\d{0,3})$`)
	typeNames = map[string]string{
		"d": "f8", "f": "f4", "e": "f2", "?": "b1", "bool": "b1", "double": "f8", "float": "f8", "float64": "f8", "float32": "f4", "float16": "f2",
		"int8": "i1", "int16": "i2", "int32": "i4", "int64": "i8", "uint8": "u1", "uint16": "u2", "uint32": "u4", "uint64": "u8",
	}
)

func (x *Array) readHeader(r io.Reader) error {
	var start [12]byte // the magic, the version, and the header's length in 2 or 4 bytes
	if _, err := io.ReadFull(r, start[:10]); err != nil || string(start[:6]) != npyMagic || start[6] < 1 || start[6] > 3 {
		return errNotNumPy
	}
	x.offset = 10
	if start[6] > 1 {
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return errNotNumPy
		}
		x.offset = 12
	}
	length := int64(binary.LittleEndian.Uint32(start[8:]))
	data, _ := io.ReadAll(io.LimitReader(r, min(length, maxNPYHeader))) // a short header is caught below
	x.offset += length
	header := strings.TrimSpace(string(data))
	dtype, order, shape := headerType.FindStringSubmatch(header), headerOrder.FindStringSubmatch(header), headerShape.FindStringSubmatch(header)
	if int64(len(data)) < length || !strings.HasPrefix(header, "{") || !strings.HasSuffix(header, "}") || dtype == nil || order == nil || shape == nil {
		return errNotNumPy
	}
	if err := x.setType(dtype[1]); err != nil {
		return err
	}
	for _, field := range strings.FieldsFunc(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := strconv.Atoi(field) // too large a number becomes the largest, and is refused below
		x.Shape = append(x.Shape, n)
	}
	x.Strides, x.Size = make([]int, len(x.Shape)), 1
	for i := range x.Shape {
		if order[1] == "False" {
			i = len(x.Shape) - 1 - i
		}
		if x.Shape[i] < 1 {
			return fmt.Errorf("its shape %s holds nothing", x.shapeText())
		}
		if x.Shape[i] > MaxBytes/x.Width/x.Size {
			return fmt.Errorf("its shape %s is above the limit of %s", x.shapeText(), MaxText)
		}
		x.Strides[i], x.Size = x.Size, x.Size*x.Shape[i]
	}
	return nil
}

func (x *Array) setType(dtype string) error {
	code := strings.TrimLeft(dtype, "<>|=")
	if known, ok := typeNames[code]; ok {
		code = known
	}
	switch {
	case strings.HasPrefix(code, "O"):
		return errors.New("it holds pickled Python objects, which are never read; save a dense array of numbers, with .toarray() for a sparse matrix")
	case code == "":
		return errors.New("it is a structured array; save each field as an array of its own, or write CSV")
	case !knownType.MatchString(code):
		return fmt.Errorf("its dtype %.40s is not supported; convert it with .astype(float)", dtype)
	}
	x.Kind, x.bigEndian = code[0], dtype[0] == '>'
	x.Width, _ = strconv.Atoi(code[1:]) // knownType has checked the digits
	if x.Kind == 'U' {
		x.Width *= 4
	}
	return nil
}
