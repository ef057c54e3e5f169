"""Predicts and scores on the workers."""

import math
from collections.abc import Callable
from copy import deepcopy
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute, is_dask_collection
from dask.delayed import delayed
from sklearn.utils.validation import assert_all_finite, check_is_fitted

from .._bridge import Array
from .._frames import is_frame
from ._classes import sum_by_label
from ._partitions import Partition, Rows, blocks_of, check_collection, check_columns

# It takes an estimator, rows in memory, and their columns by name.
Method = Callable[..., Array]


def lazily(estimator: Any, method: Method, X: Any, example: Array, **columns: Any) -> Any:
    """Apply a method of prediction: at once in memory, and as a Dask array to a Dask collection.

    `example` has no rows, and the type and width of the result.
    """
    if not is_dask_collection(X):
        return method(estimator, X, **columns)
    predict = _bound(estimator, method, X)
    lengths: Any
    if any(column is not None for column in columns.values()):
        rows = Rows(X, **columns)
        blocks, lengths = rows.map(_predict_partition, predict), [hi - lo for lo, hi in rows.spans]
    else:
        shared = delayed(predict, traverse=False)
        blocks = [delayed(_predict)(shared, block, example) for block in blocks_of(X)]
        lengths = X.chunks[0] if isinstance(X, da.Array) else [math.nan] * len(blocks)
    return da.concatenate(
        [
            da.from_delayed(block, (length, *example.shape[1:]), meta=example)
            for block, length in zip(blocks, lengths, strict=True)
        ]
    )


def r_squared(estimator: Any, method: Method, X: Any, y: Any, **columns: Any) -> float:
    """Return R squared, or its mean over several targets."""
    predict = _bound(estimator, method, X)
    tasks = Rows(X, several=np.ndim(estimator.coef_) > 1, y=y, **columns).map(_squares, predict)
    weight, mean, spread, error = np.stack(compute(*tasks), axis=1)
    _check_total(weight)
    between = weight * (mean - np.average(mean, axis=0, weights=weight)) ** 2
    pairs = zip(error.sum(axis=0), (spread + between).sum(axis=0), strict=True)
    return float(np.mean([1 - missed / whole if whole else missed == 0 for missed, whole in pairs]))


def accuracy(estimator: Any, method: Method, X: Any, y: Any, **columns: Any) -> float:
    """Return the weighted share of the labels that are predicted."""
    predict = _bound(estimator, method, X)
    hits, weight = np.sum(compute(*Rows(X, y=y, **columns).map(_hits, predict)), axis=0)
    _check_total(weight)
    return float(hits / weight)


def _check_total(weight: Array) -> None:
    if not weight.any():
        raise ValueError("every sample weight is zero")


def _bound(estimator: Any, method: Method, X: Any) -> Method:
    """Check X, and bind a copy of the estimator, so that a later fit cannot change a result."""
    check_is_fitted(estimator)
    check_collection(X)
    if not (is_frame(X) and getattr(estimator, "_from_frame", False)):
        if getattr(estimator, "_encodes", False):
            raise ValueError("X must be a DataFrame, since the model encodes one's columns")
        check_columns(estimator, X, reset=False)
    return partial(method, deepcopy(estimator))


def _predict(predict: Method, block: Any, example: Array) -> Array:
    return predict(block) if block.shape[0] else example


def _predict_partition(part: Partition, predict: Method) -> Array:
    others = {name: c for name, c in part.columns.items() if name not in ("y", "sample_weight")}
    return predict(part.x, **others)


def _squares(part: Partition, predict: Method) -> Array:
    """Return the weight, the mean of y, and the squares about that mean and the predictions."""
    weights = part.weights()
    y = part.columns["y"].astype(np.float64).reshape(len(weights), -1)
    assert_all_finite(y, input_name="y")
    predicted = _predict_partition(part, predict).reshape(len(weights), -1)
    if y.shape != predicted.shape:
        raise ValueError(f"y has {y.shape[1]} columns, and the model has {predicted.shape[1]}")
    mean = np.average(y, axis=0, weights=weights) if weights.any() else np.zeros(y.shape[1])
    squares = (weights @ miss**2 for miss in (y - mean, y - predicted))
    return np.array([np.full_like(mean, weights.sum()), mean, *squares])


def _hits(part: Partition, predict: Method) -> Array:
    weights, y, predicted = part.weights(), part.columns["y"], _predict_partition(part, predict)
    labels, _ = sum_by_label(y, weights)
    if isinstance(labels[0], str) != isinstance(predicted[0], str):
        raise ValueError("y and the model's classes must be both text or both numbers")
    return np.array([weights @ (predicted == y), weights.sum()])
