package cli

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"

	"github.com/spanclip/spanclip/internal/tuning"
	"github.com/spanclip/spanclip/invariants"
	"github.com/spanclip/spanclip/spec"
)

// withSmallThresholds makes three in four small cases take the paths that the
// optimized twin keeps for large models. The thresholds depend only on the case's
// sizes and parameters, so a witness replays the same.
func withSmallThresholds(twin invariants.Constructor) invariants.Constructor {
	const mostPairs = 256 // a larger model is checked as a run would take it
	return func(s invariants.Setup) (spec.Agent, error) {
		agent, err := twin(s)
		size := s.Problem.Size()
		if err != nil || size.States*size.Actions > mostPairs {
			return agent, err
		}
		// β and H are left out: a replay converts them to the model's units and back.
		hash := fnv.New64a()
		_, _ = fmt.Fprint(hash, size, s.Params.T, s.Params.Gamma, s.Params.Lambda) // a hash cannot fail
		if random := rand.New(rand.NewPCG(hash.Sum64(), 0)); random.IntN(4) > 0 {
			tuning.Apply(agent, tuning.Draw(random.IntN))
		}
		return agent, nil
	}
}
