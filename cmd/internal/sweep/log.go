package sweep

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// A Log is the file of one shard's records, a line each. A line counts once its
// newline is written, so a write that is cut short leaves the rest sound.
type Log struct {
	// Plan is the folder's own copy, which the records must come from.
	Plan *Plan
	file interface {
		io.WriteCloser
		Sync() error
	}
	lock   *flock.Flock
	broken error
}

// OpenLog readies a folder for a shard of a plan. It refuses the folder of
// another sweep, and a shard that another process has open.
func OpenLog(dir string, plan *Plan, shard Shard) (*Log, error) {
	plan, err := claim(dir, plan)
	if err != nil {
		return nil, err
	}
	lock := newLock(filepath.Join(dir, shard.file(".lock")))
	if free, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	} else if !free {
		return nil, fmt.Errorf("another process is running shard %v in %s; to share the work, give each process its own --shard", shard, dir)
	}
	file, err := openAtLastLine(filepath.Join(dir, shard.file(logSuffix)), plan)
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	return &Log{Plan: plan, file: file, lock: lock}, nil
}

// openAtLastLine opens a log for appending, and first removes any unfinished line.
func openAtLastLine(path string, plan *Plan) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		return nil, err
	}
	size, err := readLog(path, plan, func(Record) {})
	if err == nil {
		_, err = file.Seek(size, io.SeekStart)
		err = cmp.Or(err, file.Truncate(size))
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// Append returns once the record is on the disk. After one failure it writes no
// more, since a line that followed half a line would be lost with it.
func (l *Log) Append(record Record) error {
	line, err := json.Marshal(record)
	if err := cmp.Or(l.broken, err); err != nil {
		return err
	}
	_, err = l.file.Write(append(line, '\n'))
	l.broken = cmp.Or(err, l.file.Sync())
	return l.broken
}

// Close frees the shard for another process.
func (l *Log) Close() error { return cmp.Or(l.file.Close(), l.lock.Unlock()) }

// readLog yields the record of each whole line, and returns their size in bytes.
func readLog(path string, plan *Plan, yield func(Record)) (size int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer func() { err = cmp.Or(err, file.Close()) }()
	reader := bufio.NewReader(file)
	for number := 1; ; number++ {
		line, err := reader.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return size, nil
		} else if err != nil {
			return 0, err
		}
		var record Record
		err = json.Unmarshal(line, &record)
		if err == nil && record.Sweep != "" && record.Sweep != plan.ID {
			return 0, fmt.Errorf("%s:%d: the run belongs to a different sweep; move the file away", path, number)
		}
		if err != nil || !record.fits(plan) {
			return 0, fmt.Errorf("%s:%d: the line is damaged; delete it, and the sweep will do its run again", path, number)
		}
		yield(record)
		size += int64(len(line))
	}
}

func (r Record) fits(plan *Plan) bool {
	if r.Sweep != plan.ID || r.Run < 1 || r.Run > plan.Runs() {
		return false
	}
	config, points := plan.Config(r.Run), len(r.Curve.Steps)
	return r.Error != "" || r.Algo == plan.Cell(r.Run).Algo && r.Seed == config.Seed && r.Steps == config.T &&
		len(r.Curve.Regret) == points && len(r.Curve.PseudoRegret) == points
}
