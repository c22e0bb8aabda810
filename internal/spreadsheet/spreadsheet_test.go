package spreadsheet

import "testing"

func TestProtect(t *testing.T) {
	for _, cell := range []string{"=1+1", "@x", "+5", "-x", "-1+1", "-1/2", "-", " =1", "\tx", "\rx", "\n=1", "＝1", "-1\n"} {
		if got := Protect(cell); got != "'"+cell {
			t.Errorf("%q became %q", cell, got)
		}
	}
	for _, cell := range []string{"", "a=1", "-1", "-0.5", "-1e-05", "'=1", " x", "3"} {
		if got := Protect(cell); got != cell {
			t.Errorf("%q became %q", cell, got)
		}
	}
}
