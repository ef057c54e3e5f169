"""Estimators for every smooth family and convex penalty."""

from functools import partial
from typing import Any, Literal, Self

import numpy as np
from dask.base import is_dask_collection
from sklearn.utils.multiclass import check_classification_targets

from .. import _estimators
from .._bridge import Array
from .._families import regression_target
from .._inputs import class_weights
from ._classes import find_classes
from ._fitting import OnPartitions
from ._partitions import Rows
from ._predictions import accuracy, lazily, r_squared
from ._reading import Reading


class Regressor(OnPartitions, _estimators.Regressor):
    """`riata.Regressor` on a Dask array or DataFrame: the same arguments, folds and results.

    It refuses what needs all the rows at once, such as the Cox and quantile families.
    `n_passes_` counts the passes that the solver made over the rows.
    """

    def fit(  # type: ignore[override]
        self,
        X: Any,
        y: Any,
        sample_weight: Any = None,
        offset: Any = None,
        *,
        exposure: Any = None,
        strata: Any = None,
        fold_by: Any = None,
        fold_time: Any = None,
        fold_of: Any = None,
    ) -> Self:
        """Fit a Dask array, of dense or SciPy's sparse blocks, or a Dask DataFrame.

        The other arguments are columns, on Dask or in memory, and are matched to its rows by
        position. `fold_of` gives each row an integer label, in place of the folds of `cv`.
        `strata`, `fold_by` and `fold_time` are for fits in memory, and are refused.
        """
        several, family = regression_target(self.family) != "number", self._family_options()
        selection = self._check(X, family, fold_of, fold_by=fold_by, fold_time=fold_time)
        _refuse_strata(strata)
        offsets = {"offset": offset, "exposure": exposure}
        rows = Rows(X, several, y=y, sample_weight=sample_weight, fold_of=fold_of, **offsets)
        self._fit_rows(X, y, rows, Reading(family), selection)
        return self

    def predict(
        self,
        X: Any,
        offset: Any = None,
        *,
        exposure: Any = None,
        kind: Literal["response", "link", "risk"] = "response",
    ) -> Any:
        """Predict a Dask collection as a Dask array, or data in memory as a NumPy array."""
        self._check_offset(exposure if offset is None else offset)
        method, example = partial(_estimators.Regressor.predict, kind=kind), _example(self.coef_)
        return lazily(self, method, X, example, offset=offset, exposure=exposure)

    def score(
        self,
        X: Any,
        y: Any,
        sample_weight: Any = None,
        offset: Any = None,
        strata: Any = None,
        *,
        exposure: Any = None,
    ) -> float:
        """Return R squared. For a Dask collection, the workers add it up."""
        _refuse_strata(strata)
        if not is_dask_collection(X):
            return super().score(X, y, sample_weight, offset, exposure=exposure)
        columns = {"sample_weight": sample_weight, "offset": offset, "exposure": exposure}
        return r_squared(self, _estimators.Regressor.predict, X, y, **columns)


class Classifier(OnPartitions, _estimators.Classifier):
    """`riata.Classifier` on a Dask array or DataFrame: the same arguments, folds and results.

    `n_passes_` counts the passes that the solver made over the rows.
    """

    def fit(  # type: ignore[override]
        self,
        X: Any,
        y: Any,
        sample_weight: Any = None,
        offset: Any = None,
        *,
        trials: Any = None,
        fold_by: Any = None,
        fold_time: Any = None,
        fold_of: Any = None,
    ) -> Self:
        """Fit labels of any type, or counts of class 1 out of `trials`, the rest being of class 0.

        The other arguments are those of `riata.dask.Regressor.fit`.
        """
        family = self._family_options()
        selection = self._check(X, family, fold_of, fold_by=fold_by, fold_time=fold_time)
        columns = {"sample_weight": sample_weight, "offset": offset, "trials": trials}
        rows = Rows(X, y=y, fold_of=fold_of, **columns)
        classes, totals = self._find_classes(rows) if trials is None else (np.arange(2), None)
        weighing = class_weights(self.class_weight, classes)
        if "balance_classes" in weighing and totals is not None:
            weighing = {"class_totals": totals}
        labels = classes if trials is None else None
        reading = Reading(self._family_options(len(classes)), labels, weighing)
        self._fit_rows(X, y, rows, reading, selection, classes=[str(label) for label in classes])
        self.classes_ = classes
        return self

    def decision_function(self, X: Any, offset: Any = None) -> Any:
        """Return the linear predictor: lazily, for a Dask collection."""
        self._check_offset(offset)
        method = _estimators.Classifier.decision_function
        return lazily(self, method, X, _example(self.coef_), offset=offset)

    def predict_proba(self, X: Any, offset: Any = None) -> Any:
        """Return the probability of each class: lazily, for a Dask collection."""
        self._check_offset(offset)
        example = np.empty((0, len(self.classes_)))
        return lazily(self, _estimators.Classifier.predict_proba, X, example, offset=offset)

    def predict(self, X: Any, offset: Any = None) -> Any:
        """Return the most probable label: lazily, for a Dask collection."""
        self._check_offset(offset)
        return lazily(self, _estimators.Classifier.predict, X, self.classes_[:0], offset=offset)

    def score(self, X: Any, y: Any, sample_weight: Any = None, offset: Any = None) -> float:
        """Return the accuracy. For a Dask collection, the workers add it up."""
        if not is_dask_collection(X):
            return super().score(X, y, sample_weight, offset)
        method = _estimators.Classifier.predict
        return accuracy(self, method, X, y, sample_weight=sample_weight, offset=offset)

    def _find_classes(self, rows: Rows) -> tuple[Array, Array]:
        return find_classes(rows, _check_discrete)


def _check_discrete(classes: Array) -> None:
    # Each is repeated, or scikit-learn would warn that most of the labels are distinct.
    check_classification_targets(np.repeat(classes, 3))


def _example(coef: Array) -> Array:
    """Return a prediction for no rows."""
    outputs = len(np.atleast_2d(coef))
    return np.empty((0, outputs) if outputs > 1 else 0)


def _refuse_strata(strata: Any) -> None:
    if strata is not None:
        raise ValueError("strata: only the cox family takes them, and it is fitted in memory")
