package modelfile

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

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
