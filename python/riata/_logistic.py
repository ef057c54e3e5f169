"""scikit-learn's LogisticRegression, solved by the Go core."""

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn import linear_model
from sklearn.base import _fit_context
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets

from ._bridge import Array
from ._drop_in import DropIn
from ._families import family_for
from ._inputs import Matrix, class_weights, response, training_data, weights_of
from ._linear import start_at
from ._model import HasModel, Model, fit_model
from ._warnings import warn_if_short, warn_of, warn_of_removal

# The l1_ratio that each of the older spellings stands for.
L1_RATIO_OF = {"l1": 1.0, "l2": 0.0}
UNUSED_RATIO = "{} parameter is only used when penalty is 'elasticnet'. Got (penalty={})"


class Logistic(DropIn, HasModel):
    """What LogisticRegression and its cross-validated form share."""

    class_weight: Any
    intercept_scaling: float
    solver: str
    verbose: int

    _usual_max_iter = 100

    def __sklearn_tags__(self) -> Tags:
        tags: Tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.array_api_support = False
        return tags

    def _named_penalty(self) -> Any:
        """Return `penalty`, or "deprecated" if `l1_ratio` is to decide."""
        penalty = getattr(self, "penalty", "deprecated")
        if penalty != "deprecated":
            warn_of_removal(
                "'penalty' was deprecated in version 1.8 and will be removed in 1.10 of "
                "scikit-learn. An l1_ratio of 1 is 'l1' and one of 0 is 'l2'; C=np.inf is None."
            )
        return penalty

    def _problem(self, X: Matrix, y: ArrayLike, sample_weight: Any) -> tuple[dict[str, Any], Array]:
        """Set `classes_`. Return the request but for its options, and the labels."""
        x, labels = training_data(self, X, y)
        check_classification_targets(labels)
        classes, numbers = np.unique(labels, return_inverse=True)
        if len(classes) < 2:
            raise ValueError(
                f"at least 2 classes are needed, but the data contains only one class: {classes[0]}"
            )
        if self.solver == "liblinear" and len(classes) > 2:
            raise ValueError(
                "Only binary classification is supported. The 'liblinear' solver does not support "
                "multiclass classification: choose another, or use OneVsRestClassifier"
            )
        self.classes_: Array = classes
        if isinstance(sample_weight, Real):  # it matters here, since C multiplies a sum
            sample_weight = np.full(len(labels), sample_weight)
        data = {"x": x, **response(numbers), "weights": weights_of(sample_weight, len(labels))}
        penalizes_intercept = self.solver == "liblinear" and self.fit_intercept
        return {
            "data": data | class_weights(self.class_weight, classes),
            "classes": [str(label) for label in classes],
            "intercept_column": self.intercept_scaling if penalizes_intercept else 0,
        }, labels

    def _at(self, Cs: Array, l1_ratio: float, n_jobs: int | None = None) -> dict[str, Any]:
        """Return the options. C times the summed loss is that loss with a penalty of 1/C."""
        return self._options(l1_ratio, n_jobs) | {
            "family": family_for("classes" if len(self.classes_) > 2 else "two-classes"),
            "scaling": "half-rss",
            "lambdas": 1 / Cs,
        }

    def _shape(self, problem: dict[str, Any]) -> tuple[int, int]:
        """Return that of `coef_`."""
        classes = len(self.classes_)
        return classes if classes > 2 else 1, problem["data"]["x"].shape[1]

    def _solve(
        self, problem: dict[str, Any], options: dict[str, Any], start: tuple[Array, Any] | None
    ) -> Model:
        """Fit at one C, perhaps from given coefficients and intercepts."""
        request = {**problem, "options": options}
        if start is not None:
            coef = start_at(start[0], self._shape(problem)) or {}
            intercept = np.full(len(start[0]), start[1] if self.fit_intercept else 0, np.float64)
            request["start"] = coef | {"intercept": intercept}
        model = fit_model(self._features(), self.verbose, **request)
        warn_if_short(model._shortfall)
        self.model_ = model
        return model


