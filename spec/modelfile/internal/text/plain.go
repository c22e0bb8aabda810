package text

import (
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// Nearly every row of a large file is plain: each cell is a number such as 12 or -0.25,
// and nothing else stands between the separators. One pass over such a row's bytes is
// several times quicker than splitting it and then reading each cell.

// A PlainCell is digits, perhaps with a minus sign and a decimal point.
type PlainCell struct {
	Text     string
	digits   uint64 // without the point; it overflows in a long cell
	decimals int    // how many digits follow the point, or -1 if there is none
}

// maxPlainLength is the length up to which a float64 holds a cell's digits exactly, and
// no shorter decimal has the same nearest float64.
const maxPlainLength = 15

// Whole returns a cell that is a whole number with no sign, point or leading 0.
func (c *PlainCell) Whole() (value int, ok bool) {
	return int(c.digits), c.decimals < 0 && len(c.Text) <= 9 && (c.Text[0] > '0' || c.Text == "0")
}

// Exact returns the value of a cell, as [Table.Exact] would.
func (c *PlainCell) Exact() (n spec.Number, ok bool) {
	if len(c.Text) > maxPlainLength || c.digits == 0 {
		n, err := spec.ParseNumber(c.Text)
		return n, err == nil
	}
	x := float64(c.digits) / powersOfTen[max(c.decimals, 0)] // both are exact, so this rounds once
	if c.Text[0] == '-' {
		x = -x
	}
	return spec.Float(x), true
}

var powersOfTen = [maxPlainLength]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14}

// Position returns the index of a column among a row's cells, or -1.
func (h *header) Position(column int) int { return h.position[column] }

// maxPlainCells bounds the memory of a batch.
const maxPlainCells = 64

// PlainBatch is the most rows that [Table.EachPlain] offers at once.
const PlainBatch = 128

// EachPlain offers take the plain rows ahead, a batch at a time, with the number of the
// first one's line. take returns how many it took. The first row that is left is for
// [Table.Next], which can also say what is wrong with it.
func (t *Table) EachPlain(take func(rows [][]PlainCell, line int) (taken int)) {
	// Until a row has shown a decimal point, Next has the file's style to learn.
	if t.HasRowNames || len(t.names) > maxPlainCells || t.numbers.point.line == 0 {
		return
	}
	if t.plain == nil {
		t.plain = slices.Collect(slices.Chunk(make([]PlainCell, PlainBatch*len(t.names)), len(t.names)))
		t.plainStarts = make([]int, PlainBatch+1)
	}
	for taken := PlainBatch; taken == PlainBatch; {
		rows, starts := 0, t.plainStarts
		for ; rows < PlainBatch; rows++ {
			length := scanPlain(t.plain[rows], t.lines.rest[starts[rows]:], t.separator)
			if length == 0 {
				break
			}
			starts[rows+1] = starts[rows] + length
		}
		if rows == 0 {
			return
		}
		taken = take(t.plain[:rows], t.lines.number+1)
		t.lines.rest = t.lines.rest[starts[taken]:]
		t.lines.number += taken
	}
}

// scanPlain fills cells from the first line of text, and returns the line's length with
// its newline. It returns 0 unless the line is whole, and has just so many plain cells.
func scanPlain(cells []PlainCell, text string, separator byte) (length int) {
	i := 0
	for k := range cells {
		start, point, digits := i, -1, uint64(0)
		if i < len(text) && text[i] == '-' {
			i++
		}
		first := i
		for ; i < len(text); i++ {
			if digit := text[i] - '0'; digit <= 9 {
				digits = 10*digits + uint64(digit)
			} else if text[i] == '.' && point < 0 && i > first {
				point = i
			} else {
				break
			}
		}
		if k == len(cells)-1 {
			separator = '\n'
		}
		if i == first || i == len(text) || text[i] != separator {
			return 0
		}
		cells[k] = PlainCell{text[start:i], digits, -1}
		if point >= 0 {
			cells[k].decimals = i - point - 1
		}
		i++
	}
	return i
}
