// Package protocol is the line protocol of docs/agents.md. A Remote is an outside
// program as a spec.Agent, and a Server is one of our agents as such a program.
package protocol

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/internal/savedrange"
	"github.com/spanclip/spanclip/spec"
)

// Version is that of the protocol.
const Version = 1

// Params are the inputs of a run, in the learner's units. A nil one is left out.
type Params struct {
	Horizon  *float64 `json:"horizon,omitempty"`
	Gamma    *float64 `json:"gamma,omitempty"`
	Span     *float64 `json:"span,omitempty"`
	Beta     *float64 `json:"beta,omitempty"`
	Lambda   *float64 `json:"lambda,omitempty"`
	Delta    *float64 `json:"delta,omitempty"`
	MinValue *float64 `json:"min_value,omitempty"`
}

// A Run is what an agent is given before its first step.
type Run struct {
	Problem *spec.Problem
	Seed    uint64
	Params  Params
}

// A first is the message that starts a run. An unavailable pair has reward 0
// and a feature of zeros.
type first struct {
	Protocol    *int         `json:"protocol"`
	States      int          `json:"states"`
	Actions     int          `json:"actions"`
	Available   [][]truth    `json:"available,omitempty"`
	Rewards     [][]number   `json:"rewards,omitempty"`
	RewardRange []number     `json:"reward_range,omitempty"`
	Features    [][][]number `json:"features,omitempty"`
	Seed        uint64       `json:"seed"`
	Params      Params       `json:"params"`
	Restore     []byte       `json:"restore,omitempty"`
}

// A number reads null as NaN, where a float64 would silently stay 0.
type number float64

func (n *number) UnmarshalJSON(text []byte) error {
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil { // null, or a value for which package json has the better error
		x = math.NaN()
		err = json.Unmarshal(text, &x)
	}
	*n = number(x)
	return err
}

// whole returns the number as an int, if it is one. Some languages write 1 as 1.0.
func (n number) whole() (int, bool) {
	const most = 1 << 53
	return int(n), math.Abs(float64(n)) <= most && float64(n) == math.Trunc(float64(n))
}

// A truth is true or false, and may be written as 1 or 0.
type truth bool

func (t *truth) UnmarshalJSON(text []byte) error {
	switch string(text) {
	case "true", "1":
		*t = true
	case "false", "0":
		*t = false
	default:
		return fmt.Errorf("%s is neither true nor false", text)
	}
	return nil
}

// withoutInfinities turns NaN, Infinity and -Infinity into null. JSON lacks them,
// but Python writes them, most often for the value of an unavailable action. It
// leaves strings alone: a saved agent in base64 often has the letters NaN.
func withoutInfinities(line []byte) []byte {
	if !bytes.Contains(line, []byte("NaN")) && !bytes.Contains(line, []byte("Infinity")) {
		return line
	}
	clean := make([]byte, 0, len(line))
	for len(line) > 0 {
		between, rest, _ := bytes.Cut(line, []byte(`"`))
		end := min(len(line), len(between)+1+stringLength(rest))
		clean = append(clean, nullForInfinities.Replace(string(between))...)
		clean, line = append(clean, line[len(between):end]...), line[end:]
	}
	return clean
}

var nullForInfinities = strings.NewReplacer("-Infinity", "null", "Infinity", "null", "NaN", "null")

// stringLength takes what follows an opening quote, and counts the bytes up to and
// with the closing one.
func stringLength(text []byte) int {
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(text)
}

// convert returns f of each item, and nil for nil.
func convert[From, To any](list []From, f func(From) To) []To {
	if list == nil {
		return nil
	}
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = f(item)
	}
	return converted
}

func floats(list []number) []float64 {
	return convert(list, func(n number) float64 { return float64(n) })
}

func floatTable(table [][]number) [][]float64 { return convert(table, floats) }

// byPair returns f(s,a) as [s][a].
func byPair[T any](size spec.Size, f func(s, a int) T) [][]T {
	table := make([][]T, size.States)
	for s := range table {
		table[s] = make([]T, size.Actions)
		for a := range table[s] {
			table[s][a] = f(s, a)
		}
	}
	return table
}

func available(p *spec.Problem, s, a int) bool {
	_, found := slices.BinarySearch(p.Available(s), a)
	return found
}

