import json
import os
import re
import shlex
import subprocess
import sys

import numpy as np
import pytest

import spanclip
from spanclip._command import executable
from spanclip.examples import lscvi


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # a failed check saves its witness


class Fixed:
    def __init__(self, action):
        self.action, self.rewards = action, []

    def act(self, state):
        return self.action

    def observe(self, state, action, next_state, reward):
        self.rewards.append(reward)


BANDIT = spanclip.Model([[[1], [1]]], [[12, 30]])


def test_an_object_is_measured():
    agent = Fixed(np.int64(0))
    result = spanclip.run(BANDIT, agent, 50)
    assert (result.gain, result.regret, result.pseudo_regret, result.policy) == (30, 900, 900, None)
    assert result.curve.steps[-1] == 50 and np.array_equal(result.curve.regret, 18 * result.curve.steps)
    assert agent.rewards == [0] * 50


def test_unknown_rewards_are_not_sent():
    problems = []
    spanclip.run(BANDIT, lambda problem: problems.append(problem) or Fixed(1), 5, unknown_rewards=True, seed=7)
    assert (problems[0].rewards, problems[0].features, problems[0].seed) == (None, None, 7)


def test_the_example_takes_the_steps_of_the_built_in_algorithm():
    model = "linear:states=8,dim=3"
    ours, theirs = spanclip.run(model, "lscvi-ucb", 300), spanclip.run(model, lscvi.LSCVI, 300)
    assert np.array_equal(ours.curve.regret, theirs.curve.regret)
    assert ours.json["episodes"] == theirs.json["episodes"] > 1


def test_a_wrong_action_is_an_error():
    with pytest.raises(spanclip.SpanclipError, match='at step 1, the agent said `{"action": 2}`'):
        spanclip.run(BANDIT, Fixed(2), 5)


def test_an_agents_own_exception_comes_through():
    with pytest.raises(ZeroDivisionError):
        spanclip.run(BANDIT, lambda problem: 1 / 0, 5)


def test_warnings_come_through():
    with pytest.warns(spanclip.SpanclipWarning, match="no use for --gamma"):
        spanclip.run(BANDIT, "psrl", 5, gamma=0.5)


def test_the_example_passes_the_kit_as_a_program():
    program = shlex.join([sys.executable, "-m", "spanclip.examples.lscvi"])
    arguments = [executable(), "check", "--agent", program, "--algo", "lscvi-ucb", "--json", "--seed", "5"]
    claims = json.loads(subprocess.run(arguments, capture_output=True, check=True).stdout)["claims"]
    assert {"twins-agree", "lemma-7", "span"} <= {claim["id"] for claim in claims if claim["verdict"] == "holds"}


class Unclipped(lscvi.LSCVI):
    def __init__(self, problem):
        super().__init__(problem)
        self.H = np.inf


class HalfBonusAndSilent(lscvi.LSCVI):
    def __init__(self, problem):
        super().__init__(problem)
        self.beta /= 2

    def inspect(self):
        return {}


@pytest.mark.parametrize("wrong", [Unclipped, HalfBonusAndSilent])
def test_the_kit_catches_a_wrong_agent(wrong):
    report = spanclip.check(wrong, "lscvi-ucb", claim="twins-agree")
    assert not report
    assert "twins-agree: violated" in str(report)


class FirstActionAndSilent(HalfBonusAndSilent):
    def act(self, state):
        return np.isfinite(self.r[state]).argmax()


def test_a_report_says_how_to_go_on():
    report = spanclip.check(FirstActionAndSilent, "lscvi-ucb", cases=20)
    [claim] = [claim for claim in report.claims if claim.verdict == "violated"]
    assert f"step: {claim.step}\n  witness: {claim.witness}\n  replay: {claim.replay}\n" in str(report)
    assert claim.step >= 1 and os.path.isfile(claim.witness)
    assert "lemma-7" in [skipped.id for skipped in report.skipped]
    assert re.search(r"^skipped .*lemma-7.*: .*does not show", str(report), re.MULTILINE)

    # The line replays: the right agent passes it.
    program = shlex.join([sys.executable, "-m", "spanclip.examples.lscvi"])
    words = [program if word == "COMMAND" else word for word in shlex.split(claim.replay)]
    subprocess.run([executable(), *words[1:]], capture_output=True, check=True)


class AssumesAllActions(lscvi.LSCVI):
    def __init__(self, problem):
        assert problem.available.all()
        super().__init__(problem)


def test_an_agent_that_needs_all_actions_is_told_how_to_get_them(recwarn):
    with pytest.raises(AssertionError) as caught:
        spanclip.check(AssumesAllActions, "lscvi-ucb", claim="twins-agree")
    assert "all_actions=True" in str(getattr(caught.value, "__notes__", [warning.message for warning in recwarn]))
    assert spanclip.check(AssumesAllActions, "lscvi-ucb", claim="twins-agree", cases=20, all_actions=True)


def test_a_keyword_of_python_as_an_option():
    assert spanclip.run(BANDIT, "olsvi-fh", 50, lambda_=2).json["lambda"] == 2


@pytest.mark.parametrize("option", [{"horizon": 9}, {"algo": "ucrl2"}, {"lambda": 1, "lambda_": 2}])
def test_no_argument_is_overridden(option):
    with pytest.raises(spanclip.SpanclipError, match="conflicts with"):
        spanclip.run(BANDIT, "psrl", 5, **option)


def test_the_kit_catches_a_tie_that_starts_an_episode(monkeypatch):
    monkeypatch.setattr(lscvi, "TIE", -1e-10)
    assert "episode" in str(spanclip.check(lscvi.LSCVI, "lscvi-ucb", claim="twins-agree"))
