package modelfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec/models"
)

const listHeader = "state,action,next_state,prob,reward\n"

// asSaved returns a comma-separated file in other forms that mean the same.
func asSaved(file string) map[string]string {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(file) }
	header, rows, _ := strings.Cut(file, "\n")
	var reversed, indexed strings.Builder
	for i, line := range strings.Split(strings.TrimSpace(file), "\n") {
		cells := strings.Split(line, ",")
		slices.Reverse(cells)
		fmt.Fprintln(&reversed, strings.Join(cells, ","))
		fmt.Fprintf(&indexed, "%.0d,%s\n", i, line)
	}
	return map[string]string{
		"clean":              file,
		"mark and CRLF":      "\ufeff" + replace("\n", "\r\n"),
		"no last newline":    strings.TrimSpace(file),
		"tabs":               replace(",", "\t"),
		"spaces":             replace(",", " , "),
		"decimal commas":     "sep=;\n" + replace(",", ";", ".", ","),
		"quoted":             regexp.MustCompile(`[^,\n]+`).ReplaceAllString(file, `"$0"`),
		"trailing separator": replace("\n", ",\n"),
		"blank rows":         replace("\n", "\n\n  \n,,,,\n"),
		"comments":           replace("\n", "\n# a note, with a comma\n"),
		"title":              "Machine \"7\", 2024,,,\n\n" + file,
		"header in words":    strings.ToUpper(strings.ReplaceAll(header, "_", " ")) + "\n" + rows,
		"savetxt header":     "# " + file,
		"typographic minus":  replace("-", "−"),
		"reversed columns":   reversed.String(),
		"index column":       indexed.String(),
	}
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	for name, file := range asSaved(fixture(t, "machine.csv")) {
		t.Run(name, func(t *testing.T) { wantModel(t, file, Options{}, machine) })
	}
}

func TestCSVMeaning(t *testing.T) {
	for name, c := range map[string]struct{ rows, want string }{
		"numeric ids are sorted":   {"10,2,9,1,0\n9,2,-1,1,0\n-1,2,10,1,0\n-1,1,9,1,0", "-1 1 0: 9=1\n-1 2 0: 10=1\n9 2 0: -1=1\n10 2 0: 9=1\n"},
		"words keep their order":   {"z,u,x,1,0\ny,u,z,1,0\nx,u,y,1,0", "z u 0: x=1\ny u 0: z=1\nx u 0: y=1\n"},
		"ids that became floats":   {"1.0,0,1e+05,1,0\n100000,0.0,1.000e+00,1,0", "1 0 0: 100000=1\n100000 0 0: 1=1\n"},
		"leading zeros are kept":   {"0,0,00,1,0\n00,0,0,1,0", "0 0 0: 00=1\n00 0 0: 0=1\n"},
		"accents in either form":   {"é,u,e\u0301,1,0", "é u 0: é=1\n"},
		"case can tell ids apart":  {"Aa,u,AA,1,0\nAA,u,Aa,1,0", "Aa u 0: AA=1\nAA u 0: Aa=1\n"},
		"repeats add and average":  {"0,0,0,0.25,8\n0,0,0,0.75,0\n0,0,0,0,1000", "0 0 2: 0=1\n"},
		"rounding is normalized":   {"0,0,0,0.333333,3\n0,0,0,0.333333,0\n0,0,0,0.333333,0", "0 0 1: 0=1\n"},
		"one comma explains other": {`0,0,0,"0,5","1,500"` + "\n" + `0,0,0,"0,5","1,500"`, "0 0 3/2: 0=1\n"},
	} {
		t.Run(name, func(t *testing.T) { wantModel(t, listHeader+c.rows, Options{}, c.want) })
	}
}

