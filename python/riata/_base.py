"""The arguments that Regressor and Classifier share, and the requests that they make."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from sklearn import get_config
from sklearn.base import BaseEstimator, is_classifier
from sklearn.model_selection import check_cv
from sklearn.utils import Tags, check_random_state, check_X_y
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping
from sklearn.utils.validation import validate_data

from ._bridge import Array, threads
from ._frames import Frame, columns_of, in_memory, is_frame, matrix_of
from ._inputs import (
    MATRIX,
    Folds,
    Matrix,
    fold_labels,
    listed,
    positive,
    vector,
)
from ._model import HasModel, Kind, Model, fit_model
from ._routing import splitter_params
from ._selecting import PenaltyArgument
from ._warnings import warn_if_short, warn_of

Penalty: TypeAlias = Literal[
    "lasso",
    "ridge",
    "enet",
    "bridge",
    "garrote",
    "adaptive",
    "group",
    "sparse-group",
    "mcp",
    "scad",
]
Measure: TypeAlias = Literal[
    "mse", "mae", "deviance", "misclassification", "auc", "concordance", "huber", "pinball"
]

ByName: TypeAlias = Mapping[str, Any]

_TRAINING = MATRIX | {"ensure_min_samples": 2}

# The core's option for each argument that may also be a list to choose from, and its list.
_TUNABLE = {
    "l1_ratio": ("alpha", "alphas"),
    "gamma": ("gamma", "gammas"),
    "relax": ("relax", "relaxes"),
}

# The arguments with a value for each feature.
_PER_FEATURE = "groups", "penalty_factors", "lower", "upper"


@dataclass(eq=False, repr=False, kw_only=True)
class Estimator(HasModel, BaseEstimator):
    """All of an estimator but its family and its response."""

    penalty: Penalty = PenaltyArgument("lasso")  # type: ignore[assignment]  # noqa: RUF009
    alpha: float | ArrayLike | None = None
    """The penalty's strength, or a list to choose from; by default a grid."""
    n_alphas: int | None = None
    """The length of that grid, by default 100."""
    eps: float | None = None
    """Its smallest alpha over its largest."""
    bound: float | None = None
    """The constrained form, in place of an alpha."""
    scaling: Literal["mean", "half-rss", "rss"] = "mean"
    """The loss that alpha refers to."""
    l1_ratio: float | ArrayLike | None = None
    """The share of the penalty that is not ridge."""
    gamma: float | ArrayLike | None = None
    """The exponent of bridge, or the concavity of MCP and SCAD."""
    relax: float | ArrayLike | None = None
    """The share of the unpenalized refit."""
    groups: ArrayLike | ByName | None = None
    """A group label for each feature."""
    orthonormalize: bool = False
    penalty_factors: ArrayLike | ByName | None = None
    lower: float | ArrayLike | ByName | None = None
    upper: float | ArrayLike | ByName | None = None
    max_features: int | None = None
    screen: int | None = None
    """Keep only this many features, by their marginal scores within each fold."""
    fit_intercept: bool = True
    standardize: bool = True
    missing: Literal["impute", "error"] = "impute"
    """What to do about a missing value in a DataFrame."""
    offset_column: str | None = None
    """The column of a DataFrame that is the offset, which so goes wherever its rows go."""

    select: Literal["min", "1se", "aic", "bic", "ebic"] = "min"
    cv: Folds | Literal["loo"] = None
    """A number of shuffled folds, by default 10; a splitter; or ridge's exact leave-one-out."""
    measure: Measure | None = None
    repeats: int | None = None
    """Average over this many draws of the shuffled folds."""
    nested: bool = False
    """Also score the whole procedure on outer folds, as `model_.nested`."""

    solver: str = "auto"
    tol: float = 1e-7
    max_iter: int | None = None
    time_limit: float | None = None
    """In seconds."""
    n_jobs: int | None = None
    random_state: int | np.random.RandomState | None = None
    """Seeds the folds and the randomized solvers. None is the program's fixed default."""
    verbose: int = False
    """Show the progress of a long fit."""

    # `fit_path` makes no choice.
    _chooses = True
    # Whether the fit was on a DataFrame, and on one whose columns are not the features.
    _from_frame = _encodes = False

    # An offset is part of the model, so a search or a pipeline passes it on unasked.
    __metadata_request__fit: ClassVar = {"offset": True}
    __metadata_request__score: ClassVar = {"offset": True}
    __metadata_request__predict: ClassVar = {"offset": True}

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the arguments, as they were given."""
        return {
            name: vars(self).get(name, value) for name, value in super().get_params(deep).items()
        }

    def get_metadata_routing(self) -> MetadataRouter:
        """Take `sample_weight` and `offset`, and pass to `cv` what it asks for."""
        router = MetadataRouter(owner=type(self).__name__).add_self_request(self)
        if self._has_splitter():
            router.add(
                splitter=self.cv, method_mapping=MethodMapping().add(caller="fit", callee="split")
            )
        return router

    def _validate(self, X: Matrix, y: Any, **checks: Any) -> tuple[Any, Array]:
        """Return the predictors, as a matrix or a `Frame`, and the target."""
        self._check_reading(X)
        if is_frame(X):
            frame = Frame(in_memory(X), self.offset_column)
            validate_data(self, frame.given, y, skip_check_array=True)
            return frame, check_X_y(np.zeros((frame.shape[0], 1)), y, **_TRAINING, **checks)[1]
        x, target = validate_data(self, X, y, **_TRAINING, **checks)
        return x, target

    def _check_reading(self, X: Matrix) -> None:
        if self.missing not in ("impute", "error"):
            raise ValueError(f'missing must be "impute" or "error", not {self.missing!r}')
        if self.offset_column is not None and not is_frame(X):
            raise ValueError("offset_column needs X to be a DataFrame")

    def _fit(
        self,
        data: dict[str, Any],
        y: Array,
        family: dict[str, Any],
        params: dict[str, Any],
        by_row: dict[str, Array],
        **names: list[str] | None,
    ) -> None:
        """Fit, given the data and options of a family. y and params are for a splitter to see."""
        frame = data["x"] if isinstance(data["x"], Frame) else None
        rows = frame.given if frame else data["x"]
        selection = self._selection() | by_row | self._splits(rows, y, params)
        request = self._request(family, selection, frame) | {"data": data, **names}
        if frame:
            request |= self._frame_request(frame, data, self._per_feature(frame)[1])
        self._solve(request, None if frame and frame.columns else self._features(), frame)

    def _request(
        self, family: dict[str, Any], selection: dict[str, Any], frame: Frame | None
    ) -> dict[str, Any]:
        options = self._options() | self._per_feature(frame)[0] | family | {"seed": self._seed()}
        return self._tuned({"options": options, "selection": selection})

    def _tuned(self, request: dict[str, Any]) -> dict[str, Any]:
        """Add the arguments that may be one value or a list to choose from."""
        options, selection = request["options"], request["selection"]
        for argument, (one, several) in _TUNABLE.items():
            value = getattr(self, argument)
            if np.ndim(value) == 0:
                options[one] = value
            elif self._chooses:
                selection[several] = vector(value, argument)
            else:
                raise ValueError(f"{argument}: a path has one value, not a list to choose from")
        return {"options": options, "selection": selection if self._chooses else None}

    def _fit_model(self, request: dict[str, Any], features: Array | None) -> Model:
        return self._warned_of(fit_model(features, self.verbose, **request))

    def _warned_of(self, model: Model) -> Model:
        warn_of(model.notes)
        warn_if_short(model._shortfall)
        return model

    def _solve(self, request: dict[str, Any], features: Array | None, frame: Frame | None) -> None:
        self._adopt(self._fit_model(request, features), features, frame)

    def _adopt(self, model: Model, features: Array | None, frame: Frame | None) -> None:
        if frame and not frame.columns and features is None:
            model.features = None  # and not the encoder's x1, x2 and so on
        self.model_, self._from_frame = model, bool(frame)
        self._encodes = bool(frame and frame.has_text()) or model.n_features != self.n_features_in_
        if self._chooses:
            self._describe(model)

    def _frame_request(
        self, frame: Frame, data: dict[str, Any], named: dict[str, Any]
    ) -> dict[str, Any]:
        if self.offset_column is not None and data["offset"] is not None:
            raise ValueError("give either offset or offset_column")
        return {
            "data": data | {"x": frame.matrix},
            "frame": {"columns": frame.columns, "options": self._frame_options(), "named": named},
        }

    def _frame_options(self) -> dict[str, Any]:
        limit = threads(self.n_jobs)
        return {"missing": self.missing, "offset": self.offset_column, "threads": limit}

    def _describe(self, model: Model) -> None:
        self.alphas_: Array = model.alphas
        self.alpha_: float = model.alphas[model.selected].item()
        self.gap_: float = model.gaps[model.selected].item()
        self.n_iter_: int = max(1, model.iterations[model.selected].item())

    def _seed(self) -> Any:
        """Return that of one fit. A generator gives another each time."""
        seed = self.random_state
        if seed is None or isinstance(seed, Integral):
            return seed
        return check_random_state(seed).randint(2**31 - 1)

    def _options(self) -> dict[str, Any]:
        grid = {
            "lambda_count": positive(self.n_alphas, "n_alphas"),
            "lambda_min_ratio": positive(self.eps, "eps"),
        }
        return {
            **(grid if self.alpha is None else {}),
            "lambdas": vector(self.alpha, "alpha"),
            "penalty": self.penalty,
            "bound": self.bound,
            "scaling": self.scaling,
            "orthonormalize": self.orthonormalize,
            "max_features": positive(self.max_features, "max_features"),
            "screen": positive(self.screen, "screen"),
            "no_intercept": not self.fit_intercept,
            "no_standardize": not self.standardize,
            "solver": self.solver,
            "tolerance": positive(self.tol, "tol"),
            "max_iterations": positive(self.max_iter, "max_iter"),
            "time_limit": positive(self.time_limit, "time_limit"),
            "threads": threads(self.n_jobs),
        }

    def _per_feature(self, frame: Frame | None) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the settings that are in the order of the features, and those that are by name."""
        ordered, named = {}, {}
        for argument in _PER_FEATURE:
            setting = getattr(self, argument)
            if isinstance(setting, Mapping) and not frame:
                raise ValueError(f"{argument} can be given by name only if X is a DataFrame")
            by_name = frame.by_name(setting) if frame else None
            if by_name:
                values = _numbers(list(by_name.values()), argument)
                named[argument] = {"names": list(by_name), "values": values}
            elif by_name is None and setting is not None:
                ordered[argument] = _numbers(setting, argument)
        return ordered, named

    def _selection(self) -> dict[str, Any]:
        # With no rule named, a single alpha is fitted without cross-validation.
        return {
            "rule": None if self.select == "min" else self.select,
            "measure": self.measure,
            "folds": positive(int(self.cv), "cv") if isinstance(self.cv, Integral) else None,
            "leave_one_out": self._leaves_one_out(),
            "repeats": positive(self.repeats, "repeats"),
            "nested": self.nested,
        }

    def _leaves_one_out(self) -> bool:
        return isinstance(self.cv, str) and self.cv == "loo"

    def _has_splitter(self) -> bool:
        return hasattr(self.cv, "split") and not isinstance(self.cv, str)

    def _splits(self, x: Any, y: Array, params: dict[str, Any]) -> dict[str, Any]:
        """Return a splitter's splits: as folds if they are, since those share their work."""
        if params and not self._has_splitter():
            raise TypeError(f"fit takes {sorted(params)} only to pass on to a splitter in cv")
        if self.cv is None or isinstance(self.cv, Integral) or self._leaves_one_out():
            return {}
        if get_config()["enable_metadata_routing"]:
            params = splitter_params(self, params)
        splitter = check_cv(self.cv, y, classifier=is_classifier(self))
        splits = listed(splitter.split(x, y, **params), len(y))
        if (labels := fold_labels(splits, len(y))) is not None:
            return {"fold_of": labels}
        return {"train_test": [{"train": train, "test": test} for train, test in splits]}

    def _check_offset(self, offset: Any) -> None:
        if self._fitted()._uses_offset and offset is None and self.offset_column is None:
            raise ValueError(
                "offset: the model was fitted with an offset or an exposure, so it needs one here. "
                "A search passes it on after sklearn.set_config(enable_metadata_routing=True), if "
                "its scoring is None; offset_column works in any search"
            )

    def _predict(self, X: Matrix, kind: Kind, offset: ArrayLike | None, **curves: Any) -> Array:
        self._check_offset(offset)
        model = self.model_
        if not (self._from_frame and is_frame(X)):
            if self._encodes:
                raise ValueError("X must be a DataFrame, since the model encodes one's columns")
            x = validate_data(self, X, reset=False, **MATRIX)
            return model._apply(x, None, kind, offset, **curves)
        frame = in_memory(X)
        if not self._encodes and list(frame.columns) == model.features:
            x = matrix_of(frame)
            if x is not None:
                return model._apply(x, None, kind, offset, **curves)
        step = model._position(None)
        return model._encode(
            "predict_columns", step, kind, offset, columns=columns_of(frame), **curves
        )


def _numbers(setting: Any, argument: str) -> Array | None:
    if argument == "groups":
        return np.unique(setting, return_inverse=True)[1].ravel()
    return vector(setting, argument)
