"""Estimators for every penalty, family and solver."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any, ClassVar, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from sklearn import get_config
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin, is_classifier
from sklearn.metrics import accuracy_score, r2_score
from sklearn.model_selection import check_cv
from sklearn.utils import Tags, check_array, check_random_state
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import validate_data

from ._bridge import Array, call, threads
from ._families import family_for, regression_target
from ._inputs import (
    MATRIX,
    Folds,
    Matrix,
    fold_labels,
    listed,
    positive,
    response,
    vector,
    weights_of,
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
Measure: TypeAlias = Literal["mse", "mae", "deviance", "misclassification", "auc", "concordance"]

_TRAINING = MATRIX | {"ensure_min_samples": 2}

# The core's option for each argument that may also be a list to choose from, and its list.
_TUNABLE = {
    "l1_ratio": ("alpha", "alphas"),
    "gamma": ("gamma", "gammas"),
    "relax": ("relax", "relaxes"),
}


@dataclass(eq=False, repr=False, kw_only=True)
class _Estimator(HasModel, BaseEstimator):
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
    groups: ArrayLike | None = None
    """A group label for each feature."""
    orthonormalize: bool = False
    penalty_factors: ArrayLike | None = None
    lower: float | ArrayLike | None = None
    upper: float | ArrayLike | None = None
    max_features: int | None = None
    fit_intercept: bool = True
    standardize: bool = True

    select: Literal["min", "1se", "aic", "bic", "ebic"] = "min"
    cv: Folds | Literal["loo"] = None
    """A number of shuffled folds, by default 10; a splitter; or ridge's exact leave-one-out."""
    measure: Measure | None = None

    solver: str = "auto"
    tol: float = 1e-7
    max_iter: int | None = None
    time_limit: float | None = None
    """In seconds."""
    n_jobs: int | None = None
    random_state: int | np.random.RandomState | None = None
    """Seeds the folds and the randomized solvers. None is the program's fixed default."""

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

    def _fit(
        self,
        data: dict[str, Any],
        y: Array,
        family: dict[str, Any],
        params: dict[str, Any],
        **names: list[str] | None,
    ) -> None:
        """Fit, given the data and options of a family. y and params are for a splitter to see."""
        options = self._options() | self._columns() | family
        selection = self._selection() | {"fold_of": self._fold_labels(data["x"], y, params)}
        for argument, (one, several) in _TUNABLE.items():
            value = getattr(self, argument)
            if np.ndim(value) == 0:
                options[one] = value
            else:
                selection[several] = vector(value, argument)
        model = fit_model(
            self._features(), data=data, options=options, selection=selection, **names
        )
        warn_of(model.notes)
        warn_if_short(model._shortfall)
        self._describe(model)

    def _describe(self, model: Model) -> None:
        self.model_ = model
        self.alphas_: Array = model.alphas
        self.alpha_: float = model.alphas[model.selected].item()
        self.gap_: float = model.gaps[model.selected].item()
        self.n_iter_: int = max(1, model.iterations[model.selected].item())

    def _options(self) -> dict[str, Any]:
        seed = self.random_state
        if not (seed is None or isinstance(seed, Integral)):
            seed = check_random_state(seed).randint(2**31 - 1)
        grid = {
            "lambda_count": positive(self.n_alphas, "n_alphas"),
            "lambda_min_ratio": positive(self.eps, "eps"),
        }
        return {
            **(grid if self.alpha is None else {}),
            "penalty": self.penalty,
            "bound": self.bound,
            "scaling": self.scaling,
            "orthonormalize": self.orthonormalize,
            "max_features": positive(self.max_features, "max_features"),
            "no_intercept": not self.fit_intercept,
            "no_standardize": not self.standardize,
            "solver": self.solver,
            "tolerance": positive(self.tol, "tol"),
            "max_iterations": positive(self.max_iter, "max_iter"),
            "time_limit": positive(self.time_limit, "time_limit"),
            "threads": threads(self.n_jobs),
            "seed": seed,
        }

    def _columns(self) -> dict[str, Array | None]:
        groups = None if self.groups is None else np.unique(self.groups, return_inverse=True)[1]
        return {
            "lambdas": vector(self.alpha, "alpha"),
            "groups": None if groups is None else groups.ravel(),
            "penalty_factors": vector(self.penalty_factors, "penalty_factors"),
            "lower": vector(self.lower, "lower"),
            "upper": vector(self.upper, "upper"),
        }

    def _selection(self) -> dict[str, Any]:
        # With no rule named, a single alpha is fitted without cross-validation.
        return {
            "rule": None if self.select == "min" else self.select,
            "measure": self.measure,
            "folds": positive(int(self.cv), "cv") if isinstance(self.cv, Integral) else None,
            "leave_one_out": self._leaves_one_out(),
        }

    def _leaves_one_out(self) -> bool:
        return isinstance(self.cv, str) and self.cv == "loo"

    def _has_splitter(self) -> bool:
        return hasattr(self.cv, "split") and not isinstance(self.cv, str)

    def _fold_labels(self, x: Any, y: Array, params: dict[str, Any]) -> Array | None:
        if params and not self._has_splitter():
            raise TypeError(f"fit takes {sorted(params)} only to pass on to a splitter in cv")
        if self.cv is None or isinstance(self.cv, Integral) or self._leaves_one_out():
            return None
        if get_config()["enable_metadata_routing"]:
            params = splitter_params(self, params)
        splitter = check_cv(self.cv, y, classifier=is_classifier(self))
        labels = fold_labels(listed(splitter.split(x, y, **params), len(y)), len(y))
        if labels is None:
            raise ValueError(
                "cv must test each sample once and train on all the others; for other splits, "
                "use LassoCV, ElasticNetCV or GridSearchCV"
            )
        return labels

    def _predict(self, X: Matrix, kind: Kind, offset: ArrayLike | None) -> Array:
        x = self._new_rows(X, offset)
        return self.model_._apply(x, None, kind, offset)

    def _new_rows(self, X: Matrix, offset: ArrayLike | None) -> Any:
        if self._fitted()._uses_offset and offset is None:
            raise ValueError(
                "offset: the model was fitted with an offset, so it needs one here. A search "
                "passes it on after sklearn.set_config(enable_metadata_routing=True), if its "
                "scoring is None"
            )
        return validate_data(self, X, reset=False, **MATRIX)


