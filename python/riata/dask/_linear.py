"""LassoCV and ElasticNetCV from one pass over the partitions."""

from numbers import Integral
from typing import Any, Self

import numpy as np
from dask.base import compute, is_dask_collection
from sklearn.model_selection import KFold
from sklearn.utils.validation import check_is_fitted

from .. import _linear_cv
from .._bridge import Array, call
from .._linear import fit_grid
from .._warnings import warn_if_short
from ._partitions import Partition, Rows, check_columns, lazily, reduce


class _OnDask(_linear_cv._CrossValidated):
    def fit(  # type: ignore[override]
        self, X: Any, y: Any, sample_weight: Any = None, *, fold_of: Any = None
    ) -> Self:
        """Choose the penalty by cross-validation, and fit all rows with it.

        X is a Dask array or DataFrame. The other arguments are columns, on Dask or in memory,
        and are matched to its rows by position. `fold_of` gives each row an integer label, in
        place of the contiguous folds of `cv`.
        """
        this: Any = self  # scikit-learn's class supplies the rest
        this._validate_params()
        dtype, count = check_columns(self, X), self._fold_count(fold_of)
        ratios = np.atleast_1d(getattr(self, "l1_ratio", 1.0))
        options = [self._options(ratio, self.n_jobs) for ratio in ratios]
        rows = Rows(X, y=y, sample_weight=sample_weight, fold_of=fold_of)
        parts = rows.map(_summarize, _fold_ends(rows.count, count) if fold_of is None else None)
        request: dict[str, Any] = {
            "sums": reduce(parts, "merge_summaries"),
            "selection": {"rule": "min", "equal_folds": True},
            "features": self._features(),
        }
        models = [fit_grid(each, self.alphas, self.eps, **request) for each in options]
        for model in models:
            warn_if_short(model._shortfall and "; ".join([model._shortfall, *model.notes]))
        self._describe(ratios, models, dtype)
        return self

    def predict(self, X: Any) -> Any:
        """Predict a Dask collection as a Dask array, or data in memory as a NumPy array."""
        check_is_fitted(self)
        return lazily(self, _linear_cv.LassoCV.predict, X, np.empty(0))

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return R squared. For a Dask collection, the workers add it up."""
        if not is_dask_collection(X):
            return float(super().score(X, y, sample_weight))  # type: ignore[misc]
        check_columns(self, X, reset=False)
        tasks = Rows(X, y=y, sample_weight=sample_weight).map(_squares, self._fitted())
        weight, mean, spread, error = np.transpose(compute(*tasks))
        variation = np.sum(spread + weight * (mean - np.average(mean, weights=weight)) ** 2)
        return float(1 - error.sum() / variation if variation else error.sum() == 0)

    def _fold_count(self, fold_of: Any) -> int:
        cv = 5 if self.cv is None else self.cv
        if fold_of is not None and self.cv is not None:
            raise ValueError("give either cv or fold_of")
        if isinstance(cv, Integral):
            cv = KFold(cv)
        if not isinstance(cv, KFold) or cv.shuffle:
            raise ValueError(
                "cv must be a number of folds or a KFold without shuffling, since other splitters "
                "list every row on the driver; for other folds, pass fit a column as `fold_of`"
            )
        return int(cv.n_splits)


def _fold_ends(rows: int, count: int) -> Array:
    """Return the row after each fold of KFold, whose first folds take the remainder."""
    if count > rows:
        raise ValueError(f"cv: {count} folds need at least as many rows, and there are {rows}")
    return np.cumsum(rows // count + (np.arange(count) < rows % count))


def _summarize(part: Partition, fold_ends: Array | None) -> Array:
    if fold_ends is not None:
        labels = np.searchsorted(fold_ends, part.start + np.arange(part.x.shape[0]), "right")
    elif (labels := part.columns["fold_of"]).dtype.kind not in "biu":
        raise ValueError(f"fold_of must be integers, not {labels.dtype}")
    data = {"x": part.x, "y": part.numbers("y"), "weights": part.numbers("sample_weight")}
    return call("summarize", data=data, fold_of=labels.astype(np.int64)).arrays["sums"]


def _squares(part: Partition, model: Any) -> Array:
    """Return the weight, the mean of y, and the squares about that mean and the predictions."""
    y, weights = part.columns["y"].astype(np.float64), part.weights()
    mean = np.average(y, weights=weights) if weights.any() else 0
    misses = y - mean, y - model.predict(part.x)
    return np.array([weights.sum(), mean, *(weights @ miss**2 for miss in misses)])


class LassoCV(_OnDask, _linear_cv.LassoCV):
    """`riata.LassoCV` on a Dask array or DataFrame: the same arguments, folds and results."""


class ElasticNetCV(_OnDask, _linear_cv.ElasticNetCV):
    """`riata.ElasticNetCV` on a Dask array or DataFrame: the same arguments, folds and results."""
