package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"
)

func TestAWheelIsWholeAndHasNoDataDescriptors(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	project, err := readProject(os.DirFS("../../../.."))
	check(err)
	const binary = "the command"
	_, content, err := project.wheel(platforms[0], []byte(binary))
	check(err)
	wheel, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	check(err)
	recordName := "spanclip-" + project.version + ".dist-info/RECORD"
	record, err := fs.ReadFile(wheel, recordName)
	check(err)

	commands := 0
	for _, file := range wheel.File {
		const hasDescriptor = 1 << 3
		if file.Flags&hasDescriptor != 0 || file.Modified.Year() != 2000 {
			t.Errorf("%s has the flags %b and the date %v", file.Name, file.Flags, file.Modified)
		}
		data, err := fs.ReadFile(wheel, file.Name) // it checks the size and the CRC
		check(err)
		sum := sha256.Sum256(data)
		line := fmt.Sprintf("%s,sha256=%s,%d\n", file.Name, base64.RawURLEncoding.EncodeToString(sum[:]), len(data))
		if file.Name != recordName && !strings.Contains(string(record), line) {
			t.Errorf("RECORD lacks %s", line)
		}
		if string(data) == binary && file.Mode() == 0o755 {
			commands++
		}
	}
	if commands != 2 {
		t.Errorf("the wheel has the command %d times, want it in the package and among the scripts", commands)
	}
}

func TestChoosingPlatforms(t *testing.T) {
	if chosen, err := choosePlatforms([]string{"darwin/arm64"}); err != nil || fmt.Sprint(chosen) != "[darwin/arm64]" {
		t.Errorf("got %v and %v", chosen, err)
	}
	if _, err := choosePlatforms([]string{"linux"}); err == nil || !strings.Contains(err.Error(), "linux/amd64") {
		t.Errorf("got %v", err)
	}
}
