package text

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// maxTitleLines is how many lines may stand above a header.
const maxTitleLines = 100

// A Column is one that a reader looks for.
type Column struct {
	// Names are unmistakable, so a header may have only one of them. The first
	// is used in messages.
	Names []string
	// Aliases, such as "p", could mean something else. If the header has none of
	// the names, the first alias that it has is taken.
	Aliases  []string
	Optional bool
}

// OrAbsent returns the same column, made optional.
func (c Column) OrAbsent() Column {
	c.Optional = true
	return c
}

// A header is the line of a CSV file that names the columns.
type header struct {
	line      int
	offset    int // of the byte after it
	separator byte
	names     []string // as written, without empty ones at the end
	position  []int    // among the cells, of each wanted column; -1 if absent
	missing   []string // the required columns that are absent
	repeated  []string // two names for one column
}

// Has reports whether the file has one of the columns that were looked for.
func (h *header) Has(column int) bool { return h.position[column] >= 0 }

// Name returns the file's name for a column that it has.
func (h *header) Name(column int) string { return h.names[h.position[column]] }

// Bind makes a column stand for the cell with the given name, and reports whether
// there is one.
func (h *header) Bind(column int, name string) bool {
	h.position[column] = slices.IndexFunc(h.names, func(other string) bool { return FoldName(other) == FoldName(name) })
	return h.Has(column)
}

// Move makes column to stand for the cell of column from, which becomes absent.
func (h *header) Move(from, to int) { h.position[to], h.position[from] = h.position[from], -1 }

// Ignore makes a column absent, so that its cell counts as unused.
func (h *header) Ignore(column int) { h.position[column] = -1 }

// Spare returns the names of the unused cells that have one.
func (h *header) Spare() (names []string) {
	for i, name := range h.names {
		if name != "" && !slices.Contains(h.position, i) {
			names = append(names, name)
		}
	}
	return names
}

// Unused lists the columns that no reader asked for.
func (h *header) Unused() (names []string) {
	for i, name := range h.names {
		switch {
		case slices.Contains(h.position, i):
		case name == "":
			names = append(names, fmt.Sprintf("%d (unnamed)", i+1))
		default:
			names = append(names, strconv.Quote(name))
		}
	}
	return names
}

// HasHeader reports whether a text has a header with the required columns.
func HasHeader(in Text, columns []Column) bool {
	_, err := findHeader(in.Head, columns)
	return err == nil
}

// findHeader returns the first line that has every required column, under any
// of the usual separators. The lines above it are a title. Spaces are tried
// last, because a title may well list the columns in a sentence.
func findHeader(head string, columns []Column) (header, error) {
	var closest header
	wanted := foldColumns(columns)
	for _, separators := range []string{",;\t|", " "} {
		var above []string
		offset := 0
		for line := range strings.Lines(head) {
			offset += len(line)
			if len(above) > maxTitleLines || offset == HeadSize && !strings.HasSuffix(line, "\n") {
				break
			}
			for _, separator := range []byte(separators) {
				h := matchHeader(line, separator, columns, wanted)
				h.line, h.offset = len(above)+1, offset
				if len(h.missing) == 0 && len(h.names) > 1 {
					return h, h.validate(above)
				}
				if len(h.names) > 1 && (closest.line == 0 || len(h.missing) < len(closest.missing)) && (separator != ' ' || len(h.missing) == 1) {
					closest = h
				}
			}
			above = append(above, line)
		}
	}
	required := matchHeader("", ',', columns, wanted).missing
	if closest.line == 0 || len(closest.missing) == len(required) {
		return header{}, fmt.Errorf("there is no CSV header with the columns %s, separated by commas, semicolons, tabs or spaces", usualNames(columns))
	}
	return header{}, closest.Lacks(strings.Join(closest.missing, " or "))
}

// Lacks returns the error for a column that is absent.
func (h *header) Lacks(what string) error {
	return fmt.Errorf("line %d: the header has no column %s; it has %.200s", h.line, what, fmt.Sprintf("%q", h.names))
}

// usualNames lists the required columns, and those that a file nearly always has.
func usualNames(columns []Column) string {
	var names []string
	for _, c := range columns {
		if !c.Optional || c.Names[0] == "action" {
			names = append(names, c.Names[0])
		}
	}
	return strings.Join(names, ", ")
}

// A columnMatch is what a cell of a header could be. Its rank is 0 for a name,
// and counts from 1 for the aliases.
type columnMatch struct{ column, rank int }

func foldColumns(columns []Column) map[string]columnMatch {
	wanted := map[string]columnMatch{}
	for c, column := range columns {
		for i, name := range slices.Concat(column.Names, column.Aliases) {
			wanted[FoldName(name)] = columnMatch{c, max(0, i+1-len(column.Names))}
		}
	}
	return wanted
}

func matchHeader(line string, separator byte, columns []Column, wanted map[string]columnMatch) header {
	h := header{separator: separator, names: splitLine(line, separator), position: slices.Repeat([]int{-1}, len(columns))}
	if separator == ' ' && len(h.names) > 0 && h.names[0] == "#" { // as NumPy's savetxt writes a header
		h.names = h.names[1:]
	}
	ranks := make([]int, len(columns))
	for i, name := range h.names {
		match, ok := wanted[FoldName(name)]
		if name == "s_" { // Python's s', which would fold to s
			match, ok = wanted["s'"]
		}
		if c := match.column; ok && h.Has(c) && match.rank == ranks[c] {
			h.repeated = []string{h.Name(c), name}
		} else if ok && (!h.Has(c) || match.rank < ranks[c]) {
			h.position[c], ranks[c] = i, match.rank
		}
	}
	for c, column := range columns {
		if !h.Has(c) && !column.Optional {
			h.missing = append(h.missing, column.Names[0])
		}
	}
	return h
}

func (h *header) validate(above []string) error {
	if h.repeated != nil {
		return fmt.Errorf("line %d: the columns %q and %q mean the same; keep one", h.line, h.repeated[0], h.repeated[1])
	}
	for i, line := range above {
		cells := splitLine(line, h.separator)
		if len(cells) == len(h.names) && !strings.HasPrefix(line, "#") && slices.ContainsFunc(cells, IsNumber) {
			return fmt.Errorf("line %d looks like data, but the header is below it, on line %d", i+1, h.line)
		}
	}
	return nil
}

// splitLine returns the trimmed cells of a line, up to the last that is not
// empty. A line that is not CSV has none.
func splitLine(line string, separator byte) []string {
	cells, err := SplitCells(nil, strings.TrimSuffix(line, "\n"), separator)
	if err != nil {
		return nil
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// FoldName makes "Next State", "next_state" and "nextState" one name. It drops
// the # that NumPy's savetxt puts before a header.
func FoldName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("_-.#", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// IsNumber reports whether text is a number with a decimal point, or none.
func IsNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}
