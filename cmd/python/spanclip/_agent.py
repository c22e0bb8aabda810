"""Python objects as agents that speak the line protocol."""

import contextlib
import json
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO, Protocol

import numpy as np
from numpy.typing import NDArray

from ._command import SpanclipError
from ._json import Floats, Object, line, optional_floats


@dataclass(frozen=True, eq=False)
class Problem:
    """What an agent is told before its first step. Rewards lie in [0, 1]."""

    states: int
    actions: int
    available: NDArray[np.bool_]
    """[s, a]"""
    rewards: Floats | None
    """[s, a], or None where they are unknown."""
    features: Floats | None
    """[s, a, d], or None for a table."""
    seed: int
    params: Mapping[str, float]
    """The paper's inputs: horizon, gamma, span, beta and lambda."""


class Agent(Protocol):
    """An agent. It may also have ``inspect()``, which returns a dict with any of q, v and episode."""

    def act(self, state: int, /) -> int:
        """Return the action for the current step, without advancing time."""

    def observe(self, state: int, action: int, next_state: int, /, *, reward: float) -> None:
        """Record the current step. The action need not be the one that act returned."""


AgentFactory = Callable[[Problem], Agent]


def _problem(first: Object) -> Problem:
    if first["protocol"] != 1:
        raise SpanclipError(f"the command speaks protocol {first['protocol']}, and this package speaks 1")
    shape = first["states"], first["actions"]
    return Problem(
        states=shape[0], actions=shape[1], available=np.array(first.get("available", np.ones(shape)), dtype=np.bool_),
        rewards=optional_floats(first.get("rewards")), features=optional_floats(first.get("features")),
        seed=first.get("seed", 0), params=first.get("params", {}),
    )


def converse(make_agent: AgentFactory, messages: IO[str], replies: IO[str]) -> None:
    """Answer messages up to the end of the input, an empty line, or a reply that nobody can read."""
    agent: Agent | None = None
    for text in iter(messages.readline, ""):
        if not text.strip():
            return
        message = json.loads(text)
        reply: Mapping[str, object]
        if "protocol" in message:
            agent, reply = make_agent(_problem(message)), {"ready": True}
        elif agent is None:
            raise SpanclipError(f"the first message must describe the problem, and is {text!r}")
        elif "observe" in message:
            state, action, next_state = message["observe"]
            agent.observe(state, action, next_state, reward=message["reward"])
            continue
        elif "act" in message:
            reply = {"action": agent.act(message["act"])}
        else:
            reply = getattr(agent, "inspect", dict)()
        try:
            replies.write(line(reply))
            replies.flush()
        except BrokenPipeError:
            return


def serve(make_agent: AgentFactory) -> None:
    """Be the program of ``spanclip run --agent``. What the agent prints goes to standard error."""
    replies = sys.stdout
    with contextlib.redirect_stdout(sys.stderr):
        converse(make_agent, sys.stdin, replies)
