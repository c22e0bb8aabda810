"""Spanclip's learners, for a loop of your own."""

import base64
import functools
import json
import weakref
from math import isfinite
from operator import index
from typing import SupportsFloat, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._channel import Channel
from ._command import Option, SpanclipError, flags
from ._json import Floats, Object, floats, line

_FILE_FLAGS = ("--state=", "--save=", "--save-every=")
_NO_ACTION = (None, 0)


class Learner:
    """One of spanclip's learners. A call that raises SpanclipError changes nothing.

    The default is anytime-cvi, or anytime-lscvi if there are features [s, a, d]. Neither needs a parameter.
    Every reward must lie in reward_range. Give rewards [s, a] if they are known, and available [s, a] if
    some states lack some actions. restore takes what ``save`` returned, and the other arguments must be as before.

    ``state="file"`` goes on from that file if it exists, and saves there every ``save_every`` seconds (60), on
    ``save()``, and when the learner is closed or Python ends. ``save="file"`` does the same, but starts anew.

    Threads may share a learner. After Ctrl-C it goes on, and an interrupted step was recorded whole or not at all.
    A pickle or a copy is a separate learner, which has no file.
    """

    def __init__(
        self, states: SupportsIndex, actions: SupportsIndex, *, reward_range: tuple[float, float] = (0, 1),
        rewards: ArrayLike | None = None, features: ArrayLike | None = None, available: ArrayLike | None = None,
        algo: str | None = None, restore: bytes | None = None, **options: Option,
    ) -> None:
        if restore is not None and not isinstance(restore, (bytes, bytearray, memoryview)):
            raise TypeError(f"restore takes the bytes from save(), not a {type(restore).__name__}; state= takes a file")
        for key in "state", "save":
            if options.get(key) in (True, ""):
                raise SpanclipError(f"{key} is {options[key]!r}; it must be the name of a file")
        algo = algo or ("anytime-cvi" if features is None else "anytime-lscvi")
        # Kept as text, so that a later change to the caller's arrays cannot reach a copy of the learner.
        self._problem = line({
            "protocol": 1, "states": index(states), "actions": index(actions), "seed": 1,
            "reward_range": reward_range, "rewards": rewards, "features": features, "available": available,
        })
        self._flags = flags(options, acknowledge=True, algo=algo)
        self._start(restore)
        self._least, self._greatest = floats((0, 1) if reward_range is None else reward_range).tolist()

    def _start(self, saved: bytes | None) -> None:
        opening = self._problem.encode()
        if saved is not None:
            opening = b'{"restore": "%s", %s' % (base64.b64encode(saved), opening.removeprefix(b"{"))
        # A state, and the action for it that came with the reply to the last observe.
        self._next: tuple[int | None, int] = _NO_ACTION
        self._channel = Channel(["agent", *self._flags], saves=any(f.startswith(_FILE_FLAGS) for f in self._flags))
        weakref.finalize(self, self._channel.close_or_warn)
        try:
            self._ask(opening)
        except BaseException:
            self._channel.close_or_warn()
            raise

    def act(self, state: SupportsIndex) -> int:
        """Return the action to take. It may be one that explores."""
        state = index(state)
        next_state, action = self._next
        if state == next_state:
            return action
        with self._channel.lock:
            reply = self._channel.exchange(b'{"act": %d}\n' % state)
        return int(_decode(reply)["action"])

    def observe(
        self, state: SupportsIndex, action: SupportsIndex, next_state: SupportsIndex,
        *, reward: SupportsFloat | None = None,
    ) -> None:
        """Record a step. The reward is needed unless the rewards are known."""
        # The message also asks for the next action, so that a step is one round trip.
        # The command reads this very spelling several times faster than other JSON.
        next_state = index(next_state)
        if reward is not None and isfinite(reward := float(reward)):
            message = b'{"observe": [%d, %d, %d], "act": %d, "reward": %r}\n' % (
                index(state), index(action), next_state, next_state, reward)
        else:
            message = b'{"observe": [%d, %d, %d], "act": %d}\n' % (index(state), index(action), next_state, next_state)
        with self._channel.lock:
            self._next = _NO_ACTION
            reply = self._channel.exchange(message)
            next_action = _action_in(reply)
            if next_action is not None:
                self._next = next_state, next_action

    def policy(self) -> NDArray[np.int64]:
        """Return the action that the estimates favour in each state."""
        return np.array(self._ask(b'{"policy": true}\n')["policy"], dtype=np.int64)

    def q(self) -> Floats:
        """Return the discounted Q[s, a] that ``act`` follows, bonus included, in the units of the rewards.

        It is -inf for an unavailable action. An anytime learner's discount rises as it learns, and Q with it.
        """
        shown = self._ask(b'{"inspect": true}\n')
        if "q" not in shown or "gamma" not in shown:
            raise SpanclipError("this algorithm does not show its Q; the anytime learners and the paper's do")
        scaled = np.nan_to_num(floats(shown["q"]), nan=-np.inf)
        return floats(self._least / (1 - shown["gamma"]) + (self._greatest - self._least) * scaled)

    def gain_bound(self) -> float:
        """Return an anytime learner's bound on the best average reward, in the units of the rewards.

        It holds with probability 1 - δ. For anytime-lscvi it is only an estimate, unless preset="explicit".
        """
        scaled = self._ask(b'{"gain_bound": true}\n')["gain_bound"]
        return float(min(self._least + (self._greatest - self._least) * scaled, self._greatest))

    def save(self) -> bytes:
        """Return all that has been learned. A learner restored from it goes on bit for bit."""
        return base64.b64decode(self._ask(b'{"save": true}\n')["saved"])

    def close(self) -> None:
        """End the learner's process, after its last save if it has a file. Leaving a ``with`` block does this too."""
        with self._channel.lock:
            self._next = _NO_ACTION
            self._channel.close()

    def __enter__(self) -> "Learner":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> Object:
        # Users store pickles, so __setstate__ must go on reading these keys.
        state = {key: value for key, value in vars(self).items() if key not in ("_channel", "_next")}
        state["_flags"] = [flag for flag in self._flags if not flag.startswith(_FILE_FLAGS)]
        return {"attributes": state, "saved": self.save()}

    def __setstate__(self, state: Object) -> None:
        vars(self).update(state["attributes"])
        self._start(state["saved"])

    def _ask(self, message: bytes) -> Object:
        with self._channel.lock:
            reply = self._channel.exchange(message)
            self._channel.command.pass_on_warnings()
        return _decode(reply)


@functools.lru_cache(maxsize=4096)  # a look-up is many times faster than decoding
def _action_in(reply: bytes) -> int | None:
    return _decode(reply).get("action")


def _decode(reply: bytes) -> Object:
    decoded: Object = json.loads(reply)
    if "error" in decoded:
        raise SpanclipError(decoded["error"])
    return decoded
