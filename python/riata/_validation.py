"""Folds by cluster or by time, and the score of a nested run."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._bridge import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class NestedScore:
    """The score of the whole fit and choice, on outer folds that it never saw."""

    measure: str
    folds: int
    mean: float
    se: float
    fold_scores: Array
    converged: bool


def nested_score(fields: dict[str, Any] | None) -> NestedScore | None:
    """Read the core's."""
    if not fields:
        return None
    fields["fold_scores"] = np.array(fields["fold_scores"], float)
    return NestedScore(**fields)


def row_selection(fold_by: ArrayLike | None, fold_time: ArrayLike | None) -> dict[str, Array]:
    """Return the part of a selection that has a value for each row."""
    selection = {}
    if fold_by is not None:
        selection["fold_by"] = _ranks(np.asarray(fold_by), "fold_by")
    if fold_time is not None:
        times = np.asarray(fold_time)
        if times.dtype.kind in "OSU" and any(isinstance(t, str | bytes) for t in times.flat):
            raise ValueError("fold_time takes numbers or dates, since text has no order in time")
        selection["fold_time"] = _ranks(times, "fold_time").astype(np.float64)
    return selection


def _ranks(values: Array, argument: str) -> Array:
    if values.ndim != 1:
        raise ValueError(f"{argument} needs one value for each row")
    try:
        if np.equal(values, values).all():
            return np.unique(values, return_inverse=True)[1]
    except TypeError:
        pass
    raise ValueError(f"{argument} has a missing value, or values that cannot be compared")
