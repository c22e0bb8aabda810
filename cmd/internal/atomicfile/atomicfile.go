// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

const partSuffix = ".part"

// Write replaces a file by what write gives. The file keeps its permissions, and a
// symbolic link to it stays a link. Two writers of one file must not overlap.
func Write(path string, write func(io.Writer) error) error {
	path, err := Resolve(path)
	if err != nil {
		return err
	}
	part, err := createPart(path)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(part)
	err = cmp.Or(write(buffer), buffer.Flush(), part.Sync(), part.Close())
	if err == nil {
		err = os.Rename(part.Name(), path)
	}
	if err != nil {
		_ = os.Remove(part.Name()) // the next try replaces it anyway
		return err
	}
	syncFolder(filepath.Dir(path))
	return nil
}

// WriteBytes is Write for content that is at hand.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// CheckWritable returns the error that Write would start with. It counts as a writer.
func CheckWritable(path string) error {
	path, err := Resolve(path)
	if err != nil {
		return err
	}
	part, err := createPart(path)
	if err != nil {
		return err
	}
	return cmp.Or(part.Close(), os.Remove(part.Name()))
}

// Resolve follows symbolic links to the file that Write would replace or create. It
// refuses what Write must not replace, such as a device.
func Resolve(path string) (string, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a regular file", path)
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err // as for a cycle of links, so the loop below ends
	}
	// filepath.EvalSymlinks alone would fail on a link to a file that does not exist yet.
	for {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(cmp.Or(folder, "."))
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil {
			return path, nil //nolint:nilerr // it is no link
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target // Join would drop a link before ".."
		}
	}
}

// createPart creates the file that is to replace path, with path's permissions.
func createPart(path string) (*os.File, error) {
	mode := fs.FileMode(0o666)
	old, missing := os.Stat(path)
	if missing == nil {
		mode = old.Mode().Perm()
	}
	_ = os.Remove(path + partSuffix) // a killed writer may have left one
	part, err := os.OpenFile(path+partSuffix, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil && missing == nil {
		_ = part.Chmod(mode) // undoes the umask, where the file system has permissions
	}
	return part, err
}

// syncFolder makes a rename outlast a power cut. Not every system can, and the file
// is whole either way.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
}
