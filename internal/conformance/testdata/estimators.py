"""Writes sklearn.json and skglm.json: tightly converged paths on columns as they are."""

from __future__ import annotations

from typing import Any

import numpy as np
from samples import load, write_cases
from skglm import MCPRegression
from skglm.datafits import Quadratic
from skglm.estimators import GeneralizedLinearEstimator
from skglm.penalties import SCAD
from skglm.solvers import AndersonCD
from sklearn.linear_model import ElasticNet, Ridge

LAMBDAS = [1, 0.3, 0.1, 0.03, 0.01]
TIGHT = {"tol": 1e-14, "max_iter": 10**6}


def case(
    name: str, sample: str, make: Any, weighted: bool = False, **options: Any
) -> dict[str, Any]:
    data = load(sample)
    weights = {"sample_weight": data["weights"]} if weighted else {}
    models = [make(lam).fit(data["x"], data["gaussian"], **weights) for lam in LAMBDAS]
    return {
        "name": name,
        "sample": sample,
        "weighted": weighted,
        "options": {"lambdas": LAMBDAS, "no_standardize": True, **options},
        "intercepts": [[float(model.intercept_)] for model in models],
        "coefficients": [model.coef_ for model in models],
    }


def elastic_net(
    name: str, sample: str, share: float, options: dict[str, Any], **settings: Any
) -> dict[str, Any]:
    def make(lam: float) -> Any:
        return ElasticNet(lam, l1_ratio=share, **TIGHT, **settings)

    if share < 1:
        options = options | {"penalty": "enet", "alpha": share}
    return case(name, sample, make, **options)


def concave(penalty: str, margin: float) -> dict[str, Any]:
    """A problem that is convex overall, since the loss curves more than the penalty does."""
    least = np.linalg.eigvalsh(np.cov(load("tall")["x"].T, bias=True))[0]
    gamma = round(max(2, margin / least) + (penalty == "scad"), 2)

    def make(lam: float) -> Any:
        if penalty == "mcp":
            return MCPRegression(lam, gamma, tol=1e-13, max_iter=1000)
        return GeneralizedLinearEstimator(
            Quadratic(), SCAD(lam, gamma), AndersonCD(tol=1e-13, max_iter=1000)
        )

    return case(f"{penalty} {gamma}", "tall", make, penalty=penalty, gamma=gamma)


write_cases(
    "sklearn.json",
    [
        elastic_net("lasso", "tall", 1, {}),
        elastic_net("lasso wide", "wide", 1, {}),
        elastic_net("lasso weighted", "tall", 1, {"weighted": True}),
        elastic_net(
            "lasso without intercept", "tall", 1, {"no_intercept": True}, fit_intercept=False
        ),
        elastic_net("lasso nonnegative", "wide", 1, {"lower": [0]}, positive=True),
        elastic_net("enet", "deficient", 0.5, {}),
        elastic_net("enet wide weighted", "wide", 0.2, {"weighted": True}),
        case("ridge", "tall", lambda lam: Ridge(90 * lam, solver="svd"), penalty="ridge"),
        case("ridge wide", "wide", lambda lam: Ridge(24 * lam, solver="svd"), penalty="ridge"),
    ],
)
write_cases(
    "skglm.json", [concave(penalty, margin) for penalty in ("mcp", "scad") for margin in (1.1, 4)]
)
