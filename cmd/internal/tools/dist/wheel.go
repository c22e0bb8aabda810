package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"
)

// A project is the Python package. Its wheels are written here, so that building
// them needs nothing but Go.
type project struct {
	name, version, summary, python, dependency string

	sources []entry
	licence []byte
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

// wheel returns the file of a platform. An installer puts the binary on the PATH.
func (p project) wheel(target platform, binary []byte) (name string, content []byte, err error) {
	stem := p.name + "-" + p.version
	metadata := fmt.Appendf(nil, "Metadata-Version: 2.1\nName: %s\nVersion: %s\nSummary: %s\nLicense: MIT\nRequires-Python: %s\nRequires-Dist: %s\n",
		p.name, p.version, p.summary, p.python, p.dependency)
	about := []byte("Wheel-Version: 1.0\nGenerator: spanclip\nRoot-Is-Purelib: false\n")
	for _, tag := range target.tags {
		about = fmt.Appendf(about, "Tag: py3-none-%s\n", tag)
	}
	entries := slices.Concat(p.sources, []entry{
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

func archive(entries []entry) ([]byte, error) {
	var buffer bytes.Buffer
	writer := zip.NewWriter(&buffer)
	for _, e := range entries {
		// A fixed date, so that one commit always gives the same bytes.
		header := &zip.FileHeader{Name: e.name, Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
		header.SetMode(e.mode)
		file, err := writer.CreateHeader(header)
		if err == nil {
			_, err = file.Write(e.content)
		}
		if err != nil {
			return nil, err
		}
	}
	err := writer.Close()
	return buffer.Bytes(), err
}
