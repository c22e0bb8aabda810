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

// writtenFormats returns the formats of an export.
func writtenFormats() []modelfile.Format {
	return slices.DeleteFunc(modelfile.Formats(), func(f modelfile.Format) bool { return f.Write == nil })
}

// formatsHelp lists formats, one on each line.
func formatsHelp(formats []modelfile.Format) string {
	var b strings.Builder
	for _, f := range formats {
		fmt.Fprintf(&b, "  %-13s %s\n", f.Title, f.Summary)
	}
	return b.String()
}

// formatNames returns "json, csv, npz or drn", with a prefix before each name.
func formatNames(prefix string) string {
	var names []string
	for _, f := range writtenFormats() {
		names = append(names, prefix+f.Name)
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

func newModelsCommand() *cobra.Command {
	var f modelsFlags
	cmd := &cobra.Command{
		Use:   "models [MODEL]",
		Short: "List the built-in models, or export a model as a file",
		Long: `With no argument, list the built-in models and their parameters.

With a MODEL, built in or from a file, write it in one of these formats. A warning
names whatever the format cannot keep.

` + strings.TrimRight(formatsHelp(writtenFormats()), "\n"),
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
	cmd.Flags().StringVar(&f.format, "format", "", "the `name` of the format, "+formatNames("")+" (default: by the file's extension, or json)")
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
	f.model.converting = true
	file, err := f.model.readFile(arg)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(file.OtherPaths, func(path string) bool { return sameFile(f.path, path) }) {
		return fmt.Errorf("--out %s would overwrite a file that the model is read from", f.path)
	}
	m := file.Model
	if f.path == "" {
		err = format.Write(cmd.OutOrStdout(), m)
	} else {
		err = writeModelFile(f.path, m, format.Write)
	}
	if err != nil {
		return err
	}
	for _, loss := range format.Losses(m, flagNames) {
		warn(cmd, loss)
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

func (f *modelsFlags) chooseFormat() (modelfile.Format, error) {
	formats := writtenFormats()
	find := func(name string) int {
		return slices.IndexFunc(formats, func(f modelfile.Format) bool { return strings.EqualFold(f.Name, name) })
	}
	extension := strings.TrimPrefix(filepath.Ext(f.path), ".")
	named, byExtension, json := find(f.format), find(extension), find("json")
	switch {
	case f.output.json && f.format != "" && named != json:
		return modelfile.Format{}, fmt.Errorf("--json and --format %s disagree", f.format)
	case named >= 0:
		return formats[named], nil
	case f.format != "":
		return modelfile.Format{}, fmt.Errorf("--format is %q; it must be %s", f.format, formatNames(""))
	case f.output.json && byExtension >= 0 && byExtension != json:
		return modelfile.Format{}, fmt.Errorf("--json and the name %s disagree", f.path)
	case f.output.json || extension == "":
		return formats[json], nil
	case byExtension >= 0:
		return formats[byExtension], nil
	}
	return modelfile.Format{}, fmt.Errorf("%s does not end in %s; rename it, or give --format", f.path, formatNames("."))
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
