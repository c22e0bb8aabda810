"""JSON, with NumPy's arrays and numbers."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

# What a key holds is known only to the code that reads it.
Object = dict[str, Any]
Floats = NDArray[np.float64]


def _plain(value: object) -> object:
    if hasattr(value, "toarray"):  # one of SciPy's sparse matrices
        value = value.toarray()
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    raise TypeError(f"a {type(value).__name__} cannot be sent; give a number, a list or an array")


_encoder = json.JSONEncoder(default=_plain)


def line(message: Mapping[str, object]) -> str:
    """Return a message as one line, without the keys whose value is None."""
    return _encoder.encode({key: value for key, value in message.items() if value is not None}) + "\n"


def floats(values: object) -> Floats:
    """Return an array, with NaN for each null."""
    return np.array(values, dtype=np.float64)


def optional_floats(values: object) -> Floats | None:
    return None if values is None else floats(values)
