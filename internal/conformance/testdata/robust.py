"""Writes skglm_huber.json and quantile.json, on columns as they are."""

from __future__ import annotations

from typing import Any

import cvxpy
import numpy as np
from samples import load, write_cases
from skglm.datafits import Huber
from skglm.estimators import GeneralizedLinearEstimator
from skglm.penalties import L1_plus_L2
from skglm.solvers import AndersonCD
from sklearn.linear_model import QuantileRegressor

cp: Any = cvxpy  # its atoms are not visible to mypy
LAMBDAS = [0.3, 0.1, 0.02]


def case(name: str, sample: str, fits: list[tuple[Any, Any]], **options: Any) -> dict[str, Any]:
    return {
        "name": f"{name} {sample}",
        "sample": sample,
        "weighted": options["family"] == "quantile",
        "options": {"lambdas": LAMBDAS, "no_standardize": True, **options},
        "intercepts": [[float(intercept)] for intercept, _ in fits],
        "coefficients": [coefficients for _, coefficients in fits],
    }


def huber(sample: str, share: float) -> dict[str, Any]:
    data, solver = load(sample), AndersonCD(tol=1e-12, max_iter=10**5)
    models = [
        GeneralizedLinearEstimator(Huber(0.9), L1_plus_L2(lam, share), solver).fit(
            data["x"], data["gaussian"]
        )
        for lam in LAMBDAS
    ]
    fits = [(model.intercept_, model.coef_) for model in models]
    return case("huber", sample, fits, family="huber", delta=0.9, penalty="enet", alpha=share)


def linear(sample: str, level: float) -> dict[str, Any]:
    data = load(sample)
    models = [
        QuantileRegressor(quantile=level, alpha=lam).fit(
            data["x"], data["gaussian"], data["weights"]
        )
        for lam in LAMBDAS
    ]
    fits = [(model.intercept_, model.coef_) for model in models]
    return case("scikit-learn", sample, fits, family="quantile", quantile=level)


def conic(sample: str, penalty: str) -> dict[str, Any]:
    data, fits = load(sample), []
    groups, weights = np.arange(data["x"].shape[1]) % 4, data["weights"] / data["weights"].sum()
    a, b = cp.Variable(), cp.Variable(len(groups))
    r = data["gaussian"] - a - data["x"] @ b
    size = {
        "enet": cp.norm1(b) / 2 + cp.sum_squares(b) / 4,
        "group": sum(np.sqrt(len(groups) / 4) * cp.norm(b[groups == g]) for g in range(4)),
    }[penalty]
    for lam in LAMBDAS:
        objective = cp.Minimize(weights @ cp.maximum(0.7 * r, -0.3 * r) + lam * size)
        cp.Problem(objective).solve(cp.CLARABEL, tol_gap_abs=1e-11, tol_gap_rel=1e-11)
        fits.append((a.value, b.value))
    options = {"groups": groups} if penalty == "group" else {}
    return case(penalty, sample, fits, family="quantile", quantile=0.7, penalty=penalty, **options)


write_cases("skglm_huber.json", [huber("tall", 1), huber("wide", 0.2)])
write_cases(
    "quantile.json",
    [linear("tall", 0.1), linear("wide", 0.5), linear("deficient", 0.8)]
    + [conic(sample, penalty) for sample in ("tall", "wide") for penalty in ("enet", "group")],
)
