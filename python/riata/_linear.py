"""scikit-learn's Lasso, ElasticNet and path functions, solved by the Go core."""

from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn import linear_model
from sklearn.utils import check_X_y

from . import _inputs
from ._bridge import Array
from ._drop_in import DropIn
from ._inputs import MATRIX, Matrix, response, training_data, vector, weights_of
from ._model import HasModel, Model, fit_model
from ._warnings import warn_if_short

# What scikit-learn's grid is made of when no column can enter.
_NEGLIGIBLE_ALPHA = 1e-15


@dataclass(eq=False, repr=False, kw_only=True)
class Settings(DropIn):
    """The arguments that the four estimators of one target share."""

    fit_intercept: bool = True
    max_iter: int | None = 1000
    tol: float = 1e-4
    positive: bool = False
    # These tune scikit-learn's solver, and have no effect here.
    copy_X: bool = True
    random_state: int | np.random.RandomState | None = None
    selection: Literal["cyclic", "random"] = "cyclic"


def fit_grid(options: dict[str, Any], alphas: int | ArrayLike, eps: float, **request: Any) -> Model:
    """Fit at the given alphas, or on scikit-learn's grid of that many."""
    if not isinstance(alphas, Integral):
        return fit_model(options=options | {"lambdas": vector(alphas, "alphas")}, **request)
    if options.get("alpha") == 0:
        raise ValueError(
            "Automatic alpha grid generation is not supported for l1_ratio=0. Please supply a "
            "grid by providing your estimator with the appropriate `alphas=` argument."
        )
    count = int(alphas)
    _inputs.positive(count, "alphas")
    _inputs.positive(eps, "eps")
    # The core's grids only fall. For any other, it finds just the start.
    grid = {"lambda_count": count, "lambda_min_ratio": eps} if eps < 1 else {"lambda_count": 1}
    model = fit_model(options=options | grid, **request)
    top = model.alphas[0]
    if top == 0:
        return fit_grid(options, np.full(count, _NEGLIGIBLE_ALPHA), eps, **request)
    if len(model.alphas) < count:
        return fit_grid(options, np.geomspace(top, top * eps, count), eps, **request)
    return model


def dual_gaps(model: Model) -> Array:
    """Return the gaps in the units of the objective, as scikit-learn reports them."""
    return np.asarray(model.gaps * model.objectives)


def describe_choice(estimator: Any, model: Model, dtype: np.dtype[Any]) -> None:
    """Set the attributes of an estimator with one target."""
    estimator.model_ = model
    estimator.coef_ = model.coef().astype(dtype)
    estimator.intercept_ = model.intercept().astype(dtype)[0] if estimator.fit_intercept else 0.0
    estimator.dual_gap_ = dual_gaps(model).astype(dtype)[model.selected]
    estimator.n_iter_ = max(1, int(model.iterations[model.selected]))


