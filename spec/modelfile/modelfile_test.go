package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spanclip/spanclip/spec"
)

const fixtures = "../../testdata/models"

// machine is what describe gives for machine.json and machine.csv.
const machine = `new run 10: new=3/4 worn=1/4
new repair -2: new=1
worn run 6: worn=2/3 broken=1/3
worn repair -4: new=1
broken repair -25/2: new=1/2 broken=1/2
`

// describe lists every available pair exactly, by the user's ids.
func describe(m *spec.MDP) string {
	var b strings.Builder
	ids := m.Labels()
	for s := range m.States() {
		for _, a := range m.Available(s) {
			fmt.Fprintf(&b, "%s %s %s:", ids.State(s), ids.Action(a), m.ExactReward(s, a).RatString())
			next, prob := m.ExactRow(s, a)
			for i, p := range prob {
				fmt.Fprintf(&b, " %s=%s", ids.State(next[i]), p.RatString())
			}
			b.WriteString("\n")
		}
	}
	return b.String()
}

func fixture(tb testing.TB, name string) string {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join(fixtures, name))
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

func loadString(file string, opts Options) (File, error) {
	l := newLoader("", opts)
	return l.result(l.read(strings.NewReader(file)))
}

func readString(file string, opts Options) (*spec.MDP, error) {
	f, err := loadString(file, opts)
	return f.Model, err
}

// saved writes a file into a folder of the test's own, and returns its path.
func saved(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// wantNotes checks that a file has exactly one note containing each text.
func wantNotes(t *testing.T, file string, opts Options, want ...string) {
	t.Helper()
	f, err := loadString(file, opts)
	ok := err == nil && len(f.Notes) == len(want)
	for _, text := range want {
		ok = ok && strings.Contains(strings.Join(f.Notes, "\n"), text)
	}
	if !ok {
		t.Errorf("%.200q:\ngot  %q, %v\nwant %q", file, f.Notes, err, want)
	}
}

func mustRead(tb testing.TB, file string, opts Options) *spec.MDP {
	tb.Helper()
	m, err := readString(file, opts)
	if err != nil {
		tb.Fatalf("%v\nin %.300q", err, file)
	}
	return m
}

func wantModel(t *testing.T, file string, opts Options, want string) {
	t.Helper()
	if diff := cmp.Diff(want, describe(mustRead(t, file, opts))); diff != "" {
		t.Errorf("%.300q (-want +got):\n%s", file, diff)
	}
}

func wantRefusal(t *testing.T, file string, opts Options, want string) {
	t.Helper()
	if _, err := readString(file, opts); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.200q:\ngot  %v\nwant %s", file, err, want)
	}
}

// checkRoundTrip holds that a model, if written at all, reads back the same.
func checkRoundTrip(t *testing.T, m *spec.MDP) {
	t.Helper()
	var first, second bytes.Buffer
	if err := WriteJSON(&first, m); errors.Is(err, errUnwritable) {
		return
	} else if err != nil {
		t.Fatal(err)
	}
	back := mustRead(t, first.String(), Options{})
	if err := WriteJSON(&second, back); err != nil {
		t.Fatal(err)
	}
	if describe(back) != describe(m) || back.Start() != m.Start() || back.Actions() != m.Actions() ||
		!cmp.Equal(back.Labels(), m.Labels()) || first.String() != second.String() {
		t.Fatalf("the model changed:\n%s\nwritten as\n%s\nread as\n%s", describe(m), &first, describe(back))
	}
}

func TestReadGoesByContent(t *testing.T) {
	for _, name := range []string{"machine.json", "machine.csv"} {
		for _, as := range []string{"model", "model.JSON", "model.csv", "model.npz"} {
			if m, err := Read(saved(t, as, fixture(t, name)), Options{}); err != nil || describe(m) != machine {
				t.Errorf("%s saved as %s is misread: %v", name, as, err)
			}
		}
	}
}

func TestReadRefusesAHugeFileUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.csv")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, maxFileBytes+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path, Options{}); !errors.Is(err, errTooLarge) {
		t.Errorf("got %v", err)
	}
	if _, err := io.ReadAll(&bounded{strings.NewReader("12345"), 4, errTooLarge}); !errors.Is(err, errTooLarge) {
		t.Errorf("a stream past its limit gave %v", err)
	}
}

