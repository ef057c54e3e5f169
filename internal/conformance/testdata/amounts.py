"""Writes glum.json: tightly converged gamma paths, with the samples' times as the response."""

from __future__ import annotations

from typing import Any

from glum import GeneralizedLinearRegressor
from samples import load, write_cases

LAMBDAS = [0.4, 0.15, 0.05, 0.02]


def case(sample: str, share: float, weighted: bool) -> dict[str, Any]:
    data = load(sample)
    extra = {"sample_weight": data["weights"], "offset": data["offset"]} if weighted else {}
    models = [
        GeneralizedLinearRegressor(
            family="gamma", link="log", alpha=lam, l1_ratio=share, gradient_tol=1e-11, max_iter=1000
        ).fit(data["x"], data["cox"], **extra)
        for lam in LAMBDAS
    ]
    options = {"family": "gamma", "penalty": "enet", "alpha": share, "no_standardize": True}
    return {
        "name": f"gamma {sample} {share}",
        "sample": sample,
        "weighted": weighted,
        "offset": weighted,
        "options": {**options, "lambdas": LAMBDAS},
        "intercepts": [[float(model.intercept_)] for model in models],
        "coefficients": [model.coef_ for model in models],
    }


write_cases("glum.json", [case("tall", 1, False), case("tall", 0.3, True), case("wide", 1, False)])
