package run

import (
	"fmt"

	"github.com/spanclip/spanclip/oracle/regret"
)

// Bernoulli is the one kind of noise in the rewards.
const Bernoulli = "bernoulli"

// Rewards says what a learner is told of the rewards. With the zero value, it is
// given all of them in advance.
type Rewards struct {
	Unknown bool `json:"unknown_rewards,omitempty"`
	// Noise is "" or Bernoulli. Noisy rewards are unknown ones.
	Noise string `json:"reward_noise,omitempty"`
}

func (r Rewards) validate() error {
	if r.Noise != "" && r.Noise != Bernoulli {
		return fmt.Errorf("the reward noise is %q; it must be %s", r.Noise, Bernoulli)
	}
	return nil
}

func (r Rewards) kind() regret.Rewards {
	switch {
	case r.Noise == Bernoulli:
		return regret.Bernoulli
	case r.Unknown:
		return regret.Unknown
	}
	return regret.Known
}

// Resolved returns r with Unknown set if the noise implies it.
func (r Rewards) Resolved() Rewards {
	return Rewards{Unknown: r.kind() != regret.Known, Noise: r.Noise}
}

// Describe says it in words, and nothing for known rewards.
func (r Rewards) Describe() string {
	return map[regret.Rewards]string{
		regret.Unknown:   "unknown to the learner",
		regret.Bernoulli: "unknown to the learner, with Bernoulli noise",
	}[r.kind()]
}
