package main

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/cmd/internal/chart"
	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/models"
)

// idea draws the picture of docs/idea.md: Algorithm 2's values beside the true ones.
func idea(l *lab) error {
	const model, gamma, beta = "jumpriverswim:8", 0.9, 4
	m, err := models.Parse(model)
	if err != nil {
		return err
	}
	star, err := oracle.Discounted(m, spec.Float(gamma))
	if err != nil {
		return err
	}
	// The least H that the proof of optimism allows.
	H := slices.Max(star.V) - slices.Min(star.V)
	agent, err := optimized.NewLSCVI(m.Problem(), spec.Params{T: 1e6, Gamma: gamma, H: H, Beta: beta, Lambda: 1})
	if err != nil {
		return err
	}
	byState := func(value func(s int) float64) (points []chart.Point) {
		for s := range star.V {
			points = append(points, chart.At(float64(s), value(s)))
		}
		return points
	}
	unclipped := func(s int) float64 { return max(agent.Q(s, 0), agent.Q(s, 1)) }

	var panel chart.Panel
	world, deepest := sim.NewWorld(sim.NewSampler(m), 1), 0.0
	for step := 1; step <= 5000; step++ {
		if err := world.Advance(agent, 1); err != nil {
			return err
		}
		cut := 0.0
		for s := range star.V {
			cut = max(cut, unclipped(s)-agent.V(s))
		}
		if cut > deepest {
			deepest, panel.Title = cut, fmt.Sprintf("%s, after %d steps", model, step)
			panel.Series = []chart.Series{
				{Name: "before the clip", Discrete: true, Points: byState(unclipped)},
				{Name: "V, clipped to a span of H", Discrete: true, Points: byState(agent.V)},
				{Name: "V*, the truth", Guide: true, Points: byState(func(s int) float64 { return star.V[s] })},
			}
		}
	}
	panel.X, panel.Y = chart.Axis{Label: "state"}, chart.Axis{Label: "discounted value"}
	caption := fmt.Sprintf("lscvi-ucb with γ = %v, β = %v and H = sp(V*) = %.1f, at the step where the clip cuts most.", gamma, beta, H)
	return l.save("idea.svg", chart.Figure{Panels: []chart.Panel{panel}, Caption: caption})
}
