"""Solve small completion problems with cvxpy: python oracle.py > oracle.json."""

import json
import sys
from typing import Any

import cvxpy as cp
import numpy as np

OFFSET_PENALTY = 5.0


def solve(
    seed: int, shape: tuple[int, int], share: float, weight: float, center: bool
) -> dict[str, Any]:
    """Return one random problem with its optimum."""
    rng = np.random.default_rng(seed)
    rows, columns = shape
    data = rng.normal(size=(rows, 3)) @ rng.normal(size=(3, columns))
    data = np.round(data + 2 + rng.normal(size=(rows, 1)) + 0.3 * rng.normal(size=shape), 2)
    mask = rng.random(shape) < share
    low_rank, a, b = cp.Variable(shape), cp.Variable((rows, 1)), cp.Variable((1, columns))
    fitted: Any = low_rank
    if center:
        fitted = fitted + data[mask].mean() + a @ np.ones((1, columns)) + np.ones((rows, 1)) @ b
    objective = (
        cp.sum_squares(cp.multiply(mask, data - fitted)) / 2
        + weight * cp.normNuc(low_rank)
        + OFFSET_PENALTY * (cp.sum_squares(a) + cp.sum_squares(b)) / 2
    )
    problem = cp.Problem(cp.Minimize(objective))
    problem.solve(solver=cp.SCS, eps=1e-11, max_iters=1_000_000)
    if problem.status != cp.OPTIMAL:
        sys.exit(f"problem {seed} ended as {problem.status}")
    cells = [{"row": i, "column": j, "value": data[i, j]} for i, j in np.argwhere(mask).tolist()]
    return {
        "matrix": {"rows": rows, "columns": columns, "cells": cells},
        "lambda": weight,
        "center": center,
        "objective": problem.value,
        "fitted": np.round(fitted.value, 8).ravel().tolist(),
    }


def main() -> None:
    """Print the problems as a JSON list, one to a line."""
    problems = [
        solve(1, (12, 9), 0.6, 1.0, center=False),
        solve(2, (8, 15), 0.5, 0.2, center=False),
        solve(3, (14, 10), 0.5, 1.5, center=True),
        solve(4, (7, 13), 0.7, 0.3, center=True),
    ]
    print("[" + ",\n".join(json.dumps(p, separators=(",", ":")) for p in problems) + "]")


if __name__ == "__main__":
    main()
