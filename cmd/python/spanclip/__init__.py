"""Solve MDPs, measure and check your agents, and use spanclip's learners.

This package drives the spanclip command, and has no mathematics of its own.
A keyword that a function does not name becomes a flag: ``beta=2`` is ``--beta 2``, and ``lambda_=2``
is ``--lambda 2``.
"""

from ._agent import Agent, Problem, serve
from ._check import Claim, Report, check
from ._command import SpanclipError, SpanclipWarning
from ._learner import Learner
from ._model import LinearModel, Model
from ._run import Curve, Result, run
from ._solve import Solution, solve

__all__ = [
    "Agent", "Claim", "Curve", "Learner", "LinearModel", "Model", "Problem", "Report", "Result", "Solution",
    "SpanclipError", "SpanclipWarning", "check", "run", "serve", "solve",
]
