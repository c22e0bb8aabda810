package modelfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

// syntaxError says where invalid JSON goes wrong, and explains common causes.
func syntaxError(data []byte) error {
	err := json.Unmarshal(data, new(json.RawMessage))
	syntax, ok := errors.AsType[*json.SyntaxError](err)
	if !ok {
		return err
	}
	at := max(int(syntax.Offset)-1, 0)
	before, rest := data[:at], string(data[at:min(at+8, len(data))])
	cause := syntax.Error()
	switch {
	case errors.Is(json.NewDecoder(bytes.NewReader(data)).Decode(new(json.RawMessage)), io.ErrUnexpectedEOF):
		cause = "the JSON ends too early; is the file cut off?"
	case strings.HasPrefix(rest, "//"), strings.HasPrefix(rest, "/*"), strings.HasPrefix(rest, "#"):
		cause = `JSON has no comments; use the key "comment"`
	case strings.HasPrefix(rest, "/"):
		cause = `a fraction needs quotes, as in "1/3"`
	case strings.HasPrefix(rest, "NaN"), strings.HasPrefix(rest, "Infinity"):
		cause = "a number must be finite; null marks an unavailable action"
	case strings.IndexAny(rest, "]}") == 0 && bytes.HasSuffix(bytes.TrimSpace(before), []byte(",")):
		cause = "JSON allows no comma before " + rest[:1]
	case strings.IndexAny(rest, "'‘’“”") == 0:
		cause = `JSON needs straight double quotes (")`
	}
	line := 1 + bytes.Count(before, []byte("\n"))
	column := 1 + len(bytes.Runes(before[bytes.LastIndexByte(before, '\n')+1:]))
	return fmt.Errorf("line %d, column %d: %s", line, column, cause)
}
