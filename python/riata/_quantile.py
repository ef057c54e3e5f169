"""scikit-learn's QuantileRegressor, solved by the Go core."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn import linear_model
from sklearn.utils.validation import validate_data

from ._bridge import Array, threads
from ._inputs import MATRIX, Matrix, positive, response, weights_of
from ._model import HasModel, fit_model
from ._warnings import warn_if_short

_SOLVERS = "highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex"


@dataclass(eq=False, repr=False, kw_only=True)
class QuantileRegressor(HasModel, linear_model.QuantileRegressor):
    """Linear regression of one quantile, by the mean pinball loss plus alpha times the L1 norm.

    It has scikit-learn's arguments and attributes, and `dual_gap_` and `model_` too.
    """

    quantile: float = 0.5
    alpha: float = 1.0
    fit_intercept: bool = True
    solver: str = "highs"
    """Any of scikit-learn's names. All run Riata's own simplex method."""
    solver_options: dict[str, Any] | None = None
    """`maxiter` and `time_limit` apply. The rest tune SciPy's solvers, and have no effect."""

    def fit(self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit at the one alpha."""
        options = self._options()
        x, target = validate_data(self, X, y, y_numeric=True, **MATRIX)
        data = {"x": x, "weights": weights_of(sample_weight, x.shape[0]), **response(target)}
        self.model_ = model = fit_model(self._features(), data=data, options=options, selection={})
        warn_if_short(model._shortfall)
        self.coef_: Array = model.coef()
        self.intercept_: float = model.intercept()[0]
        self.dual_gap_: float = model.gaps[0] * model.objectives[0]
        self.n_iter_ = int(model.iterations[0])
        return self

    def _options(self) -> dict[str, Any]:
        for name, valid, allowed in (
            ("quantile", isinstance(self.quantile, Real) and 0 < self.quantile < 1, "in (0, 1)"),
            ("alpha", isinstance(self.alpha, Real) and 0 <= self.alpha < np.inf, "at least 0"),
            ("fit_intercept", isinstance(self.fit_intercept, bool | np.bool_), "True or False"),
            ("solver", self.solver in _SOLVERS, f"one of {', '.join(_SOLVERS)}"),
            ("solver_options", isinstance(self.solver_options, dict | None), "a dict or None"),
        ):
            if not valid:
                raise ValueError(f"{name} must be {allowed}, not {getattr(self, name)!r}")
        limits = self.solver_options or {}
        return {
            "family": "quantile",
            "quantile": float(self.quantile),
            "lambdas": [float(self.alpha)],
            "no_standardize": True,
            "no_intercept": not self.fit_intercept,
            "max_iterations": positive(limits.get("maxiter"), "maxiter"),
            "time_limit": positive(limits.get("time_limit"), "time_limit"),
            "threads": threads(),
        }
