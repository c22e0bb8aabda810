package fuzz

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

var coqAnytimeFiles = []string{"anytime-cvi.jsonl", "anytime-lscvi.jsonl"}

// A coqAnytimeRun is a run of the definitions of an anytime learner that spec/proofs
// proves its theorems about. instances/AnytimeRuns.v there describes the fields.
type coqAnytimeRun struct {
	Algorithm   string
	Explicit    bool
	Known       bool `json:"told_rewards"`
	Span, Delta float64
	Offered     [][]bool
	Rewards     [][]float64
	Features    [][][]float64 // empty for anytime-cvi
	Legs        []coqLeg
	Rules       []string
}

// A coqLeg goes round a cycle of states, and records what the learner made of it.
type coqLeg struct {
	Cycle, Actions []int
	Payoffs        []float64
	Laps           int

	SumQ      [][]float64 // over the leg's steps
	SumV      []float64
	Episode   int // this and the rest are as at the end of the leg
	GainBound float64
	Choices   []int
}

// coqStepTolerance is for one value, relative to 1/(1-γ). The optimized twin's search for
// ν may err by 10⁻¹¹ of that at each backup, and a plan's rise multiplies that by 1/(1-γ),
// which is below 100 here.
const coqStepTolerance = 1e-9

func (r coqAnytimeRun) problem() *spec.Problem {
	var rewards [][]float64
	var features [][][]float64
	for s, offered := range r.Offered {
		rewards = append(rewards, slices.Clone(r.Rewards[s]))
		if len(r.Features) > 0 {
			features = append(features, slices.Clone(r.Features[s]))
		}
		for a := range offered {
			if !offered[a] {
				rewards[s][a] = math.Inf(-1)
			}
		}
	}
	problem := must(spec.NewProblem(rewards, features))
	if !r.Known {
		return must(problem.WithUnknownRewards(0, 1))
	}
	return problem
}

func (r coqAnytimeRun) twins() map[string]spec.Anytime {
	problem, params := r.problem(), spec.AnytimeParams{H: r.Span, Delta: r.Delta, Explicit: r.Explicit}
	var slow, fast spec.Anytime
	switch r.Algorithm {
	case "anytime-cvi":
		slow, fast = must(reference.NewAnytimeCVI(problem, params)), must(optimized.NewAnytimeCVI(problem, params))
	case "anytime-lscvi":
		slow, fast = must(reference.NewAnytimeLSCVI(problem, params)), must(optimized.NewAnytimeLSCVI(problem, params))
	default:
		panic("unknown algorithm " + r.Algorithm)
	}
	return map[string]spec.Anytime{"reference": slow, "optimized": fast}
}

// drive takes an agent through a leg, and returns the leg with the agent's results in
// place of Coq's.
func (r coqAnytimeRun) drive(agent spec.Anytime, leg coqLeg) (coqLeg, error) {
	leg.SumQ, leg.SumV, leg.Choices = nil, make([]float64, len(r.Offered)), nil
	for _, offered := range r.Offered {
		leg.SumQ = append(leg.SumQ, make([]float64, len(offered)))
	}
	length := len(leg.Cycle)
	for step := range leg.Laps * length {
		i := step % length
		if err := agent.ObserveReward(leg.Cycle[i], leg.Actions[i], leg.Cycle[(i+1)%length], leg.Payoffs[i]); err != nil {
			return leg, err
		}
		for s, offered := range r.Offered {
			leg.SumV[s] += agent.V(s)
			for a := range offered {
				if offered[a] {
					leg.SumQ[s][a] += agent.Q(s, a)
				}
			}
		}
	}
	leg.Episode, leg.GainBound = agent.Episode(), agent.GainBound()
	for s := range r.Offered {
		leg.Choices = append(leg.Choices, must(agent.Act(s)))
	}
	return leg, nil
}

