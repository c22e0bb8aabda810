package main

import (
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/spanclip/spanclip/cmd/internal/tools/go2coq/testdata/programs"
)

var withCoq = flag.Bool("coq", false, "run the translated programs, which needs coqc")

const (
	corpus = "cmd/internal/tools/go2coq/testdata/programs"
	blank  = "cmd/internal/tools/go2coq/testdata/blank"
)

var loadAll = sync.OnceValues(func() (*program, error) {
	return load(module+"reference", module+"spec", module+corpus, module+blank)
})

func loaded(t *testing.T) *program {
	t.Helper()
	code, err := loadAll()
	if err != nil {
		t.Fatal(err)
	}
	return code
}

// A sample is one method of [programs.Program].
type sample struct {
	name, fullName string
	refusal        string // a part of the error that the translator must give, if any
	unspecified    bool   // whether the translation must give no result, though Go gives one
	run            func(programs.Program) []float64
}

func samples(t *testing.T) (all []sample) {
	t.Helper()
	for method := range reflect.TypeFor[programs.Program]().Methods() {
		s := sample{name: method.Name, fullName: corpus + ".Program." + method.Name}
		s.run = method.Func.Interface().(func(programs.Program) []float64)
		comment := strings.TrimSpace(loaded(t).declarations[s.fullName].Doc.Text())
		_, s.refusal, _ = strings.Cut(comment, "Refused: ")
		s.unspecified = strings.HasPrefix(comment, "Unspecified: ")
		all = append(all, s)
	}
	return all
}

// This needs no Coq, so it tells a Go programmer at once of a change that the proofs cannot follow.
func TestTheProvedFunctionsTranslate(t *testing.T) {
	if _, err := loaded(t).translate(proved...); err != nil {
		t.Errorf("%v\nSee docs/source-proofs.md.", err)
	}
}

func TestRefusals(t *testing.T) {
	position := regexp.MustCompile(`^.+\.go:\d+:\d+: `)
	for _, s := range samples(t) {
		switch _, err := loaded(t).translate(s.fullName); {
		case s.refusal == "" && err != nil:
			t.Errorf("%s is refused: %v", s.name, err)
		case s.refusal != "" && (err == nil || !position.MatchString(err.Error()) || !strings.Contains(err.Error(), s.refusal)):
			t.Errorf("%s: got %v, want a position and %q", s.name, err, s.refusal)
		}
	}
}

func TestABlankMayBeInParentheses(t *testing.T) {
	if _, err := loaded(t).translate(blank + ".inParentheses"); err != nil {
		t.Error(err)
	}
}

func TestTranslationsAgreeWithGo(t *testing.T) {
	if !*withCoq {
		t.Skip("this needs Coq; `make proofs` runs it, with -coq")
	}
	translated := slices.DeleteFunc(samples(t), func(s sample) bool {
		_, err := loaded(t).translate(s.fullName)
		return err != nil
	})
	for i, got := range runInCoq(t, translated) {
		switch s, want := translated[i], runInGo(translated[i]); {
		case s.unspecified && !got.panicked:
			t.Errorf("%s: Coq gives %+v, want no result", s.name, got)
		case !s.unspecified && !got.agrees(want):
			t.Errorf("%s:\nCoq gives %+v\nGo gives  %+v", s.name, got, want)
		}
	}
	t.Logf("ran %d programs", len(translated))
}

type outcome struct {
	panicked bool
	values   []float64
}

// agrees allows for rounding, because Go and testdata/Numbers.v have different
// logarithms and linear solvers, and Go may fuse a product with a sum.
func (o outcome) agrees(p outcome) bool {
	return o.panicked == p.panicked && slices.EqualFunc(o.values, p.values, func(x, y float64) bool {
		return x == y || math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= 1e-12*min(math.Abs(x), math.Abs(y))
	})
}

func runInGo(s sample) (o outcome) {
	defer func() { o.panicked = recover() != nil }()
	return outcome{values: s.run(0)}
}

// runInCoq evaluates the translations with the proofs' own Go.v and Primitives.v, but on floats.
func runInCoq(t *testing.T, all []sample) (outcomes []outcome) {
	t.Helper()
	var names []string
	var commands strings.Builder
	for _, s := range all {
		names = append(names, s.fullName)
		fmt.Fprintf(&commands, "Eval vm_compute in go_Program_%s 0.\n", s.name)
	}
	gallina, err := loaded(t).translate(names...)
	if err != nil {
		t.Fatal(err)
	}

	const trusted = "../../../../spec/proofs/source/"
	folder := t.TempDir()
	compile(t, folder, "Go.v", read(t, trusted+"Go.v"))
	compile(t, folder, "Numbers.v", read(t, "testdata/Numbers.v"))
	compile(t, folder, "Primitives.v", read(t, trusted+"Primitives.v")+read(t, "testdata/NewProblem.v"))
	printed := compile(t, folder, "Programs.v", gallina+"Set Printing Depth 1000000.\nOpen Scope float_scope.\n"+commands.String())

	// Coq prints "= Some [1; -0.5; nan] : option (list float)", or "= None : ...".
	for _, answer := range regexp.MustCompile(`=\s+(None|Some\s+\[([^\]]*)\])`).FindAllStringSubmatch(printed, -1) {
		o := outcome{panicked: answer[1] == "None"}
		for word := range strings.FieldsSeq(strings.NewReplacer(";", " ", "neg_", "-").Replace(answer[2])) {
			x, err := strconv.ParseFloat(word, 64)
			if err != nil {
				t.Fatal(err)
			}
			o.values = append(o.values, x)
		}
		outcomes = append(outcomes, o)
	}
	if len(outcomes) != len(all) {
		t.Fatalf("Coq gave %d answers for %d programs:\n%s", len(outcomes), len(all), printed)
	}
	return outcomes
}

func compile(t *testing.T, folder, name, text string) string {
	t.Helper()
	file := filepath.Join(folder, name)
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	printed, err := exec.CommandContext(t.Context(), "coqc", "-w", "none", "-Q", folder, "Spanclip", file).CombinedOutput()
	if err != nil {
		t.Fatalf("%v:\n%s", err, printed)
	}
	return string(printed)
}

func read(t *testing.T, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
