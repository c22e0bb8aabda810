package modelfile

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

// numberedMachine is machine as the model checkers number its states.
var numberedMachine = strings.NewReplacer("new", "0", "worn", "1", "broken", "2").Replace(machine)

const drnChain = "@type: DTMC\n@placeholders\n$h : 1/2\n@reward_models\n\n@nr_states\n2\n@model\nstate 0 [3]\n0 : $h\n1 : $h\nstate 1 init\n\taction 0 [2]\n\t\t0 : 1\n"

func TestDRN(t *testing.T) {
	file := fixture(t, "machine.drn")
	wantModel(t, file, Options{RewardModel: "profit"}, numberedMachine)
	wantNotes(t, file, Options{RewardModel: "profit"}, "reward models not used: downtime")
	wantRefusal(t, file, Options{}, "2 reward models (profit, downtime)")
	wantRefusal(t, file, Options{RewardModel: "loss"}, `no reward model or label is named "loss"`)
	for name, want := range map[string][2]float64{"downtime": {1, 1.5}, "a bit worn": {1, 0}} {
		if m := mustRead(t, file, Options{RewardModel: name}); m.Reward(1, 1) != want[0] || m.Reward(2, 1) != want[1] {
			t.Errorf("%s:\n%s", name, describe(m))
		}
	}
	wantModel(t, drnChain, Options{}, "0 0 3: 0=1/2 1=1/2\n1 0 2: 0=1\n")
	if m := mustRead(t, drnChain, Options{}); m.Start() != 1 {
		t.Error("the label init is lost")
	}
	// Two choices of one state stay two, even under one name or none.
	wantModel(t, "@type: MDP\n@nr_states\n1\n@model\nstate 0\naction a [1]\n0 : 1\naction a [2]\n0 : 1\naction __NOLABEL__ [3]\n0 : 1\n",
		Options{}, "0 a 1: 0=1\n0 a#1 2: 0=1\n0 2 3: 0=1\n")
}

func TestDRNRefusals(t *testing.T) {
	for change, want := range map[[2]string]string{
		{"MDP", "CTMC"}:                           "continuous time",
		{"MDP", "POMDP"}:                          "is a POMDP",
		{"MDP", "DTMC"}:                           "only one action",
		{"rational", "double-interval"}:           "only double and rational",
		{"@parameters\n", "@parameters\np q"}:     "the parameters p q",
		{"states\n3", "states\n4"}:                "@nr_states is 4, but the file has 3",
		{"states\n3", "states\n10000002"}:         "the limit is 10000000",
		{"choices\n5", "choices\n6"}:              "@nr_choices is 6",
		{"state 1", "state 2"}:                    "line 20: expected state 1",
		{"[1, 0] init", "init [1, 0]"}:            "before its labels",
		{"[9, 0]", "[9]"}:                         "there are 1 rewards",
		{"2 : 1/3", "3 : 1/3"}:                    "the next state is",
		{"2 : 1/3", "2 : [0.3, 0.4]"}:             "intervals",
		{"2 : 1/3", "2 : 1/4"}:                    "state 1, action run: the probabilities sum to",
		{"1]\n\t\t0 : 1\nstate 1", "1]\nstate 1"}: "no transitions",
	} {
		wantRefusal(t, strings.Replace(fixture(t, "machine.drn"), change[0], change[1], 1), Options{RewardModel: "profit"}, want)
	}
}

func TestWriteDRN(t *testing.T) {
	for _, name := range []string{"jumpriverswim", "lowerbound", "inventory:6"} {
		m, err := models.Parse(name)
		if err != nil {
			t.Fatal(err)
		}
		m, _ = m.WithStart(1)
		var out bytes.Buffer
		if err := WriteDRN(&out, m); err != nil {
			t.Fatal(err)
		}
		if back := mustRead(t, out.String(), Options{}); describe(back) != describe(m) || back.Start() != 1 {
			t.Errorf("%s has changed:\n%s", name, &out)
		}
	}
}

// combined is the machine as PRISM writes it into one file.
func combined(tb testing.TB) string {
	tb.Helper()
	return fixture(tb, "machine.tra") + "\n# States\n(w)\n0:(0)\n\n# Labels\n0=\"deadlock\" 1=\"init\"\n1: 1\n\n" +
		fixture(tb, "machine.srew") + fixture(tb, "machine.trew") + "# Reward structure \"time\"\n# State rewards\n3 1\n1 7\n"
}

