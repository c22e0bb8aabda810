package modelfile

import "github.com/spanclip/spanclip/spec"

// An npzReader finds the role of each array in an archive.
type npzReader struct {
	*loader
	*archive
	layout layout
}

func newNPZReader(shared *loader, arrays *archive) *npzReader {
	layout, _ := parseLayout(shared.Layout) // it has been validated
	return &npzReader{shared, arrays, layout}
}

func readNPZ(shared *loader, c content) (*spec.MDP, error) {
	r := newNPZReader(shared, c.arrays)
	if err := foreignArchive(r.names()); err != nil && r.named("p", "q", "transitions") == nil {
		return nil, err
	}
	read := r.readTable
	hasTable := r.named("p", "q", "transitions") != nil && r.named("r", "reward", "rewards") != nil
	if r.named("features", "phi") != nil && r.named("mu") != nil && (!hasTable || r.layout.isLinear()) {
		read = r.readFactors
	}
	m, err := read()
	if damage := r.verify(); damage != nil { // it explains any other error
		return nil, damage
	}
	r.noteUnusedArrays(r.archive, "")
	return m, err
}

// readIDs reads the ids, as [WriteNPZ] keeps them, and the start.
func (r *npzReader) readIDs(S, A int) (labels spec.Labels, start start, err error) {
	if x := r.named("state_ids"); x != nil && x.HasShape(S) {
		if labels.States, err = x.ids(); err != nil {
			return labels, nil, err
		}
	}
	if x := r.named("action_ids"); x != nil && x.HasShape(A) {
		if labels.Actions, err = x.ids(); err != nil {
			return labels, nil, err
		}
	}
	if x := r.named("start_index"); x != nil && x.Numeric() && x.Size == 1 {
		x.used = true
		return labels, startIn(x.Index(0, S)), nil
	}
	return labels, r.readStart(labels, S), nil
}

// readLayout takes the layout from the archive, unless the user gave one.
func (r *npzReader) readLayout() {
	if x := r.named("layout"); x != nil && x.Kind == 'U' && x.Size == 1 && r.Layout == "" {
		words, err := x.Words()
		if err == nil {
			r.layout, x.used = parseLayout(words[0])
		}
	}
}
