// Command mutants measures the tests. It makes small changes to the source, one at
// a time, and counts those that some test notices. Run it from the module's root;
// docs/mutants.md describes it.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/signal"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const module = "github.com/spanclip/spanclip"

// A target is a package to mutate.
type target struct {
	dir    string
	sample int // how many of its mutants to draw
	// others are the packages whose tests are tried after its own.
	others []string
}

var targets = []target{
	{"internal/memory", 3, []string{"oracle", "spec/modelfile", "optimized"}},
	{"internal/sim", 12, []string{"oracle/regret"}},
	{"spec", 14, []string{"spec/models", "spec/modelfile", "reference/baselines", "optimized"}},
	{"spec/internal/decimal", 4, []string{"spec"}},
	{"spec/internal/exact", 4, []string{"spec"}},
	{"spec/models", 6, nil},
	{"spec/modelfile", 10, nil},
	{"spec/modelfile/internal/npy", 3, []string{"spec/modelfile"}},
	{"spec/modelfile/internal/text", 5, []string{"spec/modelfile"}},
	{"oracle", 38, nil},
	{"reference/baselines", 24, nil},
	{"reference", 20, []string{"invariants", "optimized", "fuzz"}},
	{"optimized", 42, []string{"fuzz"}},
	{"optimized/internal/snapshot", 3, []string{"optimized"}},
	{"invariants", 21, []string{"fuzz"}},
}

// testedBy returns the packages whose tests may kill a mutant of the given one.
func testedBy(dir string) (packages []string) {
	if own, _ := filepath.Glob(dir + "/*_test.go"); len(own) > 0 { // the pattern is well formed
		packages = []string{dir}
	}
	if i := slices.IndexFunc(targets, func(t target) bool { return t.dir == dir }); i >= 0 {
		packages = append(packages, targets[i].others...)
	}
	return packages
}

type result struct {
	Status string
	By     string `json:",omitempty"` // the test that failed
}

// A record is the results so far, which are saved after each mutant.
type record struct {
	Source  string // a digest of the Go files that were tested
	Results map[string]result
}

type campaign struct {
	tester
	record
	file string
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "mutants:", err)
		os.Exit(1)
	}
}

func run() error {
	var (
		seed      = flag.Uint64("seed", 1, "the seed of the sample")
		work      = flag.String("dir", "build/mutants", "the `folder` for results, from which an interrupted run goes on")
		survivors = flag.Bool("survivors", false, "keep the kills of the last run, though the source has changed, and try the rest again")
		packages  = flag.String("packages", "", "a `regexp` that picks packages; the hand-written mutants go by \"planted\"")
		tests     = flag.String("tests", "", "a `regexp` that picks tests by name")
	)
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	picked, err := regexp.Compile(*packages)
	if err != nil {
		return err
	}
	c, err := newCampaign(*work, *tests, *survivors)
	if err != nil {
		return err
	}
	explained, err := parseExplanations(survivorsText)
	if err != nil {
		return err
	}
	r := report{explained: explained}
	for _, t := range targets {
		if !picked.MatchString(t.dir) {
			continue
		}
		candidates, err := shuffled(t.dir, *seed)
		if err != nil {
			return err
		}
		tried, err := c.tryFirst(ctx, t.sample, candidates)
		if err != nil {
			return err
		}
		r.samples = append(r.samples, sample{t.dir, tried})
	}
	if picked.MatchString("planted") {
		if r.planted, err = c.tryPlanted(ctx); err != nil {
			return err
		}
	}
	return r.print(os.Stdout)
}

func newCampaign(work, tests string, keepKills bool) (c *campaign, err error) {
	c = &campaign{tester: tester{module: module, suites: map[string][]test{}}, record: record{Results: map[string]result{}}}
	for _, t := range targets {
		c.measured = append(c.measured, t.dir)
	}
	for _, p := range planted {
		c.measured = append(c.measured, path.Dir(p.file))
	}
	c.measured = slices.Compact(slices.Sorted(slices.Values(c.measured)))
	if c.only, err = regexp.Compile(tests); err != nil {
		return nil, err
	}
	if c.work, err = filepath.Abs(work); err != nil {
		return nil, err
	}
	c.file = filepath.Join(c.work, "results.json")
	if err := readJSON(c.file, &c.record); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", c.file, err)
	}
	source, err := sourceDigest()
	if source = digest(source, tests); source != c.Source {
		c.Source = source
		maps.DeleteFunc(c.Results, func(_ string, r result) bool { return !keepKills || r.Status == survived })
	}
	return c, errors.Join(err, os.MkdirAll(c.work, 0o777))
}

func sourceDigest() (sum string, err error) {
	err = filepath.WalkDir(".", func(file string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(file, ".go") {
			return err
		}
		text, err := os.ReadFile(file)
		sum = digest(sum, file, string(text))
		return err
	})
	return sum, err
}

// tryFirst tries the first so many candidates that compile.
func (c *campaign) tryFirst(ctx context.Context, count int, candidates []mutant) (tried []trial, err error) {
	for _, m := range candidates {
		if len(tried) == count {
			break
		}
		r, known := c.Results[m.id]
		if !known {
			if r, err = c.try(ctx, m, testedBy(path.Dir(m.file))); err != nil {
				return nil, err
			}
			c.Results[m.id] = r
			if err := writeJSON(c.file, c.record); err != nil {
				return nil, err
			}
			fmt.Printf("%-8s %s %s:%d %s\n", r.Status, m.id, m.file, m.line, r.By)
		}
		if r.Status != invalid {
			tried = append(tried, trial{m, r})
		}
	}
	return tried, nil
}

func (c *campaign) tryPlanted(ctx context.Context) ([]trial, error) {
	var candidates []mutant
	for _, p := range planted {
		m, err := p.locate()
		if err != nil {
			return nil, err
		}
		candidates = append(candidates, m)
	}
	tried, err := c.tryFirst(ctx, len(candidates), candidates)
	if err == nil && len(tried) < len(candidates) {
		err = errors.New("a hand-written mutant does not compile")
	}
	return tried, err
}
