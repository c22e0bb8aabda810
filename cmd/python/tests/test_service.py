"""A Learner outlasts Ctrl-C, threads, forks and the end of Python."""

import os
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import spanclip

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.skipif(os.name != "posix", reason="needs signals")]

STATES = 300  # so that a reply to save or q takes several reads


@pytest.fixture(autouse=True)
def no_hang():
    def fail(*_):
        pytest.fail("a call hangs")

    previous = signal.signal(signal.SIGALRM, fail)
    signal.alarm(300)
    yield
    signal.alarm(0)
    signal.signal(signal.SIGALRM, previous)


def one_action_each():
    """A learner whose state s has only the action s % 7, so that a reply to another call shows."""
    return spanclip.Learner(STATES, 7, available=[[a == s % 7 for a in range(7)] for s in range(STATES)])


def step(learner, t):
    state = t % STATES
    assert learner.act(state) == state % 7
    learner.observe(state, state % 7, (t + 1 + t % 2) % STATES, reward=t % 10 / 10)


@contextmanager
def storm_of_ctrl_c(handler):
    """Has another process send SIGINT at random moments, some of them close together."""
    sender = f"""
import os, random, time
random.seed(1)
while True:
    time.sleep(random.choice([0, 1e-4, 1e-3]) * random.random())
    os.kill({os.getpid()}, 2)
"""
    previous = signal.signal(signal.SIGINT, handler)
    process = subprocess.Popen([sys.executable, "-c", sender])
    try:
        yield
    finally:
        process.kill()
        process.wait()
        time.sleep(0.01)  # for the last signal
        signal.signal(signal.SIGINT, previous)


def test_ctrl_c_at_any_moment():
    armed, interruptions, choices = False, 0, random.Random(1)

    def interrupt(*_):
        nonlocal armed
        if armed:
            armed = False
            raise KeyboardInterrupt

    with one_action_each() as learner, one_action_each() as twin, storm_of_ctrl_c(interrupt):
        t = 0
        while interruptions < 1000:
            call = choices.choice([lambda: step(learner, t)] * 9 + [learner.save, learner.q, learner.policy])
            stepping = call.__name__ == "<lambda>"
            try:
                armed = True
                call()
                armed = False
            except KeyboardInterrupt:
                interruptions += 1
                # The step was recorded whole or not at all. After any other call, recovery is open to Ctrl-C too.
                if stepping and learner.save() == twin.save():
                    continue
            if stepping:
                step(twin, t)
                t += 1
        assert t > 0 and learner.save() == twin.save()


def test_a_signal_handler_may_save():
    saves, inside = [], False

    def save(*_):
        nonlocal inside
        if not inside:
            inside = True
            saves.append(len(learner.save()))
            inside = False

    with one_action_each() as learner, one_action_each() as twin:
        t = 0
        with storm_of_ctrl_c(save):
            while len(saves) < 300:
                step(learner, t)
                assert learner.policy()[t % STATES] == t % STATES % 7
                t += 1
        for earlier in range(t):
            step(twin, earlier)
        assert learner.save() == twin.save()


def test_threads_get_their_own_replies():
    def work(first):
        for t in range(first, first + 1000):
            step(learner, t)
            with pytest.raises(spanclip.SpanclipError, match=f"{STATES + t} is outside"):
                learner.act(STATES + t)

    with one_action_each() as learner, ThreadPoolExecutor(4) as pool:
        list(pool.map(work, [0, 1, 2, 3]))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of a fork beside NumPy's threads
def test_a_forked_process_leaves_the_learner_alone():
    with one_action_each() as learner:
        child = os.fork()
        if child == 0:
            try:
                learner.policy()
            except spanclip.SpanclipError as error:
                learner.close()
                os._exit(0 if "pickle it" in str(error) else 1)
            finally:
                os._exit(1)
        assert os.waitpid(child, 0)[1] == 0
        step(learner, 0)


def after_steps(steps):
    with spanclip.Learner(2, 2) as learner:
        for _ in range(steps):
            learner.observe(0, 1, 1, reward=0.5)
        return learner.save()


@pytest.mark.parametrize("keyword, steps", [("save", 1), ("state", 2)])
def test_closing_saves(keyword, steps, tmp_path):
    for _ in range(2):
        with spanclip.Learner(2, 2, **{keyword: tmp_path / "f"}) as learner:
            learner.observe(0, 1, 1, reward=0.5)
            with pytest.raises(spanclip.SpanclipError, match="in use"):
                spanclip.Learner(2, 2, **{keyword: tmp_path / "f"})
    assert (tmp_path / "f").read_bytes() == after_steps(steps)


@pytest.mark.parametrize("ending", ["pass", "raise KeyboardInterrupt", "os.kill(os.getpid(), 9)"])
def test_the_end_of_python_saves(ending, tmp_path):
    program = f"import os, spanclip; x = spanclip.Learner(2, 2, save='f'); x.observe(0, 1, 1, reward=0.5); {ending}"
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    while "kill" in ending and not (tmp_path / "f").exists():  # nobody waited for the command
        time.sleep(0.01)
    assert (tmp_path / "f").read_bytes() == after_steps(1)


def test_a_failed_save_is_reported(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    learner = spanclip.Learner(2, 2, state=tmp_path / "f")
    (tmp_path / "f.part" / "in the way").mkdir(parents=True)
    with pytest.warns(spanclip.SpanclipWarning, match="will try again") as caught:
        assert learner.save() == after_steps(0)
    assert caught[0].filename == __file__
    with pytest.raises(spanclip.SpanclipError, match="the learner is in .* instead"):
        learner.close()
    learner.close()


def test_a_dead_command_is_an_error():
    with spanclip.Learner(2, 2) as learner:
        learner._channel.command._process.kill()
        learner._channel.command._process.wait()
        with pytest.raises(spanclip.SpanclipError, match="ended with code -9"):
            learner.act(0)
        with pytest.raises(spanclip.SpanclipError, match="closed"):
            learner.save()
