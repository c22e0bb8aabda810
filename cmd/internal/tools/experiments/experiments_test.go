package main

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

func TestDefaultsLearn(t *testing.T) {
	l := newLab("", false)
	worst := func(names []string, grid sweep.Grid) float64 {
		grid.Horizons, grid.Seeds = []int{1e6}, 1
		all, err := l.sweep(names, grid)
		if err != nil {
			t.Fatal(err)
		}
		return slices.Max(l.perStep(all))
	}
	names := []string{"riverswim:2", river, "riverswim:10", linearModel(5, 2, 2, 1), linearModel(10, 4, 4, 2), linearModel(20, 4, 8, 3)}
	// With β = H/2, lscvi-ucb locks in a wrong action on this one, and loses 0.03 a step.
	names = append(names, linearModel(3, 4, 8, 2198))
	if got := worst(names, sweep.Grid{Algos: paperAlgos}); got >= largeLoss {
		t.Errorf("the pseudo-regret reached %v a step", got)
	}
	if got := worst([]string{"riverswim:10"}, sweep.Grid{Algos: []string{lscvi}, Values: map[string][]float64{sweep.BetaScale: {2}}}); got < largeLoss {
		t.Errorf("twice the bonus also passes, with %v a step, so the test is slack", got)
	}
}

func TestAnytimeLearnersNeedNoSpan(t *testing.T) {
	l := newLab("", false)
	regret := func(model, algo string, horizon int) float64 {
		all, err := l.sweep([]string{model}, sweep.Grid{Algos: []string{algo}, Horizons: []int{horizon}, Seeds: 2})
		if err != nil {
			t.Fatal(err)
		}
		return mean(all[0]).Value
	}
	for _, c := range [][3]string{{river, anytimeCVI, ucbcvi}, {smallGarnet, anytimeCVI, ucbcvi}, {"linear:states=20,dim=4", anytimeLSCVI, lscvi}} {
		if ours, theirs := regret(c[0], c[1], 2e5), regret(c[0], c[2], 2e5); ours > theirs/2 {
			t.Errorf("on %s, %s loses %v, and %s only %v", c[0], c[1], ours, c[2], theirs)
		}
	}
	// Without the second term of its bonus, anytime-lscvi loses 0.005 a step here for good.
	if got := regret(linearModel(3, 4, 8, 1), anytimeLSCVI, 2e6); got > 1000 {
		t.Errorf("anytime-lscvi locks in a wrong action, and loses %v", got)
	}
}

// testdata/script/plot.txtar holds the same file against the README's commands.
func TestTheReadmesChartIsCurrent(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors round otherwise")
	}
	dir := t.TempDir()
	if err := readme(newLab(dir, false)); err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile(filepath.Join(dir, "regret.svg"))
	want, errWant := os.ReadFile("../../../../docs/figures/regret.svg")
	if err := errors.Join(err, errWant); err != nil || !bytes.Equal(got, want) {
		t.Errorf("docs/figures/regret.svg is out of date (%v): go run ./cmd/internal/tools/experiments readme", err)
	}
}

// The program must fill every block of the page, draw every chart that the page
// shows, and leave the prose alone.
func TestRegeneratesThePage(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/experiments.md")
	if err != nil {
		t.Fatal(err)
	}
	block := regexp.MustCompile(`(?s)(<!-- begin \S+ -->\n).*?(<!-- end )`)
	blank, docs := block.ReplaceAll(page, []byte("$1$2")), t.TempDir()
	path := filepath.Join(docs, "experiments.md")
	if err := os.WriteFile(path, blank, 0o666); err != nil {
		t.Fatal(err)
	}
	if err := regenerate(docs, true, nil); err != nil {
		t.Fatal(err)
	}
	filled, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(filled), "-->\n<!-- end") || !slices.Equal(block.ReplaceAll(filled, []byte("$1$2")), blank) {
		t.Errorf("a block is empty, or the prose has changed:\n%s", filled)
	}
	for _, figure := range regexp.MustCompile(`figures/\w+\.svg`).FindAllString(string(page), -1) {
		if _, err := os.Stat(filepath.Join(docs, figure)); err != nil {
			t.Error(err)
		}
	}
}