func TestCSVAsOtherProgramsWriteIt(t *testing.T) {
	file := fixture(t, "machine.csv")
	header, rows, _ := strings.Cut(file, "\n")
	var named strings.Builder
	for i, row := range slices.Collect(strings.Lines(rows)) {
		fmt.Fprintf(&named, "\"%d\"\t%s", i+1, strings.ReplaceAll(row, ",", "\t"))
	}
	withColumn := func(name, cell string) string {
		return header + "," + name + "\n" + strings.ReplaceAll(rows, "\n", ","+cell+"\n")
	}
	costs := strings.NewReplacer("reward", "cost", ",-", ",", ",10", ",-10", ",9", ",-9").Replace(file)
	for file, notes := range map[string][]string{
		strings.ReplaceAll(file, ",", " \t "):                                                      nil,
		"# " + strings.ReplaceAll(file, ",", " ") + "# a note of four\n":                           nil,
		strings.ReplaceAll(regexp.MustCompile(`[^,\n]+`).ReplaceAllString(file, `"$0"`), ",", " "): nil,

		"s,a,s_,p,r\n" + rows:               nil,
		"s,a,s',p,r\n" + rows:               nil,
		"From,Action,To,Pr,Payoff\n" + rows: nil,
		withColumn("done", "False"):         nil,
		withColumn("p", "7"):                {`columns not used: "p"`},
		withColumn("cost", "3"):             {`columns not used: "cost"`},
		costs:                               {"holds costs, which are minimized"},
		file + "broken,run,NA,NA,NA\n":      {"skipped 1 row"},
		file + "broken,run,new,1,-Inf\n":    {"skipped 1 row"},
		file + "broken,run,new,0,5\n":       {"1 pair whose probabilities are all 0 (the first is state broken, action run)"},

		strings.ReplaceAll(header, ",", "\t") + "\n" + strings.ReplaceAll(named.String(), "\n", "\t\n"): {"R's row name"},
		strings.ReplaceAll(header, ",", "\t") + "\n" + named.String():                                   {"R's row name"},
	} {
		wantModel(t, file, Options{}, machine)
		wantNotes(t, file, Options{}, notes...)
	}
	wantNotes(t, listHeader+"1,NA,1,1,0\n", Options{}, "NA on line 2 was read as the name of an action")
	wantModel(t, "from,to,p,r\nx,x,1,2\n", Options{}, "x 0 2: x=1\n")
	wantModel(t, "s,a,next,p,reward,cost,time\nx,u,x,1,2,3,4\n", Options{RewardModel: "cost"}, "x u -3: x=1\n")
	wantModel(t, "s,a,next,p,reward,cost,time\nx,u,x,1,2,3,4\n", Options{RewardModel: "Time"}, "x u 4: x=1\n")
}

func TestOutcome(t *testing.T) {
	const one = "idoutcome,idstatefrom,idaction,idstateto,probability,reward\n0,0,0,0,1,5\n"
	const two = one + "1,7,0,7,1,6\n"
	wantModel(t, one, Options{}, "0 0 5: 0=1\n")
	wantModel(t, two, Options{Outcome: "0"}, "0 0 5: 0=1\n")
	wantModel(t, two, Options{Outcome: "1"}, "7 0 6: 7=1\n")
	wantRefusal(t, two, Options{}, "2 models, told apart by idoutcome (0, 1); pick one with Options.Outcome")
	wantRefusal(t, two, Options{Outcome: "2"}, `no outcome "2"; for Options.Outcome, the file has 0, 1`)

	// A column named just outcome may hold models, or only say what happened.
	word := strings.TrimPrefix(one, "id")
	wantModel(t, word+"lose,0,0,0,0,1\nwin,0,1,0,.5,1\nlose,0,1,0,.5,0\n", Options{}, "0 0 5: 0=1\n0 1 1/2: 0=1\n")
	wantModel(t, word+"1,0,0,0,1,6\n", Options{Outcome: "1"}, "0 0 6: 0=1\n")
	wantRefusal(t, word+"1,0,0,0,1,6\n", Options{}, "pick one with Options.Outcome")
}

