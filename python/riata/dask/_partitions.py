"""Lines up the partitions of Dask collections, and reduces them in a tree."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import accumulate, pairwise
from numbers import Number
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute, is_dask_collection
from dask.delayed import delayed
from sklearn.utils import assert_all_finite, check_array, column_or_1d
from sklearn.utils.validation import validate_data

from .._bridge import Array
from .._inputs import MATRIX
from ._scheduler import call_in_task

NOT_REPEATABLE = "persist data that are not repeatable"
# How many results one task merges.
FAN_IN = 8
# The tasks of Dask's shuffles on disk and between workers. Its shuffle by tasks keeps an order.
_UNORDERED_SHUFFLES = ("diskshuffle", "shuffle-barrier")


@dataclass(frozen=True)
class Partition:
    """Some rows, as a worker sees them."""

    start: int
    """The number of rows before them."""
    x: Any
    columns: dict[str, Array]

    def matrix(self) -> Any:
        """Return x as a dense or sparse matrix of floats."""
        return check_array(self.x, ensure_all_finite=False, input_name="X", **MATRIX)

    def folds(self) -> Array | None:
        """Return the labels of the rows' folds, if they have any."""
        return fold_numbers(self.columns["fold_of"]) if "fold_of" in self.columns else None

    def numbers(self, name: str) -> Array | None:
        """Return a column as float64, or None if it was not given."""
        return np.asarray(self.columns[name], np.float64) if name in self.columns else None

    def weights(self) -> Array:
        """Return the weights of the rows, which are 1 if none were given."""
        given = self.numbers("sample_weight")
        if given is None:
            return np.ones(self.x.shape[0])
        assert_all_finite(given, input_name="sample_weight")
        return given


@dataclass(frozen=True)
class Piece:
    """A column's part of a partition, and its index if it comes from a DataFrame."""

    values: Array
    index: Array | None


