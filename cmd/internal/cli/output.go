package cli

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"
)

// A report is a command's result. Its fields are the JSON keys.
type report interface {
	// text returns the result for a person to read.
	text() string
}

// outputFlags choose between a report's two forms.
type outputFlags struct {
	json bool
}

func (f *outputFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "print the result as JSON")
}

func (f *outputFlags) print(cmd *cobra.Command, r report) error {
	var err error
	if f.json {
		encoder := json.NewEncoder(cmd.OutOrStdout())
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		err = encoder.Encode(r)
	} else {
		_, err = io.WriteString(cmd.OutOrStdout(), r.text())
	}
	if err != nil {
		return fmt.Errorf("writing the result: %w", err)
	}
	return nil
}
