package main

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// leastKilled is the share of the mutants that change behaviour that must die.
const leastKilled = 0.95

//go:embed survivors.txt
var survivorsText string

// The verdicts on a survivor.
const (
	equivalent = "equivalent" // no caller can tell it from the true source
	tuning     = "tuning"     // it changes only a cost, an arbitrary choice, or digits within the stated bounds
	missed     = "missed"     // it changes behaviour, and no test notices
)

// parseExplanations returns the verdict on each survivor, by id. An entry is a line
// "ID VERDICT PLACE", and then its reason on indented lines.
func parseExplanations(text string) (map[string]string, error) {
	verdicts, all := map[string]string{}, strings.Split(text+"\n", "\n")
	for i, line := range all {
		if line == "" || line[0] == '#' || line[0] == '\t' {
			continue
		}
		fields := strings.Fields(line)
		if len(fields) < 3 || !slices.Contains([]string{equivalent, tuning, missed}, fields[1]) || !strings.HasPrefix(all[i+1], "\t") {
			return nil, fmt.Errorf("survivors.txt, line %d: want an id, a verdict, a place, and a reason indented on the next line", i+1)
		}
		verdicts[fields[0]] = fields[1]
	}
	return verdicts, nil
}

type trial struct {
	mutant
	result
}

type sample struct {
	dir    string
	trials []trial
}

type report struct {
	samples   []sample
	planted   []trial
	explained map[string]string
}

type counts struct{ killed, equivalent, tuning, missed, unexplained int }

func (c *counts) add(status, verdict string) {
	switch {
	case status == killed:
		c.killed++
	case verdict == equivalent:
		c.equivalent++
	case verdict == tuning:
		c.tuning++
	case verdict == missed:
		c.missed++
	default:
		c.unexplained++
	}
}

func (c counts) row(name string) string {
	return fmt.Sprintf("%-28s %7d %7d %11d %7d %7d %12d\n", name,
		c.killed+c.equivalent+c.tuning+c.missed+c.unexplained, c.killed, c.equivalent, c.tuning, c.missed, c.unexplained)
}

// print writes the table, and returns an error if the tests fall short.
func (r report) print(w io.Writer) error {
	var (
		table, toExplain strings.Builder
		total            counts
		faults           []error
	)
	fmt.Fprintf(&table, "\n%-28s %7s %7s %11s %7s %7s %12s\n", "package", "mutants", killed, equivalent, tuning, missed, "unexplained")
	for _, s := range r.samples {
		var own counts
		for _, t := range s.trials {
			own.add(t.Status, r.explained[t.id])
			total.add(t.Status, r.explained[t.id])
			if t.Status == survived && r.explained[t.id] == "" {
				fmt.Fprintln(&toExplain, t.mutant)
			}
		}
		table.WriteString(own.row(s.dir))
	}
	table.WriteString(total.row("all"))
	if changed := total.killed + total.missed + total.unexplained; changed > 0 {
		share := float64(total.killed) / float64(changed)
		fmt.Fprintf(&table, "\n%.1f%% of the %d mutants that may change behaviour were killed\n", 100*share, changed)
		if share < leastKilled {
			faults = append(faults, fmt.Errorf("fewer than %g%% were killed", 100*leastKilled))
		}
	}
	if total.unexplained > 0 {
		faults = append(faults, fmt.Errorf("kill these survivors, or explain them in cmd/internal/tools/mutants/survivors.txt:\n%s", &toExplain))
	}
	caught := 0
	for _, t := range r.planted {
		if t.Status == killed {
			caught++
		} else {
			faults = append(faults, fmt.Errorf("a hand-written mutant survives: %v", t.mutant))
		}
	}
	if len(r.planted) > 0 {
		fmt.Fprintf(&table, "%d of the %d hand-written mutants were killed\n", caught, len(r.planted))
	}
	_, err := io.WriteString(w, table.String())
	return errors.Join(append(faults, err)...)
}
