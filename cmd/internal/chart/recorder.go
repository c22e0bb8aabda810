package chart

import (
	"fmt"
	"math"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/cmd/internal/sweep"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
)

// A Recorder samples one run for its charts. It looks at every step at first,
// and later at steps 1% apart, which is finer than a logarithmic axis can show.
// So 10⁸ steps need some 1500 samples, and the run keeps its speed.
type Recorder struct {
	model   *spec.MDP
	learner run.Learner
	agent   spec.Inspectable // nil if the algorithm shows no values
	optimal []float64        // V*

	regret, pseudoRegret, values []Point
	episode                      int
	boundaries                   []float64
	leastMargin                  float64 // of V - V*, over all states
}

// Record sets the hooks' marks to follow a learner that has not yet begun.
func Record(model *spec.MDP, learner run.Learner, hooks *run.Hooks) (*Recorder, error) {
	r := &Recorder{model: model, learner: learner, episode: 1, boundaries: []float64{}, leastMargin: math.Inf(1)}
	if agent, ok := learner.CappedValues(); ok {
		truth, err := oracle.Discounted(model, spec.Float(learner.Params.Gamma))
		if err != nil {
			return nil, fmt.Errorf("solving for V*: %w", err)
		}
		r.agent, r.optimal = agent, truth.V
		r.sampleValues(1)
	}
	horizon := learner.Settings.Horizon
	hooks.Marks, hooks.AtMark = nil, r.sample
	for t := 1; t < horizon-1; t += max(1, t/100) {
		hooks.Marks = append(hooks.Marks, t)
	}
	// The values that step T acts on are those after step T-1.
	if horizon > 1 {
		hooks.Marks = append(hooks.Marks, horizon-1)
	}
	hooks.Marks = append(hooks.Marks, horizon)
	return r, nil
}

func (r *Recorder) sample(soFar run.Result) {
	t := float64(soFar.Steps)
	r.regret, r.pseudoRegret = append(r.regret, At(t, soFar.Regret)), append(r.pseudoRegret, At(t, soFar.PseudoRegret))
	if r.agent != nil && soFar.Steps < soFar.Horizon {
		r.sampleValues(t + 1)
	}
}

// sampleValues notes the values in force at step t.
func (r *Recorder) sampleValues(t float64) {
	value := func(s int) float64 { return r.model.Units().Value(r.agent.V(s), r.learner.Params.Gamma) }
	r.values = append(r.values, At(t, value(r.model.Start())))
	for s, optimal := range r.optimal {
		r.leastMargin = min(r.leastMargin, value(s)-optimal)
	}
	if r.agent.Episode() != r.episode {
		r.episode, r.boundaries = r.agent.Episode(), append(r.boundaries, t)
	}
}

// Figure draws one of the regrets, and beside it the values if the algorithm shows them.
func (r *Recorder) Figure(model string, metric sweep.Metric) Figure {
	points := r.pseudoRegret
	if metric == sweep.Regret {
		points = r.regret
	}
	figure, _ := r.Values(model)
	figure.Panels = append([]Panel{{
		Title: "Total " + string(metric) + " so far", X: Axis{"step t", true}, Y: Axis{Label: string(metric)},
		Series: []Series{{Name: r.learner.Settings.Algo, Points: points}},
	}}, figure.Panels...)
	return figure
}

// Values draws V against V* in the start state. It reports whether there are any.
func (r *Recorder) Values(model string) (Figure, bool) {
	used := r.learner.Settings
	figure := Figure{Caption: fmt.Sprintf("%s on %s, T = %s, seed %d.", used.Algo, model, Number(float64(used.Horizon)), used.Seed)}
	if parameters := used.Parameters(8); parameters != "" {
		figure.Caption += " " + strings.ReplaceAll(parameters, " = ", "\u00a0=\u00a0") + "." // unbroken
	}
	if r.agent == nil {
		return figure, false
	}
	start := r.model.Start()
	note := minus(fmt.Sprintf("The least V - V* seen in any state is %.4g.", r.leastMargin))
	if len(r.boundaries) > 0 {
		note = fmt.Sprintf("Grey lines mark the starts of %d episodes. %s", r.episode, note)
	}
	if _, plans := r.agent.(spec.Planner); plans {
		note += " V may rise near T, where each plan ends with the value 1/(1−γ)."
	}
	figure.Panels = []Panel{{
		Title: "Value of state " + r.model.Labels().State(start), X: Axis{"step t", true}, Y: Axis{Label: "discounted value"},
		Series: []Series{
			{Name: "V", Points: r.values},
			{Name: "V*", Guide: true, Points: []Point{At(1, r.optimal[start]), At(r.values[len(r.values)-1].X, r.optimal[start])}},
		},
		Boundaries: r.boundaries, Note: note,
	}}
	return figure, true
}
