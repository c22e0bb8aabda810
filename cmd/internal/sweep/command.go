package sweep

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/internal/shell"
)

// command returns the line of a POSIX shell that repeats a run. It spells out
// γ, H, β and λ, since a later release may have other defaults. An outside
// agent's command is not stored, so the word COMMAND stands for it.
func command(m Model, c Cell, x Record) string {
	words := []string{"spanclip", "run", shell.Quote(m.text())}
	add := func(flag, value string) {
		if value != "" {
			words = append(words, "--"+flag, shell.Quote(value))
		}
	}
	addSwitch := func(flag string, on bool) {
		if on {
			words = append(words, "--"+flag)
		}
	}
	add("start", m.Start)
	add("outcome", m.Outcome)
	add("columns", m.Columns)
	add("layout", m.Layout)
	add("encoding", m.Encoding)
	add("terminal", m.Terminal)
	for _, file := range m.RewardFiles {
		add("reward-file", file)
	}
	add("reward-model", m.RewardModel)
	addSwitch("normalize", m.Normalize)
	addSwitch("unknown-rewards", c.Unknown)
	add("reward-noise", c.Noise)
	if c.Impl == run.External {
		add("agent", "COMMAND")
		add("agent-name", c.Algo)
	} else {
		add("algo", x.Algo)
		add("impl", x.Impl)
	}
	add("horizon", strconv.Itoa(x.Horizon))
	add("seed", strconv.FormatUint(x.Seed, 10))
	// The paper's presets only choose β, which is spelled out.
	needsPreset := !c.Algorithm().HasPaperBonus()
	if needsPreset {
		add("preset", c.Preset)
	}
	for _, p := range x.Used() {
		if slices.Contains(strings.Split(usedColumns, ","), p.Key) || c.given(p.Key) != nil && needsPreset {
			add(p.Flag(), p.Format(*p.Used(x.Settings), run.AllDigits))
		}
	}
	return strings.Join(words, " ")
}
