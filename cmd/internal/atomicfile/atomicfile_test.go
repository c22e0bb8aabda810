//go:build unix

package atomicfile

import (
	"errors"
	"io"
	"os"
	"testing"
)

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s has %q (%v), want %q", path, got, err, want)
	}
}

func TestTheFileIsOldUntilItIsWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, WriteBytes("f", []byte("old")))
	full := errors.New("the disk is full")
	err := Write("f", func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		wantContent(t, "f", "old")
		return full
	})
	if files, _ := os.ReadDir("."); !errors.Is(err, full) || len(files) != 1 {
		t.Errorf("got %v, and the files %v", err, files)
	}
	wantContent(t, "f", "old")
}

func TestLinksAndPermissionsStay(t *testing.T) {
	t.Chdir(t.TempDir())
	// The ".." is taken from where the link "inner" leads, so the file is a/f.
	check(t, os.MkdirAll("a/b", 0o777), os.Symlink("a/b", "inner"), os.Symlink("inner/../f", "second"), os.Symlink("second", "first"))
	check(t, WriteBytes("first", []byte("new")), os.Chmod("a/f", 0o660), WriteBytes("first", []byte("newer")))
	wantContent(t, "a/f", "newer")
	if info, err := os.Stat("a/f"); err != nil || info.Mode() != 0o660 {
		t.Errorf("got %v and %v", info, err)
	}
}

func TestALeftoverPartIsNotWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, WriteBytes("other", []byte("other")), os.Symlink("other", "f.part"), WriteBytes("f", []byte("new")))
	wantContent(t, "other", "other")
	wantContent(t, "f", "new")
}

func TestWhatIsNoFileIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Symlink("cycle", "cycle"))
	for _, path := range []string{".", "cycle", "absent/f"} {
		if CheckWritable(path) == nil || WriteBytes(path, nil) == nil {
			t.Errorf("%s was accepted", path)
		}
	}
}