@dataclass(eq=False, repr=False, kw_only=True)
class Regressor(RegressorMixin, _Estimator):
    """Penalized regression in any family but those for classes, with the defaults of the program.

    It standardizes the features, solves a path and chooses alpha by 10-fold cross-validation.
    A single `alpha` or a `bound` makes just that fit. After `fit` it has `coef_`, `intercept_`,
    `alpha_`, `alphas_`, `gap_`, `n_iter_`, and the whole path in `model_`.
    """

    family: Literal["gaussian", "poisson", "gamma", "cox"] = "gaussian"
    ties: Literal["efron", "breslow"] | None = None

    def fit(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        **params: Any,
    ) -> Self:
        """Fit. Several Gaussian targets share their features; a Cox y is (time, event).

        `params` go to the splitter in `cv`, as `groups` does to a GroupKFold.
        """
        kind = regression_target(self.family)
        several = kind != "number"
        x, target = validate_data(self, X, y, multi_output=several, y_numeric=True, **_TRAINING)
        data = _rows(x, sample_weight, offset)
        data |= _survival(target) if kind == "survival" else response(target)
        family = {"family": self.family, "ties": self.ties}
        self._fit(data, target, family, params, targets=_target_names(y))
        intercept = self.model_.intercept()
        self.coef_: Array = self.model_.coef()
        self.intercept_: Any = intercept if len(intercept) > 1 else intercept[0]
        return self

    def predict(self, X: Matrix, offset: ArrayLike | None = None) -> Array:
        """Predict the mean: a value, a rate or a relative hazard."""
        return self._predict(X, "response", offset)

    def score(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> float:
        """Return R squared, or for the Cox family the concordance."""
        if regression_target(self._fitted().family) != "survival":
            return float(r2_score(y, self.predict(X, offset), sample_weight=sample_weight))
        data = _rows(self._new_rows(X, offset), sample_weight, offset)
        data |= _survival(check_array(y, ensure_2d=False))
        model = self.model_._step(None)
        return float(call("score", model=model, data=data, measure="concordance").result)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        # Tags are read before a search forks its workers, so they must not load the core to ask
        # it. They claim the least for any family but the default.
        is_default = self.family == Regressor.family
        tags.target_tags.multi_output, tags.target_tags.positive_only = is_default, not is_default
        return tags


@dataclass(eq=False, repr=False, kw_only=True)
class Classifier(ClassifierMixin, _Estimator):
    """Penalized logistic regression, multinomial for more than two classes.

    It has the defaults and attributes of `Regressor`, and `classes_`. As in scikit-learn, `coef_`
    has one row for two classes, and otherwise one for each.
    """

    group_classes: bool = False
    """Select each feature for all classes or for none."""

    __metadata_request__predict_proba: ClassVar = {"offset": True}
    __metadata_request__decision_function: ClassVar = {"offset": True}

    def fit(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        **params: Any,
    ) -> Self:
        """Fit labels of any type. `params` go to the splitter in `cv`."""
        x, labels = validate_data(self, X, y, **_TRAINING)
        check_classification_targets(labels)
        classes, numbers = np.unique(labels, return_inverse=True)
        several = len(classes) > 2
        family = {
            "family": family_for("classes" if several else "two-classes"),
            "group_classes": several and self.group_classes,
        }
        data = _rows(x, sample_weight, offset) | response(numbers)
        names = [str(label) for label in classes]
        self._fit(data, labels, family, params, targets=_target_names(y), classes=names)
        self._describe_classes(classes)
        return self

    def _describe_classes(self, classes: Array) -> None:
        self.classes_: Array = classes
        self.coef_: Array = np.atleast_2d(self.model_.coef())
        self.intercept_: Array = self.model_.intercept()

    def decision_function(self, X: Matrix, offset: ArrayLike | None = None) -> Array:
        """Return the linear predictor: the log odds of the second class, or one for each class."""
        return self._predict(X, "link", offset)

    def predict_proba(self, X: Matrix, offset: ArrayLike | None = None) -> Array:
        """Return the probability of each class."""
        chances = self._predict(X, "response", offset)
        return chances if chances.ndim == 2 else np.column_stack([1 - chances, chances])

    def predict(self, X: Matrix, offset: ArrayLike | None = None) -> Array:
        """Return the most probable label."""
        numbers = self._predict(X, "class", offset)
        return self.classes_[numbers.astype(np.intp)]

    def score(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> float:
        """Return the accuracy."""
        predicted = Classifier.predict(self, X, offset)
        return float(accuracy_score(y, predicted, sample_weight=sample_weight))


def _rows(x: Any, sample_weight: ArrayLike | None, offset: ArrayLike | None) -> dict[str, Any]:
    weights = weights_of(sample_weight, x.shape[0])
    return {"x": x, "weights": weights, "offset": vector(offset, "offset")}


def _survival(y: Array) -> dict[str, Array]:
    if y.ndim != 2 or y.shape[1] != 2 or not np.isin(y[:, 1], (0, 1)).all():
        raise ValueError("survival data need y with two columns: time, and 1 or 0 for the event")
    return {"y": y[:, 0].astype(np.float64), "events": y[:, 1].astype(bool)}


def _target_names(y: Any) -> list[str] | None:
    names = list(getattr(y, "columns", [getattr(y, "name", None)]))
    return names if all(isinstance(name, str) for name in names) else None
