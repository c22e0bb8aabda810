package chart

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Options are a user's choices about a figure. The zero value changes nothing.
type Options struct {
	// Width and Height are those of the whole page, in inches. Either may be 0.
	Width, Height float64
	// Title replaces that of a lone panel, or else heads the page.
	Title *string
	// Renames have the form OLD=NEW, where OLD is a name in the legend.
	Renames []string
	// NoCaption drops the caption, and the notes under the panels.
	NoCaption bool
}

// ErrRename is wrapped by the error for a rename that matches no series.
var ErrRename = errors.New("it must be OLD=NEW")

// legendNames returns the name to show for each series.
func (f Figure) legendNames() (map[string]string, error) {
	var known []string
	shown := map[string]string{}
	for _, panel := range f.Panels {
		for _, s := range panel.Series {
			if !slices.Contains(known, s.Name) {
				known, shown[s.Name] = append(known, s.Name), s.Name
			}
		}
	}
	for _, rename := range f.Renames {
		// Both names may hold "=" themselves, so the longest OLD that fits is taken.
		old := ""
		for _, name := range known {
			if strings.HasPrefix(rename, name+"=") && len(name) > len(old) {
				old = name
			}
		}
		if old == "" || rename == old+"=" {
			return nil, fmt.Errorf("%q: %w, where OLD is one of %q", rename, ErrRename, known)
		}
		shown[old] = rename[len(old)+1:]
	}
	return shown, nil
}
