package modelfile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The tests here write one random model in every combination of a format's forms, each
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

func TestEveryFormOfCSV(t *testing.T) {
	folder := t.TempDir()
	eachForm(t, func(t *testing.T, f form, random *rand.Rand) {
		m := newSample(random, 3, 2, f["rewards"])
		m.start = 0
		sign, name := 1, "reward"
		if f["sense"] == "cost" {
			sign, name = -1, "cost"
		}
		roles := []string{"state", "action", "next_state", "probability", name}
		var rows [][]string
		for _, x := range m.steps {
			rows = append(rows, strings.Fields(fmt.Sprint(x.s, x.a, x.next, x.prob, sign*m.reward(x))))
		}
		// The unavailable pair gets a row too, in one of the ways that mark it.
		barred := map[int]string{1: "-inf", -1: "Inf"}[sign]
		rows = append(rows, [][]string{{"1", "1", "0", "1", barred}, {"1", "1", "0", "0", "NaN"}}[random.IntN(2)])

		content, opts := files{}, Options{}
		if f["place"] == "file" {
			keys := map[string]int{"pair": 2, "transition": 3}[f["rewards"]]
			content["r"], opts.RewardFiles[0] = strings.Join(append(roles[:keys:keys], name), ",")+"\n", "r"
			for i, row := range rows {
				content["r"] += strings.Join(append(row[:keys:keys], row[4]), ",") + "\n"
				rows[i] = row[:4]
			}
			roles = roles[:4]
		}
		content["m"], opts.Columns = writeRows(f, random, roles, rows)
		m.check(t, folder, content, "m", opts)
	}, "separator: comma semicolon tab space", "header: usual plural byName byPosition pandas none", "rewards: pair transition", "sense: reward cost", "place: column file")
}

// writeRows shuffles a table's rows and columns. It returns the Options.Columns that it needs.
func writeRows(f form, random *rand.Rand, roles []string, rows [][]string) (file, columns string) {
	order := random.Perm(len(roles))
	var header, given []string
	for i, c := range order {
		name := map[string]string{"usual": roles[c], "plural": strings.Replace(roles[c]+"s", "ys", "ies", 1), "pandas": fmt.Sprint(i)}[f["header"]]
		header = append(header, cmp.Or(name, fmt.Sprint("V", c)))
		given = append(given, cmp.Or(map[string]string{"byName": roles[c] + "=" + header[i], "byPosition": fmt.Sprint(roles[c], "=", i+1)}[f["header"]], roles[c]))
	}
	separator := map[string]string{"comma": ",", "semicolon": ";", "tab": "\t", "space": " "}[f["separator"]]
	if f["header"] != "none" {
		file = strings.Join(header, separator) + "\n"
	}
	for _, i := range random.Perm(len(rows)) {
		var cells []string
		for _, c := range order {
			cells = append(cells, rows[i][c])
		}
		file += strings.Join(cells, separator) + "\n"
	}
	if separator == ";" {
		file = strings.ReplaceAll(file, ".", ",")
	}
	if f["header"] == "usual" || f["header"] == "plural" {
		return file, ""
	}
	return file, strings.Join(given, ",")
}

func TestEveryFormOfJSON(t *testing.T) {
	folder := t.TempDir()
	eachForm(t, func(t *testing.T, f form, random *rand.Rand) {
		m := newSample(random, 3, 2, "state+transition")
		collect := func(container string, items []string) string {
			if container == "list" {
				return "[" + strings.Join(items, ",") + "]"
			}
			for i := range items {
				items[i] = fmt.Sprintf(`"%d":%s`, i, items[i])
			}
			return "{" + strings.Join(items, ",") + "}"
		}
		table := func(container string, cell func([]sampleStep) string) string {
			cells, lines := make([][]string, m.states), make([]string, m.states)
			for _, p := range m.pairs() {
				cells[p[0].s] = append(cells[p[0].s], cell(p))
				lines[p[0].s] = collect(container, slices.Clone(cells[p[0].s]))
			}
			return collect(container, lines)
		}
		distribution := func(container string, steps []sampleStep) string {
			probs := slices.Repeat([]string{"0"}, m.states)
			for _, x := range steps {
				probs[x.next] = fmt.Sprint(x.prob)
			}
			return collect(container, probs)
		}
		start := fmt.Sprint(m.start)
		if f["start"] != "id" {
			start = distribution(f["start"], []sampleStep{{next: m.start, prob: 0.75}, {next: (m.start + 1) % m.states, prob: 0.25}})
		}
		file := `"P":` + table(f["rows"], func(p []sampleStep) string {
			return fmt.Sprintf("[[%v,%d,%d,false],[%v,%d,%d]]", p[0].prob, p[0].next, m.reward(p[0]), p[1].prob, p[1].next, m.reward(p[1]))
		})
		if sign, ok := map[string]float64{"rewards": 1, "costs": -1}[f["key"]]; ok {
			file = fmt.Sprintf(`"transitions":%s,%q:%s`, table("list", func(p []sampleStep) string { return distribution(f["rows"], p) }),
				f["key"], table("list", func(p []sampleStep) string { return fmt.Sprint(sign * m.meanReward(p)) }))
		}
		m.check(t, folder, files{"m": "{" + file + `,"start":` + start + "}"}, "m", Options{})
	}, "key: rewards costs P", "rows: list object", "start: id list object")
}

