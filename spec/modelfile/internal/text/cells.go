package text

import (
	"errors"
	"slices"
	"strings"
	"unicode"
)

var (
	errOpenQuote  = errors.New("a quotation mark is never closed")
	errStrayQuote = errors.New("a quotation mark is misplaced")
)

// SplitCells appends the cells of a CSV row to cells. The separator ' ' means
// any run of spaces and tabs. encoding/csv cannot split on those, and it
// allocates for every row; on other rows the two agree, which is fuzzed.
func SplitCells(cells []string, row string, separator byte) ([]string, error) {
	if separator == ' ' {
		row = strings.TrimRight(row, " \t")
	}
	plain := separator != ' ' && strings.IndexByte(row, '"') < 0
	for {
		if row != "" && (row[0] <= ' ' || row[0] > unicode.MaxASCII) && separator != '\t' { // with tabs this would swallow an empty cell
			row = strings.TrimLeftFunc(row, unicode.IsSpace)
		}
		var cell string
		end := 0
		switch {
		case plain:
			end = strings.IndexByte(row, separator)
			if end < 0 {
				end = len(row)
			}
			cell = row[:end]
		case strings.HasPrefix(row, `"`):
			var err error
			if cell, row, err = cutQuoted(row); err != nil {
				return cells, err
			}
			if separator != ' ' {
				row = strings.TrimLeft(row, " ")
			}
		default:
			for end < len(row) && row[end] != separator && row[end] != '"' && (separator != ' ' || row[end] != '\t') {
				end++
			}
			cell = row[:end]
		}
		cells = append(cells, cell)
		switch {
		case end == len(row):
			return cells, nil
		case row[end] != separator && (separator != ' ' || row[end] != '\t'):
			return cells, errStrayQuote
		}
		row = row[end+1:]
	}
}

// cutQuoted splits text after the quoted cell with which it begins.
func cutQuoted(text string) (cell, rest string, err error) {
	for end := 1; ; end += 2 {
		i := strings.IndexByte(text[end:], '"')
		if i < 0 {
			return "", "", errOpenQuote
		}
		end += i
		if !strings.HasPrefix(text[end+1:], `"`) {
			return strings.ReplaceAll(text[1:end], `""`, `"`), text[end+1:], nil
		}
	}
}

// Blank reports whether every cell is empty or white space.
func Blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.TrimSpace(cell) != "" })
}

// Quote quotes an id where a reader would otherwise split or trim it.
func Quote(id string) string {
	if strings.ContainsAny(id, ",\"\r\n") || strings.TrimSpace(id) != id {
		return `"` + strings.ReplaceAll(id, `"`, `""`) + `"`
	}
	return id
}

// MissingWords are what R, pandas, Julia and spreadsheets write for no value.
var MissingWords = []string{"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "missing"}

// Missing reports whether a cell is empty, or is one of [MissingWords].
func Missing(cell string) bool {
	cell = strings.TrimSpace(cell)
	return cell == "" || (cell[0] < '+' || cell[0] > '9') && slices.Contains(MissingWords, cell)
}

// ParseFlag reads true or false. An empty cell is false.
func ParseFlag(cell string) (bool, error) {
	cell = strings.TrimSpace(cell)
	is := func(word string) bool { return strings.EqualFold(cell, word) }
	switch {
	case slices.ContainsFunc([]string{"false", "0", "", "0.0", "f", "no", "n"}, is):
		return false, nil
	case slices.ContainsFunc([]string{"true", "1", "1.0", "t", "yes", "y"}, is):
		return true, nil
	}
	if i, ok := WholeNumber(cell); ok && (i == 0 || i == 1) {
		return i == 1, nil
	}
	return false, errors.New("it must be true or false")
}
