package text

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
)

// FuzzSplitCells holds SplitCells to encoding/csv, on each row that the latter accepts.
func FuzzSplitCells(f *testing.F) {
	f.Add(`a, "b,""c""",,` + "\u00a0d ,")
	f.Add("\"a\nb\"\t\t c")
	f.Fuzz(func(t *testing.T, row string) {
		for _, separator := range []byte(",\t") {
			r := csv.NewReader(strings.NewReader(row))
			r.Comma, r.TrimLeadingSpace = rune(separator), separator == ','
			want, err := r.Read()
			if err != nil || int(r.InputOffset()) < len(row) || strings.Trim(row, "\n") != row || strings.Contains(row, "\r") {
				continue
			}
			if got, err := SplitCells(nil, row, separator); err != nil || !slices.Equal(got, want) {
				t.Fatalf("%q is split as %q, %v; want %q", row, got, err, want)
			}
		}
	})
}
