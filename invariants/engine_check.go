package invariants

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/randommodel"
	"github.com/spanclip/spanclip/spec"
)

const defaultCases = 400

// Options say what [Check] tries. The zero value checks the reference alone.
type Options struct {
	// Twin makes the agents that are checked beside the reference. It is called
	// from several goroutines, unless Sequential is set.
	Twin Constructor
	// TwinName is what messages call the Twin's agents. The default is "the twin".
	TwinName string
	// Optimized makes the agents of package optimized. With it Check adds runs
	// of up to millions of steps, which would be too slow for other agents.
	Optimized Constructor
	// Algorithm, if set, keeps to runs of that algorithm and the claims about them,
	// for a Twin that implements no other.
	Algorithm Algorithm
	// Sequential runs one case at a time, so that each agent has finished before
	// the next is made.
	Sequential bool
	// Model, if set, stands in for the random models.
	Model *spec.MDP
	// AllActions gives every state of a random model every action, for a Twin that
	// cannot handle unavailable ones.
	AllActions bool
	// Claims are the ids to check; all, if there are none.
	Claims []string
	// Seed fixes the results, whatever the number of cores.
	Seed uint64
	// Cases is the number of cases of each kind. 0 means 400, or fewer on a
	// large model. The slowest kinds get a fraction of it.
	Cases int
	// Progress, if set, is told how many cases are done.
	Progress func(done, total int)
}

// Check tries claims on random cases, and runs the witness of each erratum. A
// violation comes with the least witness that shrinking could find. The error is
// for bad options, for ctx, or for [ErrAborted].
func Check(ctx context.Context, opts Options) ([]Result, error) {
	c, err := runCampaign(ctx, opts)
	if err != nil {
		return nil, err
	}
	return opts.withTwinName(c.stats.results(c.wanted, opts.Model == nil)), nil
}

// withTwinName rewords the one statement that speaks of the twins.
func (o Options) withTwinName(results []Result) []Result {
	for i, r := range results {
		if r.ID == twinsAgreeID && o.TwinName != "" {
			results[i].Statement = o.TwinName + " and the reference agree on Q, V, actions and episodes"
		}
	}
	return results
}

// A campaign is one call of Check.
type campaign struct {
	Options
	wanted      []*claim
	model       *solvedModel // nil for random models
	stats       statsByClaim
	done, total int
}

func runCampaign(ctx context.Context, opts Options) (*campaign, error) {
	wanted, err := opts.wantedClaims()
	if err != nil {
		return nil, err
	}
	if opts.Cases < 0 {
		return nil, fmt.Errorf("cases is %d; it must not be negative", opts.Cases)
	}
	c := &campaign{Options: opts, wanted: wanted, stats: statsByClaim{}}
	if opts.Model != nil {
		c.model = newSolvedModel(opts.Model)
	}
	generators := generatorsFor(wanted)
	counts := make([]int, len(generators))
	for i, g := range generators {
		counts[i] = c.count(g)
		c.total += counts[i]
	}
	for i, g := range generators {
		if err := c.tryCases(ctx, g, counts[i]); err != nil {
			return nil, err
		}
	}
	for _, erratum := range wanted {
		if erratum.refute != nil {
			var found findings
			if err := erratum.refute(found.on(erratum.id), opts.Twin); err != nil {
				return nil, fmt.Errorf("%s: %w", erratum.id, err)
			}
			c.stats.add(found)
		}
	}
	return c, nil
}

func (o Options) wantedClaims() ([]*claim, error) {
	wanted, err := selectClaims(o.Claims)
	if err != nil || o.Algorithm == "" {
		return wanted, err
	}
	if _, err := o.Algorithm.info(); err != nil {
		return nil, err
	}
	unrelated := func(c *claim) bool { return !slices.Contains(c.algorithms, o.Algorithm) }
	if i := slices.IndexFunc(wanted, unrelated); i >= 0 && len(o.Claims) > 0 {
		return nil, fmt.Errorf("%s is not a claim about runs of %s", wanted[i].id, o.Algorithm)
	}
	return slices.DeleteFunc(wanted, unrelated), nil
}

// count returns the number of cases to draw from a generator.
func (c *campaign) count(g *generator) int {
	cases, reason := g.affordableCases(c.model)
	switch {
	case c.Algorithm != "" && g.algorithm != c.Algorithm:
		return 0
	case g.ownModels && c.model != nil:
		reason = "it is checked only on models of its own"
	case g.needsOptimized && c.Optimized == nil:
		reason = "it is checked only with the optimized twin"
	}
	if reason != "" {
		for _, wanted := range c.wanted {
			if g.serves(wanted) {
				c.stats.of(wanted.id).notDrawn = cmp.Or(c.stats.of(wanted.id).notDrawn, reason)
			}
		}
		return 0
	}
	return 1 + (cmp.Or(c.Cases, cases)-1)/max(g.rarity, 1)
}

