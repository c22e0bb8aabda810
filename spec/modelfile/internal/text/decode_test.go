package text

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeText(t *testing.T) {
	// The length carries characters and line ends across every buffer's edge.
	saved, want := strings.Repeat("ab,é€\r\nc\rd\n", 7000), strings.Repeat("ab,é€\nc\nd\n", 7000)
	for name, c := range map[string]struct {
		encoding encoding.Encoding
		charset  string
	}{
		"UTF-8":                {unicode.UTF8, ""},
		"UTF-8 with a mark":    {unicode.UTF8BOM, ""},
		"UTF-8 despite a flag": {unicode.UTF8, "windows-1252"},
		"UTF-16LE":             {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "latin2"},
		"UTF-16BE":             {unicode.UTF16(unicode.BigEndian, unicode.UseBOM), ""},
		"UTF-16LE, no mark":    {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), ""},
		"UTF-16BE, no mark":    {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), ""},
		"UTF-32LE":             {utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), ""},
		"a code page":          {charmap.Windows1252, "cp1252"},
	} {
		file, err := c.encoding.NewEncoder().String(saved)
		if err != nil {
			t.Fatal(err)
		}
		in, err := Decode(iotest.HalfReader(strings.NewReader(file)), Charset{Name: c.charset})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got, err := io.ReadAll(in); err != nil || string(got) != want {
			t.Errorf("%s: got %.40q, %v", name, got, err)
		}
	}
}
