"""The peak memory of a sparse path and of its cross-validation, against the size of X."""

from __future__ import annotations

from dataclasses import replace

from alone import Problem, parse_arguments
from cases import FAMILY, Case
from tables import figure, table
from workloads import Planted

ALLOWANCE = 100e6  # bytes that a fit may take whatever the size of X


def cases() -> list[Case]:
    counts = FAMILY["poisson-onehot"].workload
    assert isinstance(counts, Planted)
    return [Case("poisson-onehot-long", replace(counts, rows=400_000)), FAMILY["lasso-text"]]


def main() -> None:
    options, rows = parse_arguments("memory", __doc__), []
    for case in cases():
        problem = Problem(case, options)
        cells = [*problem.label, figure(problem.design_bytes / 1e6)]
        for answer in problem.run("path"), problem.run("fit", "--folds", "3"):
            multiple = max(0, answer.peak_bytes - ALLOWANCE) / problem.design_bytes
            cells.append(f"{figure(answer.peak_bytes / 1e6)} ({multiple:.1f}x)")
        rows.append(cells)
    note = (
        "The program's peak resident memory in MB, with reading and the JSON result included, "
        f"and what it takes beyond {ALLOWANCE / 1e6:.0f} MB as a multiple of X."
    )
    print(table("Sparse memory", note, ["Problem", "Size", "X", "Path", "3 folds"], rows))
