// Package run builds an agent by name, runs it on a model, and reports its
// regret. Whatever goes in or comes out is in the model's own units.
package run

import (
	"errors"
	"fmt"

	"github.com/spanclip/spanclip/oracle"
	"github.com/spanclip/spanclip/oracle/regret"
	"github.com/spanclip/spanclip/spec"
)

// A PreparedModel is a model with what all runs on it share. It is safe for
// concurrent use.
type PreparedModel struct {
	Model   *spec.MDP
	Problem *spec.Problem
	meter   *regret.Meter
}

// Prepare prepares a model. Nothing costly happens until it is needed.
func Prepare(m *spec.MDP) *PreparedModel {
	return &PreparedModel{Model: m, Problem: m.Problem(), meter: regret.NewMeter(m)}
}

// Truth solves the model once. It fails if the optimal gain differs between states,
// against the paper's Assumption 1.
func (p *PreparedModel) Truth() (*oracle.Average, error) {
	truth, err := p.meter.Truth()
	if errors.Is(err, regret.ErrSeveralGains) {
		return nil, fmt.Errorf(`%w. "spanclip solve" gives the gain of each state`, err)
	}
	return truth, err
}
