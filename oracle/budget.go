package oracle

import "errors"

// ErrTooLarge is wrapped by the error for a model that would take too long, or
// too much memory, to solve in the way that was asked.
var ErrTooLarge = errors.New("the model is too large")

// A Solver holds the options that matter for a large model. The functions of this
// package are the methods of the zero Solver.
type Solver struct {
	// Progress, if set, is told what percentage of the limit on work has been used.
	// Most models are solved well before 100. It starts again for each method, and
	// is not called during the brief first attempt in rationals.
	Progress func(percent int)
	// Memory, if positive, is how many bytes the floating-point methods may use. A
	// model that is estimated to need more gives [ErrTooLarge] at once.
	Memory int64
	// OmitPairs leaves Q and Gaps nil. They have S·A entries, even if each state has
	// only a few of the A actions.
	OmitPairs bool
	// Fastest adds a method that is several times quicker on a large model that mixes
	// well. The guarantees are the same, but the last digits differ. It is off by
	// default because a learner's H comes from the span, and so its stored runs and
	// traces depend on those digits.
	Fastest bool
}

// A budget is the work that a solver may still do. It counts operations, so
// that no result depends on the clock. A unit is roughly a nanosecond.
type budget struct {
	Solver
	left, total float64
	parent      *budget // is charged too, if set
	percent     int     // the last one reported
}

func (o Solver) budget(work float64) *budget { return &budget{Solver: o, left: work, total: work} }

// exactBudget reports no progress on a brief attempt, whose limit is often reached
// and is not the end of the work.
func (o Solver) exactBudget(work float64) *budget {
	if work <= quickWork {
		o.Progress = nil
	}
	return o.budget(work)
}

// portion returns a budget that runs out after the given work, or when b does.
func (b *budget) portion(work float64) *budget {
	return &budget{left: min(work, b.left), parent: b}
}

// charge counts work. The next call of spend finds out whether it was too much.
func (b *budget) charge(work float64) {
	b.left -= work
	if b.parent != nil {
		b.parent.charge(work)
	}
	if b.Progress == nil {
		return
	}
	if percent := int(100 * min(1, 1-b.left/b.total)); percent > b.percent {
		b.percent = percent
		b.Progress(percent)
	}
}

func (b *budget) spend(work float64) error {
	b.charge(work)
	if b.left < 0 {
		return ErrTooLarge
	}
	return nil
}