func TestCSVRefusals(t *testing.T) {
	for rows, want := range map[string]string{
		"":                                 "a header but no rows",
		"a,u,a,0.99,0":                     "state a, action u: the probabilities sum to 0.99",
		"a,u,a,0,1\na,u,a,0,2":             "sum to 0;",
		"a,u,b,1,0":                        "state b has no action",
		"a,u,a,1.5,0\na,u,a,-0.5,0\n":      "line 3, column prob: -0.5 is negative",
		"a,u,a,NaN,0\n":                    `line 2, column prob: "NaN" is not a finite number`,
		"a,u,a,1,1e5000\n":                 "exponent",
		"a,u,a,１,0\n":                      "digits other than",
		"a,,a,1,0\n":                       "line 2, column action: the cell is empty",
		"a,u,a,1":                          "4 of the header's 5 cells",
		"a,u,a,1,0,5\n":                    "6 cells and the header 5",
		"a,u,a,1,\"0\n":                    "line 2: a quotation mark",
		"a,u,a,1,\"1,500\"\n":              "write 1.500 or 1500",
		"a,u,a,1.0,\"1,500\"\n":            "decimals or thousands",
		"a,u,a,\"1,0\",1.500\n":            "use one decimal mark",
		"a,u,a,1,\"1,500.5\"\n":            "thousands separator",
		"a,u,a,1,1 500\n":                  "thousands separator",
		"a,u,a,1,0\n#a,v,a,1,0\n":          "data or a comment",
		"a,u,a,1,0\nA,v,a,1,0\n":           `are "a" on line 2 and "A" on line 3 meant to be the same?`,
		"a,go,a,.5,0\na,Go.,a,.5,0\n":      `are "go" on line 2 and "Go." on line 3`,
		"a,u,a,1,0\nTotal,,,1,0\n":         "row of totals",
		"id,id,id,-,EUR\na,u,a,1,0\n":      "row of units",
		"a,u,a,1,0\n\ufeff" + listHeader:   "header is repeated",
		"\x1b[1ma,u,a,1,0\n":               "control character",
		`"` + strings.Repeat("x\n", 1<<20): "quotation mark left open",
	} {
		wantRefusal(t, listHeader+rows, Options{}, want)
	}
	wantRefusal(t, "0,0,0,1,0\n", Options{}, "no CSV header with the columns state, action")
	wantRefusal(t, "Title\nstate;action;next;prob;gain\n", Options{}, "line 2: the header has no column reward or cost")
	wantRefusal(t, "state,move,next,prob,reward\n", Options{}, "no column action")
	wantRefusal(t, listHeader+"1,0,1,1,0,5\n1,1,1,1,0,5\n", Options{}, "needs quotes")
	wantRefusal(t, "idaction,"+listHeader, Options{}, `"idaction" and "action" mean the same`)
	wantRefusal(t, "0,1,0,1,0\n"+listHeader+"0,0,0,1,0\n", Options{}, "line 1 looks like data")
}

