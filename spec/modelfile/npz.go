package modelfile

import (
	"archive/zip"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

const (
	zipMagic = "PK\x03\x04"
	// maxDeflateRatio is the most that deflate can shrink its data.
	maxDeflateRatio = 1032
)

// An archive is the arrays of an .npz file, or the one array of an .npy file.
type archive struct{ arrays []*array }

func (l *loader) openArchive(file *io.SectionReader) (*archive, error) {
	magic := make([]byte, len(npyMagic))
	if _, err := file.ReadAt(magic, 0); err == nil && string(magic) == npyMagic {
		open := func() (io.Reader, error) { return io.NewSectionReader(file, 0, file.Size()), nil }
		return &archive{[]*array{newArray(l, "arr_0", file.Size(), open)}}, nil
	}
	members, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut off: %w", err)
	}
	z := &archive{}
	for _, member := range members.File {
		// Memory must follow the data, and not what a damaged header claims.
		size := min(member.UncompressedSize64, maxDeflateRatio*uint64(file.Size()))
		// Closing a member would only recycle its decompressor.
		open := func() (io.Reader, error) { return member.Open() }
		z.arrays = append(z.arrays, newArray(l, strings.TrimSuffix(member.Name, ".npy"), int64(size), open))
	}
	return z, nil
}

func (z *archive) names() (names []string) {
	for _, x := range z.arrays {
		names = append(names, x.name)
	}
	return names
}

// where returns the unused arrays that pass a test.
func (z *archive) where(test func(*array) bool) []*array {
	return slices.DeleteFunc(slices.Clone(z.arrays), func(x *array) bool { return x.used || !test(x) })
}

// named returns the unused array with the first of the names that any has, or nil.
func (z *archive) named(names ...string) *array {
	for _, name := range names {
		if found := z.where(func(x *array) bool { return x.isNamed(name) }); len(found) > 0 {
			return found[0]
		}
	}
	return nil
}

func (x *array) isNamed(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return foldName(name) == foldName(x.name) })
}

func isCostName(name string) bool {
	name = strings.ToLower(name)
	return name == "c" || strings.HasPrefix(name, "c_") || strings.Contains(name, "cost")
}

func isRewardName(name string) bool {
	name = strings.ToLower(name)
	return slices.Contains([]string{"r", "rs", "rsa", "rsas", "rmat"}, name) || strings.HasPrefix(name, "r_") ||
		strings.Contains(name, "rew") || strings.Contains(name, "payoff")
}

var doneNames = strings.Fields("terminated done dones terminal terminals is_terminal terminal_states terminal_mask")

// hasOtherRole reports whether the name says that an array is neither
// transitions nor rewards.
func (x *array) hasOtherRole() bool {
	name := strings.ToLower(x.name)
	contains := func(word string) bool { return strings.Contains(name, word) }
	return x.isNamed(doneNames...) || x.isNamed(strings.Fields("d0 p0 mu0 rho rho0 isd mu theta phi pi q v h states actions gamma beta discount")...) ||
		slices.ContainsFunc(strings.Fields("init start policy value feature mask indices _ids bias count"), contains)
}

// verify returns the first fault in an array that was used.
func (z *archive) verify() error {
	for _, x := range z.arrays {
		if x.used && x.verify() != nil {
			return x.err
		}
	}
	return nil
}

// noteUnusedArrays takes a phrase that names the file, unless it is the model's.
func (l *loader) noteUnusedArrays(z *archive, where string) {
	unused := &archive{z.where(func(*array) bool { return true })}
	if len(unused.arrays) > 0 {
		l.note("arrays%s not used: %s", where, strings.Join(unused.names(), ", "))
	}
}

func (l *loader) readArrays(z *archive) (*spec.MDP, error) {
	if err := foreignArchive(z.names()); err != nil && z.named("p", "q", "transitions") == nil {
		return nil, err
	}
	read := l.readTable
	hasTable := z.named("p", "q", "transitions") != nil && z.named("r", "reward", "rewards") != nil
	if z.named("features", "phi") != nil && z.named("mu") != nil && (!hasTable || l.layout.isLinear()) {
		read = l.readFactors
	}
	m, err := read(z)
	if damage := z.verify(); damage != nil { // it explains any other error
		return nil, damage
	}
	l.noteUnusedArrays(z, "")
	return m, err
}

// readIDs reads the arrays with which [WriteNPZ] keeps the ids and the start state.
func (l *loader) readIDs(z *archive, S, A int) (labels spec.Labels, start start, err error) {
	if x := z.named("state_ids"); x != nil && x.hasShape(S) {
		if labels.States, err = x.words(); err != nil {
			return labels, nil, err
		}
	}
	if x := z.named("action_ids"); x != nil && x.hasShape(A) {
		if labels.Actions, err = x.words(); err != nil {
			return labels, nil, err
		}
	}
	if x := z.named("start_index"); x != nil && x.numeric() && x.size == 1 {
		x.used = true
		return labels, startIn(x.index(0, S)), nil
	}
	return labels, l.readStart(z, labels, S), nil
}

var startNames = strings.Fields(`start_distribution start start_dist start_probs start_state initial_state_distrib initial_state_distribution
	initial_state_dist initial_distribution initial_dist initial_probs initial_state initial init_dist init_state init isd d0 p0 mu0 rho0 s0`)

// readStart takes the start from an array with a usual name for it, which holds a
// probability for each state, or one state's id. Other arrays are left unused.
func (l *loader) readStart(z *archive, labels spec.Labels, S int) start {
	x := z.named(startNames...)
	if x == nil || !x.numeric() || l.Start != "" {
		return nil
	}
	var found start
	if x.size == S && slices.Contains(x.shape, S) {
		probs, sum := make([]spec.Number, S), 0.0
		for s := range probs {
			probs[s] = x.at(s)
			sum += math.Abs(probs[s].Float64())
		}
		if math.Abs(sum-1) <= min(1e-5+5e-7*float64(len(startFrom(probs))), 5e-4) && !slices.ContainsFunc(probs, func(p spec.Number) bool { return p.Sign() < 0 }) {
			found = startFrom(probs)
		}
	} else if s, ok := newIndex(labels.States, S).find(x.at(0).String()); ok && x.size == 1 {
		found = startIn(s)
	}
	if found == nil {
		l.note("%v is not the start: it holds neither one state, nor %d probabilities that sum to 1", x, S)
		return nil
	}
	x.used, l.StartSource = true, StartDistribution
	if !x.isNamed(startNames[0]) {
		l.note("the array %s was read as the start", x.name)
	}
	return found
}

// readLayout takes the layout from the archive, unless the user gave one.
func (l *loader) readLayout(z *archive) {
	if x := z.named("layout"); x != nil && x.kind == 'U' && x.size == 1 && l.Layout == "" {
		words, err := x.words()
		if err == nil {
			l.layout, err = parseLayout(words[0])
		}
		x.used = err == nil
	}
}
