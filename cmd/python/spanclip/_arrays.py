"""The arrays of a model, dense or sparse, and what to say when one is wrong."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._command import SpanclipError
from ._json import Object

# The dtype is left as it came, since the command reads a float32 as the decimal that NumPy prints for it.
Array = NDArray[Any]


def dense(name: str, values: object) -> Array:
    """Return an array of real numbers, or say why the values are none."""
    if hasattr(values, "toarray"):
        values = values.toarray()
    elif isinstance(values, (list, tuple)) and is_sparse(values):
        values = [dense(name, item) for item in values]
    try:
        array = np.asarray(values)
        if array.dtype == object:
            array = array.astype(np.float64)
    except (TypeError, ValueError):
        raise SpanclipError(f"{name} must be an array of numbers, whose rows all have the same length") from None
    if array.dtype.kind not in "biuf":
        raise SpanclipError(f"{name} must hold real numbers, and has the dtype {array.dtype}")
    return array


def start_distribution(values: object, states: int | None) -> NDArray[np.float64]:
    """Check a distribution here, since the command only warns of an array that it cannot use."""
    start = _decimals("start", values)
    if start.ndim != 1 or states not in (None, len(start)):
        size = "" if states is None else f" with S = {states}"
        raise SpanclipError(f"start has the shape {start.shape}, and must be [S]{size}")
    if not ((start >= 0).all() and abs(start.sum() - 1) <= 1e-5):  # the slack that any row of a model has
        raise SpanclipError(f"start must hold probabilities that sum to 1; its sum is {start.sum()}")
    return start


def shape_fault(arrays: Mapping[str, Array], axes: Mapping[str, str]) -> str:
    """Describe the first array whose shape does not fit its axes, such as "SAS". Return "" if all fit."""
    sizes: dict[str, int] = {}
    for name, array in arrays.items():
        known = ", ".join(f"{axis} = {sizes[axis]}" for axis in dict.fromkeys(axes[name]) if axis in sizes)
        fits = array.ndim == len(axes[name]) and all(
            sizes.setdefault(axis, size) == size for axis, size in zip(axes[name], array.shape)
        )
        if not fits:
            fault = f"{name} has the shape {array.shape}, and must be [{', '.join(axes[name])}]"
            if name == "transitions" and array.ndim == 3:
                return f'{fault}; layout= takes another order, such as "pymdptoolbox" for [A, S, S]'
            return f"{fault} with {known}" if known else fault
    return ""


def is_sparse(values: object) -> bool:
    """Return whether values is one of SciPy's sparse matrices, or a list with some. SciPy need not be installed."""
    if isinstance(values, (list, tuple)) or isinstance(values, np.ndarray) and values.dtype == object and values.ndim:
        return any(hasattr(item, "tocoo") for item in values)
    return hasattr(values, "tocoo")


def sparse_rows(matrices: Any, rewards: object) -> Object:
    """Return a model in the command's JSON, from a sparse P[s, next] for each action. It is never made dense."""
    if hasattr(matrices, "tocoo"):  # its rows could be in either of two orders
        raise SpanclipError(
            "sparse transitions must be a list, with one P[s, next] for each action; "
            "if row s·A + a of P is for state s and action a, give [P.tocsr()[a::A] for a in range(A)]"
        )
    if not all(hasattr(matrix, "tocoo") for matrix in matrices):
        raise SpanclipError("the transitions of some actions are sparse and of others not; make all of them sparse")
    states, actions = matrices[0].shape[0], len(matrices)
    rows: list[list[dict[str, float]]] = [[{} for _ in range(actions)] for _ in range(states)]
    for action, matrix in enumerate(matrices):
        if matrix.shape != (states, states):
            raise SpanclipError(f"transitions[{action}] has the shape {matrix.shape}, and must be {states, states}")
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        probabilities = _decimals(f"transitions[{action}]", entries.data)
        if not np.isfinite(probabilities).all():
            raise SpanclipError(f"transitions[{action}] holds NaN or an infinity")
        for state, next_state, p in zip(entries.row.tolist(), entries.col.tolist(), probabilities.tolist()):
            rows[state][action][str(next_state)] = p
    table = _decimals("rewards", rewards)
    if table.shape != (states, actions):
        raise SpanclipError(f"rewards has the shape {table.shape}, and must be [S, A], which is {states, actions}")
    for state, action in np.argwhere(np.isnan(table) | (table == np.inf)):
        raise SpanclipError(f"rewards[{state}, {action}] is {table[state, action]}; -inf marks an unavailable action")
    paid = [[None if r == -np.inf else r for r in of_state] for of_state in table.tolist()]
    return {
        "transitions": [[None if r is None else row for row, r in zip(*of_state)] for of_state in zip(rows, paid)],
        "rewards": paid,
    }


def _decimals(name: str, values: object) -> NDArray[np.float64]:
    """Return float64s that print as the values do, so that a float32's 0.1 stays 0.1."""
    array = dense(name, values)
    return (array.astype(str) if array.dtype == np.float32 else array).astype(np.float64)
