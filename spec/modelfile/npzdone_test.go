package modelfile

import (
	"fmt"
	"testing"
)

// forestWithDone returns the toolbox form of the forest, P[a][s][s'], with an array
// of Booleans that is true at one index.
func forestWithDone(t *testing.T, shape string, size, at int) string {
	t.Helper()
	flags := make([]byte, size)
	flags[at] = 1
	header := fmt.Sprintf("{'descr': '|b1', 'fortran_order': False, 'shape': %s}\n", shape)
	P, R := members(t, "toolbox")
	return zipped(t, files{"P": P, "R": R, "done": npyMagic + string([]byte{1, 0, byte(len(header)), 0}) + header + string(flags)})
}

func TestDoneByPairAndByTransition(t *testing.T) {
	const (
		before = "0 0 0: 0=1/10 1=9/10\n0 1 -1: 0=1\n"
		after  = "1 1 3: 0=1/2 1=1/2\n2 0 40: 0=3/10 2=7/10\n2 1 5: 1=1\n3 0 0: 3=1\n3 1 0: 3=1\n"
	)
	wantModel(t, forestWithDone(t, "(3, 2)", 6, 2), Options{}, before+"1 0 2: 3=1\n"+after)
	wantModel(t, forestWithDone(t, "(2, 3, 3)", 18, 5), Options{}, before+"1 0 2: 0=1/5 3=4/5\n"+after)
}
