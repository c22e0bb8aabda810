"""Times a step of a Learner against a bare round trip: one short line each way over pipes, with no JSON.

The two take turns, and each figure is the median of the turns. Run it with "make bench-python".
"""

import os
import statistics
import subprocess
import time

import numpy as np

import spanclip
from spanclip._command import executable

STATES, ACTIONS, TURNS, STEPS = 16, 4, 200, 500


def time_round_trips(process: "subprocess.Popen[bytes]", message: bytes) -> float:
    assert process.stdin and process.stdout
    messages, replies = process.stdin.fileno(), process.stdout.fileno()
    began = time.perf_counter()
    for _ in range(STEPS):
        os.write(messages, message)
        os.read(replies, 256)
    return (time.perf_counter() - began) / STEPS


def time_steps(learner: spanclip.Learner, random: np.random.Generator) -> float:
    outcomes = list(zip(random.integers(STATES, size=STEPS).tolist(), random.random(STEPS).tolist()))
    state, began = 0, time.perf_counter()
    for next_state, reward in outcomes:
        learner.observe(state, learner.act(state), next_state, reward=reward)
        state = next_state
    return (time.perf_counter() - began) / STEPS


def main() -> None:
    random = np.random.default_rng(1)
    pipe = subprocess.PIPE
    with (
        spanclip.Learner(STATES, ACTIONS) as learner,
        subprocess.Popen(["cat"], stdin=pipe, stdout=pipe) as cat,
        subprocess.Popen([executable(), "agent"], stdin=pipe, stdout=pipe) as agent,
    ):
        time_round_trips(agent, b'{"protocol": 1, "states": 1, "actions": 1}\n')
        turns = [
            (time_steps(learner, random), time_round_trips(cat, b"0\n"), time_round_trips(agent, b'{"act": 0}\n'))
            for _ in range(TURNS)
        ]
    step, bare, act = (statistics.median(times) for times in zip(*turns))
    print(f"a step                    {1e6 * step:5.1f} µs")
    print(f"a round trip to cat       {1e6 * bare:5.1f} µs; a step is {step / bare:.2f} of them")
    print(f"a round trip to the agent {1e6 * act:5.1f} µs; a step is {step / act:.2f} of them")


if __name__ == "__main__":
    main()
