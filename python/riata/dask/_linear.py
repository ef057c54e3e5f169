"""LassoCV and ElasticNetCV from one pass over the partitions."""

from typing import Any, Self

import numpy as np
from dask.base import is_dask_collection
from sklearn.utils.validation import check_is_fitted

from .. import _linear_cv
from .._bridge import Array
from .._linear import fit_grid
from .._warnings import warn_if_short
from ._folds import add_contiguous, contiguous_count
from ._partitions import Partition, Rows, check_collection, check_columns, reduce
from ._predictions import lazily, r_squared
from ._scheduler import call_in_task

_MAX_FEATURES = 5000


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
        _check_width(X)
        dtype, count = check_columns(self, X), self._fold_count(fold_of)
        ratios = np.atleast_1d(getattr(self, "l1_ratio", 1.0))
        options = [self._options(ratio, self.n_jobs) for ratio in ratios]
        rows = Rows(X, y=y, sample_weight=sample_weight, fold_of=fold_of)
        if fold_of is None:
            add_contiguous(rows, count)
        request: dict[str, Any] = {
            "sums": reduce(rows.map(_summarize), "merge_summaries"),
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
        return r_squared(self, _linear_cv.LassoCV.predict, X, y, sample_weight=sample_weight)

    def _fold_count(self, fold_of: Any) -> int:
        if fold_of is not None and self.cv is not None:
            raise ValueError("give either cv or fold_of")
        return contiguous_count(5 if self.cv is None else self.cv)


def _check_width(X: Any) -> None:
    check_collection(X)
    if X.shape[1] > _MAX_FEATURES:
        raise ValueError(
            f"X has {X.shape[1]} columns, and this estimator takes at most {_MAX_FEATURES}, since "
            "cross-products grow with the square of their number; riata.dask.Regressor takes more"
        )


def _summarize(part: Partition) -> Array:
    data = {"x": part.matrix(), "y": part.numbers("y"), "weights": part.numbers("sample_weight")}
    return call_in_task("summarize", data=data, fold_of=part.folds()).arrays["sums"]


class LassoCV(_OnDask, _linear_cv.LassoCV):
    """`riata.LassoCV` on a Dask array or DataFrame: the same arguments, folds and results."""


class ElasticNetCV(_OnDask, _linear_cv.ElasticNetCV):
    """`riata.ElasticNetCV` on a Dask array or DataFrame: the same arguments, folds and results."""
