"""Riata beside its peers on problems drawn at random, to find a kind of problem that it loses.

The family, penalty, shape, density, correlation and support are all drawn. Another seed gives
other problems, and a larger count adds to those of a smaller one.
"""

from __future__ import annotations

import argparse
import math
import sys
import zlib
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

import comparison
from cases import Case
from workloads import (
    Design,
    Planted,
    autoregressive,
    equicorrelated,
    genotypes,
    one_hot,
    text_like,
)

T = TypeVar("T")
Generator = Callable[[int, int, np.random.Generator], Design]

# The entries of X, times the outputs, that take a peer about a second.
DENSE_ENTRIES, SPARSE_ENTRIES = 3e6, 6e5
# The range of rows over columns, that of the smallest lambda's share, and the relative cost.
SHAPES = {
    "wide": ((0.005, 0.1), (0.01, 0.05), 1),
    "square": ((0.3, 3), (0.02, 0.1), 2),
    "tall": ((10, 500), (0.001, 0.01), 1.5),
}


class Dice:
    def __init__(self, seed: int, index: int) -> None:
        self.rng = np.random.default_rng([seed, index])

    def pick(self, *choices: T) -> T:
        return choices[self.rng.integers(len(choices))]

    def between(self, low: float, high: float) -> float:
        """Uniform in the logarithm, to two digits."""
        return float(f"{low * (high / low) ** self.rng.random():.2g}")


def draw_design(dice: Dice, aspect: float, share: float) -> tuple[Generator, int, int, str]:
    """A design with this share of the usual entries, its rows and columns, and its description."""
    kind = dice.pick("equicorrelated", "banded", "banded", "genotypes", "text", "text", "one-hot")
    if kind in ("text", "one-hot"):
        per_row = round(dice.between(20, 100) if kind == "text" else dice.between(5, 25))
        rows = round(share * SPARSE_ENTRIES / per_row)
        most = share * (40_000 if kind == "text" else 8_000)
        columns = round(max(min(rows / aspect, most), 10 * per_row) / 10) * 10
        if kind == "text":
            density = per_row / columns
            return partial(text_like, density), rows, columns, f"text of density {density:.2g}"
        return partial(one_hot, per_row), rows, columns, f"dummies of {per_row} categories"
    generate, rho = {
        "equicorrelated": (equicorrelated, dice.pick(0, 0.1, 0.3, 0.5, 0.7)),
        "banded": (autoregressive, dice.pick(0.3, 0.6, 0.8, 0.9)),
        "genotypes": (genotypes, dice.pick(0.5, 0.8, 0.95)),
    }[kind]
    rows = max(100, round(math.sqrt(share * DENSE_ENTRIES * aspect)))
    columns = max(40, round(share * DENSE_ENTRIES / rows / 10) * 10)
    return partial(generate, rho), rows, columns, f"{kind} with correlation {rho:g}"


def draw(seed: int, index: int) -> Case:
    dice = Dice(seed, index)
    family = dice.pick("gaussian", "responses", "binomial", "multinomial", "poisson", "cox")
    outputs = dice.pick(3, 4, 6, 10) if family in ("responses", "multinomial") else 1
    penalty = dice.pick("lasso", "lasso", "elastic net", "group lasso")
    group_size = dice.pick(2, 5, 10) if penalty == "group lasso" else 1
    alpha = dice.pick(0.1, 0.5, 0.9) if penalty == "elastic net" else 1
    # No peer has groups of columns for each class separately.
    shared = outputs > 1 and (family == "responses" or group_size > 1 or dice.pick(False, True))
    aspects, ratios, cost = SHAPES[dice.pick(*SHAPES)]
    cost *= outputs * (2 if family == "multinomial" else 1)
    if outputs > 1 and group_size > 1:  # only adelie has these, and its blocks are large
        cost *= 2
    design, rows, columns, words = draw_design(dice, dice.between(*aspects), 1 / cost)
    eligible = min(1, 5_000 / columns) if words.startswith("text") else 1
    groups = round(dice.between(5, max(10, min(rows, eligible * columns) / 3)) / group_size)
    support, ratio = max(1, groups) * group_size, dice.between(*ratios)
    family = "gaussian" if family == "responses" else family
    parts = [
        family + (f", {outputs} {'shared' if shared else 'separate'} outputs" * (outputs > 1)),
        penalty
        + f" with alpha {alpha}" * (alpha < 1)
        + f" of size {group_size}" * (group_size > 1),
        f"{rows} x {columns}, {words}",
        f"{support} true columns",
        f"lambda down to {ratio:g}",
    ]
    description = "; ".join(parts) + "."
    return Case(
        f"random-{index}-{zlib.crc32(description.encode()):08x}",
        Planted(
            design,
            rows,
            columns,
            support,
            ratio,
            family,
            eligible,
            outputs=outputs,
            group_size=group_size,
        ),
        # The first peer has no rival to cut it short, and glmnet's sparse Cox is written in R.
        ("adelie", "glmnet") if family == "cox" else ("glmnet", "adelie"),
        group_size,
        alpha,
        shared,
        description=description,
    )


def main() -> None:
    parser = argparse.ArgumentParser("bench/run random", description=__doc__)
    parser.add_argument("--count", type=int, default=30, help="of problems (default 30)")
    parser.add_argument("--only", type=int, nargs="+", metavar="N", help="just these problems")
    comparison.add_options(parser)
    arguments = parser.parse_args()
    indices = arguments.only or range(1, arguments.count + 1)
    rows = [("random", f"random-{index}", draw(arguments.seed, index)) for index in indices]
    sys.exit(comparison.compare(rows, arguments))
