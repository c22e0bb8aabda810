// Package spec is the vocabulary of spanclip: models, what a learner may know
// of them, parameters, and agents.
//
// It follows Hong, Chae, Zhang, Lee and Tewari, "Reinforcement Learning for
// Infinite-Horizon Average-Reward Linear MDPs via Approximation by
// Discounted-Reward MDPs" (arXiv:2405.15050), called "the paper" throughout.
//
// States and actions count from 0, and time steps from 1.
//
// # Models
//
// An [MDP] is the whole truth. A [Problem] is the part that the paper gives a
// learner: rewards and features, but neither P nor μ. A [Task] makes a Problem for
// a real system, whose rewards are unknown. A [Space] is a Problem whose states
// cannot be listed.
//
// # Agents
//
// Where to start among the interfaces:
//
//   - To write an agent, implement [Agent]. It has two methods, and the rest are optional.
//   - If it learns the rewards too, add [RewardObserver].
//   - To have the policy that it has learned reported, add [PolicyLearner].
//   - To have its values checked against the paper, add [Episodic], or [Inspectable],
//     which also shows Q and V, or [Planner], which also shows Algorithm 2's whole plan.
//   - To save a few nanoseconds a step in a simulation, add [Driver].
//   - To use one of our own learners on a real system, hold it as an [Anytime].
//
// # Parameters
//
// [Params] are the inputs of the paper's algorithms, and a [Preset] computes them.
// [AnytimeParams] are the options of our own learners.
package spec