func TestPRISM(t *testing.T) {
	file, err := Load(filepath.Join(fixtures, "machine.tra"), Options{})
	if err != nil || describe(file.Model) != numberedMachine || len(file.OtherPaths) != 2 {
		t.Errorf("with its sibling files, the machine is %+v, %v", file, err)
	}
	tra := fixture(t, "machine.tra")
	wantModel(t, tra, Options{RewardFiles: [2]string{filepath.Join(fixtures, "machine.trew"), filepath.Join(fixtures, "machine.srew")}}, numberedMachine)
	wantModel(t, combined(t), Options{RewardModel: "profit"}, numberedMachine)
	wantRefusal(t, combined(t), Options{}, "2 reward models (profit, time)")
	wantNotes(t, tra, Options{}, "every reward is 0")

	with := func(rewards string) Options { return Options{RewardFiles: [2]string{saved(t, "rewards", rewards)}} }
	const chain = "2 3\n0 0 0.5\n0 1 0.5 tick\n1 0 1\n"
	wantModel(t, chain, with("2 1\n1 4\n"), "0 0 0: 0=1/2 1=1/2\n1 0 4: 0=1\n")
	wantModel(t, chain, with("2 1\n0 1 4\n"), "0 0 2: 0=1/2 1=1/2\n1 0 0: 0=1\n")
	wantModel(t, chain, with("state,reward\n0,1\n1,2\n"), "0 0 1: 0=1/2 1=1/2\n1 0 2: 0=1\n")
	wantModel(t, "2 2 3\n0 0.5:0 0.5:1\n0 1:1 go\n", with("2 1\n1 4\n"), "0 0 0: 0=1/2 1=1/2\n0 go 0: 1=1\n1 0 4: 1=1\n")
	mixed := Options{RewardFiles: [2]string{saved(t, "prism", "2 1\n1 4\n"), saved(t, "csv", "state,reward\n0,1\n1,2\n")}}
	wantRefusal(t, chain, mixed, "cannot be combined with a file in another format")

	path := saved(t, "chain.tra", chain)
	if err := os.WriteFile(strings.TrimSuffix(path, "tra")+"lab", []byte("0=\"init\" 1=\"deadlock\"\n1: 0\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if m, err := Read(path, Options{}); err != nil || m.Start() != 1 || mustRead(t, combined(t), Options{RewardModel: "time"}).Start() != 1 {
		t.Errorf("the label init is lost: %v", err)
	}

	for file, want := range map[string]string{
		"# Transitions (CTMC)\n1 1\n0 0 1\n": "continuous time",
		"2 2\n0 1 200\n1 0 3\n":              "rates of a CTMC",
		"2 2 2 1\n":                          "POMDP",
		"10000002 1\n":                       "the limit is 10000000",
		"2 3\n0 1 1\n1 0 1\n":                "promises 3 entries, but there are 2",
		"1 2 1\n0 0 0 1\n":                   "promises 2 choices",
		"1 2 1\n0 1 0 1\n":                   "without gaps",
		"1 1 2\n0 0 0 .5 a\n0 0 0 .5 b\n":    "one choice has the labels",
		"1 1\n0 0 0 1\n":                     "at most an action's label",
		"1 1\n0 0 [0.5,1]\n":                 "intervals",
		fixture(t, "machine.trew"):           "holds PRISM's rewards",
	} {
		wantRefusal(t, file, Options{}, want)
	}
	wantRefusal(t, tra, with("4 1\n0 1\n"), "for 4 states, but the model has 3")
	wantRefusal(t, tra, with("3 5 1\n2 1 0 1\n"), "state 2 has no choice 1")
	wantRefusal(t, fixture(t, "machine.csv"), with("3 1\n0 1\n"), "need a model in PRISM's")
}

// fuzzChecker holds that whatever is read survives JSON, and keeps its size through DRN.
func fuzzChecker(f *testing.F, seeds ...string) {
	f.Helper()
	for _, file := range seeds {
		f.Add(file, "")
		f.Add(file, "profit")
	}
	f.Fuzz(func(t *testing.T, file, name string) {
		m, err := readString(file, Options{RewardModel: name, Terminal: []string{"", Absorb, Restart}[len(file)%3], MaxBytes: 1e5})
		if err != nil {
			return
		}
		checkRoundTrip(t, m)
		var out bytes.Buffer
		if err := WriteDRN(&out, m); errors.Is(err, errUnwritable) || m.Linear() != nil {
			return
		}
		size := func(m *spec.MDP) [4]int { return [4]int{m.States(), m.Pairs(), m.Transitions(), m.Start()} }
		if back := mustRead(t, out.String(), Options{}); size(back) != size(m) || back.Units() != m.Units() {
			t.Fatalf("the model changed:\n%s\nread back as\n%s", describe(m), describe(back))
		}
	})
}

func FuzzDRN(f *testing.F) { fuzzChecker(f, fixture(f, "machine.drn"), drnChain) }

func FuzzPRISM(f *testing.F) {
	fuzzChecker(f, combined(f), "2 2 3\n- - 1 -\n0 0.5:0 0.5:1\n0 1:1 go\n", "2 2\n0 1 1\n1 0 1\n# Transition rewards\n2 1\n0 1 3\n")
}
