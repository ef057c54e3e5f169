"""The time of a relaxed path against that of a plain one."""

from __future__ import annotations

from alone import Problem, parse_arguments
from cases import BANDED, Case
from jobs import Answer
from tables import figure, ratio, table
from workloads import Planted

CASES = [
    Case("relax-classes", Planted(BANDED, 100, 500, 10, 0.01, "multinomial", outputs=4)),
    Case("relax-logit", Planted(BANDED, 200, 2_000, 20, 0.01, "binomial")),
    Case("relax-logit-tall", Planted(BANDED, 5_000, 100, 20, 0.001, "binomial")),
    Case("relax-lasso", Planted(BANDED, 300, 3_000, 20, 0.01)),
    Case("relax-responses", Planted(BANDED, 200, 1_000, 20, 0.03, outputs=4), shared=True),
    Case("relax-poisson", Planted(BANDED, 200, 1_000, 20, 0.01, "poisson")),
    Case("relax-cox", Planted(BANDED, 200, 1_000, 20, 0.05, "cox")),
]


def seconds(answer: Answer) -> str:
    return figure(answer.seconds) + ("" if answer.converged else " (not converged)")


def main() -> None:
    options, rows = parse_arguments("relaxed", __doc__), []
    for case in CASES:
        problem = Problem(case, options)
        plain, relaxed = problem.run("path"), problem.run("path", "--relax", "1")
        multiple = ratio(relaxed.seconds / plain.seconds, False)
        rows.append([*problem.label, seconds(plain), seconds(relaxed), multiple])
    note = "Seconds for a path, and for the same with every solution refitted by `--relax 1`."
    print(table("Relaxed paths", note, ["Problem", "Size", "Plain", "Relaxed", "Ratio"], rows))
