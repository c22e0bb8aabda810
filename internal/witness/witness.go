// Package witness saves the model of a failed check, and writes the command that
// replays it.
package witness

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spanclip/spanclip/internal/shell"
	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// Save writes a model file, and makes its folder if need be.
func Save(file string, m *spec.MDP) error {
	var text bytes.Buffer
	if err := cmp.Or(modelfile.WriteJSON(&text, m), os.MkdirAll(filepath.Dir(file), 0o777)); err != nil {
		return err
	}
	return os.WriteFile(file, text.Bytes(), 0o666)
}

// Replay returns the command that checks a run again, on the model in a file.
func Replay(file string, c *invariants.Case) string {
	p, scale := c.Params, c.Model.Units().Scale
	command := fmt.Sprintf("spanclip check %s --algo %s -T %d --gamma %v --span %v --beta %v", shell.Quote(file), c.Algorithm, p.T, p.Gamma, p.H*scale, p.Beta*scale)
	if c.Algorithm.Setting() == spec.LinearSetting {
		command += fmt.Sprintf(" --lambda %v", p.Lambda)
	}
	return command + " --path " + shell.Quote(invariants.FormatPath(c.Path))
}
