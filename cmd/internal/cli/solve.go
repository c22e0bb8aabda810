package cli

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/spf13/cobra"

	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

type solveFlags struct {
	gamma           string
	exact, diameter bool
	solver          oracle.Solver
}

func newSolveCommand() *cobra.Command {
	var (
		model  modelFlags
		output outputFlags
		flags  solveFlags
	)
	cmd := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Find the optimal gain, bias and policy of a known model",
		Long: `Solve finds the optimal gain J* (the long-run average reward), the bias v*, its
span, and an optimal policy, in the model's own units and ids.

It works in rationals where that is quick. Otherwise it works in floating point,
and prints error bounds that allow for all rounding.`,
		Example: `  spanclip solve riverswim:6 --exact
  spanclip solve riverswim:6 --gamma 0.99 --diameter
  spanclip solve model.csv --json`,
		Args: oneModel,
		RunE: func(cmd *cobra.Command, args []string) error {
			var gamma *spec.Number
			if cmd.Flags().Changed("gamma") {
				n, err := spec.ParseNumber(flags.gamma)
				if err != nil {
					return fmt.Errorf("--gamma: %w", err)
				}
				gamma = &n
			}
			m, err := model.read(args[0])
			if err != nil {
				return err
			}
			progress, clearProgress := solveProgress(cmd)
			flags.solver = oracle.Solver{Progress: progress, Memory: memoryBesideModel(), OmitPairs: true, Fastest: true}
			r, err := flags.solve(m, gamma)
			clearProgress()
			if err != nil {
				return err
			}
			if r.biasError() > 1e-4*max(r.Span, math.Abs(r.Gains[0]), m.Units().Scale) {
				warn(cmd, "the model mixes so slowly that the bias and its span are uncertain; the gains are certified")
			}
			return output.print(cmd, r)
		},
	}
	model.register(cmd)
	output.register(cmd)
	cmd.Flags().StringVar(&flags.gamma, "gamma", "", "also find V* for the discount `G` in [0,1), a decimal or a fraction such as 2/3")
	cmd.Flags().BoolVar(&flags.exact, "exact", false, "also give the answers as fractions")
	cmd.Flags().BoolVar(&flags.diameter, "diameter", false, "also find the diameter: the longest expected trip between two states")
	return cmd
}

// progressEvery is how long a solution runs before each line about its progress.
const progressEvery = 5 * time.Second

// solveProgress shows how much of the limit on work a long solution has used: as a bar
// on a terminal, and elsewhere as a line every few seconds. The Python package knows
// these lines by their first words.
func solveProgress(cmd *cobra.Command) (show func(percent int), done func()) {
	bar, lastLine := newProgress(cmd, "solve: % of the limit on work", 100), time.Now()
	return func(percent int) {
		if bar.onTerminal() {
			bar.set(percent)
		} else if time.Since(lastLine) >= progressEvery {
			cmd.PrintErrf("solve: still working, with %d%% of the limit on work used\n", percent)
			lastLine = time.Now()
		}
	}, bar.clear
}

// solve does first what is most likely to be refused.
func (f solveFlags) solve(m *spec.MDP, gamma *spec.Number) (*solveReport, error) {
	r := newSolveReport(m)
	if gamma != nil {
		if err := r.addDiscounted(f.solver, m, *gamma, f.exact); err != nil {
			return nil, err
		}
	}
	if f.diameter {
		d, err := f.solver.Diameter(m)
		if err != nil {
			return nil, err
		}
		r.solveDiameter = &solveDiameter{Communicating: !math.IsInf(d, 1), Diameter: finiteOrNil(d)}
	}
	return r, r.addAverage(f.solver, m, f.exact)
}

func (r *solveReport) addAverage(solver oracle.Solver, m *spec.MDP, exact bool) error {
	x, err := exactOrNot(exact,
		func() (*oracle.Average, error) { return solver.Solve(m) },
		func() (*oracle.Average, error) {
			e, err := solver.SolveExact(m)
			if err != nil {
				return nil, err
			}
			r.ExactGains, r.ExactBias, r.ExactSpan = fractions(e.Gains), fractions(e.Bias), e.Span.RatString()
			return e.Round()
		})
	if err != nil {
		return err
	}
	r.Gains, r.Bias, r.Span, r.Policy = x.Gains, x.Bias, x.Span, r.actionIDs(x.Policy)
	r.Assumption1, r.Assumption1Proved = x.Assumption1, x.Assumption1Proved
	r.Exact, r.GainError, r.BiasError = x.Exact, x.GainError, finiteOrNil(x.BiasError)
	return nil
}

func (r *solveReport) addDiscounted(solver oracle.Solver, m *spec.MDP, gamma spec.Number, exact bool) error {
	d := &solveDiscounted{Gamma: gamma.Float64(), gamma: gamma}
	x, err := exactOrNot(exact,
		func() (*oracle.DiscountedValues, error) { return solver.Discounted(m, gamma) },
		func() (*oracle.DiscountedValues, error) {
			e, err := solver.DiscountedExact(m, gamma.Rat())
			if err != nil {
				return nil, err
			}
			d.ExactValues = fractions(e.V)
			return e.Round()
		})
	if err != nil {
		return err
	}
	d.Values, d.DiscountedPolicy, d.ValueError, d.exact = x.V, r.actionIDs(x.Policy), x.ValueError, x.Exact
	r.solveDiscounted = d
	return nil
}

// exactOrNot runs one solver only, so that the fractions and the decimals
// describe the same policy.
func exactOrNot[R any](exact bool, quickly, exactly func() (R, error)) (R, error) {
	if !exact {
		return quickly()
	}
	result, err := exactly()
	if errors.Is(err, oracle.ErrTooLarge) {
		err = fmt.Errorf("%w; leave out --exact for an answer with certified bounds", err)
	}
	return result, err
}

func fractions(x []*big.Rat) []string {
	texts := make([]string, len(x))
	for i, r := range x {
		texts[i] = r.RatString()
	}
	return texts
}

// finiteOrNil turns an infinity, which JSON lacks, into null.
func finiteOrNil(x float64) *float64 {
	if math.IsInf(x, 0) {
		return nil
	}
	return &x
}
