package run

import (
	"cmp"
	"slices"
	"strings"
)

// Settings are the parameters that a run used. Those that its algorithm lacks
// are nil or zero.
type Settings struct {
	Algo string `json:"algo"`
	Impl string `json:"impl"`
	// Revision is that of the algorithm's rules. See [Algorithm.Revision].
	Revision int    `json:"revision,omitempty"`
	Horizon  int    `json:"horizon"`
	Seed     uint64 `json:"seed"`
	Rewards

	// Preset is where β came from. Source also chooses a baseline's own rules.
	Preset string   `json:"preset,omitempty"`
	C      *float64 `json:"c,omitempty"`
	Delta  *float64 `json:"delta,omitempty"`

	Gamma  *float64 `json:"gamma,omitempty"`
	Span   *float64 `json:"span,omitempty"`
	Beta   *float64 `json:"beta,omitempty"`
	Lambda *float64 `json:"lambda,omitempty"`

	Length     *float64 `json:"length,omitempty"`
	Rollouts   *float64 `json:"rollouts,omitempty"`
	GridPoints *float64 `json:"grid_points,omitempty"`
}

// Ignored returns the flags of what c gave and these settings had no use for.
func (s Settings) Ignored(c Config) (flags []string) {
	a, _ := Lookup(cmp.Or(c.Algo, DefaultAlgo)) // the settings came from c, so there is a row
	_, hasPreset := a.Preset(c.Preset)
	if c.Preset != "" && (!hasPreset || a.HasPaperBonus() && c.Beta != nil) {
		flags = append(flags, "preset")
	}
	for _, p := range Parameters {
		if *p.Given(&c) != nil && p.Used(s) == nil {
			flags = append(flags, p.Flag())
		}
	}
	return flags
}

// AllDigits is the precision at which a parameter can be given back exactly.
const AllDigits = -1

// Used returns the parameters that the run used. The paper's four inputs come
// first, in its order.
func (s Settings) Used() (used []Parameter) {
	keys := []string{Gamma, Span, Beta, Lambda}
	for _, p := range Parameters {
		if p.Multiplies == "" && !slices.Contains(keys, p.Key) {
			keys = append(keys, p.Key)
		}
	}
	for _, key := range keys {
		if p := parameter(key); p.Used(s) != nil {
			used = append(used, p)
		}
	}
	return used
}

// Parameters lists the parameters for a person to read, to so many digits.
func (s Settings) Parameters(digits int) string {
	var parts []string
	for _, p := range s.Used() {
		parts = append(parts, p.Symbol+" = "+p.Format(*p.Used(s), digits))
	}
	return strings.Join(parts, ", ")
}
