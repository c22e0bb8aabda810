package sweep

import "slices"

// Results are the runs of a plan that have finished or failed.
type Results struct {
	Plan    *Plan
	Records []Record // in order of their numbers
	// Shards is the greatest count that the work was split into.
	Shards int
}

// Record returns the record of a run, if there is one.
func (r *Results) Record(number int) (Record, bool) {
	i, found := slices.BinarySearchFunc(r.Records, number, func(record Record, n int) int { return record.Run - n })
	if !found {
		return Record{}, false
	}
	return r.Records[i], true
}

// Pending returns the runs of a shard that have no record.
func (r *Results) Pending(shard Shard) []int {
	return slices.DeleteFunc(shard.Runs(r.Plan), func(n int) bool {
		_, over := r.Record(n)
		return over
	})
}

// MissingShards returns the indexes of the shards that have runs pending.
func (r *Results) MissingShards() (indexes []int) {
	for _, n := range r.Pending(Whole) {
		indexes = append(indexes, (n-1)%max(r.Shards, 1)+1)
	}
	slices.Sort(indexes)
	return slices.Compact(indexes)
}

// Releases returns the versions of the program that did the runs.
func (r *Results) Releases() []string {
	releases := make([]string, len(r.Records))
	for i, record := range r.Records {
		releases[i] = record.Release
	}
	return distinct(releases)
}

// A Group is the records of one cell that one version of its learner made.
type Group struct {
	Cell
	Version
	Finished, Failed []Record

	label string
}

// Method is the cell's, with the version if the sweep has several of this name.
func (g Group) Method() string { return g.Cell.Method() + g.label }

// Groups returns the cells that have a record, in the plan's order. A cell is
// there once for each version that ran in it.
func (r *Results) Groups() []Group {
	all, byCell := r.versions(), make([][]Group, len(r.Plan.Cells))
	for _, record := range r.Records {
		cell, groups := r.Plan.Cell(record.Run), &byCell[(record.Run-1)/r.Plan.Seeds]
		version, label := all.of(cell, record)
		i := slices.IndexFunc(*groups, func(g Group) bool { return g.Version == version })
		if i < 0 {
			i, *groups = len(*groups), append(*groups, Group{Cell: cell, Version: version, label: label})
		}
		if g := &(*groups)[i]; record.Error == "" {
			g.Finished = append(g.Finished, record)
		} else {
			g.Failed = append(g.Failed, record)
		}
	}
	return slices.Concat(byCell...)
}

// A Metric is one of the two regrets.
type Metric string

// The metrics, by the names that people read.
const (
	Regret       Metric = "regret"
	PseudoRegret Metric = "pseudo-regret"
)

// Of returns the metric at the end of a run.
func (m Metric) Of(r Record) float64 {
	if m == Regret {
		return r.Regret
	}
	return r.PseudoRegret
}

// Along returns the metric at each of a curve's steps.
func (m Metric) Along(c Curve) []float64 {
	if m == Regret {
		return c.Regret
	}
	return c.PseudoRegret
}

// Values returns f of each finished run.
func (g Group) Values(f func(Record) float64) []float64 {
	values := make([]float64, len(g.Finished))
	for i, record := range g.Finished {
		values[i] = f(record)
	}
	return values
}

// Curve returns the mean of a metric at each step that all finished runs recorded.
func (g Group) Curve(metric Metric) (steps []int, means []Estimate) {
	at := map[int][]float64{}
	for _, record := range g.Finished {
		for i, t := range record.Curve.Steps {
			at[t] = append(at[t], metric.Along(record.Curve)[i])
			if len(at[t]) == len(g.Finished) {
				steps, means = append(steps, t), append(means, Mean(at[t]))
			}
		}
	}
	return steps, means
}

// A Summary is a group's line in the table. The estimates are nil if no run finished.
type Summary struct {
	Cell
	Version
	Runs         int       `json:"runs"` // those that finished
	Failed       int       `json:"failed"`
	Error        string    `json:"error,omitempty"` // that of the first failure
	StuckAtCap   int       `json:"stuck_at_cap"`
	Regret       *Estimate `json:"regret,omitempty"`
	PseudoRegret *Estimate `json:"pseudo_regret,omitempty"`
	Seconds      *Estimate `json:"seconds,omitempty"`

	label string
}

// Method is the group's.
func (s Summary) Method() string { return s.Cell.Method() + s.label }

// Summary averages over the finished runs.
func (g Group) Summary() Summary {
	s := Summary{Cell: g.Cell, Version: g.Version, label: g.label, Runs: len(g.Finished), Failed: len(g.Failed)}
	if s.Failed > 0 {
		s.Error = g.Failed[0].Error
	}
	if s.Runs > 0 {
		s.Regret, s.PseudoRegret = new(Mean(g.Values(Regret.Of))), new(Mean(g.Values(PseudoRegret.Of)))
		s.Seconds = new(Mean(g.Values(func(r Record) float64 { return r.Seconds })))
	}
	for _, record := range g.Finished {
		if record.StuckAtCap {
			s.StuckAtCap++
		}
	}
	return s
}