func newFirst(run Run) first {
	p, size, pairs := run.Problem, run.Problem.Size(), 0
	f := first{Protocol: new(Version), States: size.States, Actions: size.Actions, Seed: run.Seed, Params: run.Params}
	for s := range size.States {
		pairs += len(p.Available(s))
	}
	if pairs < size.States*size.Actions {
		f.Available = byPair(size, func(s, a int) truth { return truth(available(p, s, a)) })
	}
	if p.RewardsKnown() {
		f.Rewards = byPair(size, func(s, a int) number { return number(max(p.Reward(s, a), 0)) })
	}
	if !oneHot(p, pairs) {
		f.Features = byPair(size, func(s, a int) []number {
			return convert(p.Feature(s, a), func(x float64) number { return number(x) })
		})
	}
	return f
}

// oneHot reports whether the problem is a table: its i-th pair has the i-th unit vector.
func oneHot(p *spec.Problem, pairs int) bool {
	i := 0
	for s := range p.Size().States {
		for _, a := range p.Available(s) {
			entries, hasOne := 0, false
			p.Nonzeros(s, a, func(j int, x spec.Number) {
				entries++
				hasOne = hasOne || j == i && x.Float64() == 1
			})
			if entries != 1 || !hasOne {
				return false
			}
			i++
		}
	}
	return p.Size().Dim == pairs
}

// problem returns the problem that the message describes, with rewards in [0,1],
// and the range of the caller's.
func (f first) problem() (*spec.Problem, savedrange.Range, error) {
	given := savedrange.Range{Greatest: 1}
	if err := f.checkShapes(); err != nil {
		return nil, given, err
	}
	if err := f.checkRoom(); err != nil {
		return nil, given, err
	}
	if f.RewardRange != nil {
		given = savedrange.Range{Least: float64(f.RewardRange[0]), Greatest: float64(f.RewardRange[1])}
	}
	task := spec.Task{States: f.States, Actions: f.Actions, MinReward: given.Least, MaxReward: given.Greatest, Features: convert(f.Features, floatTable)}
	if f.Available != nil {
		task.Available = func(s, a int) bool { return bool(f.Available[s][a]) }
	}
	unknown, err := task.Problem()
	if err != nil {
		return nil, given, err
	}
	units := unknown.Units()
	if f.Rewards == nil {
		p, err := unknown.WithUnknownRewards(0, 1)
		return p, given, err
	}
	rewards := byPair(unknown.Size(), func(s, a int) float64 {
		if !available(unknown, s, a) {
			return math.Inf(-1)
		}
		if wrong := unknown.CheckReward(float64(f.Rewards[s][a])); wrong != nil && err == nil {
			err = fmt.Errorf("rewards[%d][%d]: %w; reward_range sets that range", s, a, wrong)
		}
		return (float64(f.Rewards[s][a]) - units.Offset) / units.Scale
	})
	if err != nil {
		return nil, given, err
	}
	p, err := spec.NewProblem(rewards, task.Features)
	return p, given, err
}

// checkRoom refuses sizes that would not fit in memory. It leaves those that no
// memory would allow to spec.Task, which names the limit.
func (f first) checkRoom() error {
	if f.States < 1 || f.Actions < 1 || f.Actions > spec.MaxPairs/f.States {
		return nil
	}
	what := fmt.Sprintf("a learner for %d states and %d actions", f.States, f.Actions)
	return memory.Check(what, memory.ToServe(f.States, f.Actions), memory.Limit())
}

func (f first) checkShapes() error {
	switch {
	case *f.Protocol != Version:
		return fmt.Errorf("the protocol is %d, and this release speaks %d", *f.Protocol, Version)
	case f.RewardRange != nil && len(f.RewardRange) != 2:
		return errors.New("reward_range must be two numbers, the least and the greatest")
	}
	size := spec.Size{States: f.States, Actions: f.Actions}
	return errors.Join(checkShape("rewards", f.Rewards, size), checkShape("features", f.Features, size), checkShape("available", f.Available, size))
}

// checkShape returns an error unless the table is nil or is [S][A].
func checkShape[T any](name string, table [][]T, size spec.Size) error {
	if table != nil && len(table) != size.States {
		return fmt.Errorf("%s has %d rows, for %d states", name, len(table), size.States)
	}
	for s, row := range table {
		if len(row) != size.Actions {
			return fmt.Errorf("%s[%d] has %d entries, for %d actions", name, s, len(row), size.Actions)
		}
	}
	return nil
}
