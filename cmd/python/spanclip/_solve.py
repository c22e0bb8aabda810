"""The oracle."""

import json
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._command import Option, SpanclipError
from ._json import Floats, Object, floats, optional_floats
from ._model import AnyModel, running

Policy = NDArray[np.int64] | NDArray[np.str_]


@dataclass(frozen=True, eq=False)
class Solution:
    """The solution of a model. Each array has one entry for each state."""

    gains: Floats
    bias: Floats
    span: float
    policy: Policy
    """The actions' ids, which are positions unless the model's file names them."""
    values: Floats | None
    """V*, if gamma was given."""
    json: Object = field(repr=False)
    """All that ``spanclip solve --json`` prints, with the certified errors."""

    @property
    def gain(self) -> float:
        """The optimal average reward, where all states share one."""
        if not self.json["assumption1"]:
            raise SpanclipError("the optimal gain differs between states; use .gains")
        return float(self.gains[0])


def solve(model: AnyModel, **options: Option) -> Solution:
    """Solve a model for its optimal gain, bias and policy. With ``gamma``, also for V*."""
    with running("solve", model, options, json=True) as command:
        found = json.loads(command.finish())
    return Solution(
        gains=floats(found["gains"]), bias=floats(found["bias"]), span=found["span"], policy=np.array(found["policy"]),
        values=optional_floats(found.get("values")), json=found,
    )
