"""Writes glum.json: tightly converged gamma, Tweedie and negative binomial paths."""

from __future__ import annotations

from typing import Any

from glum import GeneralizedLinearRegressor
from samples import load, write_cases

LAMBDAS = [0.4, 0.15, 0.05, 0.02]

# glum's name for each family, whose theta is the reciprocal of Riata's, and Riata's options.
FAMILIES: dict[str, tuple[str, dict[str, float]]] = {
    "gamma": ("gamma", {}),
    "tweedie": ("tweedie (1.7)", {"power": 1.7}),
    "negbin": ("negative.binomial (0.25)", {"theta": 4}),
}


def case(family: str, sample: str, share: float, weighted: bool) -> dict[str, Any]:
    data, (name, parameters) = load(sample), FAMILIES[family]
    times = data["cox"]
    y = {"gamma": times, "tweedie": data["poisson"] * times / 8, "negbin": times - 1}[family]
    extra = {"sample_weight": data["weights"], "offset": data["offset"]} if weighted else {}
    models = [
        GeneralizedLinearRegressor(
            family=name, link="log", alpha=lam, l1_ratio=share, gradient_tol=1e-11, max_iter=1000
        ).fit(data["x"], y, **extra)
        for lam in LAMBDAS
    ]
    options = {"family": family, "penalty": "enet", "alpha": share, "no_standardize": True}
    return {
        "name": f"{family} {sample} {share}",
        "sample": sample,
        "weighted": weighted,
        "offset": weighted,
        "options": {**options, **parameters, "lambdas": LAMBDAS},
        "intercepts": [[float(model.intercept_)] for model in models],
        "coefficients": [model.coef_ for model in models],
    }


SETTINGS = ("tall", 1, False), ("tall", 0.3, True), ("wide", 1, False)
write_cases("glum.json", [case(family, *setting) for family in FAMILIES for setting in SETTINGS])