def start_at(coef: ArrayLike | None, shape: tuple[int, ...]) -> dict[str, Array] | None:
    """Return the warm start for coefficients, which have a row for each target."""
    if coef is None:
        return None
    start = np.asarray(coef, np.float64)
    if start.shape != shape:
        raise ValueError(f"the starting coefficients have shape {start.shape}, not {shape}")
    return {"coef": start.ravel("F"), "intercept": np.zeros(start.size // shape[-1])}


def enet_path(
    X: Matrix,
    y: Matrix,
    *,
    l1_ratio: float = 0.5,
    eps: float = 1e-3,
    n_alphas: int = 100,
    alphas: int | ArrayLike | None = None,
    precompute: bool | Literal["auto"] | ArrayLike = "auto",
    Xy: ArrayLike | None = None,
    copy_X: bool = True,
    coef_init: ArrayLike | None = None,
    verbose: int = False,
    return_n_iter: bool = False,
    positive: bool = False,
    check_input: bool = True,
    **params: Any,
) -> tuple[Any, ...]:
    """Return `alphas`, `coefs`, `dual_gaps` and perhaps `n_iters`, as scikit-learn's does.

    There is no intercept. Several targets share their features: the multi-task penalty.
    """
    params.pop("do_screening", None)
    if unknown := params.keys() - {"tol", "max_iter", "random_state", "selection"}:
        raise ValueError(f"Unexpected parameters in params: {sorted(unknown)}")
    settings = Settings(fit_intercept=False, positive=positive, **params)
    x, target = check_X_y(X, _dense(y), multi_output=True, y_numeric=True, **MATRIX)
    if positive and target.ndim > 1:
        raise ValueError("positive=True is not allowed for multi-output (y.ndim != 1)")
    shape = (*target.shape[1:], x.shape[1])
    model = fit_grid(
        settings._options(l1_ratio),
        n_alphas if alphas is None else alphas,
        eps,
        data={"x": x, **response(target)},
        start=start_at(coef_init, shape),
        verbose=verbose,
    )
    warn_if_short(model._shortfall)
    coefs = model.coef_path().astype(x.dtype, copy=False).reshape(*shape, -1)
    path = model.alphas, coefs, dual_gaps(model)
    return (*path, model.iterations.tolist()) if return_n_iter else path


def lasso_path(
    X: Matrix,
    y: Matrix,
    *,
    eps: float = 1e-3,
    n_alphas: int = 100,
    alphas: int | ArrayLike | None = None,
    precompute: bool | Literal["auto"] | ArrayLike = "auto",
    Xy: ArrayLike | None = None,
    copy_X: bool = True,
    coef_init: ArrayLike | None = None,
    verbose: int = False,
    return_n_iter: bool = False,
    positive: bool = False,
    **params: Any,
) -> tuple[Any, ...]:
    """Return `enet_path` for an `l1_ratio` of 1."""
    grid: dict[str, Any] = {"eps": eps, "n_alphas": n_alphas, "alphas": alphas}
    params |= {"coef_init": coef_init, "return_n_iter": return_n_iter, "positive": positive}
    return enet_path(X, y, l1_ratio=1.0, verbose=verbose, **grid, **params)


def _dense(y: Any) -> Any:
    return y.toarray() if sparse.issparse(y) else y


@dataclass(eq=False, repr=False)
class _AtOneAlpha(Settings, HasModel):
    alpha: float = 1.0
    _: KW_ONLY
    precompute: bool | ArrayLike = False
    warm_start: bool = False

    path = staticmethod(enet_path)

    def fit(
        self, X: Matrix, y: Matrix, sample_weight: ArrayLike | None = None, check_input: bool = True
    ) -> Self:
        """Fit each column of y by itself. The input is checked whatever `check_input` says."""
        this: Any = self  # scikit-learn's class supplies the rest
        this._validate_params()
        x, target = training_data(self, X, y, multi_output=True, y_numeric=True)
        columns = np.asarray(_dense(target), np.float64).reshape(x.shape[0], -1).T
        options = self._options(this.l1_ratio) | {"lambdas": vector(self.alpha, "alpha")}
        data = {"x": x, "weights": weights_of(sample_weight, x.shape[0])}
        starts = self._starts(len(columns), x.shape[1])
        models = [
            fit_model(self._features(), options=options, data=data | {"y": column}, start=start)
            for column, start in zip(columns, starts, strict=True)
        ]
        for model in models:
            warn_if_short(model._shortfall)
        self._describe(models, x.dtype, flat=target.ndim == 1)
        least = 0 if starts[0] else 1
        steps = [max(least, int(model.iterations[0])) for model in models]
        self.n_iter_: Any = steps if len(steps) > 1 else steps[0]
        return self

    def _starts(self, targets: int, features: int) -> list[dict[str, Array] | None]:
        if not (self.warm_start and hasattr(self, "coef_")):
            return [None] * targets
        previous = np.atleast_2d(self.coef_)
        if len(previous) != targets:
            raise ValueError(f"warm_start needs {len(previous)} targets again, not {targets}")
        return [start_at(coef, (features,)) for coef in previous]

    def _describe(self, models: list[Model], dtype: np.dtype[Any], flat: bool) -> None:
        describe_choice(self, models[0], dtype)
        if self.fit_intercept and not flat:
            self.intercept_: Any = np.concatenate([m.intercept() for m in models]).astype(dtype)
        if len(models) > 1:
            del self.model_
            self.coef_: Array = np.array([m.coef() for m in models], dtype)
            self.dual_gap_: Any = np.concatenate([dual_gaps(m) for m in models]).astype(dtype)


@dataclass(eq=False, repr=False, kw_only=True)
class ElasticNet(_AtOneAlpha, linear_model.ElasticNet):
    """scikit-learn's ElasticNet, with its arguments and attributes. It minimizes

        |y - X w - b|^2 / (2 n) + alpha (l1_ratio |w|_1 + (1 - l1_ratio) |w|^2 / 2)

    to a relative duality gap of `tol` or 1e-7, whichever is less.
    """

    l1_ratio: float = 0.5


class Lasso(_AtOneAlpha, linear_model.Lasso):
    """scikit-learn's Lasso, with its arguments and attributes. It minimizes

        |y - X w - b|^2 / (2 n) + alpha |w|_1

    to a relative duality gap of `tol` or 1e-7, whichever is less.
    """

    l1_ratio = 1.0
