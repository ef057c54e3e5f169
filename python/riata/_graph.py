"""scikit-learn's GraphicalLasso and GraphicalLassoCV, solved by the Go core."""

import math
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn import covariance
from sklearn.model_selection import check_cv, cross_val_score
from sklearn.utils import check_scalar
from sklearn.utils.parallel import Parallel, delayed
from sklearn.utils.validation import validate_data

from ._bridge import Array, Reply, call, threads
from ._drop_in import gap_for
from ._inputs import Folds, Matrix, Split, listed
from ._routing import splitter_params
from ._warnings import warn_if_short, warn_of

# scikit-learn's default. The core's tolerance is tighter, so only less is taken as a limit.
_MAX_ITER = 100
# How far scikit-learn's grid falls, and how far it goes on if its end scores best.
_GRID_RATIO = 0.01
# An alpha that leaves no edge, and that the core takes.
_HUGE_ALPHA = 1e300


@dataclass(eq=False, repr=False, kw_only=True)
class _Graphical:
    tol: float = 1e-4
    max_iter: int = _MAX_ITER
    assume_centered: bool = False
    penalty_factors: ArrayLike | None = None
    # These tune scikit-learn's solver, and have no effect here.
    mode: Literal["cd", "lars"] = "cd"
    enet_tol: float = 1e-4
    eps: float = np.finfo(np.float64).eps
    verbose: int = False

    store_precision: ClassVar[bool] = True  # scikit-learn's methods ask

    def _checked(self, X: Matrix) -> Array:
        this: Any = self  # scikit-learn's class supplies the rest
        this._validate_params()
        x: Array = validate_data(
            self, X, dtype=[np.float64, np.float32], ensure_min_features=2, ensure_min_samples=2
        )
        return x

    def _solve(self, x: Array, options: dict[str, Any], **request: Any) -> Reply:
        columns = x.shape[1]
        settings = {
            "no_standardize": True,
            # scikit-learn's gap is not over the number of columns.
            "tolerance": gap_for(self.tol / columns),
            "max_iterations": max(1, self.max_iter) if self.max_iter < _MAX_ITER else 0,
            "threads": threads(getattr(self, "n_jobs", None)),
        }
        return call(
            "graph",
            x=x,
            options=settings | options,
            factors=_edge_factors(self.penalty_factors, columns),
            features=getattr(self, "feature_names_in_", None),
            **request,
        )

    def _fit_at(self, x: Array, alpha: float, precomputed: bool = False) -> None:
        options = {"lambdas": [min(alpha, _HUGE_ALPHA)], "no_center": bool(self.assume_centered)}
        result, arrays = self._solve(x, options, covariance=precomputed, inverse=True)
        warn_of(result["notes"] or [])
        warn_if_short(result["shortfall"])
        network, columns = result["path"][0], x.shape[1]
        self.location_: Array = arrays["means"]
        self.covariance_: Array = arrays["inverse"]
        self.precision_: Array = np.zeros((columns, columns))
        self.precision_[arrays["row"], arrays["column"]] = arrays["value"]
        self.precision_[arrays["column"], arrays["row"]] = arrays["value"]
        self.n_iter_: int = max(1, network["iterations"])
        constant = 2 * columns * math.log(2 * math.pi)  # as in scikit-learn's objective
        self.costs_: list[tuple[float, float]] = [
            (network["objective"] + constant, network["gap"] * columns)
        ]


def _edge_factors(factors: ArrayLike | None, columns: int) -> dict[str, Array] | None:
    """List the entries above the diagonal that are not 1."""
    if factors is None:
        return None
    matrix = np.asarray(factors, np.float64)
    if matrix.shape != (columns, columns) or not np.array_equal(matrix, matrix.T, equal_nan=True):
        raise ValueError(f"penalty_factors must be a symmetric {columns} by {columns} matrix")
    rows, others = np.nonzero(np.triu(matrix != 1, 1))
    return {"rows": rows, "columns": others, "values": matrix[rows, others]}


