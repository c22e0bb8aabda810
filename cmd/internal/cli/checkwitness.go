package cli

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spanclip/spanclip/internal/shell"
	"github.com/spanclip/spanclip/internal/witness"
	"github.com/spanclip/spanclip/invariants"
)

type witnessReport struct {
	Step   int    `json:"step,omitempty"`
	Detail string `json:"detail"`
	// Hint names a likely cause in an outside agent.
	Hint   string `json:"hint,omitempty"`
	File   string `json:"file,omitempty"`
	Replay string `json:"replay"`
}

// save writes the witness's model, if it is wanted, and notes the command that
// replays it.
func (c *checkCommand) save(cmd *cobra.Command, r invariants.Result, saved *witnessReport) error {
	one, violated := r.Witness.Case, r.Verdict == invariants.Violated
	saved.Replay = "spanclip check --claim " + r.ID
	if violated {
		saved.Replay = c.rerun(r.ID, c.modelWords(cmd))
	}
	if one == nil || !violated && c.witnesses == "" {
		return nil
	}

	name := r.ID
	if violated { // so that one witness never overwrites another
		name += fmt.Sprintf("-%.4x", sha256.Sum256([]byte(one.String())))
	}
	file := filepath.Join(cmp.Or(c.witnesses, "spanclip-witnesses"), name+".json")
	if err := witness.Save(file, one.Model); err != nil {
		return err
	}
	saved.File = file
	if violated && one.Algorithm != "" {
		saved.Replay = witness.Replay(file, one) + c.agent.words()
	} else if violated && !c.exhaustive {
		saved.Replay = c.rerun(r.ID, " "+shell.Quote(file))
	}
	return nil
}

// modelWords returns MODEL and the flags that say how to read it, each after a space.
func (c *checkCommand) modelWords(cmd *cobra.Command) (words string) {
	if c.modelName == "" {
		return ""
	}
	for _, name := range c.modelFlagNames {
		flag := cmd.Flags().Lookup(name)
		values := []string{flag.Value.String()}
		if repeated, ok := flag.Value.(pflag.SliceValue); ok {
			values = repeated.GetSlice()
		}
		for i := 0; flag.Changed && i < len(values); i++ {
			words += " --" + name + "=" + shell.Quote(values[i])
		}
	}
	return " " + shell.Quote(c.modelName) + words
}

// rerun returns the command that checks one claim again. model has the words that
// name a model, if there is one.
func (c *checkCommand) rerun(id, model string) string {
	if c.exhaustive {
		return fmt.Sprintf("spanclip check --exhaustive --states %d --actions %d --steps %d --depth %d", c.grid.States, c.grid.Actions, c.grid.Steps, c.grid.Depth)
	}
	command := "spanclip check" + model
	if c.agent.given() {
		command += " --algo " + c.learner.config.Algo + c.agent.words()
	}
	if c.allActions {
		command += " --all-actions"
	}
	command += fmt.Sprintf(" --claim %s --seed %d", id, c.learner.config.Seed)
	if c.cases > 0 {
		command += fmt.Sprintf(" --cases %d", c.cases)
	}
	return command
}
