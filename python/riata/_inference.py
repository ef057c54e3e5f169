"""Which predictors to trust."""

from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from ._base import ByName, Penalty
from ._bridge import Array, call
from ._estimators import Classifier, Regressor, estimator_for
from ._frames import Frame, is_frame, matrix_of
from ._inputs import MATRIX, Matrix, positive
from ._report import Report
from ._warnings import warn_if_short, warn_of

_ARRAYS = "frequency", "estimate", "se", "lower", "upper", "p", "p_adjusted"


@dataclass(frozen=True, eq=False, kw_only=True)
class Inference:
    """The evidence for each feature. What the method does not give is None."""

    method: str
    selected: Array
    """The positions of the features to trust."""
    promise: str
    """What being selected means, in plain words."""
    assumption: str
    """What that rests on."""
    converged: bool
    features: list[str] = field(repr=False)
    notes: list[str] = field(repr=False)

    frequency: Array | None = field(repr=False)
    """The share of halves that picked each feature."""
    threshold: float | None = field(repr=False)
    """The frequency that selects."""
    estimate: Array | None = field(repr=False)
    se: Array | None = field(repr=False)
    """NaN, like the interval, for a feature that cannot be told from others."""
    lower: Array | None = field(repr=False)
    upper: Array | None = field(repr=False)
    p: Array | None = field(repr=False)
    p_adjusted: Array | None = field(repr=False)
    intercept: dict[str, float] | None = field(repr=False)
    """The classical method's `estimate`, `se`, `lower`, `upper` and `p` for it."""

    _reply: dict[str, Any] = field(repr=False)

    def table(self) -> dict[str, Array]:
        """Return columns with a row for each feature, as `pandas.DataFrame` takes them."""
        evidence = {name: array for name in _ARRAYS if (array := getattr(self, name)) is not None}
        selected = np.isin(np.arange(len(self.features)), self.selected)
        return {"feature": np.array(self.features), **evidence, "selected": selected}

    def report(self) -> Report:
        """Draw the frequencies or the intervals, with the promise."""
        return Report(call("report_inference", **self._reply).result)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()


def infer(
    X: Matrix,
    y: ArrayLike,
    *,
    method: Literal["stability", "debiased", "split", "classical"] | None = None,
    family: str = "gaussian",
    false_picks: float | None = None,
    n_splits: int | None = None,
    level: float | None = None,
    adjust: Literal["holm", "bh"] | None = None,
    **arguments: Any,
) -> Inference:
    """Say which features to trust, by default by stability selection.

    That expects at most `false_picks` (1), halves the rows `n_splits` times (50), and keeps the
    rows that share a label in `fold_by` together. The other methods test at the confidence
    `level` (0.95). `family` may also be "binomial" or "multinomial". The other arguments are those
    of `Regressor` or `Classifier` and of their `fit`; `max_features` is how many a half picks.
    """
    asker = estimator_for(family, arguments, _Regression, _Classification)
    asker.how = {
        "method": method,
        "false_picks": positive(false_picks, "false_picks"),
        "splits": positive(n_splits, "n_splits"),
        "level": positive(level, "level"),
        "adjustment": adjust,
    }
    inference = _inference(asker.fit(X, y, **arguments).reply)
    warn_of(inference.notes)
    if not inference.converged:
        warn_if_short("some fits missed the tolerance, so the promise may not hold")
    return inference


def _inference(reply: dict[str, Any]) -> Inference:
    found = reply["result"]
    plain = "method", "promise", "assumption", "converged", "threshold", "intercept"
    given: dict[str, Any] = {name: found.get(name) for name in (*plain, *_ARRAYS)}
    given |= {name: np.array(found[name], float) for name in _ARRAYS if name in found}
    return Inference(
        selected=np.array(found["selected"], np.intp),
        features=reply["features"],
        notes=found.get("notes", []),
        _reply=reply,
        **given,
    )


class _Asking:
    """Makes an estimator send the request that it has prepared to `infer`, and not to `fit`."""

    how: dict[str, Any]
    verbose: int

    def _solve(self, request: dict[str, Any], features: Array | None, frame: Frame | None) -> None:
        self.reply = call("infer", self.verbose, features=features, how=self.how, **request).result


class _Regression(_Asking, Regressor):
    pass


class _Classification(_Asking, Classifier):
    pass


@dataclass(eq=False, repr=False, kw_only=True)
class StabilitySelection(SelectorMixin, BaseEstimator):
    """Keeps the features that a sparse model picks on nearly all random halves of the rows.

    On average at most `false_picks` of them are noise. The arguments are those of `infer`. After
    `fit` it has `frequency_`, `threshold_`, and the whole result in `inference_`.
    """

    family: str = "gaussian"
    false_picks: float = 1.0
    n_splits: int = 50
    max_features: int | None = None
    """How many features, or groups, each half picks."""
    penalty: Penalty = "lasso"
    l1_ratio: float | None = None
    gamma: float | None = None
    groups: ArrayLike | ByName | None = None
    penalty_factors: ArrayLike | ByName | None = None
    """A feature whose factor is 0 is not judged, and is always kept."""
    standardize: bool = True
    n_jobs: int | None = None
    random_state: int | np.random.RandomState | None = None

    def fit(
        self,
        X: Matrix,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        fold_by: ArrayLike | None = None,
    ) -> Self:
        """Judge the features. Rows that share a label in `fold_by` stay in one half."""
        if y is None:
            raise ValueError("StabilitySelection requires y to be passed, but the target y is None")
        x = validate_data(self, X, ensure_min_features=2, **MATRIX)
        arguments = self.get_params() | {"sample_weight": sample_weight, "offset": offset}
        # A frame lets settings go by name, but one that `infer` would encode has other features.
        is_plain_frame = is_frame(X) and matrix_of(X) is not None
        self.inference_ = infer(X if is_plain_frame else x, y, fold_by=fold_by, **arguments)
        if hasattr(self, "feature_names_in_"):
            self.inference_.features[:] = self.feature_names_in_
        self.frequency_, self.threshold_ = self.inference_.frequency, self.inference_.threshold
        return self

    def _get_support_mask(self) -> Array:
        check_is_fitted(self)
        # An unpenalized feature has frequency 1.
        kept: Array = self.inference_.table()["selected"] | (self.frequency_ == 1)
        return kept

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse, tags.target_tags.required = True, True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
