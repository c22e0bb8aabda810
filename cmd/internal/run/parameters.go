package run

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// The implementations: the two twins, and an outside program.
const (
	Optimized = "optimized"
	Reference = "reference"
	External  = "external"
)

// The presets. Settings say Custom where β was given or scaled.
const (
	Practical = "practical"
	Paper     = "paper"
	Explicit  = "explicit"
	Source    = "source" // a baseline as its source states it
	Custom    = "custom"
)

// The keys of the parameters, as sweeps store them.
const (
	C          = "c"
	Delta      = "delta"
	Gamma      = "gamma"
	Lambda     = "lambda"
	Span       = "span"
	SpanScale  = "span_scale"
	Beta       = "beta"
	BetaScale  = "beta_scale"
	Length     = "length"
	Rollouts   = "rollouts"
	GridPoints = "grid_points"
)

const defaultC = 1.0

// A Config asks for a run. A nil or empty field takes its default.
type Config struct {
	Algo    string
	Impl    string
	T       int
	Seed    uint64
	Preset  string
	Rewards Rewards
	// Outside, if set, runs in place of the algorithm.
	Outside *Outside

	C, Delta, Gamma, Span, Beta, Lambda *float64
	Length, Rollouts, GridPoints        *float64
	SpanScale, BetaScale                *float64
}

