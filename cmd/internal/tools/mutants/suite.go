package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/tools/cover"
)

// A test is what is known of one top-level test, from a run on the true source.
type test struct {
	Name    string
	Seconds float64            // of processor time
	Reached map[string][]lines // by file
}

// reaches reports whether the test runs the mutant's function. For a mutant
// outside any function, it is enough to run something in its package.
func (t test) reaches(m mutant) bool {
	if m.scope != (lines{}) {
		return slices.ContainsFunc(t.Reached[m.file], func(l lines) bool { return l.First <= m.scope.Last && m.scope.First <= l.Last })
	}
	for file := range t.Reached {
		if path.Dir(file) == path.Dir(m.file) {
			return true
		}
	}
	return false
}

// A tester builds and runs the tests of the module in the current folder.
type tester struct {
	work     string // an absolute folder, for binaries and coverage
	module   string
	measured []string       // the packages whose coverage is wanted
	only     *regexp.Regexp // picks tests by name
	suites   map[string][]test
}

// The statuses of a mutant.
const (
	killed   = "killed"
	survived = "survived"
	invalid  = "invalid" // it does not compile, and another takes its place
)

// try runs the tests that reach a mutant, package by package and the quickest
// first, until one fails.
func (t *tester) try(ctx context.Context, m mutant, packages []string) (result, error) {
	overlay, err := t.writeOverlay(m)
	if err != nil {
		return result{}, err
	}
	for i, dir := range packages {
		tests, err := t.suite(ctx, dir)
		if err != nil {
			return result{}, err
		}
		tests = slices.DeleteFunc(slices.Clone(tests), func(x test) bool { return !x.reaches(m) })
		if len(tests) == 0 && i > 0 {
			continue // the first is built all the same, to see that the mutant compiles
		}
		binary := filepath.Join(t.work, "mutant.test")
		if err := compile(ctx, dir, binary, "-overlay", overlay); errors.Is(err, errCompile) {
			return result{Status: invalid}, nil
		} else if err != nil {
			return result{}, err
		}
		for _, x := range tests {
			// A mutant that takes three times as long has lost a shortcut, or will never end.
			_, passed, err := runTest(ctx, dir, binary, x.Name, 5+3*x.Seconds)
			if err != nil || !passed {
				return result{Status: killed, By: dir + "." + x.Name}, err
			}
		}
	}
	return result{Status: survived}, nil
}

// writeOverlay has the compiler see the mutant, so that no file is touched.
func (t *tester) writeOverlay(m mutant) (overlay string, err error) {
	source, err := os.ReadFile(m.file)
	if err != nil {
		return "", err
	}
	overlay, mutated := filepath.Join(t.work, "overlay.json"), filepath.Join(t.work, "mutant.txt")
	return overlay, errors.Join(
		os.WriteFile(mutated, m.apply(source), 0o666),
		writeJSON(overlay, map[string]map[string]string{"Replace": {m.file: mutated}}))
}

var (
	errCompile    = errors.New("it does not compile")
	compilerError = regexp.MustCompile(`\.(go|txt):\d+:`)
)

func compile(ctx context.Context, dir, binary string, flags ...string) error {
	args := slices.Concat([]string{"test", "-c", "-vet=off", "-ldflags=-s -w", "-o", binary}, flags, []string{"./" + dir})
	output, err := exec.CommandContext(ctx, "go", args...).CombinedOutput()
	if err != nil && compilerError.Match(output) {
		err = errCompile
	}
	if err != nil {
		return fmt.Errorf("building the tests of %s: %w\n%s", dir, err, output)
	}
	return nil
}

// runTest runs one test within 4 GB and so many seconds of processor time, which a
// busy machine does not change.
func runTest(ctx context.Context, dir, binary, name string, limit float64, flags ...string) (seconds float64, passed bool, err error) {
	const stalled = 30 * time.Minute // a deadlock that the runtime does not see
	run, cancel := context.WithTimeout(ctx, stalled)
	defer cancel()
	limited := fmt.Sprintf(`ulimit -t %.0f; ulimit -v 4000000; exec "$0" "$@"`, limit)
	cmd := exec.CommandContext(run, "sh", append([]string{"-c", limited, binary, "-test.failfast", "-test.run=^" + name + "$"}, flags...)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "RAPID_NOFAILFILE=true")
	if err = cmd.Run(); cmd.ProcessState == nil || ctx.Err() != nil {
		return 0, false, cmp.Or(ctx.Err(), err)
	}
	return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), err == nil, nil
}

// suite returns the tests of a package, the quickest first. Each is run once on
// the true source, and what it reached is kept until the package's binary changes.
func (t *tester) suite(ctx context.Context, dir string) ([]test, error) {
	if tests, ok := t.suites[dir]; ok {
		return tests, nil
	}
	binary := filepath.Join(t.work, "covered.test")
	if err := compile(ctx, dir, binary, "-cover", "-coverpkg=./"+strings.Join(t.measured, ",./")); err != nil {
		return nil, err
	}
	contents, err := os.ReadFile(binary)
	if err != nil {
		return nil, err
	}
	list := exec.CommandContext(ctx, binary, "-test.list=^(Test|Fuzz|Example)")
	list.Dir = dir
	listed, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("listing the tests of %s: %w", dir, err)
	}
	var tests []test
	version := digest(string(contents))
	for line := range bytes.Lines(listed) {
		name := strings.TrimSpace(string(line))
		if strings.Contains(name, " ") || !t.only.MatchString(name) {
			continue
		}
		x, saved := test{}, filepath.Join(t.work, version+"-"+name+".json")
		if readJSON(saved, &x) != nil {
			if x, err = t.measure(ctx, dir, binary, name); err != nil {
				return nil, err
			}
			if err := writeJSON(saved, x); err != nil {
				return nil, err
			}
		}
		tests = append(tests, x)
	}
	slices.SortStableFunc(tests, func(a, b test) int { return cmp.Compare(a.Seconds, b.Seconds) })
	t.suites[dir] = tests
	return tests, nil
}

func (t *tester) measure(ctx context.Context, dir, binary, name string) (test, error) {
	const longest = 600 // seconds
	profile := filepath.Join(t.work, "cover.out")
	seconds, passed, err := runTest(ctx, dir, binary, name, longest, "-test.coverprofile="+profile)
	if err != nil {
		return test{}, err
	}
	x := test{Name: name, Seconds: seconds, Reached: map[string][]lines{}}
	if !passed {
		fmt.Printf("%s.%s fails on the true source, so it is left out\n", dir, name)
		return x, nil
	}
	files, err := cover.ParseProfiles(profile)
	for _, f := range files {
		for _, block := range f.Blocks {
			if file := strings.TrimPrefix(f.FileName, t.module+"/"); block.Count > 0 {
				x.Reached[file] = append(x.Reached[file], lines{block.StartLine, block.EndLine})
			}
		}
	}
	return x, err
}

func readJSON[T any](file string, value *T) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, value)
}

// writeJSON replaces the file whole, so that an interruption loses nothing.
func writeJSON[T any](file string, value T) error {
	text, err := json.Marshal(value)
	if err == nil {
		err = os.WriteFile(file+".new", text, 0o666)
	}
	if err != nil {
		return err
	}
	return os.Rename(file+".new", file)
}
