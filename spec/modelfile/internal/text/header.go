package text

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// maxTitleLines is how many lines may stand above a header.
const maxTitleLines = 100

// A header is the line of a CSV file that names the columns. If the file has
// none, the names are empty, and the line is the one above the first row.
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

// Name returns the file's name for a column that it has, or else its position.
func (h *header) Name(column int) string {
	return cmp.Or(h.names[h.position[column]], strconv.Itoa(h.position[column]+1))
}

// Bind makes a column stand for the cell with the given name, and reports whether
// there is one.
func (h *header) Bind(column int, name string) bool {
	h.position[column] = Place{Name: name}.in(h.names)
	return h.Has(column)
}

// Move gives the cell of one column to another. The first becomes absent.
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
	if placedByPosition(columns) {
		return findFirstRow(head, columns)
	}
	var closest header
	known, lines := foldColumns(columns), firstLines(head)
	for _, separators := range []string{",;\t|", " "} {
		offset := 0
		for i, line := range lines {
			offset += len(line)
			for _, separator := range []byte(separators) {
				names := splitLine(line, separator)
				if separator == ' ' && len(names) > 0 && names[0] == "#" { // as NumPy's savetxt writes a header
					names = names[1:]
				}
				h := matchHeader(names, columns, known)
				h.separator, h.line, h.offset = separator, i+1, offset
				if len(h.missing) == 0 && len(h.names) > 1 {
					return h, h.validate(lines[:i])
				}
				if len(h.names) > 1 && (closest.line == 0 || len(h.missing) < len(closest.missing)) && (separator != ' ' || len(h.missing) == 1) {
					closest = h
				}
			}
		}
	}
	required := matchHeader(nil, columns, known).missing
	if closest.line == 0 || len(closest.missing) == len(required) {
		wanted := usualNames(columns)
		if slices.ContainsFunc(columns, func(c Column) bool { return c.Place != Place{} }) {
			wanted = strings.Join(required, ", ")
		}
		return header{}, fmt.Errorf("there is no CSV header with the columns %s, separated by commas, semicolons, tabs or spaces", wanted)
	}
	return header{}, closest.Lacks(strings.Join(closest.missing, " or "))
}

// firstLines returns the whole lines among which a header may be.
func firstLines(head string) []string {
	if len(head) == HeadSize {
		head = head[:strings.LastIndexByte(head, '\n')+1]
	}
	lines := slices.Collect(strings.Lines(head))
	return lines[:min(len(lines), maxTitleLines+1)]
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

// matchHeader finds the columns among a line's cells: first those that the user has
// placed, and then the others by their names.
func matchHeader(names []string, columns []Column, known knownNames) header {
	const placed = -1 // a rank above any name's
	h := header{names: names, position: slices.Repeat([]int{-1}, len(columns))}
	ranks := make([]int, len(columns))
	for c, column := range columns {
		h.position[c] = column.Place.in(names)
		if h.Has(c) || column.Place != (Place{}) && !column.Place.Tentative {
			ranks[c] = placed
		}
	}
	for i, name := range names {
		match, ok := known.find(name)
		switch c := match.column; {
		case !ok, ranks[c] == placed, slices.Contains(h.position, i):
		case h.Has(c) && match.rank == ranks[c]:
			h.repeated = []string{h.Name(c), name}
		case !h.Has(c) || match.rank < ranks[c]:
			h.position[c], ranks[c] = i, match.rank
		}
	}
	for c, column := range columns {
		switch {
		case h.Has(c):
		case ranks[c] == placed:
			h.missing = append(h.missing, column.Place.String())
		case !column.Optional:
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

// IsNumber reports whether text is a number with a decimal point, or none.
func IsNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}
