package sweep

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"github.com/spanclip/spanclip/cmd/internal/atomicfile"
)

const (
	planFile   = "sweep.json"
	folderLock = "sweep.lock"
	logSuffix  = ".jsonl"
)

// Read returns the runs saved in a folder, each once. Others may be writing to it.
func Read(dir string) (*Results, error) {
	plan, err := ReadPlan(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not a sweep's folder: it has no %s", dir, planFile)
	} else if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	results, byRun := &Results{Plan: plan}, map[int]Record{}
	for _, entry := range entries {
		var shard Shard
		if _, err := fmt.Sscanf(entry.Name(), shardStem, &shard.Index, &shard.Count); err != nil || !strings.HasSuffix(entry.Name(), logSuffix) {
			continue
		}
		results.Shards = max(results.Shards, shard.Count)
		// Shards of different counts can overlap. The first copy of a run stands.
		_, err := readLog(filepath.Join(dir, entry.Name()), plan, func(record Record) {
			if _, seen := byRun[record.Run]; !seen {
				byRun[record.Run] = record
			}
		})
		if err != nil {
			return nil, err
		}
	}
	results.Records = slices.SortedFunc(maps.Values(byRun), func(a, b Record) int { return a.Run - b.Run })
	return results, nil
}

// ReadPlan returns the plan that a folder holds.
func ReadPlan(dir string) (*Plan, error) {
	path := filepath.Join(dir, planFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// The format is looked at first, since a later one need not fit a Plan.
	var plan Plan
	err = json.Unmarshal(text, &plan)
	switch {
	case plan.Format > Format:
		return nil, fmt.Errorf("%s has format %d, and this release reads up to %d; use a later one", path, plan.Format, Format)
	case err == nil && plan.Format < 1:
		err = errors.New("it has no format version")
	}
	if err := cmp.Or(err, plan.validate()); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return &plan, nil
}

// claim makes dir the folder of a plan, unless it is another's. It returns the
// stored plan, whose ID is the one in force.
func claim(dir string, plan *Plan) (stored *Plan, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	err = locked(dir, func() (err error) {
		stored, err = ReadPlan(dir)
		if errors.Is(err, fs.ErrNotExist) {
			stored = plan
			return create(dir, plan)
		} else if err != nil {
			return err
		}
		if why := plan.difference(stored); why != "" && !plan.wasPlannedAs(stored) {
			return fmt.Errorf("%s holds a different sweep: %s; repeat its command, or choose another folder", dir, why)
		}
		return nil
	})
	return stored, err
}

func create(dir string, plan *Plan) error {
	for _, table := range tables {
		if _, err := os.Lstat(filepath.Join(dir, table.file)); err == nil {
			return fmt.Errorf("%s is not a sweep's folder, and a sweep would overwrite its %s; choose another", dir, table.file)
		}
	}
	return atomicfile.Write(filepath.Join(dir, planFile), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		return encoder.Encode(plan)
	})
}

// locked calls f while no other process changes the folder's shared files.
func locked(dir string, f func() error) error {
	lock := newLock(filepath.Join(dir, folderLock))
	if err := lock.Lock(); err != nil {
		return fmt.Errorf("locking %s: %w", dir, err)
	}
	return cmp.Or(f(), lock.Unlock())
}

// newLock opens its file for writing, without which NFS grants no exclusive lock.
func newLock(path string) *flock.Flock {
	return flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
}
