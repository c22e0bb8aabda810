package modelfile

import (
	"strings"

	"github.com/spanclip/spanclip/internal/spreadsheet"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// An index finds a state or an action by the user's id.
type index struct {
	size int
	// Both maps are nil where the ids are 0, 1, 2, and so on.
	exact   map[string]int
	cleaned map[string]int // -1 where several ids clean to the same
}

func newIndex(ids []string, size int) index {
	if ids == nil {
		return index{size: size}
	}
	x := index{size: size, exact: make(map[string]int, len(ids)), cleaned: map[string]int{}}
	for i, id := range ids {
		x.exact[id] = i
		if clean := text.CleanID(id); clean != id {
			if _, taken := x.cleaned[clean]; taken {
				i = -1
			}
			x.cleaned[clean] = i
		}
	}
	return x
}

// find returns the number of an id, even one that [index.cell] has escaped.
func (x index) find(id string) (int, bool) {
	i, ok := x.findUnescaped(id)
	if ok || !strings.HasPrefix(id, spreadsheet.Escape) {
		return i, ok
	}
	id = strings.TrimLeft(id, spreadsheet.Escape)
	i, ok = x.findUnescaped(id)
	return i, ok && spreadsheet.IsFormula(id)
}

// cell returns an id as a cell of CSV that a spreadsheet will not run. A formula gets
// as many apostrophes as it takes to differ from every id. So a cell that is an id
// always means that id, even if it begins with an apostrophe.
func (x index) cell(id string) string {
	for taken := spreadsheet.IsFormula(id); taken; {
		id = spreadsheet.Escape + id
		_, taken = x.findUnescaped(id)
	}
	return text.Quote(id)
}

func (x index) findUnescaped(id string) (int, bool) {
	if x.exact == nil {
		i, ok := text.WholeNumber(id)
		return i, ok && i >= 0 && i < x.size
	}
	if i, ok := x.exact[id]; ok {
		return i, true
	}
	id = text.CleanID(id)
	if i, ok := x.exact[id]; ok {
		return i, true
	}
	i, ok := x.cleaned[id]
	return i, ok && i >= 0
}
