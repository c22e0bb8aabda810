package modelfile

import (
	"fmt"
	"io"
	"slices"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// A Format is a kind of file that holds a model.
type Format struct {
	// Name is the usual extension, without its dot.
	Name string
	// Title is what people call the format, and Summary says what such a file holds.
	Title, Summary string
	// Write writes a model. It is nil for a format that is only read.
	Write func(io.Writer, *spec.MDP) error
	// Losses says, in a sentence for each, what Write cannot keep of a model. It is
	// nil where Write is.
	Losses func(*spec.MDP, OptionNames) []string
}

// Formats lists the formats that [Load] reads.
func Formats() []Format {
	list := make([]Format, len(formats))
	for i, f := range formats {
		list[i] = f.Format
	}
	return list
}

type format struct {
	Format
	// matches tells the format by a file's content. The first match in the table is taken.
	matches func(content) bool
	read    func(*loader, content) (*spec.MDP, error)
	// hasColumns and hasAxes say which options apply.
	hasColumns, hasAxes bool
}

var formats = []format{
	{
		Format:  Format{Name: "json", Title: "JSON", Summary: "a table or a linear model, exactly; also Gymnasium's table", Write: WriteJSON, Losses: jsonLosses},
		matches: isJSON, read: readJSON,
	},
	{
		Format:  Format{Name: "csv", Title: "CSV", Summary: "a row for each transition, exactly", Write: WriteCSV, Losses: csvLosses},
		matches: isCSV, read: readCSV, hasColumns: true,
	},
	{
		Format:  Format{Name: "npz", Title: "NumPy's .npz", Summary: "dense arrays of floats, for a table or a linear model", Write: WriteNPZ, Losses: npzLosses},
		matches: func(c content) bool { return c.arrays != nil }, read: readNPZ, hasAxes: true,
	},
	{
		Format:  Format{Name: "drn", Title: "Storm's .drn", Summary: "a table for the model checker Storm, exactly", Write: WriteDRN, Losses: drnLosses},
		matches: isDRN, read: readDRN,
	},
	{
		Format:  Format{Name: "tra", Title: "PRISM's .tra", Summary: "the explicit files of the model checker PRISM"},
		matches: isPRISM, read: readPRISM,
	},
}

// formatOf returns the format whose reader should have the file. A text that fits
// none goes to the reader that can best say what is wrong with it.
func formatOf(c content) (format, error) {
	if err := foreignText(c.text.Head); err != nil && !text.HasHeader(c.text, listColumns) {
		return format{}, err
	}
	i := slices.IndexFunc(formats, func(f format) bool { return f.matches(c) })
	if i < 0 && c.extension == ".tra" {
		return format{}, errOtherTra
	}
	if i < 0 {
		name := "csv"
		if c.extension == ".json" {
			name = "json"
		}
		i = slices.IndexFunc(formats, func(f format) bool { return f.Name == name })
	}
	return formats[i], nil
}

// checkApplies refuses an option that the format has no use for.
func (o *Options) checkApplies(f format) error {
	switch {
	case o.Outcome != "" && !f.hasColumns:
		return fmt.Errorf("only a CSV file takes %s", o.Names.Outcome)
	case o.Columns != "" && !f.hasColumns:
		return fmt.Errorf("only a CSV file takes %s", o.Names.Columns)
	case o.Layout != "" && !f.hasAxes:
		return fmt.Errorf("only an .npz file takes %s", o.Names.Layout)
	}
	return nil
}
