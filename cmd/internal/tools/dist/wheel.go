package main

import (
	"archive/zip"
	"bytes"
	"cmp"
	"compress/flate"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"hash/crc32"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A project is the Python package. Its wheels are written here, so that building
// them needs nothing but Go.
type project struct {
	name, version, summary, python, dependency string

	sources []entry
	licence []byte
	inClone bool // the package is left in the clone, as for pip install -e
}

type entry struct {
	name    string
	content []byte
	mode    fs.FileMode
}

const pythonFolder = "cmd/python"

func readProject(root fs.FS) (p project, err error) {
	text, err := fs.ReadFile(root, path.Join(pythonFolder, "pyproject.toml"))
	if err != nil {
		return p, err
	}
	for key, value := range map[string]*string{
		"name": &p.name, "version": &p.version, "description": &p.summary, "requires-python": &p.python, "dependencies": &p.dependency,
	} {
		match := regexp.MustCompile(`(?m)^` + key + ` = \[?"([^"]+)"\]?\r?$`).FindSubmatch(text)
		if match == nil {
			return p, fmt.Errorf("pyproject.toml has no line that sets %s to one string", key)
		}
		*value = string(match[1])
	}
	if p.licence, err = fs.ReadFile(root, "LICENSE"); err != nil {
		return p, err
	}
	err = fs.WalkDir(root, path.Join(pythonFolder, p.name), func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".py" && path.Base(name) != "py.typed" {
			return err
		}
		content, err := fs.ReadFile(root, name)
		p.sources = append(p.sources, entry{strings.TrimPrefix(name, pythonFolder+"/"), content, 0o644})
		return err
	})
	return p, err
}

// editable returns the project with a pointer to a clone in place of its sources.
func (p project) editable(clone string) project {
	p.sources = []entry{{p.name + ".pth", []byte(filepath.Join(clone, pythonFolder) + "\n"), 0o644}}
	p.inClone = true
	return p
}

// wheel returns the file of a platform. An installer puts the binary on the PATH. The
// package has its own copy, because "pip install --target" drops a wheel's scripts
// if the target already has some, as it does after NumPy.
func (p project) wheel(target platform, binary []byte) (name string, content []byte, err error) {
	stem := p.name + "-" + p.version
	metadata := fmt.Appendf(nil, "Metadata-Version: 2.1\nName: %s\nVersion: %s\nSummary: %s\nLicense: MIT\nRequires-Python: %s\nRequires-Dist: %s\n",
		p.name, p.version, p.summary, p.python, p.dependency)
	about := []byte("Wheel-Version: 1.0\nGenerator: spanclip\nRoot-Is-Purelib: false\n")
	for _, tag := range target.tags {
		about = fmt.Appendf(about, "Tag: py3-none-%s\n", tag)
	}
	entries := slices.Clone(p.sources)
	if !p.inClone {
		entries = append(entries, entry{p.name + "/bin/spanclip" + target.extension(), binary, 0o755})
	}
	entries = slices.Concat(entries, []entry{
		{stem + ".data/scripts/spanclip" + target.extension(), binary, 0o755},
		{stem + ".dist-info/LICENSE", p.licence, 0o644},
		{stem + ".dist-info/METADATA", metadata, 0o644},
		{stem + ".dist-info/WHEEL", about, 0o644},
	})
	record := entry{name: stem + ".dist-info/RECORD", mode: 0o644}
	for _, e := range entries {
		sum := sha256.Sum256(e.content)
		record.content = fmt.Appendf(record.content, "%s,sha256=%s,%d\n", e.name, base64.RawURLEncoding.EncodeToString(sum[:]), len(e.content))
	}
	record.content = fmt.Appendf(record.content, "%s,,\n", record.name)
	content, err = archive(append(entries, record))
	return stem + "-py3-none-" + strings.Join(target.tags, ".") + ".whl", content, err
}

// archive compresses each entry first, so that its header has its sizes. Package zip
// would put them in a data descriptor after the entry, which the public index rejects.
func archive(entries []entry) ([]byte, error) {
	const (
		zipVersion = 20               // 2.0, which brought Deflate
		fixedDate  = 20<<9 | 1<<5 | 1 // 2000-01-01 in MS-DOS's form, so that one commit always gives the same bytes
	)
	var buffer bytes.Buffer
	writer := zip.NewWriter(&buffer)
	for _, e := range entries {
		compressed, err := deflate(e.content)
		if err != nil {
			return nil, err
		}
		header := &zip.FileHeader{
			Name: e.name, Method: zip.Deflate, CreatorVersion: zipVersion, ReaderVersion: zipVersion,
			CRC32: crc32.ChecksumIEEE(e.content), CompressedSize64: uint64(len(compressed)), UncompressedSize64: uint64(len(e.content)),
			ModifiedDate: fixedDate, //nolint:staticcheck // CreateRaw ignores Modified
		}
		header.SetMode(e.mode)
		file, err := writer.CreateRaw(header)
		if err == nil {
			_, err = file.Write(compressed)
		}
		if err != nil {
			return nil, err
		}
	}
	err := writer.Close()
	return buffer.Bytes(), err
}

func deflate(content []byte) ([]byte, error) {
	var buffer bytes.Buffer
	writer, err := flate.NewWriter(&buffer, flate.DefaultCompression)
	if err != nil {
		return nil, err
	}
	_, err = writer.Write(content)
	err = cmp.Or(err, writer.Close())
	return buffer.Bytes(), err
}
