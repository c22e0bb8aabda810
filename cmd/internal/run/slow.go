package run

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/internal/cost"
)

// A slowness says when a run takes long enough to warn of, and what to do instead.
type slowness struct {
	cost     cost.Model
	patience float64 // the seconds that pass without a warning
	advice   string  // in which {algo}, {time} and {T} are filled in
}

// slowTwin is the slowness of a reference that has an optimized twin.
func slowTwin(model cost.Model) *slowness {
	return &slowness{model, 600, "the reference will take roughly {time} at T = {T}; --impl optimized takes the same decisions"}
}

var squareOfTable = &slowness{
	cost.FastLSCVIOnTable, 60,
	"{algo} on a table costs the square of its size, and this run may take {time}; --algo anytime-cvi is made for large tables",
}

// Slowness estimates how long a run with these settings takes, or returns 0 where
// there is no estimate. The warning is empty unless that is long.
func (s Settings) Slowness(prepared *PreparedModel) (seconds float64, warning string) {
	a, _ := Lookup(s.Algo) // an outside agent has no row, and so no estimate
	var slow *slowness
	if s.Impl == Reference {
		slow = a.slowReference
	} else if prepared.Model.Linear() == nil {
		slow = a.slowOnTable
	}
	if slow == nil {
		return 0, ""
	}
	seconds = slow.cost(prepared.Problem.Size(), s.Horizon)
	if seconds <= slow.patience {
		return seconds, ""
	}
	return seconds, strings.NewReplacer("{algo}", s.Algo, "{time}", roughly(seconds), "{T}", strconv.Itoa(s.Horizon)).Replace(slow.advice)
}

func roughly(seconds float64) string {
	switch hours := seconds / 3600; {
	case seconds < 90:
		return "a minute or two"
	case hours < 2:
		return fmt.Sprintf("%.0f minutes", seconds/60)
	case hours < 1e5:
		return fmt.Sprintf("%.0f hours", hours)
	default:
		return fmt.Sprintf("%.0e hours", hours)
	}
}
