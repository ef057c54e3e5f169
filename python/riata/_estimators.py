"""Estimators for every penalty, family and solver."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils import Tags, check_array
from sklearn.utils.multiclass import check_classification_targets

from ._base import Estimator
from ._bridge import Array, call
from ._families import FAMILY_PARAMETERS, family_for, regression_target, targets
from ._inputs import (
    Matrix,
    class_weights,
    offset_of,
    positive,
    response,
    target_names,
    vector,
    weights_of,
)
from ._model import Model
from ._survival import coded, curve_request, outcomes, unstructured
from ._validation import row_selection


@dataclass(eq=False, repr=False, kw_only=True)
class Regressor(RegressorMixin, Estimator):
    """Penalized regression in any family but those for classes, with the defaults of the program.

    It standardizes the features, solves a path and chooses alpha by 10-fold cross-validation.
    A single `alpha` or a `bound` makes just that fit. After `fit` it has `coef_`, `intercept_`,
    `alpha_`, `alphas_`, `gap_`, `n_iter_`, and the whole path in `model_`.

    The arguments are the flags of `riata fit`, some under scikit-learn's names. `alpha` is the
    penalty's strength, one value or a list; by default it is a grid of `n_alphas` that falls to
    `eps` times its start. `l1_ratio` is the share of the penalty that is not ridge. Lists of
    `l1_ratio`, `gamma` and `relax` are cross-validated. `cv` is a number of folds, a splitter, or
    "loo" for ridge's exact leave-one-out. `tol` is the duality gap to reach, and `time_limit` is
    in seconds. `verbose` shows progress, `n_jobs` counts threads, and a `random_state` of None is
    the program's fixed seed. `missing="error"` refuses a DataFrame with gaps.
    """

    family: Literal[
        "gaussian", "poisson", "gamma", "tweedie", "negbin", "huber", "quantile", "cox"
    ] = "gaussian"
    ties: Literal["efron", "breslow"] | None = None
    power: float | None = None
    """That of the mean in the Tweedie variance, by default 1.5."""
    theta: float | None = None
    """The negative binomial's, by default estimated."""
    delta: float | None = None
    """Where the Huber loss turns straight, by default at 1.345 robust deviations of y."""
    quantile: float | None = None
    """The one that the quantile family fits, by default the median."""

    __metadata_request__fit: ClassVar = {"offset": True, "exposure": True, "strata": True}
    __metadata_request__score: ClassVar = {"offset": True, "exposure": True, "strata": True}
    __metadata_request__predict: ClassVar = {"offset": True, "exposure": True}

    def fit(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        *,
        exposure: ArrayLike | None = None,
        strata: ArrayLike | None = None,
        fold_by: ArrayLike | None = None,
        fold_time: ArrayLike | None = None,
        **params: Any,
    ) -> Self:
        """Fit. Several Gaussian targets share their features.

        A Cox y is (time, event) or (start, stop, event), and `strata` may label its rows.
        An `exposure` multiplies a mean that has a log link, and takes the place of `offset`.
        Rows that share a label in `fold_by` stay in one fold. With `fold_time`, each fold is
        predicted from earlier rows. `params` go to the splitter in `cv`, as `groups` does.
        """
        kind = regression_target(self.family)
        several = kind != "number"
        given = unstructured(y) if kind == "survival" else y
        x, target = self._validate(X, given, multi_output=several, y_numeric=True)
        data = _rows(x, sample_weight, offset) | {"exposure": vector(exposure, "exposure")}
        data |= outcomes(target) if kind == "survival" else response(target)
        data["strata"] = coded(strata)
        family, by_row = self._family_options(), row_selection(fold_by, fold_time)
        self._fit(data, target, family, params, by_row, targets=target_names(y))
        return self

    def _family_options(self) -> dict[str, Any]:
        parameters = {name: positive(getattr(self, name), name) for name in FAMILY_PARAMETERS}
        return {"family": self.family, "ties": self.ties, **parameters}

    def _describe(self, model: Model) -> None:
        super()._describe(model)
        intercept = model.intercept()
        self.coef_: Array = model.coef()
        self.intercept_: Any = intercept if len(intercept) > 1 else intercept[0]

    def predict(
        self,
        X: Matrix,
        offset: ArrayLike | None = None,
        *,
        exposure: ArrayLike | None = None,
        kind: Literal["response", "link", "risk"] = "response",
    ) -> Array:
        """Predict the mean: a value, a rate or a relative hazard.

        The "risk" of a Cox model is the hazard relative to the mean training row.
        """
        return self._predict(X, kind, offset_of(offset, exposure))

    def predict_survival(
        self,
        X: Matrix,
        times: ArrayLike,
        strata: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> Array:
        """Return a Cox model's probabilities of no event, with a column for each time."""
        return self._predict(X, "survival", offset, **curve_request(times, strata))

    def score(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        strata: ArrayLike | None = None,
        *,
        exposure: ArrayLike | None = None,
    ) -> float:
        """Return R squared, or for the Cox family the concordance."""
        offset = offset_of(offset, exposure)
        if regression_target(self._fitted().family) != "survival":
            return float(r2_score(y, self.predict(X, offset), sample_weight=sample_weight))
        if self.model_.strata and strata is None:
            raise ValueError("strata: the model was fitted with strata, so its score needs them")
        # The linear predictor, as the one feature of a model, ranks the rows as this one does.
        data = _rows(self._predict(X, "link", offset)[:, np.newaxis], sample_weight, None)
        data |= outcomes(check_array(unstructured(y), ensure_2d=False))
        data["strata"] = coded(strata)
        model = {"family": self.model_.family, "coef": [1], "intercept": [0]}
        return float(call("score", model=model, data=data, measure="concordance").result)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        # Tags are read before a search forks its workers, so they must not load the core to ask
        # it. They claim the least for any family but the default.
        is_default = self.family == Regressor.family
        tags.target_tags.multi_output, tags.target_tags.positive_only = is_default, not is_default
        return tags


@dataclass(eq=False, repr=False, kw_only=True)
class Classifier(ClassifierMixin, Estimator):
    """Penalized logistic regression, multinomial for more than two classes.

    It has the defaults and attributes of `Regressor`, and `classes_`. As in scikit-learn, `coef_`
    has one row for two classes, and otherwise one for each.
    """

    group_classes: bool = False
    """Select each feature for all classes or for none."""
    class_weight: Mapping[Any, float] | Literal["balanced"] | None = None
    """Multiplies the weights of the rows, in the fit and in its cross-validation."""

    # `estimator_for` names one. Otherwise the number of classes decides.
    _family = ""

    __metadata_request__predict_proba: ClassVar = {"offset": True}
    __metadata_request__decision_function: ClassVar = {"offset": True}

    def fit(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        *,
        trials: ArrayLike | None = None,
        fold_by: ArrayLike | None = None,
        fold_time: ArrayLike | None = None,
        **params: Any,
    ) -> Self:
        """Fit labels of any type, or counts of class 1 out of `trials`, the rest being of class 0.

        The other arguments are those of `Regressor.fit`.
        """
        x, labels = self._validate(X, y)
        classes, numbers = np.arange(2), labels
        if trials is None:
            check_classification_targets(labels)
            classes, numbers = np.unique(labels, return_inverse=True)
        family = self._family_options(len(classes))
        data = _rows(x, sample_weight, offset) | response(numbers)
        data |= class_weights(self.class_weight, classes) | {"trials": vector(trials, "trials")}
        names = [str(label) for label in classes]
        by_row = row_selection(fold_by, fold_time)
        self._fit(data, labels, family, params, by_row, targets=target_names(y), classes=names)
        self.classes_: Array = classes
        return self

    def _family_options(self, classes: int = 2) -> dict[str, Any]:
        several = targets()[self._family] == "classes" if self._family else classes > 2
        return {
            "family": self._family or family_for("classes" if several else "two-classes"),
            "group_classes": several and self.group_classes,
        }

    def _describe(self, model: Model) -> None:
        super()._describe(model)
        self.coef_: Array = np.atleast_2d(model.coef())
        self.intercept_: Array = model.intercept()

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


def estimator_for(
    family: str,
    arguments: dict[str, Any],
    regressor: type[Regressor] = Regressor,
    classifier: type[Classifier] = Classifier,
) -> Any:
    """Make the estimator of any family. It takes its own out of `arguments`, and leaves `fit`'s."""
    if family not in targets():
        raise ValueError(f"family: {family!r} is not one of {', '.join(targets())}")
    estimator: Any = regressor(family=family)  # type: ignore[arg-type]
    if targets()[family].endswith("classes"):
        estimator = classifier()
        estimator._family = family
    own = {field.name for field in fields(estimator)} & arguments.keys()
    return estimator.set_params(**{name: arguments.pop(name) for name in own})
