// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
)

const partSuffix = ".part"

// Write replaces a file by what write gives. Two writers of one path must not overlap.
func Write(path string, write func(io.Writer) error) error {
	file, err := os.Create(path + partSuffix)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	if err := cmp.Or(write(buffer), buffer.Flush(), file.Sync(), file.Close()); err != nil {
		_ = os.Remove(file.Name()) // the next try overwrites it anyway
		return err
	}
	return os.Rename(file.Name(), path)
}

// WriteBytes is Write for content that is at hand.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// CheckWritable returns the error that Write would start with, or one for a path
// that Write must not replace, such as a device.
func CheckWritable(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	file, err := os.Create(path + partSuffix)
	if err != nil {
		return err
	}
	return cmp.Or(file.Close(), os.Remove(file.Name()))
}
