"""Runs one Python peer on the jobs it is sent; see jobs.py for the protocol.

Peers are imported where they are used, since no one environment holds them all.
Each function standardizes, solves, and returns intercepts and a sparse matrix of
coefficients, a row for each lambda, on the scale of the data and indexed as the
referee expects.
"""

from __future__ import annotations

import json
import sys
import time
import warnings
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy.sparse as sp

import losses
from spells import has_spells
from workloads import Array, Design, by_output, divide_columns, moments, read_design

Fit = tuple[Array, Any]
PLENTY = 10**6  # an iteration limit that the time cap always precedes


class Standardized:
    """A copy of a design with unit deviations, centred unless it is sparse."""

    def __init__(self, x: Design) -> None:
        mean, self.deviation = moments(x)
        if sp.issparse(x):
            self.x, self.removed = x.copy(), np.zeros_like(mean)
        else:
            self.x, self.removed = x - mean, mean
        divide_columns(self.x, self.deviation)
        self.mean = (mean - self.removed) / self.deviation

    def implicit_centring(self) -> dict[str, Array]:
        """The arguments by which scikit-learn's and celer's paths centre a sparse design."""
        return (
            {"X_offset": self.mean, "X_scale": np.ones_like(self.mean)}
            if sp.issparse(self.x)
            else {}
        )

    def restore(self, intercepts: Any, coefficients: Any) -> Fit:
        outputs = np.size(intercepts[0])
        original = sp.csr_matrix(coefficients) @ sp.diags(np.repeat(1 / self.deviation, outputs))
        shifts = original @ np.kron(self.removed[:, None], np.eye(outputs))
        return intercepts - shifts.reshape(np.shape(intercepts)), original


def tuned(job: SimpleNamespace, **settings: Any) -> dict[str, Any]:
    """The given settings, or none for a run at the peer's defaults."""
    return settings if job.tolerance else {}


def adelie_family(family: str, y: Array) -> Any:
    from adelie import glm

    if has_spells(family, y):
        start, stop, event, stratum = np.ascontiguousarray(y.T)
        return glm.cox(start, stop, event, strata=stratum.astype(int))
    if family == "cox":
        return glm.cox(np.zeros(len(y)), y[:, 0].copy(), y[:, 1].copy())
    if family == "multinomial":
        return glm.multinomial(by_output(family, y))
    return glm.multigaussian(np.ascontiguousarray(y)) if y.ndim > 1 else getattr(glm, family)(y)


def adelie(x: Design, y: Array, job: SimpleNamespace) -> Fit:
    import adelie as ad

    groups = np.arange(0, x.shape[1], job.group_size)
    options = {
        "groups": groups,
        # Its own factors would count the outputs in a group's size.
        "penalty": np.sqrt(np.diff(groups, append=x.shape[1])),
        "alpha": job.alpha,
        "lmda_path": job.lambdas / job.outputs,  # its loss is the mean over the outputs
        "early_exit": False,
        "progress_bar": False,
        "n_threads": job.threads,
    }
    options |= tuned(job, tol=job.tolerance, max_iters=100 * PLENTY)
    if job.variant == "covariance":
        mean = x.mean(axis=0)
        covariance = x.T @ x / len(y) - np.outer(mean, mean)
        scale = covariance.diagonal() ** -0.5 if job.standardize else np.ones_like(mean)
        state = ad.gaussian_cov(
            np.asfortranarray(covariance * np.outer(scale, scale)),
            scale * (x.T @ (y - y.mean())) / len(y),
            rdev_tol=0,
            **options,
        )
        coefficients = state.betas @ sp.diags(scale)
        return y.mean() - coefficients @ mean, coefficients
    options |= tuned(job, irls_tol=job.tolerance)
    wrap = ad.matrix.sparse if sp.issparse(x) else ad.matrix.dense
    z = Standardized(x) if job.standardize else None
    design = wrap(z.x if z else x, n_threads=job.threads)
    state = ad.grpnet(design, adelie_family(job.family, y), **options)
    return z.restore(state.intercepts, state.betas) if z else (state.intercepts, state.betas)


def skglm(x: Design, y: Array, job: SimpleNamespace) -> Fit:
    from skglm import datafits, penalties, solvers

    if job.family in losses.ARGUMENTS:
        return skglm_loss(x, y, job)
    z, binomial = Standardized(x), job.family == "binomial"
    intercept = binomial or sp.issparse(x)
    kind = (
        solvers.ProxNewton
        if binomial
        else solvers.GramCD
        if job.variant == "gram"
        else solvers.AndersonCD
    )
    solver = kind(fit_intercept=intercept, **tuned(job, tol=job.tolerance, max_iter=PLENTY))
    datafit = (
        datafits.Logistic() if binomial else None if job.variant == "gram" else datafits.Quadratic()
    )
    target, centre = (2 * y - 1, 0) if binomial else (y - y.mean(), y.mean())
    w, fitted = np.zeros(x.shape[1] + intercept), np.zeros(len(y))
    intercepts, rows = [], []
    for value in job.lambdas:
        penalty = (
            penalties.MCPenalty(value, job.gamma) if job.penalty == "mcp" else penalties.L1(value)
        )
        w = solver.solve(z.x, target, datafit, penalty, w, fitted)[0]  # also updates fitted
        intercepts.append(centre + (w[-1] if intercept else 0))
        rows.append(sp.csr_matrix(w[: x.shape[1]]))
    return z.restore(np.array(intercepts), sp.vstack(rows))


