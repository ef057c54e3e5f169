"""The Python drop-ins against scikit-learn, on small fits and on text."""

from __future__ import annotations

import argparse
import importlib
import multiprocessing
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

import joblib
import numpy as np
from sklearn import datasets, linear_model
from sklearn.model_selection import StratifiedKFold
from sklearn.preprocessing import scale

from tables import figure, ratio, table
from workloads import ROOT, WORKLOADS, Array

ACCURACY = 1e-6
FOLDS = StratifiedKFold(5)
# From scikit-learn's default down.
TOLERANCES = [10.0**-k for k in range(4, 13)]


def small_rows(riata: Any, repeats: int) -> Iterator[list[str]]:
    diabetes = datasets.load_diabetes(return_X_y=True)
    x, y = datasets.load_breast_cancer(return_X_y=True)
    problems = {
        "diabetes": diabetes,
        "breast cancer": (scale(x), y),
        "linnerud": datasets.load_linnerud(return_X_y=True),
    }
    cases: list[tuple[str, dict[str, Any], str]] = [
        ("Lasso", {"alpha": 0.1}, "diabetes"),
        ("ElasticNet", {"alpha": 0.01}, "diabetes"),
        ("LassoCV", {}, "diabetes"),
        ("MultiTaskLasso", {}, "linnerud"),
        ("LogisticRegression", {}, "breast cancer"),
        ("LogisticRegression", {"l1_ratio": 1, "solver": "liblinear"}, "breast cancer"),
    ]
    for name, arguments, problem in cases:
        kinds = getattr(riata, name), getattr(linear_model, name)
        times = np.empty((max(1, repeats // 20) if name.endswith("CV") else repeats, 2))
        for turn, k in np.ndindex(times.shape):
            start = time.perf_counter()
            kinds[k](**arguments).fit(*problems[problem])
            times[turn, k] = time.perf_counter() - start
        ours, theirs = 1000 * np.median(times, axis=0)
        label = f"`{kinds[0](**arguments)!r}`"
        yield [label, problem, figure(ours), figure(theirs), ratio(theirs / ours, False)]


@dataclass
class Run:
    seconds: float
    objectives: Array
    """For each fold and C."""


def cross_validate(kind: Any, x: Any, y: Array, arguments: dict[str, Any]) -> Run:
    estimator = kind(
        l1_ratios=[1], cv=FOLDS, scoring="neg_log_loss", use_legacy_attributes=False, **arguments
    )
    # Both of scikit-learn's solvers release the GIL, and threads end with their process.
    with warnings.catch_warnings(action="ignore"), joblib.parallel_config("threading"):
        start = time.perf_counter()
        estimator.set_params(n_jobs=-1, random_state=0).fit(x, y)
        seconds = time.perf_counter() - start
    objectives = []
    for (train, _), path in zip(FOLDS.split(x, y), estimator.coefs_paths_[:, 0, :, 0], strict=True):
        margins = (2 * y[train, None] - 1) * (x[train] @ path[:, :-1].T + path[:, -1])
        penalized = path if arguments["solver"] == "liblinear" else path[:, :-1]
        losses = np.logaddexp(0, -margins).sum(axis=0)
        objectives.append(estimator.Cs_ * losses + np.abs(penalized).sum(axis=1))
    return Run(seconds, np.array(objectives))


def serve(pipe: Connection, x: Any, y: Array, arguments: dict[str, Any]) -> None:
    pipe.send(None)  # the imports are done
    pipe.send(cross_validate(linear_model.LogisticRegressionCV, x, y, arguments))


def run_peer(x: Any, y: Array, arguments: dict[str, Any], cap: float) -> Run | None:
    """Return None if it is stopped at the cap."""
    context = multiprocessing.get_context("spawn")
    near, far = context.Pipe(duplex=False)
    process = context.Process(target=serve, args=(far, x, y, arguments))
    process.start()
    far.close()
    try:
        near.recv()
        return near.recv() if near.poll(cap) else None
    finally:
        process.kill()
        process.join()


def text_row(riata: Any, solver: str, options: argparse.Namespace) -> list[str]:
    x, y = WORKLOADS["imdb_sentiment"].make(1, 0)
    rows = np.arange(0, len(y), round(1 / options.size))
    x, y, shared = x.tocsr()[rows], y[rows], {"solver": solver}
    ours = cross_validate(riata.LogisticRegressionCV, x, y, shared)
    cap = min(options.cap, options.patience * ours.seconds)

    def excess(run: Run) -> float:
        return float(np.max(run.objectives / np.minimum(run.objectives, ours.objectives) - 1))

    usual = run_peer(x, y, shared, cap)
    default = f"{figure(usual.seconds)} ({excess(usual):.0e})" if usual else f"> {figure(cap)}"
    for tolerance in TOLERANCES:
        print(solver, tolerance, file=sys.stderr, flush=True)
        run = usual and run_peer(x, y, shared | {"tol": tolerance, "max_iter": 10**6}, cap)
        if run is None or excess(run) <= ACCURACY:
            break
    lower_bound, seconds = run is None or not excess(run) <= ACCURACY, run.seconds if run else cap
    if run and not np.max(ours.objectives / run.objectives - 1) <= ACCURACY:
        raise RuntimeError(f"{solver} found a better objective than Riata did")
    matched = f"{'> ' if lower_bound else ''}{figure(seconds)} (tol {tolerance:.0e})"
    lead = ratio(seconds / ours.seconds, lower_bound)
    return [solver, figure(ours.seconds), default, matched, lead]


def main() -> None:
    parser = argparse.ArgumentParser("bench/run drop-ins", description=__doc__)
    add = parser.add_argument
    add("--repeats", type=int, default=500, help="timings of each small fit; 0 for none")
    add("--solvers", nargs="*", default=["liblinear", "saga"], help="the peers on text")
    add("--size", type=float, default=1, help="the share of the text's rows (default 1)")
    add("--patience", type=float, default=6, help="stop a peer at this multiple of Riata's time")
    add("--cap", type=float, default=60, help="or after this many seconds")
    options = parser.parse_args()
    subprocess.run(["make", "--silent", "library"], cwd=ROOT, check=True)
    sys.path.insert(0, str(ROOT / "python"))
    riata = importlib.import_module("riata")
    if options.repeats:
        note = "Median milliseconds to make and fit an estimator, the two taking turns."
        header = ["Estimator", "Data", "Riata", "scikit-learn", "Ratio"]
        print(table("Small fits", note, header, small_rows(riata, options.repeats)), flush=True)
    if options.solvers:
        note = (
            "Seconds for `LogisticRegressionCV` with L1 on imdb_sentiment: ten values of "
            "C and five folds, on all cores. At its defaults a peer's worst excess over the best "
            f"objective is in brackets. Matched, every fold and C is within {ACCURACY:.0e}."
        )
        header = ["Solver", "Riata", "At its defaults", "Matched", "Ratio"]
        rows = [text_row(riata, solver, options) for solver in options.solvers]
        print(table("Logistic cross-validation on text", note, header, rows))
