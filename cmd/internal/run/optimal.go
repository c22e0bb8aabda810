package run

import (
	"github.com/spanclip/spanclip/internal/sim"
	"github.com/spanclip/spanclip/spec"
)

// newOptimal returns an agent that follows the oracle's policy.
func newOptimal(b *builder) (spec.Agent, error) {
	truth, err := b.prepared.Truth()
	if err != nil {
		return nil, err
	}
	return sim.NewPolicy(truth.Policy), nil
}
