// Package spreadsheet keeps a cell of text in a CSV file from being run as a formula.
package spreadsheet

import (
	"regexp"
	"strings"
	"unicode"
)

// Escape stands before a cell to make it text.
const Escape = "'"

var negativeNumber = regexp.MustCompile(`^-(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// IsFormula reports whether a spreadsheet might run the cell, as it does =1+1 or
// @x. A negative number is no formula. Some spreadsheets skip white space first,
// and some take the full-width signs of East Asian text for the usual ones.
func IsFormula(cell string) bool {
	trimmed := strings.TrimLeftFunc(cell, unicode.IsSpace)
	return strings.IndexAny(cell, "\t\r") == 0 || strings.IndexAny(trimmed, "=+-@＝＋－＠") == 0 && !negativeNumber.MatchString(cell)
}

// Protect puts [Escape] before a formula, and leaves any other cell as it is.
func Protect(cell string) string {
	if IsFormula(cell) {
		return Escape + cell
	}
	return cell
}
