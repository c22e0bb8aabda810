"""Prints the table of docs/experiments.md that sets anytime-cvi against Q-learning.

It needs the packages gymnasium and spanclip. Usage: gymnasium_tasks.py [SEEDS [STEPS]]
"""

import random
import statistics
import sys
from typing import Union

import gymnasium
import spanclip

TASKS = {
    "FrozenLake 4×4": ("FrozenLake-v1", (0, 1)),
    "FrozenLake 8×8": ("FrozenLake8x8-v1", (0, 1)),
    "Taxi": ("Taxi-v4", (-10, 20)),
}
FIRST_SEED = 101


class QLearning:
    """ε-greedy Q-learning with ε = α = 0.1 and γ = 0.99. It breaks ties at random."""

    def __init__(self, states: int, actions: int, seed: int) -> None:
        self.q = [[0.0] * actions for _ in range(states)]
        self.random = random.Random(seed)

    def act(self, state: int) -> int:
        q = self.q[state]
        if self.random.random() < 0.1:
            return self.random.randrange(len(q))
        greatest = max(q)
        return self.random.choice([a for a, value in enumerate(q) if value == greatest])

    def update(self, state: int, action: int, after: int, reward: float, terminated: bool) -> None:
        target = reward if terminated else reward + 0.99 * max(self.q[after])
        self.q[state][action] += 0.1 * (target - self.q[state][action])


def rewards(task: str, ours: bool, seed: int, steps: int) -> list[float]:
    """Returns the reward of each step of one run."""
    name, reward_range = TASKS[task]
    env = gymnasium.make(name)
    states, actions = int(env.observation_space.n), int(env.action_space.n)
    agent: Union[spanclip.Learner, QLearning]
    if ours:
        agent = spanclip.Learner(states, actions, reward_range=reward_range)
    else:
        agent = QLearning(states, actions, seed)
    earned = []
    state, _ = env.reset(seed=seed)
    for _ in range(steps):
        action = agent.act(state)
        after, reward, terminated, truncated, _ = env.step(action)
        following = env.reset()[0] if terminated or truncated else after
        if isinstance(agent, QLearning):
            agent.update(state, action, after, reward, terminated)
        else:
            agent.observe(state, action, following if terminated else after, reward=reward)
        earned.append(reward)
        state = following
    return earned


def main(seeds: int = 2, steps: int = 10**6) -> None:
    print(f"| task | learner | {steps // 10} steps | {steps} steps |\n|---|---|---|---|")
    for task in TASKS:
        for learner, ours in ("`anytime-cvi`", True), ("Q-learning", False):
            runs = [rewards(task, ours, FIRST_SEED + i, steps) for i in range(seeds)]
            means = [statistics.fmean(sum(run[:n]) / n for run in runs) for n in (steps // 10, steps)]
            print(f"| {task} | {learner} | {means[0]:.3g} | {means[1]:.3g} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