func TestEachStateWithItsOwnAction(t *testing.T) {
	var diagonal strings.Builder
	for i := range 8000 {
		fmt.Fprintf(&diagonal, "%d,%[1]d,%[1]d,1,0\n", i)
	}
	// S·A is above spec.MaxPairs, but memory follows the rows.
	m := mustRead(t, listHeader+diagonal.String(), Options{MaxBytes: 5e6})
	if err := WriteJSON(io.Discard, m); m.Pairs() != 8000 || !errors.Is(err, errUnwritable) {
		t.Errorf("there are %d pairs, and writing JSON gave %v", m.Pairs(), err)
	}
	var trace bytes.Buffer
	w := NewTraceWriter(&trace, m.CompactActions())
	if err := errors.Join(w.Write(Step{T: 1, State: 7, Next: 7}), w.Flush()); err != nil || !strings.HasSuffix(trace.String(), "\n1,7,7,,7,,\n") {
		t.Fatalf("the trace is %q, %v", &trace, err)
	}
	r, err := NewTraceReader(&trace, m.CompactActions(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if step, err := r.Next(); err != nil || step.State != 7 || step.Action != 0 {
		t.Errorf("the step is %+v, %v", step, err)
	}
}

func TestWriteCSV(t *testing.T) {
	for _, name := range []string{"jumpriverswim", "lowerbound", "inventory:6", "routing", "linear:5"} {
		m, err := models.Parse(name)
		if err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		if err := WriteCSV(&out, m); err != nil {
			t.Fatal(err)
		}
		wantModel(t, out.String(), Options{}, describe(m))
	}
	m := mustRead(t, `{"states": ["1.0"], "transitions": [[[1]]], "rewards": [[0]]}`, Options{})
	if err := WriteCSV(io.Discard, m); !errors.Is(err, errUnwritable) {
		t.Errorf("an id that would change gave %v", err)
	}
}

func FuzzCSV(f *testing.F) {
	for _, file := range asSaved(fixture(f, "machine.csv")) {
		f.Add(file, "", "")
	}
	f.Add("s a s_next p cost done\n1 0 u 1 0.33 2 T\n2 0 u 0 0.66 2 F\n3 1 u NA NA NA NA\n", "", "")
	f.Add("idoutcome,"+listHeader+"0,1,1,1,1,5\n1,\"\xe9,\",1.0,\"\xe9,\",1,6\n", "1", "latin1")
	f.Add(listHeader+"-1,0,00,0.5,0\n0,0,0,1,0\n00,0,0,1,0\n-1,0,0,0.5,0\n", "", "")
	f.Add(listHeader+"a,0,a,1,0\na,0,A,0,0\nA,0,a,1,0\n", "", "")
	f.Fuzz(func(t *testing.T, file, outcome, charset string) {
		m, err := readString(file, Options{Outcome: outcome, Encoding: charset, Terminal: []string{"", Absorb, Restart}[len(file)%3], MaxBytes: 1e6})
		if err != nil {
			return
		}
		checkRoundTrip(t, m)
		var out bytes.Buffer
		if err := WriteCSV(&out, m); errors.Is(err, errUnwritable) {
			return
		}
		// Actions that are words may come back in another order.
		lines := func(text string) []string { return slices.Sorted(strings.Lines(text)) }
		if got := describe(mustRead(t, out.String(), Options{})); !slices.Equal(lines(got), lines(describe(m))) {
			t.Fatalf("the model changed:\n%s\nread back as\n%s", describe(m), got)
		}
	})
}

// FuzzPlainRows holds the shortcut for plain rows against the general reader, to which
// a space before each row sends it.
func FuzzPlainRows(f *testing.F) {
	for _, row := range []string{
		"0,0,1,0.5,-2.25", "1,0,0,0.50,007", "0,0,1,0.5,123456789012345", "0,0,1,0.5,0.1234567890123456789012", "0,0,1,0.5,-0.0", "0,0,1,0.5,3.",
		"0,0,01,0.5,1", "0,0,-0,0.5,1", "0,0,1.0,0.5,1", "0,0,18446744073709551617,0.5,1", "0,0,1,-0.5,1", "0,0,1,0,1", "0,0,1,0.5,-", "0,0,1,0.5,1.2.3",
		"0,0,1,0.5", "0,0,1,0.5,1,1", "2,0,0,1,1\n0,0,2,0.5,1", "0,0,1,0.5,0.0000000000001", "0,0,1,0.5,9007199254740993",
	} {
		f.Add(row)
	}
	f.Fuzz(func(t *testing.T, rows string) {
		if strings.ContainsFunc(rows, func(r rune) bool { return !strings.ContainsRune("0123456789,.-\n", r) }) {
			return
		}
		read := func(rows string) string {
			m, err := readString(listHeader+"1,0,0,1.0,0\n0,0,0,0.5,1\n"+rows, Options{Terminal: Absorb})
			if err != nil {
				line, _, _ := strings.Cut(err.Error(), ":")
				return line
			}
			return describe(m)
		}
		rows += "\n"
		if quick, general := read(rows), read(" "+strings.ReplaceAll(rows, "\n", "\n ")); quick != general {
			t.Errorf("by the shortcut:\n%s\nin general:\n%s", quick, general)
		}
	})
}
