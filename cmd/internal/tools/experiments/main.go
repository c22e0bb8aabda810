// Experiments regenerates the tables of docs/experiments.md and the charts in
// docs/figures. Run it from the root of the project:
//
//	go run ./cmd/internal/tools/experiments [NAME...]
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"time"
)

type experiment struct {
	name string
	run  func(*lab) error
}

var experiments = []experiment{
	{"readme", readme},
	{"idea", idea},
	{"anytime", anytime},
	{"calibration", calibration},
	{"scaling", scaling},
	{"printed", printed},
	{"clipping", clipping},
	{"size", size},
	{"comparison", comparison},
}

func main() {
	log.SetFlags(0)
	docs := flag.String("docs", "docs", "the `folder` that holds experiments.md and figures")
	quick := flag.Bool("quick", false, "use tiny sizes, to try the program on a copy of the docs")
	flag.Parse()
	if err := regenerate(*docs, *quick, flag.Args()); err != nil {
		log.Fatal("experiments: ", err)
	}
}

// regenerate runs the named experiments, or all. It saves the page after each.
func regenerate(docs string, quick bool, names []string) error {
	var known []string
	for _, e := range experiments {
		known = append(known, e.name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("there is no experiment %q; choose from %v", name, known)
		}
	}
	path := filepath.Join(docs, "experiments.md")
	if _, err := os.Stat(path); err != nil {
		return err
	}
	figures := filepath.Join(docs, "figures")
	if err := os.MkdirAll(figures, 0o777); err != nil {
		return err
	}
	for _, e := range experiments {
		if len(names) > 0 && !slices.Contains(names, e.name) {
			continue
		}
		l, began := newLab(figures, quick), cpuTime()
		if err := e.run(l); err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
		if err := splice(path, l.blocks); err != nil {
			return err
		}
		log.Printf("%-12s %v of CPU", e.name, (cpuTime() - began).Round(time.Second))
	}
	return nil
}
