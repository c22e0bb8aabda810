"""Models as arrays or Gymnasium's tables, and the files through which the command reads them."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import dense, is_sparse, shape_fault, sparse_rows, start_distribution
from ._command import Command, Option, SpanclipError, flags
from ._json import Floats, line

Terminal = Literal["restart", "absorb"]


@dataclass(frozen=True, eq=False)
class Model:
    """A tabular MDP. A reward of -inf marks an unavailable action."""

    transitions: ArrayLike
    """P[s, a, next], or a list of SciPy's sparse matrices: one P[s, next] for each action."""
    rewards: ArrayLike
    """R[s, a]"""
    start: ArrayLike | None = None
    """The probability of starting in each state."""

    @staticmethod
    def from_gymnasium(env: object, terminal: Terminal = "restart", start: ArrayLike | None = None) -> "Model":
        """Return the model of an environment that has a table, as FrozenLake, Taxi and CliffWalking do.

        An average reward needs one endless task. With "restart", a step that ends an episode earns its reward
        and leads straight to the start distribution. With "absorb", it leads to a state that earns 0 for ever.
        Wrappers are ignored, and so is the time limit. start replaces the environment's own distribution.
        """
        env = getattr(env, "unwrapped", env)
        table = getattr(env, "P", None)
        if not isinstance(table, (Mapping, list)):
            raise SpanclipError(f"a {type(env).__name__} has no table P of its transitions; a Learner needs none")
        if start is None:
            start = getattr(env, "initial_state_distrib", getattr(env, "isd", None))
        if start is None:
            raise SpanclipError("the environment has no initial_state_distrib; give start=, a probability by state")
        if terminal not in ("restart", "absorb"):
            raise SpanclipError(f'terminal is {terminal!r}; it must be "restart" or "absorb"')
        return GymnasiumModel(table, start_distribution(start, states=len(table)), terminal)


class GymnasiumModel(Model):
    """A model that keeps Gymnasium's table, which is sparse and marks the steps that end an episode."""

    def __init__(self, table: object, start: ArrayLike, terminal: Terminal) -> None:
        object.__setattr__(self, "start", start)
        self.terminal = terminal
        self.text = line({"P": _with_text_keys(table), "start": start})

    def __repr__(self) -> str:
        return f"Model.from_gymnasium(..., terminal={self.terminal!r})"

    @property
    def transitions(self) -> Floats:
        """P[s, a, next], in which an episode's end leads where terminal says."""
        return self._arrays["P"].transpose(1, 0, 2)

    @property
    def rewards(self) -> Floats:
        """R[s, a]"""
        return self._arrays["R"]

    @cached_property
    def _arrays(self) -> dict[str, Floats]:
        with tempfile.TemporaryDirectory(prefix="spanclip-") as folder:
            path = os.path.join(folder, "export.npz")
            with running("models", self, {}, out=path) as command:
                command.finish(quiet=True)
            with np.load(path) as arrays:
                return dict(arrays)


def _with_text_keys(table: object) -> object:
    """Return nested dicts with keys that JSON accepts, which NumPy's integers are not."""
    if isinstance(table, Mapping):
        return {str(key): _with_text_keys(value) for key, value in table.items()}
    if isinstance(table, list):
        return [_with_text_keys(value) for value in table]
    return table


@dataclass(frozen=True, eq=False)
class LinearModel:
    """A linear MDP, with P = features @ mu and R = features @ theta."""

    features: ArrayLike
    """φ[s, a, d]"""
    mu: ArrayLike
    """μ[d, next]"""
    theta: ArrayLike
    """θ[d]"""
    start: ArrayLike | None = None
    """The probability of starting in each state."""


AnyModel = Model | LinearModel | str | os.PathLike[str]


@contextmanager
def running(name: str, model: AnyModel | None, options: Mapping[str, Option], **fixed: Option) -> Iterator[Command]:
    """Run one of the commands on a model. A string is a built-in name or a file. It ends with the block."""
    if model is None or isinstance(model, (str, os.PathLike)):
        last = [] if model is None else ["--", model if isinstance(model, str) else os.path.abspath(model)]
        with closing(Command([name, *flags(options, **fixed), *last])) as command:
            yield command
        return
    if not isinstance(model, (Model, LinearModel)):
        advice = "Model.from_gymnasium(env)" if hasattr(model, "unwrapped") else "Model(P, R)"
        raise TypeError(f"the model is a {type(model).__name__}; give spanclip.{advice}, a built-in name or a file")
    given = {key: value for key, value in options.items() if value is not None}
    with tempfile.TemporaryDirectory(prefix="spanclip-") as folder:
        file = _write(model, folder, has_layout="layout" in given)
        with closing(Command([name, *flags(file.defaults | given, **fixed), "--", file.path], file.path)) as command:
            try:
                yield command
            except SpanclipError as error:
                # The command can read some unusual shapes, so they are blamed only if it refuses the model.
                if file.wrong_shape and str(error).startswith("the model: "):
                    raise SpanclipError(file.wrong_shape) from None
                raise


@dataclass(frozen=True)
class _ModelFile:
    path: str
    defaults: dict[str, Option]
    """The options that read it, unless the user gives others."""
    wrong_shape: str = ""


def _write(model: Model | LinearModel, folder: str, has_layout: bool) -> _ModelFile:
    if isinstance(model, GymnasiumModel):
        return _ModelFile(_write_json(folder, model.text), {"terminal": model.terminal})
    if isinstance(model, Model) and is_sparse(model.transitions):
        if has_layout:
            raise SpanclipError("layout is for dense arrays; sparse transitions are one P[s, next] for each action")
        rows = sparse_rows(model.transitions, model.rewards)
        if model.start is not None:
            rows["start"] = start_distribution(model.start, states=len(rows["rewards"]))
        return _ModelFile(_write_json(folder, line(rows)), {})
    if isinstance(model, Model):
        layout, axes = "quantecon", {"transitions": "SAS", "rewards": "SA"}
    else:
        layout, axes = "state,action,feature:feature,next", {"features": "SAd", "mu": "dS", "theta": "d"}
    arrays = {name: dense(name, getattr(model, name)) for name in axes}
    wrong_shape = "" if has_layout else shape_fault(arrays, axes)
    if model.start is not None:
        states = None if has_layout or wrong_shape else len(next(iter(arrays.values())))
        arrays["start_distribution"] = start_distribution(model.start, states)
    path = os.path.join(folder, "model.npz")
    np.savez(path, **arrays)
    return _ModelFile(path, {"layout": layout}, wrong_shape)


def _write_json(folder: str, text: str) -> str:
    path = os.path.join(folder, "model.json")
    with open(path, "w", encoding="utf-8") as file:
        file.write(text)
    return path
