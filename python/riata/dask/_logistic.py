"""Two-class logistic regression at one alpha."""

import math
from typing import Any, Self

import numpy as np

from .._bridge import Array
from ._classes import find_classes
from ._estimators import Classifier
from ._partitions import Rows


class LogisticRegression(Classifier):
    """Two-class logistic regression at one `alpha`, on a Dask array or DataFrame. It minimizes

        mean log loss + alpha (l1_ratio |w|_1 + (1 - l1_ratio) |w|^2 / 2)

    to a relative duality gap of `tol`, as `riata.dask.Classifier(penalty="enet")` does, and has
    the same attributes. `max_iter` limits the passes for that alpha, and `n_iter_` counts them.
    The columns must be numeric and complete.
    """

    _reads_frames = False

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
        if not (np.ndim(self.alpha) == 0 and 0 < self.alpha < math.inf):
            raise ValueError(f"alpha must be one positive, finite number, not {self.alpha}")
        if not (np.ndim(self.l1_ratio) == 0 and 0 <= self.l1_ratio <= 1):
            raise ValueError(f"l1_ratio must be one number from 0 to 1, not {self.l1_ratio}")
        if not 0 < self.tol < 1:
            raise ValueError(f"tol must be between 0 and 1, not {self.tol}")
        if not self.max_iter >= 1:
            raise ValueError(f"max_iter must be at least 1, not {self.max_iter}")
        return super().fit(X, y, sample_weight)

    def decision_function(self, X: Any) -> Any:  # type: ignore[override]
        """Return the log odds of the second class: lazily, for a Dask collection."""
        return super().decision_function(X)

    def predict_proba(self, X: Any) -> Any:  # type: ignore[override]
        """Return the probability of each class: lazily, for a Dask collection."""
        return super().predict_proba(X)

    def predict(self, X: Any) -> Any:  # type: ignore[override]
        """Return the more probable label: lazily, for a Dask collection."""
        return super().predict(X)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:  # type: ignore[override]
        """Return the accuracy. For a Dask collection, the workers add it up."""
        return super().score(X, y, sample_weight)

    def _tuned(self, request: dict[str, Any]) -> dict[str, Any]:
        mixed = {"penalty": "enet", "alpha": self.l1_ratio} if self.l1_ratio < 1 else {}
        options = request["options"] | mixed | {"max_iterations": int(self.max_iter)}
        return request | {"options": options}

    def _find_classes(self, rows: Rows) -> tuple[Array, Array]:
        classes, totals = find_classes(rows, _refuse_a_third)
        _refuse_a_third(classes)
        if len(classes) < 2:
            raise ValueError(f"y must hold two classes, and it holds only {classes.tolist()}")
        return classes, totals


def _refuse_a_third(classes: Array) -> None:
    if len(classes) > 2:
        raise ValueError(f"y must hold two classes, and it holds at least {classes[:3].tolist()}")
