"""The families for amounts and for robust fits: their parameters, data and losses."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from workloads import Array, Planted

POWER, THETA, DELTA, QUANTILE = 1.5, 2.0, 1.345, 0.75

# Riata's arguments for each family's parameter.
ARGUMENTS = {
    "gamma": [],
    "tweedie": ["--power", str(POWER)],
    "negbin": ["--theta", str(THETA)],
    "huber": ["--delta", str(DELTA)],
    "quantile": ["--quantile", str(QUANTILE)],
}


@dataclass(frozen=True)
class Drawn(Planted):
    """A planted signal in a response of one of these families."""

    def _respond(self, signal: Array, rng: np.random.Generator) -> Array:
        mean, n = np.exp(0.7 * signal[:, 0]), len(signal)
        match self.family:
            case "gamma":
                y = rng.gamma(2, mean / 2)
            case "tweedie":  # a Poisson number of exponential amounts, which has the power 1.5
                y = rng.gamma(rng.poisson(mean**0.5), mean**0.5)
            case "negbin":
                y = rng.poisson(rng.gamma(THETA, mean / THETA)).astype(float)
            case _:
                y = 2 * signal[:, 0] + rng.standard_t(3, n)
        return np.asarray(y, dtype=float)


def terms(family: str, y: Array, eta: Array) -> Array:
    """Each row's loss."""
    a, b, r = 2 - POWER, 1 - POWER, y - eta
    match family:
        case "gamma":
            loss = y * np.exp(-eta) + eta - np.log(y) - 1
        case "tweedie":
            loss = y**a / (a * b) - y * np.exp(b * eta) / b + np.exp(a * eta) / a
        case "negbin":
            loss = xlogy(y, y) - y * eta - (y + THETA) * np.log((y + THETA) / (np.exp(eta) + THETA))
        case "huber":
            loss = np.where(abs(r) <= DELTA, r**2 / 2, DELTA * (abs(r) - DELTA / 2))
        case _:
            loss = r * (QUANTILE - (r < 0))
    return np.asarray(loss)


def null_residuals(family: str, y: Array) -> Array:
    """Minus each row's slope in the best constant fit."""
    from scipy.optimize import brentq  # slow to import, and no peer's process needs it

    mean = y.mean()
    if family == "huber":
        centre = brentq(lambda c: np.clip(y - c, -DELTA, DELTA).sum(), y.min(), y.max())
        return np.asarray(np.clip(y - centre, -DELTA, DELTA))
    if family == "quantile":
        return np.asarray(QUANTILE - (y < np.quantile(y, QUANTILE)))
    variance = {"gamma": mean**2, "tweedie": mean**POWER, "negbin": mean + mean**2 / THETA}[family]
    return np.asarray((y - mean) * mean / variance)
