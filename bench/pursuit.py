"""Basis pursuit against spgl1, at matched accuracy."""

from __future__ import annotations

import json
import logging
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import spgl1
from numpy.typing import NDArray

from tables import table

Array = NDArray[np.float64]
REPEATS = 3
ITERATION_LIMIT = 3000


@dataclass(frozen=True)
class Case:
    rows: int
    columns: int
    spikes: int
    noise: float = 0  # the deviation of each measurement's error

    def draw(self) -> tuple[Array, Array, float]:
        rng = np.random.default_rng(0)
        a = rng.normal(scale=self.rows**-0.5, size=(self.rows, self.columns))
        signal = np.zeros(self.columns)
        signal[rng.choice(self.columns, self.spikes, replace=False)] = rng.normal(size=self.spikes)
        b = a @ signal + rng.normal(scale=self.noise, size=self.rows)
        return a, b, self.noise * self.rows**0.5


CASES = [
    Case(512, 2048, 50),
    Case(512, 2048, 100),
    Case(512, 2048, 50, noise=0.01),
    Case(1024, 4096, 100),
]


def run_riata(folder: Path, sigma: float) -> tuple[float, Array]:
    """The least time of a fresh process's solve, and its certified solution."""
    command = [
        os.environ.get("RIATA", "riata"),
        "pursue",
        "A.npy",
        "b.npy",
        "--sigma",
        repr(sigma),
        "--json",
    ]
    results = [json.loads(subprocess.check_output(command, cwd=folder)) for _ in range(REPEATS)]
    return min(result["seconds"]["solve"] for result in results), np.array(results[0]["x"])


def run_spgl1(a: Array, b: Array, sigma: float, tolerance: float) -> tuple[float, Array, int]:
    start = time.perf_counter()
    x, _, _, info = spgl1.spgl1(
        a,
        b,
        sigma=sigma,
        opt_tol=tolerance,
        bp_tol=tolerance,
        ls_tol=tolerance,
        iter_lim=ITERATION_LIMIT,
    )
    return time.perf_counter() - start, x, info["niters"]


def matched(a: Array, b: Array, sigma: float, exact: Array, seconds: float) -> list[str]:
    """spgl1's least time to come within 1e-6 of the solution, and within 1e-9."""
    errors = {}
    for tolerance in (10.0**-exponent for exponent in range(3, 15)):
        _, x, iterations = run_spgl1(a, b, sigma, tolerance)
        errors[tolerance] = float(np.linalg.norm(x - exact) / np.linalg.norm(exact))
        if errors[tolerance] <= 1e-9 or iterations >= ITERATION_LIMIT:
            break

    def cell(accuracy: float) -> str:
        enough = [tolerance for tolerance, error in errors.items() if error <= accuracy]
        if not enough:
            return f"not reached ({min(errors.values()):.0e})"
        best = min(run_spgl1(a, b, sigma, enough[0])[0] for _ in range(REPEATS))
        return f"{1000 * best:.1f} ({best / seconds:.1f}x)"

    return [cell(1e-6), cell(1e-9)]


def line(case: Case) -> list[str]:
    a, b, sigma = case.draw()
    with tempfile.TemporaryDirectory() as name:
        np.save(Path(name) / "A.npy", a)
        np.save(Path(name) / "b.npy", b)
        seconds, x = run_riata(Path(name), sigma)
    cells = [
        f"{case.rows} x {case.columns}",
        str(case.spikes),
        f"{sigma:.2g}",
        f"{1000 * seconds:.1f}",
    ]
    return cells + matched(a, b, sigma, x, seconds)


def main() -> None:
    logging.getLogger("spgl1").setLevel(logging.ERROR)
    note = (
        "Milliseconds on Gaussian measurements. Riata runs at its defaults, to a certified gap "
        "of 1e-10. spgl1 runs at the loosest tolerance that brings it within the stated relative "
        "distance of that solution."
    )
    header = ["A", "Spikes", "sigma", "Riata", "spgl1 to 1e-6", "spgl1 to 1e-9"]
    print(table("Basis pursuit", note, header, map(line, CASES)))


if __name__ == "__main__":
    main()
