"""riata.dask beside dask-glm, on the same partitions of a local cluster."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from typing import Any

import dask.array as da
import numpy as np
from dask.base import persist
from dask_glm import algorithms, families
from distributed import Client, wait

import riata.dask
import tables
from workloads import Array

LAMBDA = 0.01
PARTITIONS, WORKERS = 8, 2


def client() -> Any:
    settings = {"threads_per_worker": 1, "memory_limit": None, "dashboard_address": None}
    return Client(n_workers=WORKERS, host="127.0.0.1", **settings)


def draw(rows: int, columns: int) -> tuple[Any, Any, Any]:
    """Return columns of variance 1 and correlation 0.5, a response, and classes."""
    rng, chunk = da.random.default_rng(0), -(-rows // PARTITIONS)
    own = rng.normal(size=(rows, columns), chunks=(chunk, -1))
    x = (own + rng.normal(size=(rows, 1), chunks=(chunk, -1))) / np.sqrt(2)
    signal = x[:, :10] @ np.random.default_rng(0).normal(size=10)
    y = signal + rng.normal(size=rows, chunks=chunk)
    classes = (signal + rng.logistic(size=rows, chunks=chunk) > 0).astype(float)
    x, y, classes = persist(x, y, classes)
    wait([x, y, classes])
    return x, y, classes


def objective(logistic: bool, x: Any, y: Any, coef: Array) -> float:
    eta = x @ coef
    losses = da.logaddexp(0, eta) - y * eta if logistic else (y - eta) ** 2 / 2
    return float(losses.mean().compute() + LAMBDA * np.abs(coef).sum())


def solvers(logistic: bool, x: Any, y: Any) -> Iterator[tuple[str, Callable[[], Array]]]:
    """dask-glm would penalize an intercept, so no fit has one."""
    if logistic:
        one = riata.dask.LogisticRegression(LAMBDA, fit_intercept=False, standardize=False)
        yield "Riata", lambda: one.fit(x, y).coef_[0]
    else:
        alphas = LAMBDA * np.logspace(2, 0, 100)
        path = riata.dask.LassoCV(alphas=alphas, fit_intercept=False)
        yield "Riata, with 100 lambdas and 5 folds", lambda: path.fit(x, y).model_.coef(-1)
    # Its losses are the sum of log losses, and the sum of squares.
    family, scale = (families.Logistic, len(y)) if logistic else (families.Normal, 2 * len(y))
    options = {"family": family, "regularizer": "l1", "lamduh": LAMBDA * scale, "normalize": False}
    # At its default rho of 1, which is tiny beside a sum over rows, ADMM takes minutes.
    rho = scale / PARTITIONS / (10 if logistic else 1)
    admm = partial(algorithms.admm, x, y, rho=rho, max_iter=100, abstol=0, reltol=1e-9, **options)
    yield "dask-glm admm, 100 steps", admm
    yield "dask-glm proximal_grad", partial(algorithms.proximal_grad, x, y, **options)


def contest(problem: str, x: Any, y: Any) -> Iterator[list[str]]:
    logistic, results = problem == "logistic", {}
    for name, solve in solvers(logistic, x, y):
        start = time.perf_counter()
        coef = np.asarray(solve())
        seconds, value = time.perf_counter() - start, objective(logistic, x, y, coef)
        results[name] = seconds, value, np.count_nonzero(coef)
        print(f"{problem}, {name}: {value:.10f} in {seconds:.3g} s", file=sys.stderr)
    best = min(value for _, value, _ in results.values())
    for name, (seconds, value, used) in results.items():
        excess = f"{value / best - 1:.0e}"
        yield [problem, name, tables.figure(seconds), f"{value:.10f}", excess, str(used)]


def table(rows: int, columns: int) -> str:
    with client():
        # Both packages are loaded on the workers before the clock starts.
        x, y, _ = draw(1000, columns)
        riata.dask.LassoCV(alphas=2).fit(x, y)
        algorithms.admm(x, y, family=families.Normal, max_iter=1)
        x, y, classes = draw(rows, columns)
        lines = [*contest("lasso", x, y), *contest("logistic", x, classes)]
    note = (
        f"{rows:,} rows by {columns} columns in {PARTITIONS} partitions, held by {WORKERS} worker "
        f"processes, at lambda {LAMBDA}. The ADMM of dask-glm {version('dask-glm')} has its rho "
        "scaled to the rows, and the others run at their defaults. The excess is relative to the "
        "least objective."
    )
    header = ["Problem", "Solver", "Seconds", "Objective", "Excess", "Non-zeros"]
    return tables.table("Dask", note, header, lines)