// Settings are the parameters that a run used. Those that its algorithm lacks
// are nil or zero.
type Settings struct {
	Algo    string `json:"algo"`
	Impl    string `json:"impl"`
	Horizon int    `json:"horizon"`
	Seed    uint64 `json:"seed"`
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

// A Parameter is a row of the table of numeric parameters. Each is a flag of the
// commands, and an axis of a sweep.
type Parameter struct {
	Key    string
	Symbol string
	Usage  string
	// Multiplies is the key of the parameter that this one scales, if it does.
	// Only a sweep offers such a multiplier.
	Multiplies string
	// Whole says that it is a count.
	Whole bool

	// Given and used return its field.
	Given func(*Config) **float64
	used  func(*Settings) **float64
}

// Parameters is the table of parameters. A sweep varies the first slowest, and
// stored sweeps rely on that order, so a new one goes last.
var Parameters = []Parameter{
	{
		Key: C, Symbol: "c", Usage: "the constant in the paper preset's β (default 1)",
		Given: func(c *Config) **float64 { return &c.C }, used: func(s *Settings) **float64 { return &s.C },
	},
	{
		Key: Delta, Symbol: "δ", Usage: "the failure probability δ of a bonus or a confidence set (default 0.05)",
		Given: func(c *Config) **float64 { return &c.Delta }, used: func(s *Settings) **float64 { return &s.Delta },
	},
	{
		Key: Gamma, Symbol: "γ", Usage: "the discount factor γ (default: the theorem's, for T)",
		Given: func(c *Config) **float64 { return &c.Gamma }, used: func(s *Settings) **float64 { return &s.Gamma },
	},
	{
		Key: Lambda, Symbol: "λ", Usage: "the ridge λ (default: 1, or a baseline's own)",
		Given: func(c *Config) **float64 { return &c.Lambda }, used: func(s *Settings) **float64 { return &s.Lambda },
	},
	{
		Key: Span, Symbol: "H", Usage: "the span H to clip to, in the model's units (default: 2·sp(v*); none for an anytime learner)",
		Given: func(c *Config) **float64 { return &c.Span }, used: func(s *Settings) **float64 { return &s.Span },
	},
	{
		Key: SpanScale, Symbol: "H", Multiplies: Span, Usage: "a multiplier on H, which a default β follows",
		Given: func(c *Config) **float64 { return &c.SpanScale },
	},
	{
		Key: Beta, Symbol: "β", Usage: "the bonus factor β, in the model's units (default: the preset's); an anytime learner's multiplies its bonus, and a baseline's is its own knob",
		Given: func(c *Config) **float64 { return &c.Beta }, used: func(s *Settings) **float64 { return &s.Beta },
	},
	{
		Key: BetaScale, Symbol: "β", Multiplies: Beta, Usage: "a multiplier on β",
		Given: func(c *Config) **float64 { return &c.BetaScale },
	},
	{
		Key: Length, Symbol: "length", Whole: true, Usage: "the steps in one of a baseline's episodes or rollouts",
		Given: func(c *Config) **float64 { return &c.Length }, used: func(s *Settings) **float64 { return &s.Length },
	},
	{
		Key: Rollouts, Symbol: "rollouts", Whole: true, Usage: "the rollouts in one of a baseline's episodes",
		Given: func(c *Config) **float64 { return &c.Rollouts }, used: func(s *Settings) **float64 { return &s.Rollouts },
	},
	{
		Key: GridPoints, Symbol: "grid points an axis", Whole: true, Usage: "the most points on an axis of a baseline's grid",
		Given: func(c *Config) **float64 { return &c.GridPoints }, used: func(s *Settings) **float64 { return &s.GridPoints },
	},
}

func parameter(key string) Parameter {
	return Parameters[slices.IndexFunc(Parameters, func(p Parameter) bool { return p.Key == key })]
}

// ParametersOf returns the parameters that any of the named algorithms takes.
func ParametersOf(algorithms []string) []Parameter {
	return slices.DeleteFunc(slices.Clone(Parameters), func(p Parameter) bool {
		return !slices.ContainsFunc(table, func(a Algorithm) bool {
			return slices.Contains(algorithms, a.Name) && slices.Contains(a.Parameters, p.Key)
		})
	})
}

// Flag returns the parameter's name on the command line.
func (p Parameter) Flag() string { return strings.ReplaceAll(p.Key, "_", "-") }

// Used returns the value that a run used, or nil if it had no use for one. For
// a multiplier, that is the value which it multiplies.
func (p Parameter) Used(s Settings) *float64 {
	if p.Multiplies != "" {
		return parameter(p.Multiplies).Used(s)
	}
	return *p.used(&s)
}

// Format writes a value to so many digits, or a count in full.
func (p Parameter) Format(value float64, digits int) string {
	if p.Whole {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', digits, 64)
}

// valueOr returns *p, or the fallback if p is nil.
func valueOr(p *float64, fallback float64) float64 {
	if p == nil {
		return fallback
	}
	return *p
}

// validate checks what was given before any model is solved for a default, and
// whether or not the algorithm uses it.
func (c Config) validate() error {
	const mostCount = 1e15
	given := spec.Params{T: c.T, Gamma: valueOr(c.Gamma, 0), H: valueOr(c.Span, 0), Beta: valueOr(c.Beta, 0), Lambda: valueOr(c.Lambda, 1)}
	if err := given.Validate(spec.LinearSetting); err != nil {
		return err
	}
	for _, p := range Parameters {
		switch x := valueOr(*p.Given(&c), 1); {
		case p.Multiplies != "" && !(x >= 0 && x <= 1e100):
			return fmt.Errorf("a scale for span or beta is %v; it must be a finite number, not negative", x)
		case p.Whole && !(x >= 1 && x <= mostCount && x == float64(int(x))):
			return fmt.Errorf("%s is %v; it must be a whole number from 1 to %g", p.Flag(), x, mostCount)
		}
	}
	if c.Impl != "" && c.Impl != Optimized && c.Impl != Reference {
		return fmt.Errorf("impl is %q; it must be %s or %s", c.Impl, Optimized, Reference)
	}
	return c.Rewards.validate()
}

// Accepts reports whether a run with these settings would use a value for p.
func (s Settings) Accepts(p Parameter) bool {
	a, _ := Lookup(s.Algo) // an outside agent has no row
	// H is the one parameter that an algorithm may take and yet do without.
	return p.Used(s) != nil || p.Key == Span && slices.Contains(a.Parameters, Span)
}

// Ignored returns the flags of what c gave and these settings had no use for.
func (s Settings) Ignored(c Config) (flags []string) {
	if c.Preset != "" && (s.Preset == "" || s.Preset == Custom && c.Beta != nil) {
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
