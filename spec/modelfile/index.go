package modelfile

import "github.com/spanclip/spanclip/spec/modelfile/internal/text"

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

func (x index) find(id string) (int, bool) {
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