@dataclass(eq=False, repr=False)
class GraphicalLasso(_Graphical, covariance.GraphicalLasso):
    """scikit-learn's GraphicalLasso: the same arguments, attributes and objective.

    `costs_` has one pair, the final objective and its duality gap. `penalty_factors` is a
    symmetric matrix of multiples of `alpha`, with 0 for no penalty and infinity for no edge.
    """

    alpha: float = 0.01
    _: KW_ONLY
    covariance: Literal["precomputed"] | None = None

    def fit(self, X: Matrix, y: None = None) -> Self:
        """Fit to the rows of `X`, or to `X` itself if `covariance` is "precomputed"."""
        self._fit_at(self._checked(X), self.alpha, self.covariance == "precomputed")
        return self


@dataclass(eq=False, repr=False, kw_only=True)
class GraphicalLassoCV(_Graphical, covariance.GraphicalLassoCV):
    """scikit-learn's GraphicalLassoCV: the same arguments, attributes, grids, folds and scores.

    Every fit to a fold is solved to the tolerance. `costs_` and `penalty_factors` are as in
    `GraphicalLasso`.
    """

    alphas: int | ArrayLike = 4
    n_refinements: int = 4
    cv: Folds = None
    n_jobs: int | None = None

    def fit(self, X: Matrix, y: Any = None, **params: Any) -> Self:
        """Choose `alpha_` by the likelihood of held-out rows. `params` go to the splitter."""
        x = self._checked(X)
        splits = listed(check_cv(self.cv).split(x, y, **splitter_params(self, params)), len(x))
        alphas, scores = np.empty(0), np.empty((0, len(splits)))
        grid, rounds = self._first_grid(x)
        for _ in range(rounds):
            by_split = Parallel(self.n_jobs, prefer="threads")(
                delayed(self._score)(x, split, grid) for split in splits
            )
            alphas, scores = np.r_[alphas, grid], np.r_[scores, np.transpose(by_split)]
            falling = np.argsort(-alphas, kind="stable")
            alphas, scores = alphas[falling], scores[falling]
            best = len(alphas) - 1 - int(scores.mean(axis=1)[::-1].argmax())  # the last of equals
            below = alphas[best + 1] if best + 1 < len(alphas) else _GRID_RATIO * alphas[best]
            above = alphas[max(best - 1, 0) if best + 1 < len(alphas) else best]
            grid = np.geomspace(above, below, len(grid) + 2)[1:-1]

        # scikit-learn ends the table with an alpha of 0, which it never chooses.
        unpenalized = cross_val_score(covariance.EmpiricalCovariance(), x, cv=splits)
        scores = np.vstack([scores, unpenalized])
        self.cv_results_: dict[str, Array] = {
            "alphas": np.r_[alphas, 0],
            **{f"split{k}_test_score": column for k, column in enumerate(scores.T)},
            "mean_test_score": scores.mean(axis=1),
            "std_test_score": scores.std(axis=1),
        }
        self.alpha_: float = alphas[best]
        self._fit_at(x, self.alpha_)
        return self

    def _first_grid(self, x: Array) -> tuple[Array, int]:
        """Return falling alphas, and the number of grids to score."""
        if not isinstance(self.alphas, Integral):
            listing: Any = self.alphas
            for alpha in listing:
                check_scalar(alpha, "alpha", Real, min_val=0, include_boundaries="neither")
            given = np.asarray(self.alphas, np.float64)
            if given.ndim != 1 or not given.size or not (given > 0).all():
                raise ValueError(f"alphas must be a count or positive numbers, not {self.alphas}")
            return np.sort(np.minimum(given, _HUGE_ALPHA))[::-1], 1
        if int(self.alphas) < 2:
            raise ValueError(f"alphas must be at least 2 for a grid, not {self.alphas}")
        options = {"lambdas": [_HUGE_ALPHA], "no_center": bool(self.assume_centered)}
        top = self._solve(x, options).result["lambda_max"] or 1.0
        return np.geomspace(top, _GRID_RATIO * top, int(self.alphas)), self.n_refinements

    def _score(self, x: Array, split: Split, alphas: Array) -> Array:
        train, test = x[split[0]], x[split[1]].astype(np.float64)
        # scikit-learn centres the held-out rows on their own mean.
        test += train.mean(axis=0, dtype=np.float64) - test.mean(axis=0)
        result, arrays = self._solve(train, {"lambdas": alphas}, test=test)
        warn_if_short(result["shortfall"])
        return arrays["log_likelihood"]
