package sweep

import (
	"cmp"
	"encoding/csv"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/atomicfile"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/internal/spreadsheet"
)

const (
	cellColumns = "model,algo,impl,preset,c,delta,span_scale,beta_scale,horizon,"
	usedColumns = "gamma,span,beta,lambda,"
)

// tables are the CSV files of a folder. They are derived from the logs, and never read.
var tables = []struct {
	file, header string
	rows         func(r *Results, write rowWriter)
	// perCell says that the table gets the columns of Results.extraColumns.
	perCell bool
}{
	{"runs.csv", "run," + cellColumns + "seed," + usedColumns + "gain,regret,pseudo_regret,episodes,stuck_at_cap,seconds,error,command,model_sha256,release,format", runRows, true},
	{"summary.csv", cellColumns + usedColumns + "runs,failed,regret,regret_margin,pseudo_regret,pseudo_regret_margin,seconds,format", summaryRows, true},
	{"curves.csv", "run,step,regret,pseudo_regret", curveRows, false},
}

// A rowWriter writes a row about one version's runs in a cell.
type rowWriter func(c Cell, v Version, fields ...string)

// WriteTables writes the CSV files into a sweep's folder.
func (r *Results) WriteTables(dir string) error {
	return locked(dir, func() error {
		for _, table := range tables {
			err := atomicfile.Write(filepath.Join(dir, table.file), func(w io.Writer) error {
				out := csv.NewWriter(w)
				header, extras := strings.Split(table.header, ","), []column(nil)
				if table.perCell {
					extras = r.extraColumns()
				}
				for _, extra := range extras {
					header = append(header, extra.name)
				}
				_ = out.Write(header) // Error reports it below
				write := func(c Cell, v Version, fields ...string) {
					for _, extra := range extras {
						fields = append(fields, extra.of(c, v))
					}
					for i := range fields {
						fields[i] = spreadsheet.Protect(fields[i])
					}
					_ = out.Write(fields)
				}
				table.rows(r, write)
				out.Flush()
				return out.Error()
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func runRows(r *Results, write rowWriter) {
	for _, x := range r.Records {
		cell := r.Plan.Cell(x.Run)
		model := r.Plan.Model(cell.Model)
		outcome := make([]string, 6)
		if x.Error == "" {
			outcome = []string{number(&x.Gain), number(&x.Regret), number(&x.PseudoRegret), strconv.Itoa(x.Episodes),
				truth(x.StuckAtCap), number(&x.Seconds)}
		}
		row := append([]string{strconv.Itoa(x.Run)}, cellFields(model, cell, x)...)
		row = append(row, strconv.FormatUint(x.Seed, 10), number(x.Gamma), number(x.Span), number(x.Beta), number(x.Lambda))
		row = append(row, outcome...)
		write(cell, Version{x.Revision, x.Program}, append(row, x.Error, command(model, cell, x), model.SHA256, x.Release, strconv.Itoa(Format))...)
	}
}

func summaryRows(r *Results, write rowWriter) {
	for _, g := range r.Groups() {
		s, x := g.Summary(), slices.Concat(g.Finished, g.Failed)[0]
		means := make([]string, 5)
		if s.Runs > 0 {
			means = []string{number(&s.Regret.Value), number(s.Regret.Margin), number(&s.PseudoRegret.Value), number(s.PseudoRegret.Margin), number(&s.Seconds.Value)}
		}
		row := append(cellFields(r.Plan.Model(g.Model), g.Cell, x),
			number(x.Gamma), number(x.Span), number(x.Beta), number(x.Lambda), strconv.Itoa(s.Runs), strconv.Itoa(s.Failed))
		write(g.Cell, g.Version, append(append(row, means...), strconv.Itoa(Format))...)
	}
}

func curveRows(r *Results, write rowWriter) {
	for _, x := range r.Records {
		for i, t := range x.Curve.Steps {
			write(Cell{}, Version{}, strconv.Itoa(x.Run), strconv.Itoa(t), number(&x.Curve.Regret[i]), number(&x.Curve.PseudoRegret[i]))
		}
	}
}

type column struct {
	name string
	of   func(Cell, Version) string
}

// extraColumns returns the columns that a table has only if some run needs
// them. They come last, so that the others keep their places.
func (r *Results) extraColumns() (columns []column) {
	p := r.Plan
	if slices.ContainsFunc(p.Cells, func(c Cell) bool { return c.Unknown }) {
		columns = []column{
			{"unknown_rewards", func(c Cell, _ Version) string { return truth(c.Unknown) }},
			{"reward_noise", func(c Cell, _ Version) string { return c.Noise }},
		}
	}
	for _, parameter := range run.Parameters {
		key := parameter.Key
		listed := slices.Contains(strings.Split(cellColumns+usedColumns, ","), key)
		if !listed && slices.ContainsFunc(p.Cells, func(c Cell) bool { return c.given(key) != nil }) {
			columns = append(columns, column{key, func(c Cell, _ Version) string { return number(c.given(key)) }})
		}
	}
	if slices.ContainsFunc(r.Records, func(x Record) bool { return x.Revision != 0 }) {
		columns = append(columns, column{"revision", func(_ Cell, v Version) string { return strconv.Itoa(v.Revision) }})
	}
	if slices.ContainsFunc(r.Records, func(x Record) bool { return x.Program != "" }) {
		columns = append(columns, column{"program", func(_ Cell, v Version) string { return v.Program }})
	}
	return columns
}

// truth writes what spreadsheets, R and pandas all read as a truth value.
func truth(b bool) string { return strings.ToUpper(strconv.FormatBool(b)) }

// cellFields fills cellColumns. What the cell leaves to a default is taken from x,
// one of its records.
func cellFields(model Model, c Cell, x Record) []string {
	scale := func(key string) string { return cmp.Or(number(c.given(key)), "1") }
	return []string{model.text(), c.Algo, c.Impl, cmp.Or(c.Preset, x.Preset), number(cmp.Or(c.given(run.C), x.C)), number(cmp.Or(c.given(run.Delta), x.Delta)),
		scale(SpanScale), scale(BetaScale), strconv.Itoa(c.Horizon)}
}

// number writes the shortest text that reads back exactly, and nothing for nil.
func number(x *float64) string {
	if x == nil {
		return ""
	}
	return strconv.FormatFloat(*x, 'g', -1, 64)
}

// plainPath matches paths that no spreadsheet or CSV reader takes for a formula,
// a number, a date, a truth value or a missing value.
var plainPath = regexp.MustCompile(`^(\.*/|[A-Za-z]:[\\/]|\pL.*\.\pL+$)`)

// text returns the model's name, after "./" where it might not be read as text.
// Unlike the usual apostrophe, that still names the same file.
func (m Model) text() string {
	if m.SHA256 == "" || plainPath.MatchString(m.Name) {
		return m.Name
	}
	return "./" + m.Name
}
