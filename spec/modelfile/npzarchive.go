package modelfile

import (
	"io"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec/modelfile/internal/npy"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// An archive is the arrays of an .npz file, or the one array of an .npy file.
type archive struct{ arrays []*array }

// An array is used once it has been given a role, such as the rewards.
type array struct {
	*npy.Array
	used bool
}

func openArchive(file *io.SectionReader, budget *memory.Budget) (*archive, error) {
	arrays, err := npy.Open(file, budget)
	z := &archive{}
	for _, x := range arrays {
		z.arrays = append(z.arrays, &array{Array: x})
	}
	return z, err
}

// ids uses an array as a list of ids.
func (x *array) ids() ([]string, error) {
	x.used = true
	ids, err := x.Words()
	for i := 0; i < len(ids) && x.Numeric(); i++ {
		ids[i] = text.CleanID(ids[i])
	}
	return ids, err
}

func (z *archive) names() (names []string) {
	for _, x := range z.arrays {
		names = append(names, x.Name)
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
	return slices.ContainsFunc(names, func(name string) bool { return text.FoldName(name) == text.FoldName(x.Name) })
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
	name := strings.ToLower(x.Name)
	contains := func(word string) bool { return strings.Contains(name, word) }
	return x.isNamed(doneNames...) || x.isNamed(strings.Fields("d0 p0 mu0 rho rho0 isd mu theta phi pi q v h states actions gamma beta discount")...) ||
		slices.ContainsFunc(strings.Fields("init start policy value feature mask indices _ids bias count"), contains)
}

// verify returns the first fault in an array that was used.
func (z *archive) verify() error {
	for _, x := range z.arrays {
		if x.used && x.Verify() != nil {
			return x.Err()
		}
	}
	return nil
}

// noteUnusedArrays takes a phrase that names the file, unless it is the model's.
func (n *notes) noteUnusedArrays(z *archive, where string) {
	unused := &archive{z.where(func(*array) bool { return true })}
	if len(unused.arrays) > 0 {
		n.note("arrays%s not used: %s", where, strings.Join(unused.names(), ", "))
	}
}
