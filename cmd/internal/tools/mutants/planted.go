package main

import (
	"fmt"
	"os"
	"strings"
)

// A plantedBug is a mutant written by hand: a likely mistake, mostly in a shortcut.
// Every one must be killed.
type plantedBug struct{ name, file, old, mutated string }

var planted = []plantedBug{
	{"settled at 1e-6", "optimized/lscvi_backup.go", "settleTolerance = 0x1p-44", "settleTolerance = 1e-6"},
	{"sliding though the cap will bind", "optimized/lscvi_plan.go", "min(out.depth, p.tailDepth(p.fixedFrom-i)) >= out.spread", "true"},
	{"the level one step off", "optimized/lscvi_plan.go", "float64(n)*math.Log(gamma)", "float64(n+1)*math.Log(gamma)"},
	{"the fixed point used too near T", "optimized/lscvi_plan.go", "math.Log(settleTolerance/p.params.Cap())", "math.Log(1e-4)"},
	{"the wrong checkpoint", "optimized/lscvi_plan.go", "p.checkpoints.at(from/p.blockLength, p.dim)", "p.checkpoints.at(from/p.blockLength/2*2, p.dim)"},
	{"the policy kept across the cap", "optimized/lscvi_plan.go", "if holds(p.tailFrom) {", "if true {"},
	{"a policy kept one step too long", "optimized/lscvi_learner.go", "l.policyUntil = first - 1 +", "l.policyUntil = first +"},
	{"a budget twice too large", "optimized/lscvi_learner.go", "math.Log(2/growth) * budgetUnit", "2 * math.Log(2/growth) * budgetUnit"},
	{"no margin for an exact tie", "optimized/lscvi_learner.go", "doubled = 2 * (1 + 1e-10)", "doubled = 2"},
	{"a full cell loses a count", "optimized/lscvi_learner.go", "int32(next), int32(l.MaxCell) + 1})", "int32(next), int32(l.MaxCell)})"},
	{"policy iteration's answer not confirmed", "optimized/lscvi_policyiteration.go", "if out.fixes(*point) {", "if step > 0 {"},
	{"a backup skipped after V moved", "optimized/ucbcvi.go", "agent.stale = agent.updateV()", "agent.stale = agent.updateV() && agent.stale"},
	{"a dense count not kept up", "optimized/ucbcvi_counts.go", "c.dense[next*stride+pair] += n", "c.dense[next*stride+pair] = n"},
	{"a band one row short", "optimized/linear_skyline.go", "j), j + 1}", "j), j + 1 - b}"},
	{"≥ in the reference's determinant test", "reference/gram.go", "x.Cmp(y) < 0", "x.Cmp(y) <= 0"},
	{"no cap in the reference", "reference/lscvi.go", ", 1/(1-γ)) // Line 10.", ", 1e9)"},
	{"every lane group given the first one's rewards", "optimized/linear_features_dense.go", "[kernel.Lanes]float64(j.base[(group*j.actions+a)*kernel.Lanes:])", "[kernel.Lanes]float64(j.base[a*kernel.Lanes:])"},
	{"Drive drops counts where there is no table", "optimized/lscvi_learner.go", "} else {\n\t\t\tl.count(pair, next)", "} else if l.table != nil {\n\t\t\tl.count(pair, next)"},
	{"dense counts forget their multiplicity", "optimized/ucbcvi_counts.go", "+pair] = e.value", "+pair]++"},
	{"the preset's β ignores γ and λ", "cmd/internal/run/paper.go", "params, err = preset.WithBeta(", "_, err = preset.WithBeta("},
	{"no bound on term (b) of Theorem 5", "invariants/theorem05_linear_regret.go", "s.information() / math.Ln2 * s.Cap()", "math.Inf(1)"},
	{"no bound on term (d) of Theorem 5", "invariants/theorem05_linear_regret.go", "excess * s.widthSumBound()", "math.Inf(1)"},

	// Mistakes that show only at a large count or size, or in a rare use.
	{"a bonus that stops shrinking", "reference/ucbcvi.go", "β/math.Sqrt(N[s][a])", "β/math.Sqrt(min(N[s][a], 1000))"},
	{"an outcome's key cut to 16 bits", "optimized/anytime_cvi_outcomes.go", "int(o.key / rewardLevels)", "int(uint16(o.key) / rewardLevels)"},
	{"the learned policy cut short", "optimized/paper_policy.go", "1e-11, 1e5", "1e-11, 1e3"},
	{"a restored plan dated at the last step", "optimized/anytime_save.go", "slices.Max(agent.visited)", "max(agent.steps, slices.Max(agent.visited))"},
	{"an outside agent's span in the model's units", "cmd/internal/run/outside.go", "= &b.anytime.H", "= b.Settings.Span"},
	{"no warning of a later revision", "cmd/internal/sweep/version.go", "v.Revision != algorithm.Revision", "v.Revision < algorithm.Revision"},
	{
		"PRISM's two kinds of reward numbered together", "spec/modelfile/prismrewards.go",
		"seen[table.byTransition]++", "seen[true], seen[false] = seen[true]+1, seen[false]+1",
	},

	// Each of the oracle's certificates, wrong by a modest factor.
	{"a gain's bound a fifth too narrow", "oracle/interval.go", "max(hi-x, x-lo)*(1+0x1p-50)", "max(hi-x, x-lo)*0.8"},
	{"GainError a fifth too small", "oracle/floataverage.go", "both.radius(out.Gains[s]))", "0.8*both.radius(out.Gains[s]))"},
	{"GainError forgets the policy's gain", "oracle/floataverage.go", "m.times(steps, attained[s].lo)", "m.times(steps, optimal[s].lo)"},
	{"PolicyGain's bound a fifth too small", "oracle/policy.go", "b.radius(gain))", "0.8*b.radius(gain))"},
	{"ValueError a fifth too small", "oracle/discounted.go", "= level.radius(", "= 0.8*level.radius("},
	{"the tolerance doubled", "oracle/solve.go", "tolerance = 1e-9", "tolerance = 2e-9"},
	{"several gains bounded above by the middles", "oracle/certify_gains.go", "{ return own[i].hi }", "{ return own[i].middle() }"},
	{"several gains bounded below by the middles", "oracle/certify_gains.go", "{ return own[i].lo }", "{ return own[i].middle() }"},
	{"1.4 for 2 in the bound on the bias", "oracle/certify_bias.go", "m.times(2, rho)", "m.times(1.4, rho)"},
	{"the bias's mean counted at four fifths", "oracle/certify_bias.go", "add(hull(mean.of).size())", "add(m.times(0.8, hull(mean.of).size()))"},
	{"only positive residuals in the bound on the bias", "oracle/certify_bias.go", "larger(r.hi.sub(gains[s].lo), gains[s].hi.sub(r.lo))", "r.hi.sub(gains[s].lo)"},
	{"BiasError at two fifths", "oracle/floataverage.go", "+ biasError.float())", "+ 0.4*biasError.float())"},
	{"the time to a goal bounded from the gain's middle", "oracle/certify_bias.go", "rise.quo(gain.lo)", "rise.quo(gain.middle())"},
	{"the diameter's tolerance doubled", "oracle/diameter.go", "diameterTolerance = 1e-6", "diameterTolerance = 2e-6"},
	{"a rounding's error a fifth too small", "oracle/round.go", "return roundingError(max(", "return 0.8 * roundingError(max("},
	{"a sole end component that not all nodes reach", "oracle/endcomponents.go", "if !g.allQuicklyReach(root) {", "if false {"},
	{"a sole end component beside others", "oracle/endcomponents.go", "g.rowCount() > g.nodes() && slices", "false && slices"},
}

func (p plantedBug) locate() (mutant, error) {
	text, err := os.ReadFile(p.file)
	if err != nil {
		return mutant{}, fmt.Errorf("%s: %w", p.name, err)
	}
	source := string(text)
	if n := strings.Count(source, p.old); n != 1 {
		return mutant{}, fmt.Errorf("%s: %s has %q %d times; update cmd/internal/tools/mutants/planted.go", p.name, p.file, p.old, n)
	}
	from := strings.Index(source, p.old)
	return mutant{
		id: digest(p.name, p.old, p.mutated), file: p.file, line: 1 + strings.Count(source[:from], "\n"),
		from: from, to: from + len(p.old), with: p.mutated, change: p.name,
	}, nil
}