class Rows:
    """X and some columns that go with it, cut at the same rows. Empty partitions are left out.

    If the length of some partition is unknown, making one takes a pass to count. With `several`,
    y may have more than one column.
    """

    def __init__(self, X: Any, several: bool = False, **columns: Any) -> None:
        if columns.get("y", ...) is None:
            raise ValueError("y is required")
        if isinstance(columns.get("sample_weight"), Number):  # which changes nothing
            del columns["sample_weight"]
        given = {
            name: _column(name, c, several and name == "y")
            for name, c in columns.items()
            if c is not None
        }
        self.targets: int = math.prod(given["y"].shape[1:]) if "y" in given else 0
        self._blocks = {name: blocks_of(c) for name, c in {"X": X, **given}.items()}
        _check_shuffles(self._blocks)
        (lengths,) = compute(
            {name: _lengths(c, self._blocks[name]) for name, c in {"X": X, **given}.items()}
        )
        edges = self._edges = {name: [0, *accumulate(counts)] for name, counts in lengths.items()}
        self.count: int = edges["X"][-1]
        if self.count == 0:
            raise ValueError("X has no rows")
        for name in given:
            if edges[name][-1] != self.count:
                raise ValueError(f"{name} has {edges[name][-1]} rows, and X has {self.count}")
        self.spans = [span for span in pairwise(edges["X"]) if span[0] < span[1]]
        self._x = [block for block, n in zip(self._blocks["X"], lengths["X"], strict=True) if n]
        self.columns: dict[str, list[Any]] = {name: self.cut(name, edges["X"]) for name in given}

    def cut(self, name: str, edges: list[int]) -> list[Any]:
        """Return a task for each `Piece` of a column that lies between two edges."""
        spans = [span for span in pairwise(edges) if span[0] < span[1]]
        return list(_recut(self._blocks[name], self._edges[name], spans))

    def add(self, name: str, blocks: list[Any], edges: list[int]) -> None:
        """Add a column whose blocks lie between the edges."""
        self.columns[name] = list(_recut(blocks, edges, self.spans))

    def map(self, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        """Return a task for `function(partition, *arguments)` on each partition."""
        shared = [delayed(argument, traverse=False) for argument in arguments]
        task = delayed(_on_partition, name=function.__name__.strip("_"))
        return [
            task(function, span, x, {name: c[k] for name, c in self.columns.items()}, *shared)
            for k, (span, x) in enumerate(zip(self.spans, self._x, strict=True))
        ]


def reduce(parts: Sequence[Any], merge: str) -> Array:
    """Compute the tasks, and merge their results in a fixed order by an operation of the core."""
    while len(parts) > 1:
        groups = (parts[k : k + FAN_IN] for k in range(0, len(parts), FAN_IN))
        parts = [delayed(_merge)(merge, *group) for group in groups]
    total: Array = parts[0].compute()
    return total


def fold_numbers(labels: Array) -> Array:
    """Return the labels of folds as the core takes them."""
    if labels.dtype.kind not in "biu":
        raise ValueError(f"fold_of must be integers, not {labels.dtype}")
    return labels.astype(np.int64)


def check_collection(X: Any) -> None:
    """Refuse what is no matrix or frame on Dask."""
    if not is_dask_collection(X) or X.ndim != 2:
        raise TypeError(
            "X must be a two-dimensional Dask array or a Dask DataFrame; for data in memory, "
            "use the estimators of riata itself"
        )
    if math.isnan(X.shape[1]):
        raise ValueError("the number of columns is unknown: call X.compute_chunk_sizes()")


def check_columns(estimator: Any, X: Any, reset: bool = True) -> np.dtype[Any]:
    """Record or compare the columns as scikit-learn does, and return the type of results."""
    check_collection(X)
    empty = np.empty((0, X.shape[1]), X.dtype) if isinstance(X, da.Array) else X._meta
    checked: Array = validate_data(estimator, empty, reset=reset, ensure_min_samples=0, **MATRIX)
    return checked.dtype


@contextmanager
def blaming(start: int) -> Iterator[None]:
    """Say where the rows of an error are counted from."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"in the partition that starts at row {start}: {error}") from None


def _column(name: str, values: Any, several: bool) -> Any:
    if not is_dask_collection(values):
        is_table = several and np.ndim(values) == 2
        array = np.asarray(values) if is_table else column_or_1d(values, input_name=name)
        return da.from_array(array, chunks=1 << 20, name=False)
    if values.ndim != 1 and values.shape[1:] != (1,) and not (several and values.ndim == 2):
        raise ValueError(f"{name} must be a single column")
    return values


def blocks_of(collection: Any) -> list[Any]:
    """Return a task for each partition."""
    # Unoptimized, X and y share the tasks that made them, so they see the same order of rows.
    if not isinstance(collection, da.Array):
        return list(collection.to_delayed(optimize_graph=False))
    whole_rows = collection.rechunk({1: -1}) if collection.ndim == 2 else collection
    return list(whole_rows.to_delayed(optimize_graph=False).ravel())


def _check_shuffles(blocks: dict[str, list[Any]]) -> None:
    """Refuse columns that are not behind the very shuffles that X is behind."""
    shuffles = {name: _shuffles(parts[0]) for name, parts in blocks.items()}
    for name in shuffles:
        if shuffles[name] != shuffles["X"]:
            raise ValueError(
                f"the rows of X and {name} may be in different orders, since they do not come from "
                "one shuffle (as by set_index, merge or sort_values). Pass columns of one Dask "
                "DataFrame, without .values, or persist that frame before taking them"
            )


def _shuffles(block: Any) -> set[str]:
    """Name the shuffles in a block's graph that leave rows in their order of arrival."""
    names = {str(key[0] if isinstance(key, tuple) else key) for key in block.dask}
    return {name for name in names if any(mark in name for mark in _UNORDERED_SHUFFLES)}


def _lengths(collection: Any, blocks: list[Any]) -> list[Any]:
    if isinstance(collection, da.Array) and not math.isnan(collection.shape[0]):
        return list(collection.chunks[0])
    return [delayed(_length)(block) for block in blocks]


def _length(block: Any) -> int:
    return int(block.shape[0])


def _recut(blocks: list[Any], edges: list[int], spans: list[tuple[int, int]]) -> Iterator[Any]:
    """Yield a task for each span of a column whose blocks lie between the edges."""
    for lo, hi in spans:
        first, end = np.searchsorted(edges, lo, "right") - 1, np.searchsorted(edges, hi, "left")
        yield delayed(_join)(lo - edges[first], hi - lo, *blocks[first:end])


def _join(skip: int, length: int, *blocks: Any) -> Piece:
    def cut(parts: Sequence[Any]) -> Array:
        arrays = [np.asarray(p) for p in parts if len(p)]
        rows = (arrays[0] if len(arrays) == 1 else np.concatenate(arrays))[skip : skip + length]
        return rows[:, 0] if rows.shape[1:] == (1,) else rows

    indexed = all(hasattr(block, "iloc") for block in blocks)
    return Piece(cut(blocks), cut([block.index for block in blocks]) if indexed else None)


def _check_index(name: str, x: Any, index: Array | None) -> None:
    """Refuse a column whose index is that of X in another order."""
    if index is None or not hasattr(x, "iloc") or x.index.equals(type(x)(index=index).index):
        return
    ours, theirs = x.index.tolist(), index.tolist()
    is_dropped = list(range(len(ours))) in (ours, theirs)
    if not is_dropped and Counter(ours) == Counter(theirs):
        raise ValueError(
            f"X and {name} have the same index in different orders; to match their rows by "
            "position all the same, drop the index"
        )


def _on_partition(
    function: Callable[..., Any],
    span: tuple[int, int],
    x: Any,
    pieces: dict[str, Piece],
    *arguments: Any,
) -> Any:
    start, end = span
    columns = {name: piece.values for name, piece in pieces.items()}
    with blaming(start):
        if any(part.shape[0] != end - start for part in (x, *columns.values())):
            raise ValueError(f"its length is not what it was; {NOT_REPEATABLE}")
        for name, piece in pieces.items():
            _check_index(name, x, piece.index)
        return function(Partition(start, x, columns), *arguments)


def _merge(operation: str, *parts: Array) -> Array:
    return call_in_task(operation, parts=parts).arrays["sums"]
