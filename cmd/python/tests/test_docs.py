"""The examples in docs/python.md run, and print what their comments say."""

import re
from pathlib import Path

import numpy as np
import pytest

PAGE = Path(__file__).parents[3] / "docs" / "python.md"


class Corridor:
    """Has Gymnasium's interface. The episode ends, with a reward, three steps to the right."""

    class observation_space:
        n = np.int64(4)

    class action_space:
        n = np.int64(2)

    # As in CliffWalking, the table holds NumPy's integers.
    P = {
        state: {
            action: [(1.0, following, np.float32(following == 3), following == 3)]
            for action, following in enumerate(np.clip([state - 1, state + 1], 0, 3))
        } for state in np.arange(4)
    }
    initial_state_distrib = np.array([1.0, 0, 0, 0])

    def reset(self):
        self.state = np.int64(0)
        return self.state, {}

    def step(self, action):
        self.state = max(self.state + 2 * action - 1, np.int64(0))
        return self.state, np.float32(self.state == 3), self.state == 3, False, {}


@pytest.mark.filterwarnings("ignore:the model")
def test_examples(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    assert len(blocks) >= 4
    names = {"env": Corridor()}
    for block in blocks:
        exec(block, names)
        promised = re.findall(r"^print\(.*\)  # (.*)$", block, re.MULTILINE)
        if promised:
            assert capsys.readouterr().out.splitlines() == promised
        capsys.readouterr()
    assert list(names["learner"].policy()[:3]) == [1, 1, 1]
    assert names["best"].gain == pytest.approx(1 / 3)
