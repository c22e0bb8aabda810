package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// maxSmallID bounds the whole numbers that are looked up in a slice, not a map.
const maxSmallID = 1 << 24

// An idTable numbers the ids of a file's states or actions as they first appear.
type idTable struct {
	ids  []string
	seen []appearance

	byValue    []int32          // for an id that is a small whole number, 1 + its number
	bySpelling map[string]int32 // for any other id, and each way that an id was written
}

type appearance struct {
	line int32
	// own is the first line that has the id in its own right, and not only as a
	// next state. It is 0 if there is none.
	own int32
}

// smallID reads a whole number below maxSmallID, if it is written plainly.
func smallID(word string) (value int, ok bool) {
	if word == "" || len(word) > 8 || word[0] == '0' && len(word) > 1 {
		return 0, false
	}
	for _, c := range []byte(word) {
		if c-'0' > 9 {
			return 0, false
		}
		value = 10*value + int(c-'0')
	}
	return value, value < maxSmallID
}

func (t *idTable) find(word string) (int32, bool) {
	if value, ok := smallID(word); ok {
		if value >= len(t.byValue) {
			return 0, false
		}
		return t.byValue[value] - 1, t.byValue[value] > 0
	}
	i, ok := t.bySpelling[word]
	return i, ok
}

// findPlain returns the number of an id that is a small whole number, or else -1.
func (t *idTable) findPlain(cell *text.PlainCell) int32 {
	if value, ok := cell.Whole(); ok && value < len(t.byValue) {
		return t.byValue[value] - 1
	}
	return -1
}

// enter returns the number of an id that is written on the given line.
func (t *idTable) enter(budget *memory.Budget, spelling string, line int) (int32, error) {
	if i, ok := t.find(spelling); ok {
		return i, nil
	}
	spelling = strings.Clone(spelling)
	id := text.CleanID(spelling)
	i, known := t.find(id)
	switch {
	case known:
	case id == "":
		return 0, errors.New("the id is empty")
	case strings.ContainsFunc(id, unicode.IsControl):
		return 0, fmt.Errorf("the id %.40q holds a control character", id)
	case len(t.ids) == spec.MaxStates:
		return 0, fmt.Errorf("there are more ids than the limit of %d", spec.MaxStates)
	default:
		i = int32(len(t.ids))
		t.ids, t.seen = append(t.ids, id), append(t.seen, appearance{line: int32(line)})
	}
	bytes := bytesPerID + len(spelling)
	for _, word := range slices.Compact([]string{id, spelling}) {
		if value, ok := smallID(word); ok {
			t.byValue = append(t.byValue, make([]int32, max(0, value+1-len(t.byValue)))...)
			t.byValue[value] = i + 1
			continue
		}
		if t.bySpelling == nil {
			t.bySpelling = map[string]int32{}
		}
		t.bySpelling[word], bytes = i, bytes+bytesPerKey
	}
	return i, budget.Reserve(bytes)
}

// order puts the ids in increasing order if all are numbers, and else in the
// order in which they appeared in their own right. It returns the place of
// each, and the ids in that order, or nil for 0, 1, 2, and so on.
func (t *idTable) order() (rank []int32, ids []string) {
	sorted := make([]int32, 0, len(t.ids))
	if t.bySpelling == nil {
		for _, i := range t.byValue {
			if i > 0 {
				sorted = append(sorted, i-1)
			}
		}
	} else {
		key, numeric := make([]float64, len(t.ids)), true
		for i, id := range t.ids {
			sorted = append(sorted, int32(i))
			if numeric {
				x, err := spec.ParseNumber(id)
				key[i], numeric = x.Float64(), err == nil
			}
		}
		if !numeric {
			clear(key)
		}
		slices.SortFunc(sorted, func(i, j int32) int {
			// As unsigned numbers, an id that was only ever a next state comes last.
			return cmp.Or(cmp.Compare(key[i], key[j]), cmp.Compare(uint32(t.seen[i].own-1), uint32(t.seen[j].own-1)), cmp.Compare(i, j))
		})
	}
	rank = make([]int32, len(sorted))
	for place, i := range sorted {
		rank[i] = int32(place)
	}
	if t.bySpelling == nil && len(t.byValue) == len(sorted) { // small numbers with no gap
		return rank, nil
	}
	ids = make([]string, len(sorted))
	plain := true
	for place, i := range sorted {
		ids[place], plain = t.ids[i], plain && t.ids[i] == strconv.Itoa(place)
	}
	if plain {
		return rank, nil
	}
	return rank, ids
}

// lookalikes returns pairs of ids that differ only in letter case, in the width
// of their characters, or by a full stop at the end.
func (t *idTable) lookalikes() [][2]int {
	if t.bySpelling == nil {
		return nil
	}
	var twins [][2]int
	first := make(map[string]int, len(t.ids))
	for j, id := range t.ids {
		folded := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(id)), ".")
		if i, ok := first[folded]; ok {
			twins = append(twins, [2]int{i, j})
		} else {
			first[folded] = j
		}
	}
	return twins
}
