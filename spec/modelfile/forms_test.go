package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The tests of the forms_ files write one random model in every combination of a format's forms, each
// with a writer of their own, and hold what is read against the model itself.

// A form is one choice for each of a format's options.
type form map[string]string

// eachForm runs a test on every combination of options, each written "name: a b c".
func eachForm(t *testing.T, test func(t *testing.T, f form, random *rand.Rand), options ...string) {
	t.Helper()
	forms := []form{{}}
	for _, option := range options {
		name, values, _ := strings.Cut(option, ":")
		var longer []form
		for _, f := range forms {
			for value := range strings.FieldsSeq(values) {
				longer = append(longer, maps.Clone(f))
				longer[len(longer)-1][name] = value
			}
		}
		forms = longer
	}
	for i, f := range forms {
		test(t, f, rand.New(rand.NewPCG(1, uint64(i))))
		if t.Failed() {
			t.Fatalf("in the form %v", f)
		}
	}
}

// A sample is a model whose numbers every format and dtype holds exactly.
type sample struct {
	states, actions int
	start           int
	steps           []sampleStep // in order of state, action and next state
	stateReward     []int
}

type sampleStep struct {
	s, a, next int
	prob       float64
	reward     int // besides the state's
}

// newSample returns a model in which, if there are several actions, state 1 lacks the
// last. The rewards depend on a list such as "state+pair" or "transition".
func newSample(random *rand.Rand, states, actions int, rewards string) sample {
	m := sample{states: states, actions: actions, start: random.IntN(states), stateReward: make([]int, states)}
	draw := func(kind string) int { // 0 is common, since sparse forms leave it out
		if !strings.Contains(rewards, kind) || random.IntN(4) == 0 {
			return 0
		}
		return random.IntN(19) - 9
	}
	for s := range states {
		m.stateReward[s] = draw("state")
		for a := range actions {
			if s == 1 && a > 0 && a == actions-1 {
				continue
			}
			next := random.Perm(states)[:2]
			slices.Sort(next)
			p, pairReward := float64(1+random.IntN(7))/8, draw("pair")
			m.steps = append(m.steps, sampleStep{s, a, next[0], p, pairReward + draw("transition")}, sampleStep{s, a, next[1], 1 - p, pairReward + draw("transition")})
		}
	}
	return m
}

// pairs returns the steps of each available pair.
func (m sample) pairs() [][]sampleStep { return slices.Collect(slices.Chunk(m.steps, 2)) }

func (m sample) reward(step sampleStep) int { return m.stateReward[step.s] + step.reward }

func (m sample) meanReward(pair []sampleStep) (mean float64) {
	for _, step := range pair {
		mean += step.prob * float64(m.reward(step))
	}
	return mean
}

// String is what describe should give.
func (m sample) String() string {
	exact := func(x float64) string { return new(big.Rat).SetFloat64(x).RatString() }
	var b strings.Builder
	for _, p := range m.pairs() {
		fmt.Fprintf(&b, "%d %d %s: %d=%s %d=%s\n", p[0].s, p[0].a, exact(m.meanReward(p)), p[0].next, exact(p[0].prob), p[1].next, exact(p[1].prob))
	}
	return b.String()
}

// files holds the content of each file, by name.
type files map[string]string

// load saves the files in a folder, and reads one of them.
func (content files) load(folder, model string, opts Options) (file File, err error) {
	for name, data := range content {
		path := filepath.Join(folder, name)
		err = errors.Join(err, os.WriteFile(path, []byte(data), 0o600))
		defer os.Remove(path) //nolint:errcheck // the folder is the test's own
	}
	if err != nil {
		return file, err
	}
	for i, name := range opts.RewardFiles {
		if name != "" {
			opts.RewardFiles[i] = filepath.Join(folder, name)
		}
	}
	return Load(filepath.Join(folder, model), opts)
}

func (m sample) check(t *testing.T, folder string, content files, model string, opts Options) {
	t.Helper()
	file, err := content.load(folder, model, opts)
	switch {
	case err != nil:
		t.Errorf("%v\nin %q", err, content)
	case describe(file.Model) != m.String() || file.Model.Start() != m.start:
		t.Errorf("%q\nwas read as\n%sfrom %d, not\n%sfrom %d", content, describe(file.Model), file.Model.Start(), m, m.start)
	}
}

func TestEveryExportComesBack(t *testing.T) {
	eachForm(t, func(t *testing.T, f form, random *rand.Rand) {
		m := newSample(random, 3, map[string]int{"S>A": 2, "S=A": 3}[f["size"]], "state+transition")
		list := listHeader
		for _, x := range m.steps {
			list += fmt.Sprintf("%d,%d,%d,%v,%d\n", x.s, x.a, x.next, x.prob, m.reward(x))
		}
		model := mustRead(t, list, Options{Start: f["start"]})
		for _, format := range Formats() {
			if format.Write == nil {
				continue
			}
			var out bytes.Buffer
			if err := format.Write(&out, model); err != nil {
				t.Fatal(err)
			}
			back := mustRead(t, out.String(), Options{})
			warned := strings.Contains(strings.Join(format.Losses(model, OptionNames{}), ""), "start")
			if describe(back) != m.String() || warned == (back.Start() == model.Start()) {
				t.Errorf("through %s, the model became\n%sfrom %d, and a warning of the start is %v", format.Name, describe(back), back.Start(), warned)
			}
		}
	}, "size: S>A S=A", "start: 0 2")
}
