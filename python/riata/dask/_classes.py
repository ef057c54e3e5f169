"""Finds the classes of a column of labels."""

from collections.abc import Callable

import numpy as np
from dask.base import compute
from dask.delayed import delayed

from .._bridge import Array
from ._partitions import Piece, Rows


def find_classes(rows: Rows, check: Callable[[Array], None]) -> tuple[Array, Array]:
    """Return the labels, and the weight of each. Workers `check` theirs before sending them."""
    labels = rows.columns["y"]
    weights = rows.columns.get("sample_weight", [None] * len(labels))
    found = compute(*(delayed(_totals)(check, *both) for both in zip(labels, weights, strict=True)))
    return sum_by_label(*map(np.concatenate, zip(*found, strict=True)))


def _totals(
    check: Callable[[Array], None], labels: Piece, weights: Piece | None
) -> tuple[Array, Array]:
    given = np.ones(len(labels.values)) if weights is None else weights.values.astype(np.float64)
    # A weight that cannot be used is refused later, with its row.
    classes, totals = sum_by_label(labels.values, np.nan_to_num(given, posinf=0).clip(0))
    check(classes)
    return classes, totals


def sum_by_label(labels: Array, weights: Array) -> tuple[Array, Array]:
    """Return the distinct labels, none of which may be missing, and the weight of each."""
    try:
        classes, numbers = np.unique(labels, return_inverse=True)
        is_missing = any(label is None or label != label for label in classes)
    except TypeError:
        raise ValueError("y has a missing label, or labels of several types") from None
    if is_missing:
        raise ValueError("y has a missing label")
    return classes, np.bincount(numbers, weights)
