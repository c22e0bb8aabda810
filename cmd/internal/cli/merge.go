package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

func newMergeCommand() *cobra.Command {
	var output outputFlags
	var partial bool
	cmd := &cobra.Command{
		Use:   "merge DIR",
		Short: "Join the shards of a sweep, or name those that are missing",
		Long: `Merge reads the shards in a sweep's folder, prints the table and writes the CSV
files, as the sweep would have done in one piece. It needs no model files.`,
		Example: `  spanclip merge long
  spanclip merge long --partial --json`,
		Args: oneFolder,
		RunE: func(cmd *cobra.Command, args []string) error {
			results, err := sweep.Read(args[0])
			if err != nil {
				return err
			}
			if missing := missingRuns(results); missing != "" && !partial {
				return fmt.Errorf("%s; run the sweep again for the rest, or add --partial", missing)
			} else if missing != "" {
				warn(cmd, missing)
			}
			return publishSweep(cmd, &output, args[0], results)
		},
	}
	output.register(cmd)
	cmd.Flags().BoolVar(&partial, "partial", false, "report the runs that there are, even if some are missing")
	return cmd
}

// oneFolder accepts exactly the argument DIR.
func oneFolder(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one DIR, the folder of a sweep, but got %d arguments", cmd.Name(), len(args))
	}
	return nil
}

// missingRuns says what a sweep lacks, or is empty.
func missingRuns(results *sweep.Results) string {
	pending := len(results.Pending(sweep.Whole))
	if pending == 0 {
		return ""
	}
	text := fmt.Sprintf("%d of %d runs are missing", pending, results.Plan.Runs())
	switch shards := results.MissingShards(); {
	case results.Shards < 2:
		return text
	case len(shards) == 1:
		return fmt.Sprintf("%s, from shard %d of %d", text, shards[0], results.Shards)
	default:
		return fmt.Sprintf("%s, from shards %s of %d", text, sweep.Ranges(shards), results.Shards)
	}
}
