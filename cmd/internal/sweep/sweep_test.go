package sweep

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec/models"
)

func must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

func riverRunner(g Grid) Runner {
	const name = "riverswim:4"
	g.Models = []Model{{Name: name}}
	return Runner{Plan: must(g.Plan()), Prepared: map[string]*run.PreparedModel{name: run.Prepare(must(models.Parse(name)))}}
}

func TestGridSkipsAxesThatAnAlgorithmLacks(t *testing.T) {
	plan := riverRunner(Grid{
		Algos: []string{"ucb-cvi", "lscvi-ucb", "psrl", "ucb-cvi"}, Presets: []string{"practical", "paper"},
		Values: map[string][]float64{"c": {1, 2, 1}, "lambda": {3}}, Horizons: []int{10, 10}, Seeds: 1,
	}).Plan
	var got []string
	for _, cell := range plan.Cells {
		got = append(got, cell.Method())
	}
	want := []string{"ucb-cvi", "ucb-cvi paper c=1", "ucb-cvi paper c=2", "lscvi-ucb λ=3", "lscvi-ucb paper c=1 λ=3", "lscvi-ucb paper c=2 λ=3", "psrl"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestResultsDoNotDependOnWorkers(t *testing.T) {
	// One algorithm is cubic in T, so it gets shorter runs.
	const cubic = "dc-lscvi-ucb"
	others := slices.DeleteFunc(run.Algorithms(), func(name string) bool { return name == cubic })
	for _, grid := range []Grid{
		{Algos: others, Horizons: []int{1, 2000}, Seeds: 2},
		{Algos: []string{cubic}, Horizons: []int{1, 40}, Seeds: 2},
	} {
		runner := riverRunner(grid)
		runner.Workers = 1
		alone := must(runner.All(t.Context()))
		var share float64
		runner.Workers, runner.Progress = 9, func(x float64) { share = x }
		if diff := cmp.Diff(alone, must(runner.All(t.Context())), cmpopts.IgnoreFields(Record{}, "Seconds")); diff != "" {
			t.Error(diff)
		}
		if share != 1 {
			t.Errorf("progress ended at %v", share)
		}
	}
}

// finish does what a folder lacks of a shard, and returns how many runs that was.
func finish(t *testing.T, dir string, runner Runner, shard Shard) int {
	log := must(OpenLog(dir, runner.Plan, shard))
	pending := must(Read(dir)).Pending(shard)
	if err := errors.Join(runner.Do(t.Context(), pending, log.Append), log.Close()); err != nil {
		t.Fatal(err)
	}
	return len(pending)
}

func TestResumesFromALogCutAnywhere(t *testing.T) {
	runner, dir := riverRunner(Grid{Algos: []string{"ucb-cvi"}, Horizons: []int{5}, Seeds: 3}), t.TempDir()
	finish(t, dir, runner, Whole)
	path := filepath.Join(dir, Whole.file(logSuffix))
	want, text := must(Read(dir)), string(must(os.ReadFile(path)))
	for cut := range len(text) {
		if cut%97 != 0 && !strings.Contains(text[max(cut-2, 0):cut+1], "\n") {
			continue
		}
		// Zeros are what a power cut leaves. They outrun the lines that replace them.
		if err := os.WriteFile(path, []byte(text[:cut]+strings.Repeat("\x00", cut%2*5000)), 0o666); err != nil {
			t.Fatal(err)
		}
		if got, lost := finish(t, dir, runner, Whole), 3-strings.Count(text[:cut], "\n"); got != lost {
			t.Fatalf("cut at %d: %d runs were done again, want %d", cut, got, lost)
		}
		if diff := cmp.Diff(want, must(Read(dir)), cmpopts.IgnoreFields(Record{}, "Seconds")); diff != "" || slices.Contains(must(os.ReadFile(path)), 0) {
			t.Fatalf("cut at %d left zeros, or a difference: %s", cut, diff)
		}
	}
}

// A brieflyFull file writes half of its first line, and then has room again.
type brieflyFull struct {
	*os.File
	failed bool
}

func (f *brieflyFull) Write(p []byte) (int, error) {
	if f.failed {
		return f.File.Write(p)
	}
	f.failed = true
	return must(f.File.Write(p[:len(p)/2])), errors.New("no space")
}

func TestNothingFollowsHalfALine(t *testing.T) {
	runner, dir := riverRunner(Grid{Algos: []string{"ucb-cvi"}, Horizons: []int{5}, Seeds: 2}), t.TempDir()
	log := must(OpenLog(dir, runner.Plan, Whole))
	log.file = &brieflyFull{File: log.file.(*os.File)}
	for _, record := range must(runner.All(t.Context())).Records {
		if log.Append(record) == nil {
			t.Errorf("run %d was reported saved", record.Run)
		}
	}
	if err := log.Close(); err != nil || finish(t, dir, runner, Whole) != 2 {
		t.Errorf("the sweep did not resume with both runs (%v)", err)
	}
}

func TestOverlappingShardsCountARunOnce(t *testing.T) {
	runner, dir := riverRunner(Grid{Algos: []string{"ucb-cvi"}, Horizons: []int{5}, Seeds: 6}), t.TempDir()
	for _, shard := range []Shard{{1, 2}, {1, 3}} {
		log := must(OpenLog(dir, runner.Plan, shard))
		if err := errors.Join(runner.Do(t.Context(), shard.Runs(runner.Plan), log.Append), log.Close()); err != nil {
			t.Fatal(err)
		}
	}
	results := must(Read(dir))
	if n, missing := len(results.Records), Ranges(results.MissingShards()); n != 4 || missing != "2-3" {
		t.Errorf("%d records, and shards %s missing; want runs 1, 3, 4 and 5, and shards 2-3", n, missing)
	}
}

func TestDamageIsNamed(t *testing.T) {
	runner := riverRunner(Grid{Algos: []string{"ucb-cvi"}, Horizons: []int{5}, Seeds: 2})
	runner.Workers = 1
	log := Whole.file(logSuffix)
	for _, c := range []struct{ file, old, new, want string }{
		{log, `"run":2`, `"run":2x`, ".jsonl:2: the line is damaged"},
		{log, `"run":2`, `"run":3`, ".jsonl:2: the line is damaged"},
		{log, `"run":2`, `"run":1`, ".jsonl:2: the line is damaged"},
		{log, `"steps":[1,`, `"steps":[`, ".jsonl:1: the line is damaged"},
		{planFile, `"seeds": 2`, `"seeds": 0`, "sweep.json is damaged"},
		{planFile, `"format": 1,`, ``, "no format version"},
		{planFile, `"name": "river`, `"name": "`, "not listed"},
	} {
		dir := t.TempDir()
		finish(t, dir, runner, Whole)
		path := filepath.Join(dir, c.file)
		if err := os.WriteFile(path, []byte(strings.Replace(string(must(os.ReadFile(path))), c.old, c.new, 1)), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(dir); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s for %s: got %v, want %s", c.new, c.old, err, c.want)
		}
	}
}

func TestAnErrorStaysText(t *testing.T) {
	dir := t.TempDir()
	results := must(riverRunner(Grid{Algos: []string{"psrl"}, Horizons: []int{5}, Seeds: 1}).All(t.Context()))
	results.Records[0].Error = "=1+1"
	if err := results.WriteTables(dir); err != nil {
		t.Fatal(err)
	}
	if table := string(must(os.ReadFile(filepath.Join(dir, "runs.csv")))); !strings.Contains(table, ",'=1+1,") {
		t.Errorf("the formula is not escaped in %s", table)
	}
}

func TestFileNamesStayText(t *testing.T) {
	for _, name := range []string{"=cmd|x.json", "+1.csv", "-m.json", "@a.npz", "\t=1.json", " =1.json", "007", "1e5", "NA", "TRUE", "MARCH1", "2024-01"} {
		if got := (Model{Name: name, SHA256: "x"}).text(); got != "./"+name {
			t.Errorf("%q became %q", name, got)
		}
	}
	for _, name := range []string{"machine.json", "données/é.csv", "/data/1", "../1", "./1", `C:\1`} {
		if got := (Model{Name: name, SHA256: "x"}).text(); got != name {
			t.Errorf("%q became %q", name, got)
		}
	}
}
