// Package sim simulates an MDP for an agent.
package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/spanclip/spanclip/spec"
)

// A World is one trajectory through a model. It keeps integer counts rather
// than running sums, so that totals do not drift.
type World struct {
	// Step counts a visit and draws the next state. For a pair that the model
	// lacks, it counts nothing and returns -1.
	Step func(state, action int) (next int)

	// Pay, if set, returns the reward of a step. The agent must then be a
	// [spec.RewardObserver], and is told it.
	Pay func(state, action int) float64
	// Watch, if set, sees each transition before the agent does. Without Pay, the
	// reward is 0.
	Watch func(state, action, next int, reward float64) error

	sampler Sampler
	random  rand.PCG
	state   int
	visits  []int64 // by pair; -1 for an unavailable one
	refused error   // the first pair that Step refused

	watching sync.Mutex // held from a watched Step to the end of its Watch
	stopped  bool
}

// worldStream sets a world's random numbers apart from those of a model or an
// agent with the same seed.
const worldStream = 0x776f726c64

// startStream is for the first state, so that drawing it leaves the random
// numbers of the steps as they are.
const startStream = 0x7374617274

// NewWorld returns a trajectory that begins in one of the model's start states.
func NewWorld(sampler *Sampler, seed uint64) *World {
	m := sampler.model
	w := &World{
		sampler: *sampler, random: *rand.NewPCG(seed, worldStream),
		state: drawStart(m, seed), visits: slices.Repeat([]int64{-1}, m.States()*m.Actions()),
	}
	for s := range m.States() {
		for _, a := range m.Available(s) {
			w.visits[s*m.Actions()+a] = 0
		}
	}
	w.Step = w.stepper()
	return w
}

func drawStart(m *spec.MDP, seed uint64) int {
	starts := m.StartDistribution()
	left := rand.New(rand.NewPCG(seed, startStream)).Float64()
	for _, t := range starts {
		left -= t.Prob.Float64()
		if left < 0 {
			return t.Next
		}
	}
	return m.Start() // rounding left the sum just below 1
}

// Advance lets the agent take that many more steps.
func (w *World) Advance(agent spec.Agent, steps int) (err error) {
	if driver, ok := agent.(spec.Driver); ok && w.Pay == nil && w.Watch == nil {
		w.state, err = driver.Drive(w.state, steps, w.Step)
	} else {
		err = w.actAndObserve(agent, steps)
	}
	return cmp.Or(w.refused, err)
}

func (w *World) actAndObserve(agent spec.Agent, steps int) error {
	observer, _ := agent.(spec.RewardObserver)
	if w.Pay != nil && observer == nil {
		return errors.New("the agent has no ObserveReward, so it cannot learn unknown rewards")
	}
	for range steps {
		action, err := agent.Act(w.state)
		if err != nil {
			return err
		}
		next, reward, err := w.take(action)
		switch {
		case err != nil:
		case w.Pay == nil:
			err = agent.Observe(w.state, action, next)
		default:
			err = observer.ObserveReward(w.state, action, next, reward)
		}
		if err != nil {
			return err
		}
		w.state = next
	}
	return nil
}

// take is Step from the current state, with Pay and Watch.
func (w *World) take(action int) (next int, reward float64, err error) {
	if w.Watch != nil {
		w.watching.Lock()
		defer w.watching.Unlock()
		if w.stopped {
			return 0, 0, errors.New("the run was stopped")
		}
	}
	next = w.Step(w.state, action)
	if w.refused != nil {
		return 0, 0, w.refused
	}
	if w.Pay != nil {
		reward = w.Pay(w.state, action)
	}
	if w.Watch != nil {
		err = w.Watch(w.state, action, next, reward)
	}
	return next, reward, err
}

// Stop ends a watched run from another goroutine. It waits for a Watch that is
// under way. Afterwards the counts are final, and are those that Watch saw.
func (w *World) Stop() {
	w.watching.Lock()
	defer w.watching.Unlock()
	w.stopped = true
}

// stepper returns Step. Inlined into its caller, the closure would lose its own
// inlining.
//
//go:noinline
func (w *World) stepper() func(state, action int) int {
	actions := w.sampler.model.Actions()
	return func(state, action int) int {
		pair := state*actions + action
		if uint(action) >= uint(actions) || uint(pair) >= uint(len(w.visits)) || w.visits[pair] < 0 {
			return w.refuse(state, action)
		}
		w.visits[pair]++
		if w.sampler.irregular != nil {
			return w.sampler.irregular(pair, &w.random)
		}
		drawn := w.sampler.first.draw(pair, w.random.Uint64())
		if w.sampler.second.cells != nil {
			drawn = w.sampler.second.draw(drawn, w.random.Uint64())
		}
		return drawn
	}
}

func (w *World) refuse(state, action int) int {
	if w.refused == nil {
		w.refused = fmt.Errorf("%w: the agent chose %d, which is not available in state %d", spec.ErrAction, action, state)
	}
	return -1
}

// State returns the current state.
func (w *World) State() int { return w.state }

// Steps returns the number of steps taken.
func (w *World) Steps() int { return int(w.Sum(func(_, _ int) float64 { return 1 })) }

// Sum returns the sum of f(s_t, a_t) over the steps taken.
func (w *World) Sum(f func(state, action int) float64) float64 {
	sum, actions := 0.0, w.sampler.model.Actions()
	for pair, n := range w.visits {
		if n > 0 {
			sum += float64(n) * f(pair/actions, pair%actions)
		}
	}
	return sum
}
