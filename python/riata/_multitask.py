"""scikit-learn's multi-task estimators, whose targets share their features."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn import linear_model

from ._bridge import Array
from ._drop_in import DropIn
from ._inputs import Matrix, response, training_data, vector, weights_of
from ._linear import describe_choice, enet_path, lasso_path, start_at
from ._linear_cv import ChoosesAlpha
from ._model import HasModel, Model, fit_model
from ._warnings import warn_if_short


class _SeveralTargets(DropIn, HasModel):
    # scikit-learn's class for one target.
    _single: str

    def _training_data(self, X: Matrix, y: Any) -> tuple[Any, Array]:
        x, targets = training_data(self, X, y, multi_output=True, y_numeric=True)
        if targets.ndim == 1:
            raise ValueError(f"For mono-task outputs, use {self._single}")
        return x, targets

    def _describe_choice(self, model: Model, dtype: np.dtype[Any]) -> None:
        describe_choice(self, model, dtype)
        self.coef_: Array = np.atleast_2d(self.coef_)
        if self.fit_intercept:
            self.intercept_: Any = model.intercept().astype(dtype)


class _AtOneAlpha(_SeveralTargets):
    alpha: float
    l1_ratio: float
    warm_start: bool

    path = staticmethod(enet_path)

    def fit(self, X: Matrix, y: Matrix, sample_weight: ArrayLike | None = None) -> Self:
        """Fit all columns of y together."""
        self._validate_params()  # type: ignore[attr-defined]
        x, targets = self._training_data(X, y)
        previous = getattr(self, "coef_", None) if self.warm_start else None
        model = fit_model(
            self._features(),
            options=self._options(self.l1_ratio) | {"lambdas": vector(self.alpha, "alpha")},
            data={"x": x, **response(targets), "weights": weights_of(sample_weight, len(targets))},
            start=start_at(previous, (targets.shape[1], x.shape[1])),
        )
        warn_if_short(model._shortfall)
        self._describe_choice(model, x.dtype)
        self.eps_: float = self.tol * 2 * len(targets) * model._null_loss
        return self


class MultiTaskElasticNet(_AtOneAlpha, linear_model.MultiTaskElasticNet):
    """scikit-learn's MultiTaskElasticNet, with its arguments and attributes. It minimizes

        |Y - X W - b|^2 / (2 n) + alpha (l1_ratio sum_j |W_j| + (1 - l1_ratio) |W|^2 / 2)

    where W_j holds the coefficients of feature j, to a relative duality gap of at most 1e-7.
    """

    _single = "ElasticNet"


class MultiTaskLasso(_AtOneAlpha, linear_model.MultiTaskLasso):
    """scikit-learn's MultiTaskLasso: `MultiTaskElasticNet` with an `l1_ratio` of 1."""

    _single = "Lasso"


class MultiTaskElasticNetCV(_SeveralTargets, ChoosesAlpha, linear_model.MultiTaskElasticNetCV):
    """scikit-learn's MultiTaskElasticNetCV: the same arguments, attributes, grid and choice."""

    _single = "ElasticNetCV"
    path = staticmethod(enet_path)


class MultiTaskLassoCV(_SeveralTargets, ChoosesAlpha, linear_model.MultiTaskLassoCV):
    """scikit-learn's MultiTaskLassoCV: the same arguments, attributes, grid and choice."""

    _single = "LassoCV"
    path = staticmethod(lasso_path)
