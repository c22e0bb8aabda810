package npy

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/spanclip/spanclip/internal/memory"
)

const (
	zipMagic = "PK\x03\x04"
	// maxDeflateRatio is the most that deflate can shrink its data.
	maxDeflateRatio = 1032
)

// Begins reports whether a file that begins with head is an array or a zip archive.
func Begins(head []byte) bool {
	return bytes.HasPrefix(head, []byte(zipMagic)) || bytes.HasPrefix(head, []byte(npyMagic))
}

// Open reads the headers of an .npz file's arrays. The one array of an .npy file is
// named arr_0. A member that is no sound array is returned too, with its [Array.Err].
// An array counts against the budget when it is loaded.
func Open(file *io.SectionReader, budget *memory.Budget) ([]*Array, error) {
	magic := make([]byte, len(npyMagic))
	_, err := file.ReadAt(magic, 0)
	if err == nil && string(magic) == npyMagic {
		open := func() (io.Reader, error) { return io.NewSectionReader(file, 0, file.Size()), nil }
		return []*Array{newArray(budget, "arr_0", file.Size(), open)}, nil
	}
	members, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut off: %w", err)
	}
	var arrays []*Array
	for _, member := range members.File {
		// Memory must follow the data, and not what a damaged header claims.
		size := min(member.UncompressedSize64, maxDeflateRatio*uint64(file.Size()))
		// Closing a member would only recycle its decompressor.
		open := func() (io.Reader, error) { return member.Open() }
		arrays = append(arrays, newArray(budget, strings.TrimSuffix(member.Name, ".npy"), int64(size), open))
	}
	return arrays, nil
}