def skglm_loss(x: Design, y: Array, job: SimpleNamespace) -> Fit:
    """The gamma or the Huber loss, on columns that need no standardizing."""
    from skglm import datafits, penalties, solvers

    huber = job.family == "huber"
    kind = solvers.AndersonCD if huber else solvers.ProxNewton
    solver = kind(fit_intercept=True, **tuned(job, tol=job.tolerance, max_iter=PLENTY))
    datafit = datafits.Huber(losses.DELTA) if huber else datafits.Gamma()
    w, fitted, rows = np.zeros(x.shape[1] + 1), np.zeros(len(y)), []
    for value in job.lambdas:
        w = solver.solve(x, y, datafit, penalties.L1(value), w, fitted)[0]  # also updates fitted
        rows.append(w.copy())
    return np.array(rows)[:, -1], sp.csr_matrix(np.array(rows)[:, :-1])


def scikit_learn_quantile(x: Design, y: Array, job: SimpleNamespace) -> Fit:
    """It has no path or warm start, so each lambda is a fit."""
    from sklearn.linear_model import QuantileRegressor

    tolerances = "ipm_optimality", "primal_feasibility", "dual_feasibility"
    options = tuned(job, **{f"{name}_tolerance": job.tolerance for name in tolerances})
    model = QuantileRegressor(
        quantile=losses.QUANTILE, solver=job.variant or "highs", solver_options=options
    )
    rows = [np.r_[model.set_params(alpha=a).fit(x, y).intercept_, model.coef_] for a in job.lambdas]
    return np.array(rows)[:, 0], sp.csr_matrix(np.array(rows)[:, 1:])


def celer(x: Design, y: Array, job: SimpleNamespace) -> Fit:
    from celer import celer_path

    z = Standardized(x)
    options = z.implicit_centring() | tuned(job, tol=job.tolerance, max_iter=1000)
    b = celer_path(
        z.x, y - y.mean(), "lasso", alphas=job.lambdas, prune=job.variant == "prune", **options
    )[1].T
    return z.restore(y.mean() - b @ z.mean, b)


def scikit_learn(x: Design, y: Array, job: SimpleNamespace) -> Fit:
    from sklearn.linear_model import LogisticRegression, lasso_path

    if job.family == "quantile":
        return scikit_learn_quantile(x, y, job)
    z, options = Standardized(x), tuned(job, tol=job.tolerance, max_iter=PLENTY)
    if job.family == "gaussian":
        b = lasso_path(
            z.x, y - y.mean(), alphas=job.lambdas, copy_X=False, **z.implicit_centring(), **options
        )[1].T
        return z.restore(y.mean() - b @ z.mean, b)
    # liblinear penalizes the intercept, which a large intercept_scaling all but undoes.
    model = LogisticRegression(
        l1_ratio=1,
        solver=job.variant or "liblinear",
        warm_start=True,
        intercept_scaling=1e4,
        random_state=0,
        **options,
    )
    by_rows = z.x.tocsr() if sp.issparse(x) else np.ascontiguousarray(z.x)
    intercepts, rows = [], []
    for value in job.lambdas:
        model.set_params(C=1 / (len(y) * value)).fit(by_rows, y)
        intercepts.append(model.intercept_[0])
        rows.append(sp.csr_matrix(model.coef_))
    return z.restore(np.array(intercepts), sp.vstack(rows))


def glum(x: Design, y: Array, job: SimpleNamespace) -> Fit:
    from glum import GeneralizedLinearRegressor

    named = {  # its theta is the reciprocal of the usual one
        "tweedie": f"tweedie ({losses.POWER})",
        "negbin": f"negative.binomial ({1 / losses.THETA})",
    }
    model = GeneralizedLinearRegressor(
        family=named.get(job.family, job.family),
        link="log" if job.family in losses.ARGUMENTS else "auto",
        l1_ratio=1,
        alpha=list(job.lambdas),
        alpha_search=True,
        scale_predictors=job.standardize,
        **tuned(job, gradient_tol=job.tolerance, max_iter=1000),
    ).fit(x, y)
    return model.intercept_path_, sp.csr_matrix(model.coef_path_)


SOLVERS = {
    "adelie": adelie,
    "skglm": skglm,
    "celer": celer,
    "scikit-learn": scikit_learn,
    "glum": glum,
}


def warm_up(x: Design, y: Array, job: SimpleNamespace) -> None:
    corner = x[:200, :50] if sp.issparse(x) else np.asfortranarray(x[:200, :50])
    brief = SimpleNamespace(
        **vars(job) | {"lambdas": job.lambdas[0] * np.array([1, 0.1]), "tolerance": None}
    )
    SOLVERS[job.peer](corner, y[:200].copy(), brief)


def main() -> None:
    warnings.simplefilter("ignore")  # the referee judges convergence
    x, y = read_design(Path(sys.argv[1])), np.load(sys.argv[2])
    for line in sys.stdin:
        job = SimpleNamespace(**json.loads(line))
        job.lambdas = np.array(job.lambdas)
        warm_up(x, y, job)
        print(version(job.peer), flush=True)
        start, used = time.perf_counter(), time.process_time()
        intercepts, coefficients = SOLVERS[job.peer](x, y, job)
        print(time.perf_counter() - start, time.process_time() - used, flush=True)
        heads = np.reshape(intercepts, (-1, job.outputs))
        cells = sp.hstack([sp.coo_matrix(heads), coefficients], format="coo")
        # A cell of 0 for each lambda tells the referee that it was answered.
        answered = [(position, -1, 0) for position in range(len(heads))]
        path = np.column_stack([cells.row, cells.col - job.outputs, cells.data])
        np.vstack([*answered, path]).tofile(job.output)
        print(flush=True)


if __name__ == "__main__":
    main()
