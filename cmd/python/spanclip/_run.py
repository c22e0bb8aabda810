"""Measuring regret."""

import json
from dataclasses import dataclass, field
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ._agent import Agent, AgentFactory, converse
from ._command import Option
from ._json import Floats, Object, floats
from ._model import AnyModel, running
from ._solve import Policy


@dataclass(frozen=True, eq=False)
class Curve:
    """The totals after some of a run's steps."""

    steps: NDArray[np.int64]
    regret: Floats
    pseudo_regret: Floats


@dataclass(frozen=True, eq=False)
class Result:
    """The result of a run, in the model's units."""

    regret: float
    pseudo_regret: float
    gain: float
    """The optimal gain, which regret is measured against."""
    policy: Policy | None
    """The policy that one of spanclip's learners has learned."""
    policy_gain: float | None
    curve: Curve = field(repr=False)
    json: Object = field(repr=False)
    """All that ``spanclip run --json`` prints."""


def run(model: AnyModel, agent: str | Agent | AgentFactory, steps: float, **options: Option) -> Result:
    """Run an agent on a model, and measure its regret.

    The agent is the name of an algorithm, your own object, or a class or function that makes one from a Problem.
    """
    chosen = {"algo": agent} if isinstance(agent, str) else {"agent": "-"}
    with running("run", model, options, json=True, curve=True, horizon=steps, **chosen) as command:
        if not isinstance(agent, str):
            converse(_factory(agent), command.output, command.input)
        found = json.loads(command.finish())
    curve = found["curve"]
    return Result(
        regret=found["regret"], pseudo_regret=found["pseudo_regret"], gain=found["gain"],
        policy=np.array(found["policy"]) if "policy" in found else None, policy_gain=found.get("policy_gain"),
        curve=Curve(np.array(curve["steps"]), floats(curve["regret"]), floats(curve["pseudo_regret"])), json=found,
    )


def _factory(agent: Agent | AgentFactory) -> AgentFactory:
    # An agent may be callable too, as a PyTorch module is.
    if callable(agent) and (isinstance(agent, type) or not hasattr(agent, "act")):
        return agent
    return lambda _: cast(Agent, agent)