class LogisticRegression(Logistic, linear_model.LogisticRegression):
    """scikit-learn's LogisticRegression, with its arguments and attributes. It minimizes

        C sum of log losses + l1_ratio |w|_1 + (1 - l1_ratio) |w|^2 / 2

    to a relative duality gap of at most 1e-7. Every `solver` takes every penalty. Only
    "liblinear" changes the result, since it penalizes the intercept.
    """

    @_fit_context(prefer_skip_nested_validation=True)  # type: ignore[untyped-decorator]
    def fit(self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit labels of any type: a multinomial model, if there are more than two."""
        C, l1_ratio = self._strength_and_ratio()
        if getattr(self, "n_jobs", None) is not None:
            warn_of_removal("'n_jobs' has no effect since 1.8 and will be removed in 1.10.")
        problem, labels = self._problem(X, y, sample_weight)
        x, liblinear = problem["data"]["x"], self.solver == "liblinear"
        with self._callbacks(X=x, y=labels, metadata={"sample_weight": sample_weight}):
            coef, intercept, steps = self._fit_at(problem, C, l1_ratio)
            dtype = np.float64 if liblinear else x.dtype
            self.coef_: Any = np.array(coef, dtype, ndmin=2)
            self.intercept_: Any = np.full(len(self.coef_), intercept, dtype)
            if liblinear and not self.fit_intercept:
                self.intercept_ = 0.0
            self.n_iter_: Array = np.array([steps], np.int32)
        return self

    def _fit_at(self, problem: dict[str, Any], C: float, l1_ratio: float) -> tuple[Array, Any, int]:
        """Return the coefficients, the intercepts and the number of steps."""
        start = None
        if self.warm_start and hasattr(self, "coef_"):
            sparsified = hasattr(self.coef_, "toarray")
            start = self.coef_.toarray() if sparsified else self.coef_, self.intercept_
        if self.max_iter == 0:
            self.__dict__.pop("model_", None)
            warn_if_short("max_iter is 0, so no step was taken")
            coef, intercept = start or (np.zeros(self._shape(problem)), 0)
            return coef, intercept, 0
        model = self._solve(problem, self._at(np.array([C], np.float64), l1_ratio), start)
        return model.coef(), model.intercept(), max(0 if start else 1, model.iterations[0])

    @contextmanager
    def _callbacks(self, **data: Any) -> Iterator[None]:
        """Tell those of `set_callbacks` of the start and the end. They cannot see the steps."""
        if not hasattr(self, "_skl_callbacks"):
            yield
            return
        context = self._init_callback_context()
        context.call_on_fit_task_begin(estimator=self, **data)
        yield
        context.call_on_fit_task_end(estimator=self, reconstruction_attributes={}, **data)

    def _strength_and_ratio(self) -> tuple[float, float]:
        penalty, l1_ratio = self._named_penalty(), self.l1_ratio
        if penalty == "deprecated":
            if l1_ratio is None:
                warn_of_removal("'l1_ratio=None' was deprecated in version 1.8: give 0 for it.")
            return self.C, l1_ratio or 0.0
        if penalty == "elasticnet":
            if l1_ratio is None:
                raise ValueError("l1_ratio must be specified when penalty is elasticnet.")
            return self.C, l1_ratio
        if l1_ratio is not None and 0 < l1_ratio < 1:
            warn_of([UNUSED_RATIO.format("l1_ratio", penalty)])
        if penalty is None:
            if self.C != 1:
                warn_of(["Setting penalty=None will ignore the C and l1_ratio parameters"])
            return np.inf, 0.0
        if l1_ratio != L1_RATIO_OF[penalty]:
            warn_of([f"Inconsistent values: penalty={penalty} with l1_ratio={l1_ratio}"])
        return self.C, L1_RATIO_OF[penalty]
