// Dist builds the command for each platform, and a Python wheel that holds it,
// into dist/. Run it from the top of the project, as "make dist" does.
package main

import (
	"crypto/sha256"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

type platform struct {
	os, arch string
	// tags are the wheel's. The binary is static, so it suits every Linux.
	tags []string
}

var platforms = []platform{
	{"linux", "amd64", []string{"manylinux_2_17_x86_64", "musllinux_1_1_x86_64"}},
	{"linux", "arm64", []string{"manylinux_2_17_aarch64", "musllinux_1_1_aarch64"}},
	{"darwin", "amd64", []string{"macosx_12_0_x86_64"}},
	{"darwin", "arm64", []string{"macosx_12_0_arm64"}},
	{"windows", "amd64", []string{"win_amd64"}},
	{"windows", "arm64", []string{"win_arm64"}},
}

func (p platform) extension() string {
	if p.os == "windows" {
		return ".exe"
	}
	return ""
}

const (
	folder          = "dist"
	versionVariable = "github.com/spanclip/spanclip/cmd/internal/sweep.version"
)

func main() {
	log.SetFlags(0)
	if err := buildAll(); err != nil {
		log.Fatal(err)
	}
}

func buildAll() error {
	project, err := readProject(os.DirFS("."))
	if err != nil {
		return err
	}
	project.version += commitSuffix()
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	sums := map[string][sha256.Size]byte{}
	for _, p := range platforms {
		name := fmt.Sprintf("spanclip-%s-%s-%s%s", project.version, p.os, p.arch, p.extension())
		binary, err := build(p, project.version, filepath.Join(folder, name))
		if err != nil {
			return fmt.Errorf("building for %s/%s: %w", p.os, p.arch, err)
		}
		wheelName, wheel, err := project.wheel(p, binary)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, wheelName), wheel, 0o666); err != nil {
			return err
		}
		sums[name], sums[wheelName] = sha256.Sum256(binary), sha256.Sum256(wheel)
		log.Printf("%s\n%s", name, wheelName)
	}
	var lines []byte
	for _, name := range slices.Sorted(maps.Keys(sums)) {
		lines = fmt.Appendf(lines, "%x  %s\n", sums[name], name)
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), lines, 0o666)
}

// commitSuffix names the commit, as a Python version may. It is empty outside a clone.
func commitSuffix() string {
	commit, err := exec.Command("git", "describe", "--always", "--exclude=*", "--dirty=.modified").Output()
	if err != nil {
		return ""
	}
	return "+g" + strings.TrimSpace(string(commit))
}

func build(p platform, version, path string) ([]byte, error) {
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w -X "+versionVariable+"="+version, "-o", path, "./cmd/spanclip")
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOOS="+p.os, "GOARCH="+p.arch, "CGO_ENABLED=0"), os.Stderr
	if err := cmd.Run(); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}
