// Package text reads files of text as people save them: in any encoding, line by
// line, or as a table whose columns are found by name. It knows nothing of models.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// HeadSize is how much of a file is examined to learn its form.
const HeadSize = 64 << 10

var errEmpty = errors.New("the file is empty")

// A Text is a file decoded to valid UTF-8, with no byte-order mark and with \n
// for every line end. All text formats are read through it.
type Text struct {
	io.Reader
	Head string // how it begins
}

// A Charset is the user's word on how a file that is not Unicode is encoded.
type Charset struct {
	Name   string // such as windows-1252, or empty
	Option string // what messages call the option that sets it
}

// Decode begins to read a file. It refuses one that is empty.
func Decode(r io.Reader, charset Charset) (Text, error) {
	raw := bufio.NewReaderSize(r, HeadSize)
	head, err := raw.Peek(HeadSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return Text{}, err
	}
	source, err := encodingOf(head, charset)
	if err != nil {
		return Text{}, err
	}
	var clean transform.Transformer = &lineCleaner{option: charset.Option}
	if source != nil {
		clean = transform.Chain(source.NewDecoder(), &lineCleaner{option: charset.Option, transcoded: true})
	}
	decoded := bufio.NewReaderSize(transform.NewReader(raw, clean), HeadSize)
	head, err = decoded.Peek(HeadSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return Text{}, err
	}
	switch start := strings.TrimSpace(string(head)); {
	case start == "" && len(head) < HeadSize:
		return Text{}, errEmpty
	case strings.HasPrefix(start, "```"):
		return Text{}, errors.New("the file begins with a Markdown code fence; delete the lines with ```")
	}
	return Text{Reader: decoded, Head: string(head)}, nil
}

// encodingOf returns nil for UTF-8. What the file shows of itself outranks the
// charset, since one flag serves both a model and its trace.
func encodingOf(head []byte, charset Charset) (named encoding.Encoding, err error) {
	if charset.Name != "" {
		if named, err = htmlindex.Get(charset.Name); err != nil {
			return nil, fmt.Errorf("the value of %s, %q, is unknown; examples are windows-1252, latin2 and shift_jis", charset.Option, charset.Name)
		}
	}
	begins := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zero halves of ASCII characters.
	zeros := func(at int) bool {
		return len(head) >= 4 && head[at] == 0 && head[at+2] == 0 && head[1-at] != 0 && head[3-at] != 0
	}
	switch {
	case begins("\xff\xfe\x00\x00"), begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), nil
	case begins("\xff\xfe"), zeros(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case begins("\xfe\xff"), zeros(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	}
	lines := head[:bytes.LastIndexAny(head, "\r\n")+1] // so that no character is cut
	if begins("\ufeff") || utf8.Valid(lines) && utf8.RuneCount(lines) < len(lines) {
		return nil, nil
	}
	return named, nil
}

// A lineCleaner validates UTF-8, drops byte-order marks, and turns \r\n and \r
// into \n.
type lineCleaner struct {
	transform.NopResetter
	option     string
	transcoded bool // U+FFFD then stands for bytes that a decoder could not read
	afterCR    bool
	lines      int
}

func (c *lineCleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	// Most text needs no change. 0xef begins both U+FEFF and U+FFFD.
	if plain := src[:min(len(src), len(dst))]; !c.afterCR && bytes.IndexByte(plain, '\r') < 0 &&
		bytes.IndexByte(plain, 0) < 0 && bytes.IndexByte(plain, 0xef) < 0 && utf8.Valid(plain) {
		read, written = copy(dst, plain), len(plain)
		c.lines += bytes.Count(plain, []byte("\n"))
	}
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		b, size := src[read], 1
		switch {
		case b > '\r' && b < utf8.RuneSelf:
			dst[written] = b
			written++
		case b == '\n' && c.afterCR:
		case b == '\n' || b == '\r':
			dst[written] = '\n'
			written++
			c.lines++
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		default:
			var r rune
			r, size = utf8.DecodeRune(src[read:])
			if err := c.check(r, size, b); err != nil {
				return written, read, err
			}
			if r != '\ufeff' {
				written += copy(dst[written:], src[read:read+size])
			}
		}
		c.afterCR = b == '\r'
		read += size
	}
	return written, read, nil
}

func (c *lineCleaner) check(r rune, size int, first byte) error {
	switch {
	case r == 0:
		return fmt.Errorf("line %d: there is a NUL byte; the file is damaged or is not text", c.lines+1)
	case r != utf8.RuneError:
	case c.transcoded:
		return fmt.Errorf("line %d: a character is not valid in the file's encoding; the file is damaged, or %s is wrong", c.lines+1, c.option)
	case size == 1:
		return fmt.Errorf("line %d: the byte %#x is not UTF-8; save the file as UTF-8, or name its encoding, as in %s windows-1252", c.lines+1, first, c.option)
	}
	return nil
}
