"""Gives the rows their folds, as the column `fold_of`."""

from numbers import Integral
from typing import Any

import numpy as np
from dask.base import compute
from dask.delayed import delayed
from sklearn.model_selection import KFold

from .._bridge import Array
from ._partitions import Piece, Rows, blaming, fold_numbers
from ._reading import Reading
from ._scheduler import Scheduler, call_in_task


def contiguous_count(cv: Any) -> int:
    """Return the number of folds of a splitter that can be followed without the rows."""
    if isinstance(cv, Integral):
        cv = KFold(cv)
    if not isinstance(cv, KFold) or cv.shuffle:
        raise ValueError(
            "cv must be a number of folds or a KFold without shuffling, since other splitters "
            "list every row on the driver; for other folds, pass fit a column as `fold_of`"
        )
    return int(cv.n_splits)


def add_contiguous(rows: Rows, count: int) -> None:
    """Add those of KFold, whose first folds take the remainder."""
    if count > rows.count:
        raise ValueError(
            f"cv: {count} folds need at least as many rows, and there are {rows.count}"
        )
    sizes = rows.count // count + (np.arange(count) < rows.count % count)
    ends = delayed(np.cumsum(sizes))
    rows.columns["fold_of"] = [delayed(_contiguous)(ends, *span) for span in rows.spans]


def _contiguous(ends: Array, lo: int, hi: int) -> Piece:
    return Piece(np.searchsorted(ends, np.arange(lo, hi), "right"), None)


def count_labels(rows: Rows) -> int:
    """Return the number of folds that were given."""
    return len(np.unique(np.concatenate(compute(*map(delayed(_labels), rows.columns["fold_of"])))))


def _labels(piece: Piece) -> Array:
    return np.unique(fold_numbers(piece.values))


def add_random(
    scheduler: Scheduler, rows: Rows, reading: Reading, route: dict[str, Any], seed: int | None
) -> None:
    """Add those of the fit in memory. They are held, or each run would keep its X waiting."""
    edges = [*range(0, rows.count, route["run"]), rows.count]
    names = [name for name in ("y", "sample_weight", "trials") if name in rows.columns]
    if names == ["y"] and not route["stratified"]:
        names = []
    pieces = {name: rows.cut(name, edges) for name in names}
    shared = delayed(reading, traverse=False)
    request = {"options": reading.family | {"seed": seed}, "folds": route["folds"]}
    runs = [
        delayed(_deal)(shared, request, k, edges[k : k + 2], {n: pieces[n][k] for n in names})
        for k in range(len(edges) - 1)
    ]
    rows.add("fold_of", [delayed(run) for run in scheduler.hold(runs)], edges)


def _deal(
    reading: Reading, request: dict[str, Any], run: int, span: list[int], pieces: dict[str, Piece]
) -> Array:
    columns = {name: piece.values for name, piece in pieces.items()}
    y = columns.get("y", np.ones(span[1] - span[0]))
    with blaming(span[0]):
        data = reading.data(columns | {"y": y if y.ndim == 1 else y[:, 0]})
        reply = call_in_task("deal_folds", data=data, run=run, **request)
    return reply.arrays["fold_of"].astype(np.uint16)