func (c *campaign) tryCases(ctx context.Context, g *generator, cases int) error {
	type outcome struct {
		found findings
		dice  *choose.Recorder
	}
	workers := runtime.GOMAXPROCS(0)
	if c.Sequential {
		workers = 1
	}
	return inOrder(ctx, cases, workers, func(i int) (outcome, error) {
		dice := choose.Record(g.dice(c.Seed, i))
		found, err := g.tryOnce(c.newTrial(dice))
		return outcome{found, dice}, err
	}, func(o outcome) {
		for _, f := range o.found {
			isWanted := slices.ContainsFunc(c.wanted, func(w *claim) bool { return w.id == f.claim })
			if f.witness != nil && c.stats.of(f.claim).witness == nil && isWanted && !g.noShrinking && !g.needsOptimized {
				f.witness = shrink(ctx, o.dice, f.witness, func(dice Dice) (findings, error) { return g.tryOnce(c.newTrial(dice)) })
			}
		}
		c.stats.add(o.found)
		c.done++
		if c.Progress != nil {
			c.Progress(c.done, c.total)
		}
	})
}

func (c *campaign) newTrial(dice Dice) *trial {
	return &trial{dice: dice, solvedModel: c.model, twin: c.Twin, twinName: c.TwinName, optimized: c.Optimized, family: randommodel.Family{AllActions: c.AllActions}}
}

// shrink returns the simplest witness against the same claim that it can find.
func shrink(ctx context.Context, failed *choose.Recorder, witness *Witness, try func(Dice) (findings, error)) *Witness {
	aborted := false
	return choose.Shrink(failed, witness, func(dice choose.Dice) *Witness {
		var found findings
		if !aborted && ctx.Err() == nil {
			var err error
			if found, err = try(dice); err != nil {
				found, aborted = nil, errors.Is(err, ErrAborted) // a case that cannot run is no witness
			}
		}
		return found.on(witness.Claim).witness
	})
}

// inOrder computes n outcomes on so many goroutines, and hands them to use in
// order. Nothing is computed while use runs.
func inOrder[Outcome any](ctx context.Context, n, workers int, compute func(i int) (Outcome, error), use func(Outcome)) error {
	for first, batch := 0, 32*workers; first < n; first += batch {
		outcomes := make([]Outcome, min(batch, n-first))
		group, untilError := errgroup.WithContext(ctx)
		group.SetLimit(workers)
		for i := range outcomes {
			group.Go(func() (err error) {
				if err = untilError.Err(); err == nil {
					outcomes[i], err = compute(first + i)
				}
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		for _, o := range outcomes {
			use(o)
		}
	}
	return ctx.Err()
}

// Try draws one case for a claim, and returns the verdict of that case on every
// claim that it tests. One case cannot violate a claim that holds
// with probability 1-δ, and gives no verdict on an erratum: [Check] does both.
// A claim that needs [Options.Optimized] is skipped.
func Try(dice Dice, id string, twin Constructor) ([]Result, error) {
	wanted, err := selectClaims([]string{id})
	if err != nil {
		return nil, err
	}
	if wanted[0].refute != nil {
		return nil, fmt.Errorf("%s has one fixed witness, and no random cases", id)
	}
	var found findings
	generators := slices.DeleteFunc(generatorsFor(wanted), func(g *generator) bool { return g.needsOptimized })
	if slices.ContainsFunc(generators, (*generator).isCommon) {
		generators = slices.DeleteFunc(generators, func(g *generator) bool { return !g.isCommon() })
	}
	if len(generators) > 0 {
		found, err = choose.OneOf(dice, generators...).tryOnce(&trial{dice: dice, twin: twin})
	} else {
		found.on(id).skip("it is checked only with the optimized twin")
	}
	return found.results(), err
}

// CheckCase runs one case, and returns its verdict on every claim about runs of
// its algorithm. The reference takes part, so T should be at most some hundreds.
func CheckCase(c Case, twin Constructor) ([]Result, error) { return Options{Twin: twin}.CheckCase(c) }

// CheckCase is [CheckCase] with the Twin and TwinName of o. No other option applies to one case.
func (o Options) CheckCase(c Case) ([]Result, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	const longestSeconds = 600
	const largestPlan = 1 << 21 // T·S·A, the number of values that a run keeps of one plan
	m := newSolvedModel(c.Model)
	info, _ := c.Algorithm.info() // the case is valid
	if m.runSeconds(info, c.Params.T) > longestSeconds || m.States*m.Actions > largestPlan/c.Params.T {
		return nil, fmt.Errorf("a run of T = %d is too long for the reference on this model; audit checks long runs", c.Params.T)
	}
	t := &trial{solvedModel: m, twin: o.Twin, twinName: o.TwinName}
	err := t.runCase(c)
	return o.withTwinName(t.found.results()), err
}
