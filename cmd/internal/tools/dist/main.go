// Dist builds the command for each platform, and a Python wheel that holds it,
// into dist/. Run it from the top of the project, as "make dist" does. Arguments
// such as linux/amd64 choose among the platforms.
//
// With -wheel, it builds only a wheel for this machine, as "pip install" asks it to.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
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

func (p platform) String() string { return p.os + "/" + p.arch }

// choosePlatforms returns those that are named, or all if none is.
func choosePlatforms(names []string) (chosen []platform, err error) {
	if len(names) == 0 {
		return platforms, nil
	}
	for _, name := range names {
		i := slices.IndexFunc(platforms, func(p platform) bool { return p.String() == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no platform %q; choose from %v", name, platforms)
		}
		chosen = append(chosen, platforms[i])
	}
	return chosen, nil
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
	wheelFolder := flag.String("wheel", "", "build only a wheel for this machine, into this `folder`, and print its name")
	tag := flag.String("tag", "", "with -wheel, Python's `name` for this platform, such as linux_x86_64")
	editable := flag.Bool("editable", false, "with -wheel, leave the package in the clone")
	flag.Parse()
	project, err := readProject(os.DirFS("."))
	if err != nil {
		log.Fatal(err)
	}
	project.version += commitSuffix()
	if *wheelFolder != "" {
		err = buildForPip(project, *wheelFolder, *tag, *editable)
	} else {
		err = buildAll(project, flag.Args())
	}
	if err != nil {
		log.Fatal(err)
	}
}

func buildForPip(project project, wheelFolder, tag string, editable bool) error {
	if editable {
		clone, err := os.Getwd()
		if err != nil {
			return err
		}
		project = project.editable(clone)
	}
	temporary, err := os.MkdirTemp("", "spanclip-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(temporary) }() // the wheel is good either way
	here := platform{runtime.GOOS, runtime.GOARCH, []string{tag}}
	binary, err := build(here, project.version, filepath.Join(temporary, "spanclip"))
	if err != nil {
		return err
	}
	name, wheel, err := project.wheel(here, binary)
	if err != nil {
		return err
	}
	fmt.Println(name)
	return os.WriteFile(filepath.Join(wheelFolder, name), wheel, 0o666)
}

func buildAll(project project, platformNames []string) error {
	chosen, err := choosePlatforms(platformNames)
	if err != nil {
		return err
	}
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	sums := map[string][sha256.Size]byte{}
	for _, p := range chosen {
		name := fmt.Sprintf("spanclip-%s-%s-%s%s", project.version, p.os, p.arch, p.extension())
		binary, err := build(p, project.version, filepath.Join(folder, name))
		if err != nil {
			return fmt.Errorf("building for %v: %w", p, err)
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