// compare drives an agent through a leg, and returns the first difference from Coq.
func (r coqAnytimeRun) compare(agent spec.Anytime, want coqLeg) error {
	got, err := r.drive(agent, want)
	if err != nil {
		return err
	}
	if got.Episode != want.Episode {
		return fmt.Errorf("the episode is %d, and Coq's is %d", got.Episode, want.Episode)
	}
	tolerance := coqStepTolerance / (1 - agent.Gamma())
	agree := func(x, y float64) bool { return math.Abs(x-y) <= tolerance*float64(want.Laps*len(want.Cycle)) }
	for s := range r.Offered {
		if !slices.EqualFunc(got.SumQ[s], want.SumQ[s], agree) {
			return fmt.Errorf("Q(%d,·) sums to %v, and Coq's to %v", s, got.SumQ[s], want.SumQ[s])
		}
	}
	if !slices.EqualFunc(got.SumV, want.SumV, agree) {
		return fmt.Errorf("V sums to %v, and Coq's to %v", got.SumV, want.SumV)
	}
	if !(math.Abs(got.GainBound-want.GainBound) <= coqStepTolerance) {
		return fmt.Errorf("the gain bound is %v, and Coq's is %v", got.GainBound, want.GainBound)
	}
	if !slices.Equal(got.Choices, want.Choices) {
		return fmt.Errorf("the actions are %v, and Coq's are %v", got.Choices, want.Choices)
	}
	return nil
}

func TestAnytimeTwinsFollowTheCoqModel(t *testing.T) {
	t.Parallel()
	for _, file := range coqAnytimeFiles {
		for i, run := range readCoqRuns[coqAnytimeRun](t, file) {
			for name, agent := range run.twins() {
				for k, leg := range run.Legs {
					if err := run.compare(agent, leg); err != nil {
						t.Fatalf("%s:%d: the %s twin, leg %d: %v", file, i+1, name, k+1, err)
					}
				}
			}
		}
	}
}

// A rule that never acted in the stored runs could be wrong in Coq or in Go, unseen.
func TestCoqRunsReachEveryAnytimeRule(t *testing.T) {
	t.Parallel()
	type variant struct {
		algorithm string
		explicit  bool
	}
	both := []string{"clip", "single-pair", "fall-to-Q", "fall-with-Q", "long-plan", "early-plan"}
	rules := map[variant][]string{
		{"anytime-cvi", false}:   append([]string{"taper", "reach"}, both...),
		{"anytime-cvi", true}:    both,
		{"anytime-lscvi", false}: {"clip", "descent", "state-left", "reach"},
		{"anytime-lscvi", true}:  {"clip", "descent"},
	}
	var runs []coqAnytimeRun
	for _, file := range coqAnytimeFiles {
		runs = append(runs, readCoqRuns[coqAnytimeRun](t, file)...)
	}
	for v, wanted := range rules {
		need := func(trait string, has func(r coqAnytimeRun) bool) {
			if !slices.ContainsFunc(runs, func(r coqAnytimeRun) bool { return variant{r.Algorithm, r.Explicit} == v && has(r) }) {
				t.Errorf("no run of %+v has %s", v, trait)
			}
		}
		for _, rule := range wanted {
			need("the rule "+rule, func(r coqAnytimeRun) bool { return slices.Contains(r.Rules, rule) })
		}
		for _, known := range []bool{false, true} {
			for _, clipped := range []bool{false, true} {
				need(fmt.Sprintf("known rewards: %v, and an H: %v", known, clipped), func(r coqAnytimeRun) bool {
					return r.Known == known && (r.Span > 0) == clipped
				})
			}
		}
		need("an unavailable action", func(r coqAnytimeRun) bool { return slices.Contains(slices.Concat(r.Offered...), false) })
	}
	for _, run := range runs {
		// Below these sizes a formula could lose its A or its d, or have 2S for 2^S.
		if size := run.problem().Size(); size.States < 3 || size.Actions < 2 || size.Dim < 2 {
			t.Errorf("a run of %s has the sizes %+v, which are too small", run.Algorithm, size)
		}
	}
}
