"""Times `spanclip solve` beside the code that a Python user would write.

    python3 solvespeed.py SPANCLIP [--small]

Every time runs from the file to the answer, in a new process, and is the best of
several runs. The baselines' times leave out Python's start-up and imports, and
they certify nothing. Each baseline must find the gain that spanclip finds.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

TOLERANCE = 1e-9  # on the gain, which is what solve promises


def sparse_value_iteration(path: str) -> float:
    table = pd.read_csv(path)
    state, action, target, probability, reward = (table[name].to_numpy() for name in table)
    S, A = state.max() + 1, action.max() + 1
    row = action * S + state  # NumPy takes a maximum fastest along the first axis
    P = sparse.csr_matrix((probability, (row, target)), shape=(A * S, S))
    r = np.bincount(row, probability * reward, A * S)
    h = np.zeros(S)
    while True:
        step = (r + P @ h).reshape(A, S).max(axis=0) - h
        if np.ptp(step) < TOLERANCE:
            return float(step[0])
        h += step - step[0]


def dense_policy_iteration(path: str) -> float:
    with np.load(path) as arrays:
        P, r = arrays["P"], arrays["R"].T
    states, policy = np.arange(P.shape[1]), r.argmax(axis=0)
    while True:
        system = np.eye(len(states)) - P[policy, states]
        system[:, 0] = 1  # the gain takes the place of h(0), which is 0
        h = np.linalg.solve(system, r[policy, states])
        gain, h[0] = h[0], 0
        improved = (r + P @ h).argmax(axis=0)
        if (improved == policy).all():
            return float(gain)
        policy = improved


def write_dense(path: Path, S: int = 1000, A: int = 4) -> None:
    random = np.random.default_rng(1)
    P = random.random((A, S, S))
    np.savez(path, P=P / P.sum(axis=2, keepdims=True), R=random.random((S, A)))


class Run(NamedTuple):
    seconds: float
    gain: float


def run_baseline(path: Path) -> Run:
    # These two variables would keep OpenBLAS from choosing its best code.
    env = {k: v for k, v in os.environ.items() if k not in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")}
    output = subprocess.check_output([sys.executable, __file__, "--baseline", str(path)], env=env)
    return Run(*json.loads(output))


def run_solve(spanclip: str, model: Path | str) -> Run:
    with tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        subprocess.run([spanclip, "solve", "--json", str(model)], stdout=output, check=True)
        seconds = time.perf_counter() - began
        output.seek(0)
        return Run(seconds, json.load(output)["gains"][0])


def compare(spanclip: str, path: Path, runs: int) -> tuple[float, float]:
    """Returns the best times of solve and of the baseline, which take turns."""
    ours, theirs = zip(*((run_solve(spanclip, path), run_baseline(path)) for _ in range(runs)))
    if abs(ours[0].gain - theirs[0].gain) > 2 * TOLERANCE:
        sys.exit(f"{path.name}: solve found the gain {ours[0].gain}, and the baseline {theirs[0].gain}")
    return min(ours).seconds, min(theirs).seconds


def show(what: str, top: float, bottom: float) -> None:
    print(f"{what:<56} {top:7.3f} s / {bottom:6.3f} s = {top / bottom:5.2f}", flush=True)


def benchmark(spanclip: str, folder: Path, small: bool) -> None:
    def garnet(states: str) -> Path:
        path = folder / f"garnet{states}.csv"
        subprocess.run([spanclip, "models", f"garnet:{states}", "-o", str(path)], check=True)
        return path

    dense = folder / "dense.npz"
    write_dense(dense)
    show("dense .npz: solve / NumPy", *compare(spanclip, dense, 7))
    ours, theirs = compare(spanclip, garnet("1e5"), 5)
    show("CSV of garnet:1e5: solve / pandas and SciPy", ours, theirs)
    if small:
        return
    ours_large, theirs_large = compare(spanclip, garnet("1e6"), 2)
    show("solve: CSV of garnet:1e6 / CSV of garnet:1e5", ours_large, ours)
    show("pandas and SciPy: CSV of garnet:1e6 / CSV of garnet:1e5", theirs_large, theirs)
    built_in = (min(run_solve(spanclip, f"garnet:{states}") for _ in range(3)).seconds for states in ("1e6", "1e5"))
    show("solve: built-in garnet:1e6 / built-in garnet:1e5", *built_in)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("spanclip", nargs="?", default="spanclip", help="the command to time")
    parser.add_argument("--small", action="store_true", help="leave out garnet:1e6, whose file is 500 MB")
    parser.add_argument("--baseline", metavar="FILE", help="only run a baseline, and print its time and gain")
    args = parser.parse_args()
    if args.baseline:
        solve = dense_policy_iteration if args.baseline.endswith(".npz") else sparse_value_iteration
        began = time.perf_counter()
        gain = solve(args.baseline)
        print(json.dumps([time.perf_counter() - began, gain]))
        return
    with tempfile.TemporaryDirectory() as folder:
        benchmark(args.spanclip, Path(folder), args.small)


if __name__ == "__main__":
    main()
