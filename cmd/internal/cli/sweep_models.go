package cli

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
	"github.com/spanclip/spanclip/spec/modelfile"
	"github.com/spanclip/spanclip/spec/models"
)

// loadForSweep loads a model, and records what would tell it from another of its
// name. stored is the record that the sweep's folder already has, if it has one.
//
// Older releases began in the first state wherever the file named no single start
// state. A sweep that one of them stored goes on from there.
func loadForSweep(flags modelFlags, name string, stored sweep.Model) (sweep.Model, *run.PreparedModel, error) {
	model, prepared, err := loadAndHash(flags, name)
	if err != nil || model == stored || model.SHA256 == "" || model.SHA256 != stored.SHA256 || flags.start != "" {
		return model, prepared, err
	}
	older := flags
	older.cmd, older.start = nil, prepared.Model.Labels().State(0)
	olderModel, olderPrepared, olderErr := loadAndHash(older, name)
	olderModel.Start = ""
	if olderErr != nil || olderModel != stored {
		return model, prepared, err
	}
	flags.note(name, "this sweep's stored runs began in state "+older.start+", so its other runs do too; a new sweep would not")
	return olderModel, olderPrepared, nil
}

// storedModel returns the record of a model in a sweep's folder, or the zero Model.
func storedModel(dir, name string) sweep.Model {
	plan, err := sweep.ReadPlan(dir)
	if err != nil { // the folder is new, or opening it will report the fault
		return sweep.Model{}
	}
	return plan.Model(name)
}

func loadAndHash(flags modelFlags, name string) (sweep.Model, *run.PreparedModel, error) {
	o := flags.options
	model := sweep.Model{
		Name: name, Start: flags.start, Outcome: o.Outcome, Layout: o.Layout, Encoding: o.Encoding,
		Terminal: strings.ToLower(o.Terminal), RewardFiles: o.RewardFiles, RewardModel: o.RewardModel, Columns: o.Columns, Normalize: flags.normalize,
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

// checkStoredGains refuses to add runs to those of a release that read a file as
// another model. The file's hash cannot show that, but the stored gain does.
func checkStoredGains(runner sweep.Runner, stored *sweep.Results) error {
	const slack = 1e-6 // of the rewards' size, and far above the solver's error
	for _, record := range stored.Records {
		name := stored.Plan.Cell(record.Run).Model
		if record.Error != "" || stored.Plan.Model(name).SHA256 == "" {
			continue
		}
		prepared := runner.Prepared[name]
		truth, err := prepared.Truth()
		if err != nil {
			return err
		}
		gain, units := truth.Gains[prepared.Model.Start()], prepared.Model.Units()
		if math.Abs(gain-record.Gain) > slack*(math.Abs(units.Offset)+units.Scale) {
			return fmt.Errorf("the stored runs read %s as a model with gain %.8g, but its gain is %.8g; they can still be plotted, but new runs need another folder", name, record.Gain, gain)
		}
	}
	return nil
}

// flagsOf returns the flags with which a sweep read a model.
func flagsOf(m sweep.Model) modelFlags {
	return modelFlags{start: m.Start, normalize: m.Normalize, options: modelfile.Options{
		Outcome: m.Outcome, Layout: m.Layout, Encoding: m.Encoding, Terminal: m.Terminal, RewardFiles: m.RewardFiles, RewardModel: m.RewardModel, Columns: m.Columns,
	}}
}

// hashOthers covers the files read beside a model's own, and is empty if there
// are none. It also marks the readings that a sweep stored without this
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
	if m := file.Model; file.StartSource != modelfile.StartGiven && (m.Start() != 0 || len(m.StartDistribution()) > 1) {
		parts = append(parts, "the start is not the first state")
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
