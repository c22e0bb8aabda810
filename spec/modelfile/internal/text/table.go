package text

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// A Table streams the rows of a CSV file, whose columns it finds by name.
type Table struct {
	header
	lines   Lines
	numbers numberStyle

	// R's write.table begins each row with a name, for which the header has no
	// cell. If AllowRowNames is set, the first row decides HasRowNames.
	AllowRowNames, HasRowNames bool
	lastRowName                string

	cells   []string // of the current row
	scratch []string
	Line    int // where the current row begins
	// Unterminated is true if the current row ends the file with no newline.
	Unterminated bool

	// For EachPlain: a batch of rows, and the offset at which each begins.
	plain       [][]PlainCell
	plainStarts []int

	// The last number read in each column, since a pair's rows often repeat one.
	lastText   []string
	lastNumber []spec.Number
}

// NewTable reads the header. A column is afterwards known by its index in columns.
func NewTable(in Text, columns []Column) (*Table, error) {
	h, err := findHeader(in.Head, columns)
	if err != nil {
		return nil, err
	}
	if _, err := io.CopyN(io.Discard, in, int64(h.offset)); err != nil {
		return nil, err
	}
	return &Table{
		header: h, lines: Lines{r: in, number: h.line},
		lastText: make([]string, len(columns)), lastNumber: make([]spec.Number, len(columns)),
	}, nil
}

// Each calls visit at every row that holds data.
func (t *Table) Each(visit func() error) error {
	for {
		err := t.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit()
		}
		if err != nil {
			return err
		}
	}
}

// Next moves to the next row that holds data. It returns io.EOF after the last.
func (t *Table) Next() error {
	for {
		quoted, err := t.split()
		if err != nil {
			return err
		}
		cells := t.scratch
		comment := strings.HasPrefix(cells[0], "#")
		fits := len(cells) >= len(t.names) && Blank(cells[len(t.names):])
		if Blank(cells) || comment && (!fits || t.separator == ' ' && cells[0] == "#") {
			continue
		}
		oneMore := len(cells) > len(t.names) && Blank(cells[len(t.names)+1:])
		if t.cells == nil && t.AllowRowNames && !fits && oneMore {
			t.HasRowNames = t.isNewRowName(cells[0], quoted)
		}
		if t.HasRowNames {
			if !t.isNewRowName(cells[0], quoted) || !oneMore {
				return t.Errorf("the rows above have one more cell than the header, which was taken as R's row name, but this row has no new name; "+
					"a cell that holds %q, such as a number, needs quotes", t.separator)
			}
			t.lastRowName, cells, fits = cells[0], cells[1:], true
		}
		t.cells, t.Unterminated = cells, t.lines.unterminated
		switch {
		case comment:
			return t.Errorf("the row begins with %.40q, which could be data or a comment; delete the row or the #", cells[0])
		case len(cells) < len(t.names):
			return t.Errorf("the row has %d of the header's %d cells; is it cut off?", len(cells), len(t.names))
		case !fits:
			return t.Errorf("the row has %d cells and the header %d; a cell that holds %q, such as a number, needs quotes", len(cells), len(t.names), t.separator)
		}
		return nil
	}
}

// isNewRowName accepts a quoted name that differs from the last, or a number
// above the last. A column of states would soon repeat itself.
func (t *Table) isNewRowName(cell string, quoted bool) bool {
	if quoted {
		return cell != t.lastRowName
	}
	number, ok := WholeNumber(cell)
	last, _ := WholeNumber(t.lastRowName)
	return ok && (t.lastRowName == "" || number > last)
}

// split reads a row into t.scratch, and reports whether it begins with a quote.
func (t *Table) split() (quoted bool, err error) {
	row, err := t.lines.next()
	if errors.Is(err, io.EOF) {
		if doubt := t.numbers.finish(); doubt != nil {
			return false, doubt
		}
	}
	if err != nil {
		return false, err
	}
	t.Line = t.lines.number
	t.scratch, err = SplitCells(t.scratch[:0], row, t.separator)
	if err != nil && strings.HasPrefix(row, "#") {
		t.scratch, err = append(t.scratch[:0], ""), nil // a comment need not be valid CSV
	}
	if errors.Is(err, errOpenQuote) {
		row, err = t.joinLines(row)
		if err == nil {
			t.scratch, err = SplitCells(t.scratch[:0], row, t.separator)
		}
	}
	if err != nil {
		return false, t.Errorf("%w", err)
	}
	return strings.HasPrefix(row, `"`), nil
}

// joinLines completes a row that has a line break inside a quoted cell.
func (t *Table) joinLines(first string) (string, error) {
	row := []byte(first)
	for quotes := strings.Count(first, `"`); quotes%2 == 1; {
		line, err := t.lines.next()
		switch {
		case errors.Is(err, io.EOF):
			return "", errOpenQuote
		case err != nil:
			return "", err
		case len(row) > maxRowBytes:
			return "", errLongRow
		}
		row, quotes = append(append(row, '\n'), line...), quotes+strings.Count(line, `"`)
	}
	return string(row), nil
}

// Cell returns a column of the current row, or "" if the file lacks it.
func (t *Table) Cell(column int) string {
	if !t.Has(column) {
		return ""
	}
	return t.cells[t.position[column]]
}

// Number returns a cell in the form that strconv and spec read.
func (t *Table) Number(column int) (string, error) {
	return t.numbers.plain(strings.TrimSpace(t.Cell(column)), t.Line)
}

// Exact returns the exact value of a cell.
func (t *Table) Exact(column int) (spec.Number, error) {
	if cell := t.Cell(column); cell != "" && cell == t.lastText[column] {
		return t.lastNumber[column], nil
	}
	text, err := t.Number(column)
	if err != nil {
		return spec.Number{}, t.CellError(column, err)
	}
	n, err := spec.ParseNumber(text)
	if err != nil && !wellFormed.MatchString(text) {
		err = NotANumber(text)
	}
	if err != nil {
		return spec.Number{}, t.CellError(column, err)
	}
	t.lastText[column], t.lastNumber[column] = t.Cell(column), n
	return n, nil
}

// Errorf returns an error about the current row.
func (t *Table) Errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: "+format, append([]any{t.Line}, args...)...)
}

// CellError places err in a column of the current row.
func (t *Table) CellError(column int, err error) error {
	if strings.TrimSpace(t.Cell(column)) == "" {
		err = errors.New("the cell is empty")
	}
	return fmt.Errorf("line %d, column %s: %w%s", t.Line, t.Name(column), err, t.likelyCause())
}

// likelyCause explains a bad row that may not be meant as data at all.
func (t *Table) likelyCause() string {
	switch {
	case slices.ContainsFunc(t.cells, func(cell string) bool { return strings.HasPrefix(FoldName(cell), "total") }):
		return " (if this is a row of totals, delete it)"
	case slices.EqualFunc(t.cells[:len(t.names)], t.names, func(x, y string) bool { return FoldName(x) == FoldName(y) }):
		return " (the header is repeated; were two files joined?)"
	case t.Line == t.line+1 && !strings.ContainsAny(strings.Join(t.cells, ""), "0123456789"):
		return " (if this is a row of units, delete it)"
	case t.HasRowNames:
		return " (the row has one more cell than the header, so its first was taken as R's row name)"
	case t.Unterminated:
		return " (the file ends here with no newline; is it cut off?)"
	}
	return ""
}
