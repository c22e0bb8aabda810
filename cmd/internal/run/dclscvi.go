package run

import (
	"math"

	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// DCLSCVI names the algorithm of Hong and Tewari's later paper.
const DCLSCVI = "dc-lscvi-ucb"

// HasPaperBonus reports whether an algorithm's β is the paper's bonus factor, which
// the presets choose.
func HasPaperBonus(name string) bool { return IsPapers(name) || name == DCLSCVI }

// newDCLSCVI takes Algorithm 2's presets. Theorem 3.6 of its own paper has the same
// β as Theorem 5, and another γ.
func newDCLSCVI(b *builder) (spec.Agent, error) {
	if err := resolvePaper(b); err != nil {
		return nil, err
	}
	b.Params.Gamma = 1 - math.Sqrt(1/float64(b.config.T))
	b.set(Gamma, &b.Params.Gamma)
	return reference.NewDCLSCVI(b.problem.Space(), b.Params)
}
