package run

import (
	"slices"
	"strconv"
	"strings"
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

	// Given and used return its field in a Config and in the Settings.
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
		Key: Beta, Symbol: "β", Usage: "the bonus factor β, in the model's units (default: the preset's); an anytime learner's multiplies its bonus, and a baseline's sets how much it explores",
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

// ParametersOf returns the parameters that any of the named algorithms takes,
// without the multipliers.
func ParametersOf(algorithms []string) []Parameter {
	return slices.DeleteFunc(slices.Clone(Parameters), func(p Parameter) bool {
		return p.Multiplies != "" || !slices.ContainsFunc(table, func(a Algorithm) bool {
			return slices.Contains(algorithms, a.Name) && a.mayTake(p)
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
