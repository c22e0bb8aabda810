package modelfile

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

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
