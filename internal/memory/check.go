package memory

import "fmt"

// The most that an agent's tables may take, even where the process has no limit.
// Package reference keeps a fixed limit of its own, because its proofs speak of it.
const (
	BaselineCap  = 2 << 30 // for all the tables of a baseline
	OptimizedCap = 8 << 30 // for one table of package optimized
)

// Check refuses a need that is above the limit. The error begins with what, as in
// "solving it would take about 3 GB of memory, and the limit is 2 GB".
func Check(what string, need float64, limit int64) error {
	if limit > 0 && need > float64(limit) {
		return fmt.Errorf("%s would take about %.3g GB of memory, and the limit is %.3g GB", what, need/1e9, float64(limit)/1e9)
	}
	return nil
}

// CheckAgent is [Check] for an agent's tables, against the lower of a cap and [Limit].
func CheckAgent(what string, need float64, agentCap int64) error {
	return Check(what, need, lower(agentCap, Limit()))
}

// A Budget counts the memory of work whose whole need is not known at its start,
// such as reading a file. The zero Budget has no limit.
type Budget struct {
	Limit int64
	used  int64
}

// Reserve counts memory that is about to be used, and refuses to pass the limit.
func (b *Budget) Reserve(bytes int) error {
	b.used += int64(bytes)
	if b.Limit > 0 && b.used > b.Limit {
		return b.Refusal()
	}
	return nil
}

// Left returns what can still be reserved, if there is a limit.
func (b *Budget) Left() int64 { return b.Limit - b.used }

// Refusal returns the error that Reserve gives past the limit.
func (b *Budget) Refusal() error {
	return fmt.Errorf("the model is too large: reading it would pass the limit of %.3g GB of memory", float64(b.Limit)/1e9)
}
