package modelfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/spanclip/spanclip/internal/memory"
)

// Limits on a model's file. A trace has none.
const (
	maxFileBytes   = 1 << 30
	maxFileText    = "1 GiB"
	maxTransitions = 50_000_000
)

var (
	errTooLarge           = errors.New("the file is larger than the limit of " + maxFileText)
	errTooManyTransitions = fmt.Errorf("there are more transitions than the limit of %d", maxTransitions)
)

// Estimates in bytes of what the readers hold, beside the model itself, with
// room for slices that grow.
const (
	bytesPerRow    = 12  // of a transitionList
	bytesPerRun    = 28  // of a transitionList
	bytesPerID     = 64  // in an idTable
	bytesPerKey    = 128 // in a map
	bytesPerNumber = 16  // a spec.Number
	bytesPerExact  = 128 // a spec.Number that is more than its float64
)

// readAll reads a file that will be in memory so many times over.
func readAll(r io.Reader, copies int, budget *memory.Budget) ([]byte, error) {
	if budget.Limit > 0 {
		r = &bounded{r, budget.Left() / int64(copies), budget.Refusal()}
	}
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return data, budget.Reserve(copies * len(data))
}

// bounded fails with err once a stream has given more than so many bytes.
type bounded struct {
	r    io.Reader
	left int64
	err  error
}

func (b *bounded) Read(p []byte) (int, error) {
	n, err := b.r.Read(p)
	b.left -= int64(n)
	if b.left < 0 {
		return 0, b.err
	}
	return n, err
}
