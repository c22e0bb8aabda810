package sweep

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/oracle/regret"
)

// A Record is a run that is over: finished, or failed for good.
type Record struct {
	Sweep   string `json:"sweep"` // the plan's ID
	Run     int    `json:"run"`
	Release string `json:"release"`
	// Program is the [Runner.Fingerprint] of an outside agent.
	Program string `json:"program,omitempty"`
	// Error is why the algorithm refused the run, or broke down in it.
	Error string `json:"error,omitempty"`
	run.Result
	Seconds float64 `json:"seconds"` // by the clock on the wall
	Curve   Curve   `json:"curve,omitzero"`
}

// A Curve holds the totals after some of a run's steps.
type Curve struct {
	Steps        []int     `json:"steps"`
	Regret       []float64 `json:"regret"`
	PseudoRegret []float64 `json:"pseudo_regret"`
}

// Add appends the result so far.
func (c *Curve) Add(r run.Result) {
	c.Steps, c.Regret, c.PseudoRegret = append(c.Steps, r.Steps), append(c.Regret, r.Regret), append(c.PseudoRegret, r.PseudoRegret)
}

// version is set by the linker in a distributed binary.
var version string

// Release returns the version of the running program.
var Release = sync.OnceValue(func() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
})

// A Runner does a plan's runs.
type Runner struct {
	Plan     *Plan
	Prepared map[string]*run.PreparedModel // by model name
	Programs map[string]protocol.Program   // by the name of an outside agent
	Workers  int                           // all cores, if 0
	// Progress, unless nil, gets the share of all steps that is done. Calls do not overlap.
	Progress func(share float64)
}

func (r Runner) pool(ctx context.Context) (*errgroup.Group, context.Context) {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(r.Workers, runtime.GOMAXPROCS(0)))
	return group, ctx
}

// Solve solves the models of the given runs, and fails if one has no regret to measure.
func (r Runner) Solve(numbers []int) error {
	names := make([]string, len(numbers))
	for i, n := range numbers {
		names[i] = r.Plan.Cell(n).Model
	}
	group, _ := r.pool(context.Background())
	for _, name := range distinct(names) {
		group.Go(func() error {
			if _, err := r.Prepared[name].Truth(); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			return nil
		})
	}
	return group.Wait()
}

// Do hands each of the given runs to save as soon as it is over, one at a time.
// If ctx ends or save fails, it drops the runs under way and starts no more. If
// an outside agent fails, it finishes those and starts no more. That run is not
// saved, so that a mended agent can do it.
func (r Runner) Do(ctx context.Context, numbers []int, save func(Record) error) error {
	var total, done float64
	for _, n := range numbers {
		total += float64(r.Plan.Cell(n).Horizon)
	}
	var saving, counting sync.Mutex
	count := func(steps int) {
		counting.Lock()
		defer counting.Unlock()
		done += float64(steps)
		if r.Progress != nil {
			r.Progress(done / total)
		}
	}
	var agentFailed atomic.Pointer[error]
	group, working := r.pool(ctx)
	for _, n := range numbers {
		group.Go(func() error {
			if working.Err() != nil || agentFailed.Load() != nil {
				return nil
			}
			record, err := r.doRun(working, n, count)
			if err != nil {
				agentFailed.CompareAndSwap(nil, &err)
				return nil
			}
			if record.Interrupted {
				return working.Err()
			}
			saving.Lock()
			defer saving.Unlock()
			return save(record)
		})
	}
	return cmp.Or(group.Wait(), ctx.Err(), *cmp.Or(agentFailed.Load(), new(error)))
}

// doRun does one run. It returns an error only for an outside agent.
func (r Runner) doRun(ctx context.Context, number int, count func(steps int)) (Record, error) {
	cell, config := r.Plan.Cell(number), r.Plan.Config(number)
	record := Record{Sweep: r.Plan.ID, Run: number, Release: Release()}
	if config.Outside != nil {
		fingerprint, err := r.Fingerprint(cell.Algo)
		if err != nil {
			return record, err
		}
		config.Outside.Program, record.Program = r.Programs[cell.Algo], fingerprint
	}
	began, counted := time.Now(), 0
	learner, err := run.NewLearner(r.Prepared[cell.Model], config)
	if err == nil {
		record.Result, err = run.Execute(ctx, r.Prepared[cell.Model], learner, run.Hooks{
			Marks: regret.CurveSteps(config.T), AtMark: record.Curve.Add,
			Progress: func(steps int) {
				count(steps - counted)
				counted = steps
			},
		})
	}
	if err != nil && config.Outside != nil {
		return record, fmt.Errorf("%v, seed %d: %w", cell, config.Seed, err)
	}
	if err != nil {
		record.Error, record.Result, record.Curve = err.Error(), run.Result{Settings: learner.Settings}, Curve{}
		count(config.T - counted)
	}
	record.Seconds = time.Since(began).Round(time.Microsecond).Seconds()
	return record, nil
}

// All does every run, and stores nothing.
func (r Runner) All(ctx context.Context) (*Results, error) {
	results, numbers := &Results{Plan: r.Plan, Records: make([]Record, r.Plan.Runs())}, Whole.Runs(r.Plan)
	if err := r.Solve(numbers); err != nil {
		return nil, err
	}
	return results, r.Do(ctx, numbers, func(record Record) error {
		results.Records[record.Run-1] = record
		return nil
	})
}
