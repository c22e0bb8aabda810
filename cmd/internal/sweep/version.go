package sweep

import (
	"fmt"
	"maps"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/run"
)

// A Version tells apart two learners that ran under one name, as when a sweep is
// resumed by a later release or with another program. They are never averaged.
type Version struct {
	// Revision is that of a built-in algorithm's rules. See [run.Algorithm.Revision].
	Revision int `json:"revision,omitempty"`
	// Program is the fingerprint of an outside agent. Some releases stored none.
	Program string `json:"program,omitempty"`
}

// versions lists those that ran under each name, in the order of their first runs.
type versions map[string][]Version

func (r *Results) versions() versions {
	all := versions{}
	for _, record := range r.Records {
		name, v := r.Plan.Cell(record.Run).Algo, Version{record.Revision, record.Program}
		if !slices.Contains(all[name], v) {
			all[name] = append(all[name], v)
		}
	}
	return all
}

// programs returns the fingerprints that were stored under a name.
func (all versions) programs(name string) (known []string) {
	for _, v := range all[name] {
		if v.Program != "" {
			known = append(known, v.Program)
		}
	}
	return known
}

// of returns the version that a record counts for, and a label if it needs one to be
// told from the others of its name. A run that was stored without a fingerprint is
// taken to be by the program that resumed the sweep, unless several did.
func (all versions) of(cell Cell, record Record) (v Version, label string) {
	v = Version{record.Revision, record.Program}
	switch programs := all.programs(cell.Algo); {
	case len(programs) == 1:
		return Version{Program: programs[0]}, ""
	case len(programs) > 1 && v.Program == "":
		return v, " (unknown program)"
	case len(programs) > 1:
		return v, " (program " + v.Program + ")"
	case len(all[cell.Algo]) > 1 && v.Revision != cell.Algorithm().Revision:
		return v, fmt.Sprintf(" (revision %d)", v.Revision)
	}
	return v, ""
}

// Programs returns the fingerprints of the programs that ran under an outside agent's name.
func (r *Results) Programs(name string) []string { return r.versions().programs(name) }

// VersionWarnings says which runs are not by the learner that their name now suggests.
func (r *Results) VersionWarnings() (warnings []string) {
	all := r.versions()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		switch programs := all.programs(name); {
		case len(programs) > 1:
			warnings = append(warnings, fmt.Sprintf("%d different programs ran under the name %s, so each has its own means", len(programs), name))
		case len(programs) == 1 && len(all[name]) > 1:
			warnings = append(warnings, fmt.Sprintf("some runs of %s were stored without a fingerprint of their program, and are taken to be by the same one as the rest", name))
		}
		algorithm, err := run.Lookup(name)
		for _, v := range all[name] {
			if err == nil && v.Revision != algorithm.Revision {
				warnings = append(warnings, fmt.Sprintf("the sweep has runs of %s under revision %d of its rules, and this release has revision %d; the two are never averaged",
					name, v.Revision, algorithm.Revision))
			}
		}
	}
	return warnings
}
