package modelfile

import (
	"fmt"
	"slices"
	"strings"
)

// notes tell the user what was assumed, changed or left unused.
type notes struct{ noted []string }

// note adds a note, unless it is there already: a source may be visited twice.
func (n *notes) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(n.noted, note) {
		n.noted = append(n.noted, note)
	}
}

func (n *notes) noteCosts(what string) {
	n.note("%s holds costs, which are minimized: each reward is minus the cost, so the gain is minus the least average cost", what)
}

// some lists the first few ids.
func some(ids []string) string {
	if len(ids) > 8 {
		return strings.Join(ids[:8], ", ") + ", …"
	}
	return strings.Join(ids, ", ")
}

// counted returns "1 row" or "2 rows".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
