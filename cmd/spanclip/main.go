// Spanclip checks, solves and learns average-reward Markov decision processes.
// Run "spanclip --help" for its commands.
package main

import (
	"os"

	"github.com/spanclip/spanclip/cmd/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr))
}
