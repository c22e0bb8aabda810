package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/spanclip/spanclip/cmd/internal/atomicfile"
	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/internal/memory"
)

// A learnerFile is where "agent" keeps its learner. One process at a time holds it.
type learnerFile struct {
	path   string // with links followed, so that all names of the file share one lock
	lock   *flock.Flock
	server *protocol.Server
	warn   func(string)

	saving  sync.Mutex // held for a whole save, and guards all below
	changes int        // the server's, at the last save
	failing bool
}

func openLearnerFile(name string, server *protocol.Server, warn func(string)) (*learnerFile, error) {
	path, err := atomicfile.Resolve(name)
	if err != nil {
		return nil, err
	}
	// Each save replaces the file, so the lock is on another. That one is never
	// removed, since two processes could then lock two files of the same name.
	lock := flock.New(path+".lock", flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, err
	}
	if !locked {
		return nil, fmt.Errorf("%s is in use by another learner; end that one, or choose another file", name)
	}
	f := &learnerFile{path: path, lock: lock, server: server, warn: warn}
	if err := atomicfile.CheckWritable(path); err != nil {
		f.unlock()
		return nil, err
	}
	return f, nil
}

func (f *learnerFile) unlock() { _ = f.lock.Unlock() } // the end of the process unlocks it too

func (f *learnerFile) exists() bool {
	_, err := os.Stat(f.path)
	return !os.IsNotExist(err)
}

// saveEvery calls checkpoint until ctx ends. It waits from the end of one save to
// the start of the next, so that slow saves leave time to learn.
func (f *learnerFile) saveEvery(ctx context.Context, period time.Duration) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(period):
			f.checkpoint()
		}
	}
}

// checkpoint saves the learner if the file is behind. A failure is only a warning,
// since to end would lose what could not be saved.
func (f *learnerFile) checkpoint() {
	f.saving.Lock()
	defer f.saving.Unlock()
	changes := f.server.Changes()
	if changes == f.changes && f.exists() {
		return
	}
	_, err := f.save()
	switch {
	case err != nil && !f.failing:
		f.warn(fmt.Sprintf("saving %s failed: %v; the learner goes on, and will try again", f.path, err))
	case err == nil && f.failing:
		f.warn(fmt.Sprintf("saving %s works again", f.path))
	}
	f.failing = err != nil
	if err == nil {
		f.changes = changes
	}
}

// saveAtEnd is the last save. If the file cannot be written, it tries the folder for
// temporary files, and names the copy in its error.
func (f *learnerFile) saveAtEnd() error {
	f.saving.Lock()
	defer f.saving.Unlock()
	saved, err := f.save()
	if err == nil {
		return nil
	}
	err = fmt.Errorf("saving %s failed, and left it as it was: %w", f.path, err)
	if saved == nil {
		return err
	}
	spare, spareErr := writeTemporary(filepath.Base(f.path), saved)
	if spareErr != nil {
		return fmt.Errorf("%w; so did saving a copy: %w", err, spareErr)
	}
	return fmt.Errorf("%w; the learner is in %s instead", err, spare)
}

// save also returns what it tried to write.
func (f *learnerFile) save() ([]byte, error) {
	saved, err := f.server.Save()
	if saved == nil {
		return nil, err
	}
	return saved, atomicfile.WriteBytes(f.path, saved)
}

func writeTemporary(name string, content []byte) (path string, err error) {
	file, err := os.CreateTemp("", "spanclip-*-"+name)
	if err != nil {
		return "", err
	}
	_, err = file.Write(content)
	if err := cmp.Or(err, file.Sync(), file.Close()); err != nil {
		_ = os.Remove(file.Name()) // a part of a learner is of no use
		return "", err
	}
	return file.Name(), nil
}

func readSaved(path string) (*protocol.Saved, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file", path)
	case info.Size() == 0:
		return nil, fmt.Errorf("%s is empty, and so is no saved learner; to start a new one, remove it", path)
	}
	// The learner that it holds takes at least twice as much again.
	if err := memory.Check("restoring "+path, 3*float64(info.Size()), memory.Limit()); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(path)
	return &protocol.Saved{Name: path, Data: data}, err
}

// samePlace reports whether two names lead to one file, which need not exist.
func samePlace(a, b string) bool {
	place := func(name string) string {
		path, err := atomicfile.Resolve(name)
		if err != nil {
			return name
		}
		if absolute, err := filepath.Abs(path); err == nil {
			return absolute
		}
		return path
	}
	return place(a) == place(b)
}
