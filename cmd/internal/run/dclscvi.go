package run

import (
	"math"

	"github.com/spanclip/spanclip/internal/cost"
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

var cubicInT = &slowness{
	cost.DCLSCVI, 60,
	"{algo} is cubic in T, and will take roughly {time} at T = {T}; --algo lscvi-ucb-visited is fast, and does not list the states either",
}

// newDCLSCVI builds the algorithm of Hong and Tewari's later paper. It takes Algorithm
// 2's presets, since Theorem 3.6 there has the same β as Theorem 5. Only γ differs.
func newDCLSCVI(b *builder) (spec.Agent, error) {
	if err := resolvePaper(b); err != nil {
		return nil, err
	}
	b.Params.Gamma = 1 - math.Sqrt(1/float64(b.config.T))
	b.set(Gamma, &b.Params.Gamma)
	return reference.NewDCLSCVI(b.problem.Space(), b.Params)
}
