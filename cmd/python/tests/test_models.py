from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

import spanclip

# Two states and three actions. The best policy earns 1 and 5 in turn.
P = np.array([[[1, 0], [0, 1], [0.5, 0.5]], [[1, 0], [0, 1], [0.1, 0.9]]])
R = np.array([[2, 1, -np.inf], [5, 2, 0]])


def test_the_users_layout_is_followed():
    # With as many actions as states, both orders fit, and mean different models.
    model = spanclip.Model(P[:, :2], R[:, :2])
    assert spanclip.solve(model).gain == pytest.approx(3)
    assert spanclip.solve(model, layout="action,state,next:state,action").gains == pytest.approx([2, 5])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.coo_array, lambda p: sparse.lil_matrix(p, dtype="f")])
def test_sparse_transitions(kind):
    solution = spanclip.solve(spanclip.Model([kind(P[:, a]) for a in range(3)], R))
    assert solution.gain == pytest.approx(3) and solution.policy.tolist() == [1, 0]


@pytest.mark.parametrize("transitions", [[[[1, 0]], [[0, 1]]], [sparse.eye(2)]])
def test_a_start_distribution(transitions):
    states = []

    class Watcher:
        def act(self, state):
            states.append(state)
            return 0

        def observe(self, *step, reward):
            pass

    spanclip.run(spanclip.Model(transitions, [[1], [1]], start=[0, 1]), Watcher(), 1)
    assert states == [1]


@pytest.mark.parametrize("model, error", [
    (spanclip.Model(P.transpose(1, 0, 2)[:, :, :1], R), r"transitions has the shape \(3, 2, 1\), and must be"),
    (spanclip.Model(P, R[:1]), r"rewards has the shape \(1, 3\), and must be \[S, A\] with S = 2, A = 3"),
    (spanclip.Model(P, R, start=[1, 0, 0]), r"start has the shape \(3,\), and must be \[S\] with S = 2"),
    (spanclip.Model(P, R, start=[1, 1]), "its sum is 2"),
    (spanclip.Model([[[1, 0], [1]]], R), "transitions must be an array of numbers"),
    (spanclip.Model(P, "R"), "rewards must hold real numbers"),
    (spanclip.Model(sparse.csr_matrix(P.reshape(6, 2)), R), r"one P\[s, next\] for each action"),
    (spanclip.Model([sparse.eye(2), sparse.eye(3)], R), r"transitions\[1\] has the shape \(3, 3\)"),
    (spanclip.Model([sparse.eye(2)], R), r"rewards has the shape \(2, 3\)"),
    (spanclip.Model([sparse.eye(2)], [[0], [np.nan]]), r"rewards\[1, 0\] is nan"),
    (spanclip.LinearModel(P, np.eye(3), [0, 1]), r"mu has the shape \(3, 3\), and must be \[d, S\] with d = 2"),
    (spanclip.Model(P / 2, R), "^the model: state 0"),
])
def test_a_wrong_model_is_described_in_pythons_terms(model, error):
    with pytest.raises(spanclip.SpanclipError, match=error):
        spanclip.solve(model)


def two_corridors(**changes):
    """Stands in for Gymnasium. An episode pays 6, and takes one step from state 1 or two from state 0."""
    table = {
        0: {0: [(1.0, np.int64(1), 0, False)]},
        1: {0: [(1.0, np.int64(2), np.int64(6), np.bool_(True))]},
        2: {0: [(1.0, np.int64(0), -1, False)]},
    }
    attributes = {"P": table, "initial_state_distrib": np.array([0.5, 0.5, 0])} | changes
    return SimpleNamespace(unwrapped=SimpleNamespace(**attributes))


def test_gymnasium_restarts_from_its_start_distribution():
    model = spanclip.Model.from_gymnasium(two_corridors())
    with pytest.warns(spanclip.SpanclipWarning, match="restarts in one of its 2 start states"):
        assert spanclip.solve(model).gain == pytest.approx(6 / 1.5)
    assert model.transitions[1, 0].tolist() == [0.5, 0.5, 0] and model.rewards.tolist() == [[0], [6], [-1]]


@pytest.mark.filterwarnings("ignore:the model")
def test_gymnasium_with_other_ends_and_starts():
    env = two_corridors()
    assert spanclip.solve(spanclip.Model.from_gymnasium(env, terminal="absorb")).gain == 0
    assert spanclip.solve(spanclip.Model.from_gymnasium(env), terminal="absorb").gain == 0
    assert spanclip.solve(spanclip.Model.from_gymnasium(env, start=[1, 0, 0])).gain == pytest.approx(3)
    assert spanclip.solve(spanclip.Model.from_gymnasium(env), start=1).gain == pytest.approx(6)


@pytest.mark.parametrize("missing, error", [("P", "has no table P"), ("initial_state_distrib", "give start=")])
def test_an_environment_that_lacks_a_part(missing, error):
    with pytest.raises(spanclip.SpanclipError, match=error):
        spanclip.Model.from_gymnasium(two_corridors(**{missing: None}))


def test_progress_is_no_warning(monkeypatch, tmp_path, recwarn):
    program = tmp_path / "slow"
    program.write_text(f'#!/bin/sh\necho "solve: still working" >&2\nexec "{spanclip._command.executable()}" "$@"\n')
    program.chmod(0o755)
    monkeypatch.setenv("SPANCLIP", str(program))
    assert spanclip.solve(spanclip.Model(P, R)).gain == pytest.approx(3) and not recwarn
