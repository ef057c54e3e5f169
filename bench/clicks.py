"""Sparse clicks: a few frequent features and a long tail, half of them with a correlated twin."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from workloads import Array

COLUMNS, DRAWS, SIGNALS = 1_000_000, 20, 10_000
PART_ROWS = 500_000


def _features(rng: np.random.Generator, shape: int | tuple[int, int]) -> Any:
    """Draw feature j with a chance that falls as 1 / (j + 10)."""
    return (10 * np.exp(rng.random(shape) * np.log(COLUMNS / 10 + 1))).astype(np.int32) - 10


def part(number: int) -> tuple[Any, Array]:
    """Return some rows, of about 30 ones each, and their classes."""
    rng, coef = np.random.default_rng(0), np.zeros(COLUMNS)
    coef[_features(rng, SIGNALS)] = rng.normal(scale=0.5, size=SIGNALS)
    rng = np.random.default_rng([1, number])
    drawn = _features(rng, (PART_ROWS, DRAWS))
    index = np.sort(np.hstack([drawn, np.where(rng.random(drawn.shape) < 0.5, drawn ^ 1, drawn)]))
    new = np.diff(index, prepend=-1) > 0
    start = np.concatenate([[0], np.cumsum(new.sum(axis=1))]).astype(np.int32)
    x = sparse.csr_matrix((np.ones(start[-1], np.float32), index[new], start), (PART_ROWS, COLUMNS))
    return x, (x @ coef + rng.logistic(size=PART_ROWS) > 1).astype(np.float64)


def write(number: int, file: Path) -> None:
    """Write a part as libsvm. Every field has one width, so that NumPy can lay out the text."""
    x, y = part(number)
    fields = np.full((x.nnz + 2 * len(y), 10), ord(" "), np.uint8)
    labels = x.indptr[:-1] + 2 * np.arange(len(y))
    entries = np.ones(len(fields), bool)
    entries[labels] = entries[labels - 1] = False
    fields[labels, 0], fields[labels - 1, -1] = ord("0") + y, ord("\n")
    names = np.char.rjust(np.arange(1, COLUMNS + 1).astype("S7"), 8)
    fields[entries] = np.char.add(names, b":1").view(np.uint8).reshape(-1, 10)[x.indices]
    text = fields.ravel()
    blank = text == ord(" ")
    partial = file.with_suffix(".part")
    text[~(blank & np.roll(blank, 1))].tofile(partial)
    partial.replace(file)
