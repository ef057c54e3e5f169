"""Whether `riata infer` keeps its promises, on seeded simulations. Nothing here is timed."""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

import workloads
from tables import table

Array = NDArray[np.float64]
Draw = tuple[Array, Array, Array]  # the design, the response and the true coefficients
RIBOFLAVIN = workloads.Public("riboflavin.csv.gz", 0.01)
COLUMNS = 200
LEVEL = 0.05


def planted(
    rng: np.random.Generator,
    rows: int = 100,
    effects: int = 5,
    size: float = 0.6,
    rho: float = 0,
    proxies: int = 0,
    family: str = "gaussian",
) -> Draw:
    """Effects of random sign. A proxy is a noise column that follows their sum."""
    x = np.array(workloads.autoregressive(rho, rows, COLUMNS, rng))
    order, truth = rng.permutation(COLUMNS), np.zeros(COLUMNS)
    truth[order[:effects]] = size * rng.choice([-1, 1], effects)
    eta = x @ truth
    for j in order[effects : effects + proxies]:
        x[:, j] = 0.8 * eta / np.linalg.norm(truth) + 0.6 * x[:, j]
    if family == "binomial":
        return x, 1.0 * (eta + rng.logistic(size=rows) > 0), truth
    if family == "poisson":
        return x, 1.0 * rng.poisson(np.exp(1 + eta)), truth
    return x, eta + rng.normal(size=rows), truth


@cache
def riboflavin() -> tuple[Any, Array]:
    return RIBOFLAVIN.make(1, 0)


def permuted(rng: np.random.Generator) -> Draw:
    x, y = riboflavin()
    return x, rng.permutation(y), np.zeros(x.shape[1])


@dataclass(frozen=True)
class Scenario:
    name: str
    draw: Callable[[np.random.Generator], Draw]
    # Each method's share of the runs.
    methods: dict[str, float]
    family: str = "gaussian"


OURS = {"stability": 1.0, "split": 1.0, "debiased": 1.0}
ALL = OURS | {"hidimstat": 0.15}
LOGISTIC = partial(planted, rows=200, effects=3, size=1.0, family="binomial")
SCENARIOS = [
    Scenario("Independent", planted, ALL),
    Scenario("Correlated", partial(planted, rho=0.8), ALL),
    Scenario("Logistic", LOGISTIC, dict.fromkeys(OURS, 0.5), "binomial"),
    Scenario("Poisson", partial(planted, size=0.3, family="poisson"), {"debiased": 1}, "poisson"),
    Scenario("Riboflavin, permuted", permuted, {"stability": 0.5, "split": 0.5, "debiased": 0.1}),
    Scenario("Proxies", partial(planted, proxies=4), dict.fromkeys(OURS, 0.5)),
    Scenario("Dense", partial(planted, effects=40, rho=0.8), dict.fromkeys(OURS, 0.5)),
]


def infer(folder: Path, method: str, *flags: str) -> dict[str, Any]:
    """Run the program on the files that `save` has put in the folder."""
    program = os.environ.get("RIATA", "riata")
    command = [program, "infer", "x.npy", "--response", "y.npy", "--method", method, *flags]
    found: dict[str, Any] = json.loads(
        subprocess.check_output([*command, "--json", "-q"], cwd=folder)
    )
    return found


def save(folder: Path, x: Array, y: Array) -> None:
    np.save(folder / "x.npy", np.asfortranarray(x))
    np.save(folder / "y.npy", y)


def desparsified(x: Array, y: Array, n_jobs: int = 1) -> dict[str, Any]:
    """hidimstat's debiased lasso at its defaults, with Holm's rule."""
    from hidimstat import DesparsifiedLasso  # its import takes seconds

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = DesparsifiedLasso(random_state=0, n_jobs=n_jobs)
        fit.fit_importance(x, y)
    order = np.argsort(fit.pvalues_)
    passes = fit.pvalues_[order] * np.arange(len(order), 0, -1) <= LEVEL
    selected = order[np.logical_and.accumulate(passes)]
    return {
        "selected": selected,
        "lower": fit.confidence_bound_min_,
        "upper": fit.confidence_bound_max_,
    }


def judge(found: dict[str, Any], truth: Array) -> list[float]:
    """One run's false picks, whether it made any, its power, and its coverage of each kind."""
    real, picked = truth != 0, np.isin(np.arange(len(truth)), found["selected"])
    false_picks = np.sum(picked & ~real)

    def share(hits: NDArray[np.bool_]) -> float:
        return float(hits.mean()) if hits.size else np.nan

    scores = [false_picks, false_picks > 0, share(picked[real]), np.nan, np.nan]
    if "lower" in found:  # a missing interval counts as a miss
        covered = (np.array(found["lower"], float) <= truth) & (
            truth <= np.array(found["upper"], float)
        )
        scores[3:] = share(covered[~real]), share(covered[real])
    return scores


def line(scenario: Scenario, method: str, runs: int) -> list[str]:
    scores = []
    with tempfile.TemporaryDirectory() as name, threadpool_limits(1):
        for seed in range(max(1, round(scenario.methods[method] * runs))):
            x, y, truth = scenario.draw(np.random.default_rng(seed))
            if method == "hidimstat":
                found = desparsified(x, y)
            else:
                save(Path(name), x, y)
                found = infer(Path(name), method, "--family", scenario.family, "--threads", "1")
            scores.append(judge(found, truth))
    false_picks, *shares = np.mean(scores, axis=0)
    percents = ["" if np.isnan(value) else f"{100 * value:.1f}%" for value in shares]
    cells = [scenario.name, method, str(len(scores)), f"{false_picks:.2f}", *percents]
    print(*cells, sep=" | ", file=sys.stderr, flush=True)
    return cells


def main() -> None:
    parser = argparse.ArgumentParser("bench/run promises", description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="the most of a row (default 200)")
    parser.add_argument("--jobs", type=int, help="rows at a time (default one for each core)")
    options, rows = parser.parse_args(), []
    with ProcessPoolExecutor(options.jobs) as pool:
        jobs = [pool.submit(line, s, m, options.runs) for s in SCENARIOS for m in s.methods]
        for job in jobs:
            try:
                rows.append(job.result())
            except FileNotFoundError as absent:
                print(f"skipping a row: {absent}", file=sys.stderr)
    note = "Means over the runs. Stability promises 1 false pick; the others, any in 5% of runs."
    header = ["Design", "Method", "Runs", "False picks", "Runs with any", "Power"]
    print(table("Promises", note, [*header, "Zeros covered", "Effects covered"], rows))
