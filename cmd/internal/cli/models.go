package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
	"github.com/spanclip/spanclip/spec/models"
)

type modelsFlags struct {
	model        modelFlags
	output       outputFlags
	path, format string
}

// modelWriters are the formats of an export, by name and extension.
var modelWriters = map[string]func(io.Writer, *spec.MDP) error{
	"json": modelfile.WriteJSON, "csv": modelfile.WriteCSV, "npz": modelfile.WriteNPZ, "drn": modelfile.WriteDRN,
}

func newModelsCommand() *cobra.Command {
	var f modelsFlags
	cmd := &cobra.Command{
		Use:   "models [MODEL]",
		Short: "List the built-in models, or export a model as a file",
		Long: `With no argument, list the built-in models and their parameters.

With a MODEL, built in or from a file, write it out. JSON keeps everything
exactly. CSV (a list of transitions) and DRN (for the model checker Storm) are
exact, but have no place for features. NumPy's .npz rounds to float64.`,
		Example: `  spanclip models
  spanclip models riverswim:4
  spanclip models inventory:capacity=10 -o shop.csv
  spanclip models taxi.json --terminal restart -o taxi.drn
  spanclip models forest.npz --layout pymdptoolbox -o forest.json`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return f.list(cmd)
			}
			if err := oneModel(cmd, args); err != nil {
				return err
			}
			return f.export(cmd, args[0])
		},
	}
	f.model.register(cmd)
	f.output.register(cmd)
	cmd.Flags().StringVarP(&f.path, "out", "o", "", "write the model to this `file` (default: standard output)")
	cmd.Flags().StringVar(&f.format, "format", "", "the `name` of the format, json, csv, npz or drn (default: by the file's extension, or json)")
	return cmd
}

func (f *modelsFlags) list(cmd *cobra.Command) error {
	if *f != (modelsFlags{output: f.output, model: modelFlags{cmd: cmd}}) {
		return errors.New("which model? Every flag but --json needs one, as in: spanclip models riverswim -o river.json")
	}
	var r modelsReport
	for _, info := range models.List() {
		entry := builtinEntry{Name: info.Name, Summary: info.Summary}
		for _, p := range info.Params {
			entry.Params = append(entry.Params, builtinParam(p))
		}
		r.Models = append(r.Models, entry)
	}
	return f.output.print(cmd, r)
}

func (f *modelsFlags) export(cmd *cobra.Command, arg string) error {
	format, err := f.chooseFormat()
	if err != nil {
		return err
	}
	if sameFile(f.path, arg) {
		return fmt.Errorf("--out %s would overwrite the model that it is read from", f.path)
	}
	file, err := f.model.readFile(arg)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(file.OtherPaths, func(path string) bool { return sameFile(f.path, path) }) {
		return fmt.Errorf("--out %s would overwrite a file that the model is read from", f.path)
	}
	m := file.Model
	if f.path == "" {
		err = modelWriters[format](cmd.OutOrStdout(), m)
	} else {
		err = writeModelFile(f.path, m, modelWriters[format])
	}
	if err != nil {
		return err
	}
	if (format == "csv" || format == "drn") && m.Linear() != nil {
		warn(cmd, strings.ToUpper(format)+" holds the table that the features induce, not the features; JSON keeps them")
	}
	switch {
	case (format == "csv" || format == "drn") && len(m.StartDistribution()) > 1:
		warn(cmd, strings.ToUpper(format)+" has no place for the probabilities of the start states; JSON and .npz keep them")
	case format == "csv" && m.Start() != 0:
		warn(cmd, "CSV has no start state; read the file with --start "+m.Labels().State(m.Start()))
	case format == "drn" && m.Labels().States != nil:
		warn(cmd, "DRN numbers the states from 0; each one's id is in a comment")
	case format == "npz":
		warn(cmd, ".npz rounds each number, such as 1/3, to a float64; JSON keeps them exact")
	}
	return nil
}

// writeModelFile writes a draft first, so that a refusal leaves an existing file
// alone. It copies the draft, since path may be a link or a device.
func writeModelFile(path string, m *spec.MDP, write func(io.Writer, *spec.MDP) error) error {
	draft, err := os.CreateTemp("", "spanclip-model-")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name()) //nolint:errcheck // it is only a draft
	defer draft.Close()           //nolint:errcheck // it is only a draft
	if err := write(draft, m); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, io.NewSectionReader(draft, 0, math.MaxInt64))
	return cmp.Or(err, file.Close())
}

func (f *modelsFlags) chooseFormat() (string, error) {
	format := strings.ToLower(f.format)
	if f.output.json && format != "" && format != "json" {
		return "", fmt.Errorf("--json and --format %s disagree", f.format)
	}
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(f.path), "."))
	switch {
	case modelWriters[format] != nil:
		return format, nil
	case format != "":
		return "", fmt.Errorf("--format is %q; it must be json, csv, npz or drn", f.format)
	case f.output.json && extension != "json" && modelWriters[extension] != nil:
		return "", fmt.Errorf("--json and the name %s disagree", f.path)
	case f.output.json || extension == "":
		return "json", nil
	case modelWriters[extension] != nil:
		return extension, nil
	}
	return "", fmt.Errorf("%s does not end in .json, .csv, .npz or .drn; rename it, or give --format", f.path)
}

type modelsReport struct {
	Models []builtinEntry `json:"models"`
}

type builtinEntry struct {
	Name    string         `json:"name"`
	Summary string         `json:"summary"`
	Params  []builtinParam `json:"params"`
}

type builtinParam struct {
	Name    string `json:"name"`
	Default string `json:"default"`
}

func (r modelsReport) text() string {
	var b strings.Builder
	for _, m := range r.Models {
		params := make([]string, len(m.Params))
		for i, p := range m.Params {
			params[i] = p.Name + "=" + p.Default
		}
		fmt.Fprintf(&b, "%s:%s\n    %s\n", m.Name, strings.Join(params, ","), m.Summary)
	}
	b.WriteString("\nThe values shown are defaults. The first parameter needs no name: riverswim:10.\n")
	return b.String()
}
