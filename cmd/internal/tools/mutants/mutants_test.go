package main

import (
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const toy = `package toy

func Larger(x, y int) int {
	if x < y {
		return y
	}
	return x
}

func Untested(x int) int { return -x }

func Greeting(name string) string { return "hello " + name }
`

func TestEachStatusOnAToyModule(t *testing.T) {
	t.Chdir(t.TempDir())
	for file, text := range map[string]string{
		"go.mod": "module toy\n\ngo 1.26\n", "toy.go": toy,
		"toy_test.go": "package toy\n\nimport \"testing\"\n\nfunc TestLarger(t *testing.T) {\n\tif Larger(1, 2) != 2 {\n\t\tt.Fail()\n\t}\n}\n\n" +
			"func TestBroken(t *testing.T) { t.Fatal(Untested(1)) }\n",
	} {
		if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	x := tester{work: t.TempDir(), module: "toy", measured: []string{"."}, only: regexp.MustCompile(""), suites: map[string][]test{}}
	var got []string
	for _, m := range must(mutantsOf("toy.go", []byte(toy))) {
		got = append(got, m.with+" "+must(x.try(t.Context(), m, []string{"."})).Status)
	}
	if want := []string{"false killed", "<= survived", ">= killed", " survived", "- invalid"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestIdsOutlastOtherEdits(t *testing.T) {
	ids := func(file, source string) (ids []string) {
		for _, m := range must(mutantsOf(file, []byte(source))) {
			ids = append(ids, m.id)
		}
		return ids
	}
	before, after := ids("toy.go", toy), ids("moved.go", strings.Replace(toy, "\nfunc", "\nconst extra = 1\n\nfunc", 1))
	if !slices.Equal(before, after[1:]) || len(slices.Compact(slices.Sorted(slices.Values(after)))) != len(after) {
		t.Errorf("the ids %v became %v", before, after)
	}
}

func TestTheVerdict(t *testing.T) {
	explained := must(parseExplanations("a equivalent x.go\n\twhy\nb missed x.go\n\twhy\n"))
	for _, c := range []struct {
		kills    int
		survivor string
		passes   bool
	}{{1, "a", true}, {19, "b", true}, {18, "b", false}, {100, "unexplained", false}} {
		trials := append(slices.Repeat([]trial{{result: result{Status: killed}}}, c.kills), trial{mutant{id: c.survivor}, result{Status: survived}})
		if err := (report{samples: []sample{{"x", trials}}, explained: explained}).print(io.Discard); (err == nil) != c.passes {
			t.Errorf("%+v: got %v", c, err)
		}
	}
	if _, err := parseExplanations("a equivalent x.go\n"); err == nil {
		t.Error("an entry with no reason passed")
	}
	must(parseExplanations(survivorsText))
}

func TestHandWrittenMutantsStillApply(t *testing.T) {
	t.Chdir("../../../..")
	for _, p := range planted {
		if _, err := p.locate(); err != nil {
			t.Error(err)
		}
	}
}
