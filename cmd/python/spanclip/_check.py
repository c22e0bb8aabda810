"""The conformance kit."""

import json
import os
from dataclasses import dataclass, field

from ._agent import Agent, AgentFactory, Problem, converse
from ._command import Option, warn
from ._json import Object
from ._model import AnyModel, running

_ALL_ACTIONS = "In this case some states lack some actions. If your agent assumes otherwise, give all_actions=True."


@dataclass(frozen=True)
class Claim:
    """The verdict on one claim: holds, violated, refuted or skipped."""

    id: str
    verdict: str
    cases: int
    detail: str
    """What the witness shows, or else the claim's note, such as why it was skipped."""
    step: int | None = None
    """The step at which the witness fails."""
    replay: str | None = None
    """The command that checks the witness again. In it, COMMAND stands for a program that serves your agent."""
    witness: str | None = None
    """The file in which the witness's model was saved."""
    hint: str | None = None

    def __str__(self) -> str:
        lines = [f"{self.id}: {self.verdict}"]
        if self.verdict == "violated":
            lines[0] += f", {self.detail}"
            facts = {"step": self.step, "witness": self.witness, "replay": self.replay, "hint": self.hint}
            lines += [f"  {name}: {fact}" for name, fact in facts.items() if fact is not None]
        return "\n".join(lines)


@dataclass(frozen=True, eq=False)
class Report:
    """The result of a check. It is true if no claim was violated."""

    ok: bool
    claims: list[Claim]
    json: Object = field(repr=False)
    """All that ``spanclip check --json`` prints."""

    @property
    def skipped(self) -> list[Claim]:
        """The claims that were not checked, each with the reason in its detail."""
        return [claim for claim in self.claims if claim.verdict == "skipped"]

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        lines = [str(claim) for claim in self.claims if claim.verdict != "skipped"]
        by_reason: dict[str, list[str]] = {}
        for claim in self.skipped:
            by_reason.setdefault(claim.detail, []).append(claim.id)
        lines += [f"skipped {', '.join(ids)}" + (f": {why}" if why else "") for why, ids in by_reason.items()]
        if any("--agent COMMAND" in (claim.replay or "") for claim in self.claims):
            lines.append("To replay, end a file with spanclip.serve(YourAgent), and put 'python3 FILE' for COMMAND.")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return str(self)  # a notebook and a failed assert show this


def check(make_agent: AgentFactory, algo: str, model: AnyModel | None = None, **options: Option) -> Report:
    """Hold your implementation of one of the paper's algorithms against the reference, and against the lemmas.

    make_agent is a class or function that makes an agent from a Problem, once for each of many short runs.
    If your agent assumes that every state has every action, give ``all_actions=True``.
    """
    lacks_actions = False

    def make_and_note(problem: Problem) -> Agent:
        nonlocal lacks_actions
        lacks_actions = not problem.available.all()
        return make_agent(problem)

    with running("check", model, options, json=True, agent="-", algo=algo) as command:
        try:
            converse(make_and_note, command.output, command.input)
        except Exception as error:
            if lacks_actions:  # Python 3.10 has no notes on exceptions
                getattr(error, "add_note", warn)(_ALL_ACTIONS)
            raise
        found = json.loads(command.finish(accepted=(0, 1)))
    return Report(found["ok"], [_claim(row) for row in found["claims"]], found)


def _claim(row: Object) -> Claim:
    witness = row.get("witness") or {}
    return Claim(
        row["id"], row["verdict"], row["cases"], witness.get("detail", row.get("note", "")),
        step=witness.get("step"), replay=witness.get("replay"),
        hint=_ALL_ACTIONS if "--all-actions" in witness.get("hint", "") else witness.get("hint"),
        witness=os.path.abspath(witness["file"]) if "file" in witness else None,
    )