// npyFile writes an array whose axes are letters of s, a and n.
func npyFile(f form, m sample, axes string, value func(s, a, next int) float64) string {
	size := map[rune]int{'s': m.states, 'a': m.actions, 'n': m.states}
	shape, count := "", 1
	for _, axis := range axes {
		shape, count = fmt.Sprint(shape, size[axis], ","), count*size[axis]
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s)}\n", f["dtype"], f["fortran"], shape)
	data := append([]byte(npyMagic+"\x01\x00"), byte(len(header)), 0)
	data = append(data, header...)
	fastestFirst := []rune(axes)
	if f["fortran"] == "False" {
		slices.Reverse(fastestFirst)
	}
	for element := range count {
		at := map[rune]int{}
		for _, axis := range fastestFirst {
			at[axis], element = element%size[axis], element/size[axis]
		}
		if x := value(at['s'], at['a'], at['n']); f["dtype"] == "<f8" {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		} else {
			data = binary.BigEndian.AppendUint32(data, math.Float32bits(float32(x)))
		}
	}
	return string(data)
}

func zipped(tb testing.TB, arrays files) string {
	tb.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name + ".npy"})
		if err == nil {
			_, err = io.WriteString(w, arrays[name])
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

func TestEveryFormOfNPZ(t *testing.T) {
	folder := t.TempDir()
	eachForm(t, func(t *testing.T, f form, random *rand.Rand) {
		axes := strings.Replace(f["rewards"], "same", f["layout"], 1)
		m := newSample(random, 3, map[string]int{"S>A": 2, "S=A": 3}[f["size"]], []string{1: "state", 2: "pair", 3: "transition"}[len(axes)])
		sign, name := 1.0, "R"
		if random.IntN(2) == 0 {
			sign, name = -1, "costs"
		}
		// Rewards by state cannot bar an action, so its row is then all 0.
		mark := [][2]float64{{0, 0}, {1.0 / 3, math.Inf(-1)}, {math.NaN(), math.NaN()}}[random.IntN(min(3, 2*len(axes)-1))]
		arrays := files{"P": npyFile(f, m, f["layout"], func(s, a, next int) float64 {
			if s == 1 && a == m.actions-1 {
				return mark[0]
			}
			return append(slices.DeleteFunc(slices.Clone(m.steps), func(x sampleStep) bool { return x.s != s || x.a != a || x.next != next }), sampleStep{})[0].prob
		})}
		rewards := files{name: npyFile(f, m, axes, func(s, a, next int) float64 {
			for _, x := range m.steps {
				if x.s == s && x.a == a && (x.next == next || len(axes) < 3) {
					return sign * float64(m.reward(x))
				}
			}
			return sign * mark[1] // of a step that cannot happen
		})}
		arrays["start_distribution"] = npyFile(f, m, "s", func(s, _, _ int) float64 { return map[bool]float64{true: 0.5, false: 0.25}[s == m.start] })

		content, opts := files{}, Options{}
		if f["size"] == "S=A" || f["layout"] == "nas" {
			opts.Layout = f["layout"] + ":" + axes
		}
		if f["place"] == "file" {
			content["r"], opts.RewardFiles[0] = zipped(t, rewards), "r"
		} else {
			maps.Copy(arrays, rewards)
		}
		content["m"] = zipped(t, arrays)
		m.check(t, folder, content, "m", opts)
	}, "layout: asn san sna nas", "size: S>A S=A", "rewards: s sa as same", "fortran: False True", "dtype: <f8 >f4", "place: archive file")
}

// prismSteps writes transitions or their rewards, and leaves out each 0.
func prismSteps(f form, m sample, value func(sampleStep) float64) string {
	var lines []string
	count := 0
	for _, p := range m.pairs() {
		row := fmt.Sprint(p[0].s)
		for _, x := range slices.DeleteFunc(slices.Clone(p), func(x sampleStep) bool { return value(x) == 0 }) {
			count, row = count+1, fmt.Sprint(row, " ", value(x), ":", x.next)
			if f["form"] == "plain" && m.actions > 1 {
				lines = append(lines, fmt.Sprint(x.s, x.a, x.next, value(x)))
			} else if f["form"] == "plain" {
				lines = append(lines, fmt.Sprint(x.s, x.next, value(x)))
			}
		}
		if f["form"] == "rows" {
			lines = append(lines, row)
		}
	}
	counts := fmt.Sprintln(m.states, len(m.pairs()), count)
	if m.actions == 1 {
		counts = fmt.Sprintln(m.states, count)
	}
	return counts + strings.Join(lines, "\n") + "\n"
}

// prismStructure writes the sections of one reward structure, by extension.
func prismStructure(f form, m sample, name string) files {
	lines, count := "", 0
	for s, r := range m.stateReward {
		if r != 0 {
			lines, count = lines+fmt.Sprintln(s, r), count+1
		}
	}
	sections := files{}
	add := func(kind, extension, title, body string) {
		header := map[string]string{"unnamed": "# Reward structure\n" + title, "kind": title, "named": fmt.Sprintf("# Reward structure %q\n%s", name, title)}[f["header"]]
		if f["header"] == "none" && f["files"] == "combined" {
			header = title // nothing else could part the sections
		}
		if strings.Contains(f["rewards"], kind) {
			sections[extension] = header + body
		}
	}
	add("state", ".srew", "# State rewards\n", fmt.Sprintln(m.states, count)+lines)
	add("step", ".trew", "# Transition rewards\n", prismSteps(f, m, func(x sampleStep) float64 { return float64(x.reward) }))
	return sections
}

func TestEveryFormOfPRISM(t *testing.T) {
	folder := t.TempDir()
	eachForm(t, func(t *testing.T, f form, random *rand.Rand) {
		actions, step := 3, "pair"
		if f["type"] == "DTMC" {
			actions, step = 1, "transition"
		}
		m := newSample(random, 4, actions, strings.Replace(f["rewards"], "step", step, 1))
		decoy := m
		decoy.stateReward, decoy.steps = []int{50, 60, 70, 80}, slices.Clone(m.steps)
		for i := range decoy.steps {
			decoy.steps[i].reward = 90
		}
		labels := fmt.Sprintf("0=\"deadlock\" 1=\"init\"\n%d: 1\n", m.start)
		content, opts := files{"m.tra": prismSteps(f, m, func(x sampleStep) float64 { return x.prob }), "m.lab": labels}, Options{}
		structures := []files{prismStructure(f, m, "mine")}
		if f["files"] == "numbered" || f["files"] == "combined" {
			structures = append([]files{prismStructure(f, decoy, "other")}, structures...)
			opts.RewardModel = map[bool]string{true: "mine", false: "2"}[f["header"] == "named"]
		}
		for i, sections := range structures {
			for k, extension := range slices.Sorted(maps.Keys(sections)) {
				switch f["files"] {
				case "beside":
					content["m"+extension] = sections[extension]
				case "numbered":
					content[fmt.Sprint("m", i+1, extension)] = sections[extension]
				case "given":
					content["r"+extension], opts.RewardFiles[1-k] = sections[extension], "r"+extension
				case "combined":
					content["m.tra"] += sections[extension]
				}
			}
		}
		if f["files"] == "combined" {
			content = files{"m.tra": "# Transitions (" + f["type"] + ")\n" + content["m.tra"] + "# Labels\n" + labels}
		}
		m.check(t, folder, content, "m.tra", opts)
	}, "type: MDP DTMC", "form: plain rows", "rewards: state step state+step", "header: none kind unnamed named", "files: beside numbered given combined")
}

func TestEveryFormOfDRN(t *testing.T) {
	folder := t.TempDir()
	eachForm(t, func(t *testing.T, f form, random *rand.Rand) {
		m := newSample(random, 4, map[string]int{"MDP": 3, "DTMC": 1}[f["type"]], f["rewards"])
		// The model that is wanted has the name mine, or else has none and is marked ?.
		names := strings.Split(f["names"], ",")
		mine := slices.IndexFunc(names, func(name string) bool { return name == "mine" || name == "?" })
		opts := Options{}
		if len(names) > 1 {
			opts.RewardModel = strings.Replace(names[mine], "?", fmt.Sprint(mine+1), 1)
		}
		list := func(kind string, reward int) string {
			values := slices.Repeat([]string{"77"}, len(names))
			values[mine] = fmt.Sprint(reward)
			return map[bool]string{true: " [" + strings.Join(values, ", ") + "]"}[strings.Contains(f["rewards"], kind)]
		}
		line := strings.ReplaceAll(strings.Join(names, " "), "?", "") + map[string]string{"Storm": " "}[f["writer"]]
		file := fmt.Sprintf("@type: %s\n@parameters\n\n@reward_models\n%s\n@nr_states\n%d\n@model\n", f["type"], line, m.states)
		for _, p := range m.pairs() {
			if s := p[0].s; p[0].a == 0 {
				file += fmt.Sprintf("state %d%s%s\n", s, list("state", m.stateReward[s]), map[bool]string{true: " init"}[s == m.start])
			}
			file += fmt.Sprintf("\taction %d%s\n\t\t%d : %v\n\t\t%d : %v\n", p[0].a, list("pair", p[0].reward), p[0].next, p[0].prob, p[1].next, p[1].prob)
		}
		m.check(t, folder, files{"m": file}, "m", opts)
	}, "type: MDP DTMC", "rewards: state pair state+pair", "writer: Storm PRISM", "names: mine ? mine,x x,mine ?,x x,? ,mine mine, x,,mine ,?")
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
