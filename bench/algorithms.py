"""The classic algorithms side by side: `riata compare` on problems of five shapes."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tables import figure, table
from workloads import Synthetic, autoregressive, equicorrelated, moments, text_like, write

Run = dict[str, Any]
TIME_LIMIT = 2

# The last number is lambda over the largest useful one.
PROBLEMS = {
    "tall": Synthetic(partial(equicorrelated, 0.0), 5000, 100, 30, 0.01),
    "wide": Synthetic(partial(equicorrelated, 0.0), 200, 2000, 20, 0.1),
    "saturated": Synthetic(partial(equicorrelated, 0.0), 100, 500, 20, 0.002),
    "correlated": Synthetic(partial(autoregressive, 0.98), 500, 300, 30, 0.005),
    "sparse": Synthetic(partial(text_like, 0.005), 2000, 5000, 50, 0.1, eligible=0.1),
}


def compare(problem: Synthetic, folder: Path) -> list[Run]:
    x, y = problem.make(1, 0)
    largest = np.abs(x.T @ (y - y.mean()) / moments(x)[1]).max() / len(y)
    design, response = write(folder / "data", x, y)
    command = [
        os.environ.get("RIATA", "riata"),
        "compare",
        str(design),
        "--response",
        str(response),
    ]
    command += [
        "--lambda",
        str(problem.min_ratio * largest),
        "--time-limit",
        f"{TIME_LIMIT}s",
        "--json",
        "--quiet",
    ]
    runs: list[Run] = json.loads(subprocess.check_output(command))["runs"]
    return runs


def milliseconds(run: Run) -> str:
    return figure(1000 * run["seconds"]) if run["converged"] else f"gap {run['gap']:.0e}"


def iterations(run: Run) -> str:
    return f"{'' if run['converged'] else '> '}{run['iterations']}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        results = [compare(problem, Path(folder)) for problem in PROBLEMS.values()]

    def show(title: str, note: str, cell: Callable[[Run], str]) -> None:
        rows = ([runs[0]["solver"], *map(cell, runs)] for runs in zip(*results, strict=True))
        print(table(title, note, ["Solver", *PROBLEMS], rows))

    shapes = "; ".join(
        f"{name} is {problem.rows} x {problem.columns} with {runs[0]['nonzeros']} non-zeros"
        for (name, problem), runs in zip(PROBLEMS.items(), results, strict=True)
    )
    note = (
        "Milliseconds from a cold start to a gap of 1e-7 at one lambda, "
        f"or the gap after {TIME_LIMIT} s: {shapes}."
    )
    show("The classic algorithms", note, milliseconds)
    show("Their iterations", "The work in one iteration differs from solver to solver.", iterations)


if __name__ == "__main__":
    main()
