"""Logistic regression from one pass over the partitions for each Newton step."""

import math
from typing import Any, Self

import numpy as np
from dask.base import compute, is_dask_collection
from dask.delayed import delayed
from sklearn.utils.validation import check_is_fitted

from .._bridge import Array, call, threads
from .._estimators import Classifier
from .._model import Model
from .._warnings import warn_if_short
from ._partitions import Partition, Piece, Rows, check_columns, lazily, reduce


class LogisticRegression(Classifier):
    """Two-class logistic regression at one `alpha`, on a Dask array or DataFrame. It minimizes

        mean log loss + alpha (l1_ratio |w|_1 + (1 - l1_ratio) |w|^2 / 2)

    to a relative duality gap of `tol`, as `riata.Classifier(penalty="enet")` does in memory, and
    has the same attributes. `max_iter` limits the Newton steps, and `n_iter_` counts them. Each
    reads all the data, so persist what fits in the cluster's memory.
    """

    def __init__(
        self,
        alpha: float = 0.01,
        *,
        l1_ratio: float = 1.0,
        fit_intercept: bool = True,
        standardize: bool = True,
        tol: float = 1e-7,
        max_iter: int = 100,
        n_jobs: int | None = None,
    ) -> None:
        self.alpha: float = alpha
        self.l1_ratio: float = l1_ratio
        self.fit_intercept, self.standardize = fit_intercept, standardize
        self.tol, self.n_jobs = tol, n_jobs
        self.max_iter: int = max_iter

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:  # type: ignore[override]
        """Fit two labels of any type. y and the weights are matched to the rows by position."""
        search, limit = self._settings(), threads(self.n_jobs)
        check_columns(self, X)
        rows = Rows(X, y=y, sample_weight=sample_weight)
        classes = _classes(rows.columns["y"])
        while not search.get("done"):
            sums = reduce(rows.map(_measure, search.get("trial"), classes[1]), "merge_logistic")
            search = call("step_logistic", search=search, sums=sums, threads=limit).result
        names = [str(label) for label in classes]
        reply = call("finish_logistic", search=search, rows=rows.count, classes=names)
        model = Model(reply, self._features())
        warn_if_short(model._shortfall)
        self.model_, self.classes_ = model, classes
        self._describe(model)
        return self

    def decision_function(self, X: Any) -> Any:  # type: ignore[override]
        """Return the log odds of the second class: lazily, for a Dask collection."""
        check_is_fitted(self)
        return lazily(self, Classifier.decision_function, X, np.empty(0))

    def predict_proba(self, X: Any) -> Any:  # type: ignore[override]
        """Return the probability of each class: lazily, for a Dask collection."""
        check_is_fitted(self)
        return lazily(self, Classifier.predict_proba, X, np.empty((0, 2)))

    def predict(self, X: Any) -> Any:  # type: ignore[override]
        """Return the more probable label: lazily, for a Dask collection."""
        check_is_fitted(self)
        return lazily(self, Classifier.predict, X, self.classes_[:0])

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:  # type: ignore[override]
        """Return the accuracy. For a Dask collection, the workers add it up."""
        if not is_dask_collection(X):
            return float(super().score(X, y, sample_weight))
        check_columns(self, X, reset=False)
        tasks = Rows(X, y=y, sample_weight=sample_weight).map(_hits, self._fitted(), self.classes_)
        hits, weight = np.sum(compute(*tasks), axis=0)
        return float(hits / weight)

    def _settings(self) -> dict[str, Any]:
        if not (np.ndim(self.alpha) == 0 and 0 < self.alpha < math.inf):
            raise ValueError(f"alpha must be one positive, finite number, not {self.alpha}")
        if not (np.ndim(self.l1_ratio) == 0 and 0 <= self.l1_ratio <= 1):
            raise ValueError(f"l1_ratio must be one number from 0 to 1, not {self.l1_ratio}")
        if not 0 < self.tol < 1:
            raise ValueError(f"tol must be between 0 and 1, not {self.tol}")
        if not self.max_iter >= 1:
            raise ValueError(f"max_iter must be at least 1, not {self.max_iter}")
        return {
            "lambda": self.alpha,
            "alpha": self.l1_ratio,
            "intercept": self.fit_intercept,
            "standardize": self.standardize,
            "tolerance": self.tol,
            "max_passes": int(self.max_iter),
        }


def _classes(blocks: list[Any]) -> Array:
    classes = np.unique(np.concatenate(compute(*map(delayed(_some_labels), blocks))))
    if len(classes) != 2:
        found = "only" if len(classes) == 1 else "at least"
        raise ValueError(f"y must hold two classes, and it holds {found} {classes[:3].tolist()}")
    return classes


def _some_labels(piece: Piece) -> Array:
    """Return enough of a block's labels to tell whether there are more than two."""
    try:
        labels: Array = np.unique(piece.values)
    except TypeError:
        raise ValueError("y has a missing label, or labels of several types") from None
    if (labels != labels).any():
        raise ValueError("y has a missing label")
    return labels[:3]


def _measure(part: Partition, point: dict[str, Any] | None, positive: Any) -> Array:
    y = (part.columns["y"] == positive).astype(np.float64)
    return call("measure_logistic", at=point, x=part.x, y=y, weights=part.weights()).arrays["sums"]


def _hits(part: Partition, model: Model, classes: Array) -> Array:
    predicted = classes[model._apply(part.x, None, "class", None).astype(np.intp)]
    weights = part.weights()
    return np.array([weights @ (predicted == part.columns["y"]), weights.sum()])
