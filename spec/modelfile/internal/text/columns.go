package text

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A Column is one that a reader looks for.
type Column struct {
	// Names are unmistakable, so a header may have only one of them. The first
	// is used in messages.
	Names []string
	// Aliases, such as "p", could mean something else. If the header has none of
	// the names, the first alias that it has is taken, and failing that a plural.
	Aliases  []string
	Optional bool
	// Place, if set, is where the user says that the column is.
	Place Place
}

// A Place is a name in the header, or a position in the row that counts from 1.
type Place struct {
	Name     string
	Position int
	// Tentative says that a file may lack the place. The column is then looked for as usual.
	Tentative bool
}

func (p Place) String() string {
	if p.Name != "" {
		return strconv.Quote(p.Name)
	}
	return strconv.Itoa(p.Position)
}

// in returns the index of the place among a header's names, or -1.
func (p Place) in(names []string) int {
	if p.Name == "" {
		if p.Position > len(names) {
			return -1
		}
		return p.Position - 1
	}
	if i := slices.Index(names, p.Name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(name string) bool { return FoldName(name) == FoldName(p.Name) })
}

// OrAbsent returns the same column, made optional.
func (c Column) OrAbsent() Column {
	c.Optional = true
	return c
}

// Placed returns the columns with the places that a user's list gives. The list
// is either like "state=from,action=2", or names the file's columns in order, as
// "state,action,_,next_state" does, where _ skips one.
func Placed(columns []Column, list string) ([]Column, error) {
	columns = slices.Clone(columns)
	if list == "" {
		return columns, nil
	}
	known := foldColumns(columns)
	for i, item := range strings.Split(list, ",") {
		role, where, _ := strings.Cut(item, "=")
		role, where = strings.TrimSpace(role), strings.TrimSpace(where)
		place := Place{Name: where}
		position, err := strconv.Atoi(where)
		switch {
		case !strings.Contains(list, "=") && FoldName(role) == "":
			continue
		case !strings.Contains(list, "="):
			place = Place{Position: i + 1}
		case where == "":
			return nil, fmt.Errorf("%q needs a name or a position, as in state=from or state=1", item)
		case err == nil && position < 1:
			return nil, fmt.Errorf("%q is no position; they count from 1", item)
		case err == nil:
			place = Place{Position: position}
		}
		match, ok := known.find(role)
		switch {
		case !ok:
			return nil, fmt.Errorf("%q is not the role of a column, such as %s; write each as in state=from or state=1", role, usualNames(columns))
		case columns[match.column].Place != Place{}:
			return nil, fmt.Errorf("%s is given twice", columns[match.column].Names[0])
		case slices.ContainsFunc(columns, func(c Column) bool { return c.Place == place }):
			return nil, fmt.Errorf("the column %v is given two roles", place)
		}
		columns[match.column].Place = place
	}
	return columns, nil
}

// A columnMatch is what a cell of a header could be. Its rank is 0 for a name,
// and counts from 1 for the aliases and then the plurals.
type columnMatch struct{ column, rank int }

// knownNames holds the columns' names, folded.
type knownNames map[string]columnMatch

func foldColumns(columns []Column) knownNames {
	known := knownNames{}
	for c, column := range columns {
		names := slices.Concat(column.Names, column.Aliases)
		for i, name := range names {
			known[FoldName(name)] = columnMatch{c, max(0, i+1-len(column.Names))}
		}
		for i, name := range names {
			for _, plural := range plurals(FoldName(name)) {
				if _, taken := known[plural]; !taken {
					known[plural] = columnMatch{c, len(names) + 1 + i}
				}
			}
		}
	}
	return known
}

// plurals returns the plurals of a folded name, such as "statesfrom" of "statefrom".
// A symbol such as "p" has none.
func plurals(name string) []string {
	if len(name) < 3 {
		return nil
	}
	if stem, ok := strings.CutSuffix(name, "y"); ok {
		return []string{stem + "ies"}
	}
	return []string{name + "s", strings.Replace(name, "state", "states", 1)}
}

// IsKnown reports whether a name stands for one of the columns.
func IsKnown(name string, columns []Column) bool {
	_, ok := foldColumns(columns).find(name)
	return ok
}

func (known knownNames) find(name string) (columnMatch, bool) {
	if name == "s_" { // Python's s', which would fold to s
		name = "s'"
	}
	match, ok := known[FoldName(name)]
	return match, ok
}

// FoldName makes "Next State", "next_state" and "nextState" one name. It drops
// the # that NumPy's savetxt puts before a header.
func FoldName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("_-.#", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}