func TestOptionsThatDoNotApply(t *testing.T) {
	wantRefusal(t, fixture(t, "machine.json"), Options{Outcome: "0"}, "only a CSV file takes")
	wantRefusal(t, fixture(t, "numpy/toolbox.npz"), Options{Outcome: "0"}, "only a CSV file takes")
	wantRefusal(t, fixture(t, "machine.csv"), Options{Outcome: "0"}, "no column idoutcome")
	wantRefusal(t, fixture(t, "machine.csv"), Options{Layout: "quantecon"}, "only an .npz file takes")
	wantRefusal(t, fixture(t, "machine.csv"), Options{Layout: "gym"}, "must be pymdptoolbox or quantecon")
	wantRefusal(t, fixture(t, "machine.csv"), Options{Encoding: "klingon"}, `"klingon", is unknown`)
	wantRefusal(t, fixture(t, "machine.csv"), Options{Terminal: "stop"}, "must be absorb or restart")
	wantRefusal(t, fixture(t, "machine.csv"), Options{Start: "old"}, `no state "old"`)
	wantRefusal(t, fixture(t, "machine.json"), Options{RewardModel: "time"}, "no named rewards")
}

func TestMemoryIsRefusedWhileReading(t *testing.T) {
	files := []string{drnChain}
	for _, name := range []string{"machine.csv", "machine.json", "machine.tra", "numpy/toolbox.npz", "numpy/linear.npz"} {
		files = append(files, fixture(t, name))
	}
	for _, file := range files {
		wantRefusal(t, file, Options{MaxBytes: 300}, "GB of memory")
		mustRead(t, file, Options{MaxBytes: 30_000})
	}
	endless := io.MultiReader(strings.NewReader(listHeader), repeating("0,0,0,0,0\n"))
	if _, err := newLoader("", Options{MaxBytes: 1e6}).read(endless); err == nil || !strings.Contains(err.Error(), "GB of memory") {
		t.Errorf("an endless file gave %v", err)
	}
}

// repeating gives its text without end.
type repeating string

func (r repeating) Read(p []byte) (int, error) { return copy(p, r), nil }

func TestForeignFormatsAreNamed(t *testing.T) {
	for file, want := range map[string]string{
		"MATLAB 5.0 MAT-file, Platform: posix\x00":     "scipy.io.loadmat",
		"MATLAB 7.3 MAT-file\x00":                      "-v7",
		"\x00\x12\x7b\x50\x00\x00\x00\x03":             "PETSc",
		"# tiger\ndiscount: 0.75\nvalues: reward\n":    "POMDP",
		"mdp\nmodule robot\n s : [0..5];\nendmodule\n": "-exportmodel",
		`{"jani-version": 1}`:                          "JANI",
		"mdp\n0 0 1 0.5\n":                             "storm --explicit",
		"// made by a script\nDTMC\n\n0 1 0.5\n":       "Storm's explicit .tra",
		"STATES 2\nTRANSITIONS 2\n0 1 1\n":             "Storm's explicit .tra",
		"S1 = sparse(6,6);\nS1(1,2)=0.1;\n":            "PRISM's MATLAB form",
		"# Labels\n0=\"init\" 1=\"deadlock\"\n0: 0\n":  "labels or states",
		"X\n\x00\x00\x00\x03":                          "R's .rds",
		fixture(t, "numpy/bad-sparse.npz"):             "scipy.sparse",
	} {
		wantRefusal(t, file, Options{}, want)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWritersReportAFullDisk(t *testing.T) {
	m := mustRead(t, fixture(t, "machine.json"), Options{})
	for i, err := range []error{WriteJSON(fullDisk{}, m), WriteCSV(fullDisk{}, m), WriteDRN(fullDisk{}, m), WriteNPZ(fullDisk{}, m), NewTraceWriter(fullDisk{}, m).Flush()} {
		if !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("writer %d gave %v", i, err)
		}
	}
}

func TestNotText(t *testing.T) {
	for file, want := range map[string]string{
		"":                    "empty",
		"\ufeff \r\n":         "empty",
		"a\r\nb\xe9\n":        "line 2: the byte 0xe9 is not UTF-8",
		"a\nb\xc3":            "line 2: the byte 0xc3",
		"abc\n\n\x00":         "line 3: there is a NUL",
		"\xff\xfea\x00b":      "not valid in the file's encoding",
		"\x1f\x8b\x08":        "gzip",
		"```csv\nstate\n```":  "code fence",
		"\x80\x04\x95\x01abc": "pickle",
	} {
		wantRefusal(t, file, Options{}, want)
	}
}
