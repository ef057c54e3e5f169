"""Riata alone as problems grow: ten times the rows or columns, and very large supports."""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import jobs
import workloads
from tables import figure, table
from workloads import Synthetic, autoregressive, equicorrelated, text_like

BASES = {
    "wide": Synthetic(partial(equicorrelated, 0.5), 500, 20_000, 20, 0.03),
    "tall": Synthetic(partial(equicorrelated, 0.5), 50_000, 200, 100, 0.001),
    "logit-tall": Synthetic(partial(autoregressive, 0.7), 50_000, 100, 50, 0.001, "binomial"),
    "sparse": Synthetic(partial(text_like, 0.0015), 20_000, 50_000, 200, 0.015, eligible=0.1),
}


def sparse_support(size: int) -> Synthetic:
    """Columns of 40 entries on average, of which size carry signal."""
    return Synthetic(partial(text_like, 8 / size), 5 * size, 5 * size, size, 0.01)


def dense_support(size: int) -> Synthetic:
    return Synthetic(partial(equicorrelated, 0.1), size * 3 // 2, size * 5 // 4, size, 0.01)


class Measurement:
    def __init__(self, problem: Synthetic) -> None:
        print(f"{problem.rows} x {problem.columns}", file=sys.stderr, flush=True)
        with tempfile.TemporaryDirectory(dir=os.environ["RIATA_BENCH_CACHE"]) as folder:
            x, y = problem.make(1, 0)
            self.design_bytes = workloads.size_in_bytes(x)
            design, response = workloads.write(Path(folder, "data"), x, y)
            del x
            options = ["--family", problem.family, "--lambda-min-ratio", str(problem.min_ratio)]
            answer = jobs.run_riata(["path", str(design), "--response", str(response), *options])
        positions = answer.path[:, 0]
        self.support = np.count_nonzero(positions == positions.max()) - 1
        self.problem, self.seconds, self.peak = problem, answer.seconds, answer.peak_bytes

    def cells(self, name: str, base: Measurement) -> list[str]:
        return [
            name,
            f"{self.problem.rows} x {self.problem.columns}",
            str(self.support),
            f"{figure(self.seconds)} ({self.seconds / base.seconds:.1f}x)",
            figure(self.design_bytes / 1e6),
            figure(self.peak / 1e6),
        ]


def series(name: str, problems: list[Synthetic]) -> list[list[str]]:
    measurements = [Measurement(problem) for problem in problems]
    return [each.cells(name, measurements[0]) for each in measurements]


def main() -> None:
    argparse.ArgumentParser("bench/run scaling", description=__doc__).parse_args()
    header = ["Problem", "Size", "Non-zeros", "Seconds", "X, MB", "Peak, MB"]
    note = "Paths of 100 lambdas, with the multiple of the time of the first problem of each kind."
    rows = []
    for name, base in BASES.items():
        grown = [replace(base, rows=10 * base.rows), replace(base, columns=10 * base.columns)]
        rows += series(name, [base, *grown])
    print(table("Ten times the rows or columns", note, header, rows))
    rows = series("sparse", [sparse_support(size) for size in (2_500, 10_000, 40_000)])
    rows += series("dense", [dense_support(size) for size in (2_500, 5_000, 10_000)])
    print(table("Large supports", note, header, rows))
