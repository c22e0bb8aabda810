import base64
import copy
import pickle
from pathlib import Path

import numpy as np
import pytest

import spanclip


def play(learner, steps, seed):
    """Two states in turn, with noisy rewards from -5 to 5. The action that equals the state is the better."""
    random, actions = np.random.default_rng(seed), []
    for t in range(steps):
        state = t % 2
        actions.append(learner.act(state))
        learner.observe(state, actions[-1], 1 - state, reward=random.uniform(-3, 3) + 2 * (actions[-1] == state))
    return actions


@pytest.mark.parametrize("features", [None, np.eye(4).reshape(2, 2, 4)])
def test_a_restored_learner_goes_on_the_same(features):
    def new(**more):
        return spanclip.Learner(2, 2, reward_range=(-5, 5), features=features, **more)

    with new() as learner:
        play(learner, 1000, seed=1)
        assert learner.policy().tolist() == [0, 1]
        with new(restore=learner.save()) as restored:
            assert play(learner, 300, seed=2) == play(restored, 300, seed=2)
            assert learner.save() == restored.save()
        with pytest.raises(spanclip.SpanclipError, match="restoring"):
            new(restore=learner.save()[:-1])


@pytest.mark.parametrize("step, reward, error", [
    ((0, 0, 1), 1.5, "1.5 is outside 0 to 1"),
    ((0, 0, 1), np.nan, "finite reward"),
    ((0, 0, 1), None, "finite reward"),
    ((0, 1, 1), 1, "not available"),
    ((0, 0, 2), 1, "invalid state"),
])
def test_a_wrong_step_changes_nothing(step, reward, error):
    with spanclip.Learner(2, 2, available=[[True, False], [True, True]]) as learner:
        before = learner.save()
        with pytest.raises(spanclip.SpanclipError, match=error):
            learner.observe(*step, reward=reward)
        assert learner.save() == before


def test_the_papers_learner_with_known_rewards():
    learner = spanclip.Learner(1, 2, rewards=[[10, 30]], reward_range=(0, 40), algo="ucb-cvi", horizon=50, span=1)
    with learner:
        for _ in range(50):
            learner.observe(0, learner.act(0), 0)
        assert learner.policy().tolist() == [1]
        with pytest.raises(spanclip.SpanclipError, match="past the horizon"):
            learner.act(0)
    with pytest.raises(spanclip.SpanclipError, match="closed"):
        learner.act(0)


@pytest.mark.parametrize("options, error", [
    ({"algo": "nonesuch"}, "no algorithm"),
    ({"save": True}, "name of a file"),
    ({"save_every": 5}, "needs a file"),
    ({"algo": "ucb-cvi", "rewards": [[0, 1]]}, "needs a horizon"),
    ({"rewards": [[0, 2]]}, r"rewards\[0\]\[1\]"),
    ({"rewards": [[0, 1], [0, 1]]}, "2 rows, for 1 states"),
])
def test_a_wrong_problem(options, error):
    with pytest.raises(spanclip.SpanclipError, match=error):
        spanclip.Learner(1, 2, **options)


@pytest.mark.parametrize("algo, options", [("anytime-cvi", {}), ("psrl", {"horizon": 300})])
def test_act_answers_the_same_whatever_was_asked_before(algo, options):
    """The action that comes with the reply to observe is the one that a plain act would get."""
    random, rewards = np.random.default_rng(3), [[0.1, 0.2], [0.9, 0.3], [0, 1]]
    with (
        spanclip.Learner(3, 2, rewards=rewards, algo=algo, **options) as learner,
        spanclip.Learner(3, 2, rewards=rewards, algo=algo, **options) as plain,
    ):
        for state, action, next_state in random.integers([3, 2, 3], size=(200, 3)):
            learner.observe(state, action, next_state)
            plain._ask(b'{"observe": [%d, %d, %d]}\n' % (state, action, next_state))
            assert [learner.act(s) for s in range(3)] == [plain.act(s) for s in range(3)]


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda learner: pickle.loads(pickle.dumps(learner))])
def test_a_copy_is_a_separate_learner(duplicate, tmp_path):
    features = np.eye(4).reshape(2, 2, 4)
    with spanclip.Learner(2, 2, reward_range=(-5, 5), features=features, beta=0.5, state=tmp_path / "f") as learner:
        features[:] = 0
        play(learner, 100, seed=1)
        before = learner.save()
        with duplicate(learner) as other:
            actions = play(other, 100, seed=2)
            after, q = other.save(), other.q()
        assert learner.save() == before == (tmp_path / "f").read_bytes()
        assert play(learner, 100, seed=2) == actions
        assert learner.save() == after and np.array_equal(learner.q(), q)


def test_a_stored_pickle_opens():
    with pickle.loads((Path(__file__).parent / "learner.pickle").read_bytes()) as learner:
        assert learner.policy().tolist() == [0, 1]


def test_q_and_the_gain_bound_are_in_the_units_of_the_rewards():
    options = {"available": [[True, True], [True, False]]}
    with spanclip.Learner(2, 2, **options) as unit, spanclip.Learner(2, 2, reward_range=(-8, 8), **options) as wide:
        for t in range(3000):
            state, action = [(0, 0), (0, 1), (1, 0)][t % 3]
            unit.observe(state, action, action, reward=[0.25, 0.5, 0.75][t % 3])
            wide.observe(state, action, action, reward=[-4, 0, 4][t % 3])
        assert 2 <= wide.gain_bound() < 4  # the best policy earns 0 and 4 in turn
        assert wide.gain_bound() == pytest.approx(16 * unit.gain_bound() - 8)
        q = wide.q()
        assert q[1, 1] == -np.inf and q.argmax(axis=1).tolist() == [wide.act(0), wide.act(1)]
        assert q[0, 1] - q[0, 0] == pytest.approx(16 * (unit.q()[0, 1] - unit.q()[0, 0]))


def test_the_papers_learner_shows_q_and_no_bound():
    options = {"algo": "ucb-cvi", "horizon": 9, "span": 1, "gamma": 0.75}
    with spanclip.Learner(1, 2, rewards=[[10, 30]], reward_range=(10, 40), **options) as learner:
        assert learner.q().tolist() == [[160, 160]]  # the greatest reward over 1 - γ
        with pytest.raises(spanclip.SpanclipError, match="no bound"):
            learner.gain_bound()


def test_another_reward_range_is_refused():
    with spanclip.Learner(2, 2) as learner, pytest.raises(spanclip.SpanclipError, match=r"reward_range \[0, 1\]"):
        spanclip.Learner(2, 2, reward_range=(-1, 1), restore=learner.save())


def test_a_saved_learner_may_spell_nan():
    with spanclip.Learner(1, 1) as learner:
        for reward in np.random.default_rng(1).random(100_000):
            learner.observe(0, 0, 0, reward=reward)
            if b"NaN" in base64.b64encode(saved := learner.save()):
                break
    assert b"NaN" in base64.b64encode(saved)
    with spanclip.Learner(1, 1, restore=saved) as restored:
        assert restored.save() == saved
