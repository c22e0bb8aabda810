package cli

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
	"github.com/spanclip/spanclip/spec/modelfile"
	"github.com/spanclip/spanclip/spec/models"
)

// loadForSweep loads a model, and records what would tell it from another of its name.
func loadForSweep(flags modelFlags, name string) (sweep.Model, *run.PreparedModel, error) {
	o := flags.options
	model := sweep.Model{
		Name: name, Start: flags.start, Outcome: o.Outcome, Layout: o.Layout, Encoding: o.Encoding,
		Terminal: strings.ToLower(o.Terminal), RewardFiles: o.RewardFiles, RewardModel: o.RewardModel, Normalize: flags.normalize,
	}
	file, err := flags.loadFile(name)
	if err != nil {
		return model, nil, err
	}
	family, _, _ := strings.Cut(strings.ToLower(name), ":")
	if !slices.ContainsFunc(models.List(), func(info models.Info) bool { return info.Name == strings.TrimSpace(family) }) {
		if model.SHA256, err = hashFile(name); err != nil {
			return model, nil, err
		}
	}
	model.OtherSHA256, err = hashOthers(file)
	return model, run.Prepare(file.Model), err
}

// flagsOf returns the flags with which a sweep read a model.
func flagsOf(m sweep.Model) modelFlags {
	return modelFlags{start: m.Start, normalize: m.Normalize, options: modelfile.Options{
		Outcome: m.Outcome, Layout: m.Layout, Encoding: m.Encoding, Terminal: m.Terminal, RewardFiles: m.RewardFiles, RewardModel: m.RewardModel,
	}}
}

// hashOthers covers the files read beside a model's own, and is empty if there
// are none. It also marks the two readings that a sweep stored without this
// field did not make, so that such a sweep is not resumed on a different model.
func hashOthers(file modelfile.File) (string, error) {
	var parts []string
	for _, path := range file.OtherPaths {
		hash, err := hashFile(path)
		if err != nil {
			return "", err
		}
		parts = append(parts, hash)
	}
	if file.Redirected {
		parts = append(parts, "episodes end")
	}
	if file.Model.Compacted() {
		parts = append(parts, "actions are numbered by state")
	}
	if parts == nil {
		return "", nil
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(parts, "\n")))), nil
}

func hashFile(path string) (string, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a regular file, so a sweep could not read it again to resume", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), cmp.Or(err, file.Close())
}
