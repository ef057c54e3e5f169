"""scikit-learn's LassoCV and ElasticNetCV, solved by the Go core."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal, Self, cast

import numpy as np
from numpy.typing import ArrayLike
from sklearn import linear_model
from sklearn.model_selection import check_cv
from sklearn.utils import check_scalar

from ._bridge import Array, call
from ._drop_in import DropIn
from ._inputs import Folds, Matrix, Split, fold_labels, listed, response, training_data, weights_of
from ._linear import Settings, describe_choice, enet_path, fit_grid, lasso_path
from ._model import CrossValidation, HasModel, Model, fit_model
from ._routing import splitter_params
from ._warnings import warn_if_short


class ChoosesAlpha(DropIn, HasModel):
    """The fit of scikit-learn's cross-validated least squares, for one target or several."""

    eps: float
    alphas: int | ArrayLike
    cv: Folds
    n_jobs: int | None
    verbose: int

    def fit(
        self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None, **params: Any
    ) -> Self:
        """Choose the penalty by cross-validation. `params` are routed to the splitter."""
        this: Any = self  # scikit-learn's class supplies the rest
        this._validate_params()
        given: Any = [] if isinstance(self.alphas, Integral) else self.alphas
        for k, alpha in enumerate(given):
            check_scalar(alpha, f"alphas[{k}]", Real, min_val=0.0)
        params = splitter_params(self, params, sample_weight=sample_weight)
        x, target = self._training_data(X, y)
        weights = weights_of(sample_weight, len(target))
        splits = self._splits(x, target, params)
        data = {"x": x, "y": target, "weights": weights}
        ratios = np.atleast_1d(getattr(self, "l1_ratio", 1.0))
        models = [self._validate(ratio, splits, data) for ratio in ratios]
        for model in models:
            warn_if_short(model._shortfall)
        self._describe(ratios, models, x.dtype)
        return self

    def _training_data(self, X: Matrix, y: Any) -> tuple[Any, Array]:
        if np.asarray(y).ndim == 2 and np.asarray(y).shape[1] > 1:
            raise ValueError(f"For multi-task outputs, use MultiTask{type(self).__name__}")
        return training_data(self, X, y, y_numeric=True)

    def _splits(self, x: Any, y: Array, params: dict[str, Any]) -> list[Split]:
        # A splitter would copy sparse columns into rows, and the default one only counts them.
        rows = x if hasattr(self.cv, "split") else y
        return listed(check_cv(self.cv).split(rows, y, **params), len(y))

    def _validate(self, l1_ratio: float, splits: list[Split], data: dict[str, Any]) -> Model:
        """Cross-validate one path. If the splits are folds, the core shares work among them."""
        options = self._options(l1_ratio, self.n_jobs)
        request: dict[str, Any] = {
            "data": _rows(**data),
            "features": self._features(),
            "verbose": self.verbose,
        }
        labels = fold_labels(splits, len(data["y"]))
        if labels is not None:
            selection = {"fold_of": labels, "equal_folds": True}
            return fit_grid(options, self.alphas, self.eps, selection=selection, **request)
        options["lambdas"] = fit_grid(options, self.alphas, self.eps, **request).alphas
        scores = [_score(options, split, **data) for split in splits]
        return fit_model(options=options, selection={"fold_scores": scores}, **request)

    def _describe(self, ratios: Array, models: Sequence[Model], dtype: np.dtype[Any]) -> None:
        curves = [cast(CrossValidation, model.cv) for model in models]
        best = min(range(len(models)), key=lambda k: curves[k].mean[curves[k].min])
        self._describe_choice(models[best], dtype)
        grids = np.array([model.alphas for model in models])
        self.alphas_: Array = (
            grids if len(grids) > 1 and isinstance(self.alphas, Integral) else grids[0]
        )
        self.alpha_: float = models[best].alphas[curves[best].min]
        targets = len(models[best].intercept())  # the core adds up their errors
        self.mse_path_: Array = np.squeeze([curve.fold_scores.T for curve in curves]) / targets
        if hasattr(self, "l1_ratio"):
            self.l1_ratio_: float = ratios[best]

    _describe_choice = describe_choice


@dataclass(eq=False, repr=False, kw_only=True)
class _CrossValidated(Settings, ChoosesAlpha):
    eps: float = 1e-3
    alphas: int | ArrayLike = 100
    cv: Folds = None
    n_jobs: int | None = None
    precompute: bool | Literal["auto"] | ArrayLike = "auto"
    verbose: int = False


def _rows(x: Any, y: Array, weights: Array | None) -> dict[str, Any]:
    return {"x": x, **response(y), "weights": weights}


def _score(options: dict[str, Any], split: Split, x: Any, y: Array, weights: Array | None) -> Array:
    """Return a path's test errors. Weights pick the training rows, so those are not copied."""
    train, test = split
    counts = np.bincount(train, minlength=len(y)).astype(np.float64)
    shortfall, arrays = call(
        "score_split",
        options=options,
        data=_rows(x, y, counts if weights is None else counts * weights),
        test=_rows(x[test], y[test], None if weights is None else weights[test]),
        measure="mse",
    )
    warn_if_short(shortfall)
    return arrays["scores"]


class LassoCV(_CrossValidated, linear_model.LassoCV):
    """scikit-learn's LassoCV: the same arguments, attributes, grid, folds and choice.

    `model_` adds the whole path, its gaps and the one-standard-error rule.
    """

    path = staticmethod(lasso_path)


@dataclass(eq=False, repr=False, kw_only=True)
class ElasticNetCV(_CrossValidated, linear_model.ElasticNetCV):
    """scikit-learn's ElasticNetCV: the same arguments, attributes, grid, folds and choice.

    `model_` adds the path of the best `l1_ratio`, its gaps and the one-standard-error rule.
    """

    l1_ratio: float | ArrayLike = 0.5
    verbose: int = 0

    path = staticmethod(enet_path)
