"""scikit-learn's LogisticRegressionCV, solved by the Go core."""

import copy
import inspect
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn import get_config, linear_model
from sklearn.metrics import get_scorer
from sklearn.model_selection import check_cv
from sklearn.utils.metadata_routing import process_routing
from sklearn.utils.validation import _check_method_params

from ._bridge import Array, call
from ._inputs import Matrix, Split, listed
from ._logistic import L1_RATIO_OF, UNUSED_RATIO, Logistic, LogisticRegression
from ._routing import refuse_unrouted
from ._warnings import warn_if_short, warn_of, warn_of_removal

_FOLDS = 5
# What a default of "warn" stands for, and the words of the warning, by which programs filter it.
_CHANGING = {
    "l1_ratios": (None, "for l1_ratios will change from None to (0.0,) in version 1.10"),
    "scoring": (
        None,
        "of the parameter 'scoring' will change from None, i.e. accuracy, to 'neg_log_loss' in "
        "version 1.11",
    ),
    "use_legacy_attributes": (
        True,
        "of use_legacy_attributes will change from True to False in version 1.10",
    ),
}


class _Grid(NamedTuple):
    """The fits to the training sets. The first axes are the split, the l1_ratio and C."""

    coef: Array
    intercepts: Array
    iterations: Array


class LogisticRegressionCV(Logistic, linear_model.LogisticRegressionCV):
    """scikit-learn's LogisticRegressionCV: the same arguments, attributes, folds and choice.

    Every `solver` takes every penalty, and only "liblinear" changes the result. `n_jobs` limits
    the threads, which fit the folds side by side.
    """

    def fit(
        self, X: Matrix, y: ArrayLike, sample_weight: ArrayLike | None = None, **params: Any
    ) -> Self:
        """Choose C and l1_ratio. `params` are routed to the splitter and the scorer."""
        self._validate_params()
        stated, ratios = self._ratios()
        legacy = self._argument("use_legacy_attributes")
        scoring = self._argument("scoring")
        problem, labels = self._problem(X, y, sample_weight)
        x = problem["data"]["x"]
        to_splitter, to_scorer = self._route(params, sample_weight, scoring)
        splits = listed(self._splitter(labels).split(x, labels, **to_splitter), len(labels))

        self.Cs_: Array = self._strengths()
        grid = self._fit_splits(problem, splits, ratios)
        scores = self._score(grid, _scorer(scoring, self.classes_), x, labels, splits, to_scorer)
        if self.refit:
            r, c = _best(scores.sum(axis=0))
            C, l1_ratio = self.Cs_[c], stated[r] if stated else None
            options = self._at(self.Cs_[[c]], ratios[r], self.n_jobs)
            model = self._solve(problem, options, (grid.coef[0, r, c], grid.intercepts[0, r, c]))
            self.coef_, self.intercept_ = np.atleast_2d(model.coef()), model.intercept()
        else:
            self.__dict__.pop("model_", None)
            each, (rs, cs) = range(len(splits)), np.transpose([_best(s) for s in scores])
            C, l1_ratio = self.Cs_[cs].mean(), np.mean(np.array(ratios)[rs])
            self.coef_ = grid.coef[each, rs, cs].mean(axis=0)
            self.intercept_ = grid.intercepts[each, rs, cs].mean(axis=0)

        paths = grid.coef
        if self.fit_intercept:
            paths = np.concatenate([paths, grid.intercepts[..., np.newaxis]], axis=-1)
        self.l1_ratios_ = np.array(stated) if stated else np.array([None])
        self.C_: Any = float(C)
        self.l1_ratio_: Any = float(ratios[0] if l1_ratio is None else l1_ratio)
        self.coefs_paths_: Any = paths
        self.scores_: Any = scores
        self.n_iter_: Array = np.maximum(grid.iterations, 1).astype(np.int32)
        if legacy:
            self._make_legacy(l1_ratio, has_ratios=stated is not None)
        return self

    def _argument(self, name: str) -> Any:
        """Return an argument whose default scikit-learn is about to change."""
        value, (present, change) = getattr(self, name), _CHANGING[name]
        if not (isinstance(value, str) and value == "warn"):
            return value
        warn_of_removal(f"The default value {change}. Give one to silence this warning.")
        return present

    def _splitter(self, labels: Array) -> Any:
        cv, most = self.cv, np.unique(labels, return_counts=True)[1].max()
        if cv is None and 2 <= most < _FOLDS:
            warn_of([f"no class has {_FOLDS} samples, so there are only {most} folds"])
            cv = int(most)
        return check_cv(cv, labels, classifier=True)

    def _ratios(self) -> tuple[list[float] | None, list[float]]:
        """Return `l1_ratios` as they were stated, and those to fit."""
        stated, penalty = self._argument("l1_ratios"), self._named_penalty()
        if stated is None and penalty != "elasticnet":
            if self.l1_ratios is None and penalty == "deprecated":
                warn_of_removal("'l1_ratios=None' was deprecated in version 1.8: give (0,) for it.")
            return None, [L1_RATIO_OF.get(penalty, 0.0)]
        ratios = [] if stated is None else list(stated)
        if not ratios or not all(isinstance(r, Real) and 0 <= float(r) <= 1 for r in ratios):
            raise ValueError(
                f"l1_ratios must be an array-like of numbers between 0 and 1, not {stated!r}"
            )
        if penalty in L1_RATIO_OF:
            warn_of([UNUSED_RATIO.format("l1_ratios", penalty)])
        return ratios, [L1_RATIO_OF.get(penalty, ratio) for ratio in ratios]

    def _strengths(self) -> Array:
        if isinstance(self.Cs, Integral):
            return np.logspace(-4, 4, int(self.Cs))
        Cs = np.asarray(self.Cs)
        if Cs.ndim != 1 or Cs.size == 0 or not (Cs > 0).all():
            raise ValueError(f"Cs must be a count or a list of positive numbers, not {self.Cs!r}")
        return Cs

    def _route(
        self, params: dict[str, Any], sample_weight: Any, scoring: Any
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the arguments of the splitter and of the scorer."""
        weights = (
            {} if np.ndim(np.asarray(sample_weight)) == 0 else {"sample_weight": sample_weight}
        )
        if not get_config()["enable_metadata_routing"]:
            refuse_unrouted(params)
            return {}, weights
        routed = process_routing(self, "fit", **weights, **params)
        return routed.splitter.split, weights if scoring is None else routed.scorer.score

    def _fit_splits(
        self, problem: dict[str, Any], splits: list[Split], ratios: list[float]
    ) -> _Grid:
        # The core solves in order of rising C.
        places, parts = np.argsort(np.argsort(self.Cs_, kind="stable")), []
        for ratio in ratios:
            shortfall, arrays = call(
                "fit_subsets",
                self.verbose,
                **problem,
                options=self._at(self.Cs_, ratio, self.n_jobs),
                subsets=[train for train, _ in splits],
            )
            warn_if_short(shortfall)
            found = arrays["coef"].swapaxes(2, 3), arrays["intercepts"], arrays["iterations"]
            parts.append([array[:, places] for array in found])
        return _Grid(*(np.stack(arrays, axis=1) for arrays in zip(*parts, strict=True)))

    def _score(
        self,
        grid: _Grid,
        scorer: Callable[..., float],
        x: Any,
        labels: Array,
        splits: list[Split],
        params: dict[str, Any],
    ) -> Array:
        fitted = LogisticRegression(solver=self.solver)
        fitted.classes_, scores = self.classes_, np.empty(grid.iterations.shape)
        x = x.tocsr() if sparse.issparse(x) else x
        for k, (_, test) in enumerate(splits):
            held = x[test], labels[test]
            own = _check_method_params(x, params, indices=test)
            for r, c in np.ndindex(scores.shape[1:]):
                fitted.C = self.Cs_[c]
                fitted.coef_, fitted.intercept_ = grid.coef[k, r, c], grid.intercepts[k, r, c]
                scores[k, r, c] = scorer(fitted, *held, **own)
        return scores

    def _make_legacy(self, l1_ratio: float | None, has_ratios: bool) -> None:
        """Give the attributes their older form: by class, and with l1_ratio after C, if at all."""

        def reordered(array: Array) -> Array:
            return array.swapaxes(1, 2) if has_ratios else array[:, 0]

        classes = self.classes_[-len(self.coef_) :]
        self.C_, self.l1_ratio_ = np.tile(self.C_, len(classes)), np.tile([l1_ratio], len(classes))
        paths = self.coefs_paths_
        self.coefs_paths_ = {c: reordered(paths[:, :, :, k]) for k, c in enumerate(classes)}
        self.scores_ = {c: reordered(self.scores_).copy() for c in classes}
        self.n_iter_ = reordered(self.n_iter_)[np.newaxis]


def _best(scores: Array) -> tuple[int, int]:
    """Return the place of the best score by l1_ratio and C. Ties go to the first C."""
    c, r = np.unravel_index(np.argmax(scores.T), scores.T.shape)
    return int(r), int(c)


def _scorer(scoring: Any, classes: Array) -> Callable[..., float]:
    """Return the scorer. One that takes labels is told all, since a test set may lack some."""
    if scoring is None:
        return LogisticRegression.score  # type: ignore[no-any-return]
    scorer = get_scorer(scoring)
    takes = inspect.signature(scorer._score_func).parameters if hasattr(scorer, "_kwargs") else {}
    if "labels" in takes:
        positive = {"pos_label": classes[-1]} if len(classes) == 2 and "pos_label" in takes else {}
        scorer = copy.copy(scorer)
        scorer._kwargs = {"labels": classes, **positive, **scorer._kwargs}
    return scorer  # type: ignore[no-any-return]
