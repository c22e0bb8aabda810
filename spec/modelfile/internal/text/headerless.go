package text

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// rowSeparators are in the order in which they are tried on rows of data. A comma
// comes late, because it may mark decimals.
const rowSeparators = ";\t|, "

// placedByPosition reports whether the columns can be found without a header.
func placedByPosition(columns []Column) bool {
	return !slices.ContainsFunc(columns, func(c Column) bool {
		return c.Place.Position == 0 && (!c.Optional || c.Place.Name != "" && !c.Place.Tentative)
	})
}

// findFirstRow is findHeader for a file that may have no header. It takes the first
// line that is wide enough, which is the header or else the first row.
func findFirstRow(head string, columns []Column) (header, error) {
	width := 0
	for _, c := range columns {
		width = max(width, c.Place.Position)
	}
	for _, separator := range []byte(rowSeparators) {
		offset := 0
		for i, line := range firstLines(head) {
			offset += len(line)
			names := splitLine(line, separator)
			if isCommentOrBlank(line) {
				continue
			}
			all, err := SplitCells(nil, strings.TrimSuffix(line, "\n"), separator) // with the empty cells at its end
			if errors.Is(err, errOpenQuote) {
				return header{}, fmt.Errorf("line %d: a quoted cell goes on past the line's end, which the first row may do only below a header", i+1)
			}
			if len(names) == 0 {
				continue
			}
			if len(all) < width {
				if len(names) > 1 && looksLikeData(names) {
					break // it is no title, and must not be skipped
				}
				continue
			}
			names = append(names, make([]string, max(0, width-len(names)))...)
			number := i + 1
			if looksLikeData(names) {
				clear(names)
				number, offset = i, offset-len(line)
			}
			h := matchHeader(names, columns, foldColumns(columns))
			h.separator, h.line, h.offset = separator, number, offset
			return h, h.validate(nil)
		}
	}
	return header{}, fmt.Errorf("the first row has fewer than %d cells, whether commas, semicolons, tabs or spaces separate them", width)
}

func isCommentOrBlank(line string) bool {
	return strings.HasPrefix(line, "#") || strings.TrimSpace(line) == ""
}

// looksLikeData reports whether a line has a number. But pandas heads columns that
// have no names with 0, 1, 2 and so on, and its index with nothing.
func looksLikeData(cells []string) bool {
	if len(cells) > 0 && cells[0] == "" {
		cells = cells[1:]
	}
	counts := true
	for i, cell := range cells {
		counts = counts && cell == strconv.Itoa(i)
	}
	return !counts && slices.ContainsFunc(cells, func(cell string) bool {
		_, err := spec.ParseNumber(strings.Replace(cell, ",", ".", 1))
		return err == nil
	})
}

// A SampleColumn is the top of one column of a file.
type SampleColumn struct {
	Name  string // empty if there is no header
	Cells []string
	// Match is the index of the column that the name stands for, or -1.
	Match int
}

// Sample returns the top of each column of a file, from which a reader can guess
// which is which. It returns nil if the file does not look like a table.
func Sample(in Text, columns []Column) []SampleColumn {
	lines := slices.DeleteFunc(firstLines(in.Head), isCommentOrBlank)
	for _, separator := range []byte(rowSeparators) {
		var rows [][]string
		for _, line := range lines {
			if cells := splitLine(line, separator); len(cells) > 2 {
				rows = append(rows, cells)
			}
		}
		if 2*len(rows) <= len(lines) {
			continue
		}
		names := make([]string, len(rows[0]))
		if !looksLikeData(rows[0]) {
			names, rows = rows[0], rows[1:]
		}
		h := matchHeader(names, columns, foldColumns(columns))
		sample := make([]SampleColumn, len(names))
		for i, name := range names {
			sample[i] = SampleColumn{Name: name, Match: slices.Index(h.position, i)}
			for _, row := range rows {
				row = row[max(0, len(row)-len(names)):] // without R's row name
				if i < len(row) {
					sample[i].Cells = append(sample[i].Cells, row[i])
				}
			}
		}
		return sample
	}
	return nil
}
