"""Writes samples.json: small synthetic data with a response for every family."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np


def sample(n: int, p: int, seed: int, deficient: bool = False) -> dict[str, Any]:
    """Correlated columns on different scales, with a third of the cells zero."""
    rng = np.random.default_rng(seed)
    z = (rng.normal(size=(n, p)) + rng.normal(size=(n, 1)) + 0.5) * (rng.random((n, p)) > 1 / 3)
    x = np.round(z * rng.uniform(0.5, 3, p), 2)
    if deficient:  # within the groups j mod 4: a copy, a sum, and a full set of dummies
        x[:, 4] = x[:, 0]
        x[:, 9] = x[:, 1] + x[:, 5]
        x[:, [2, 6, 10]] = np.eye(3)[rng.integers(3, size=n)]
    signals = z[:, :6] @ rng.normal(scale=0.35, size=(6, 3))
    eta = signals[:, 0]
    return {
        "x": x,
        "gaussian": np.round(5 + 3 * eta + rng.normal(size=n), 3),
        "responses": np.round(2 * signals + rng.normal(size=(n, 3)), 3).T,
        "binomial": (eta > rng.logistic(size=n)).astype(int),
        "poisson": rng.poisson(np.exp(eta / 2 + 0.5)),
        "multinomial": (signals + rng.gumbel(size=(n, 3))).argmax(axis=1),
        "cox": np.ceil(8 * rng.exponential(np.exp(-eta))),
        "events": rng.random(n) < 0.75,
        "weights": np.round(rng.uniform(0.2, 3, n), 2),
        "offset": np.round(rng.normal(scale=0.3, size=n), 2),
        "folds": rng.choice(4, n, p=[0.2, 0.25, 0.25, 0.3]),
    }


def load(name: str) -> dict[str, Any]:
    return {
        key: np.array(value)
        for key, value in json.loads(Path("samples.json").read_text())[name].items()
    }


def to_json(value: Any) -> str:
    return json.dumps(value, default=lambda array: array.tolist(), separators=(",", ":"))


def write_cases(file: str, cases: list[dict[str, Any]]) -> None:
    Path(file).write_text("[\n" + ",\n".join(map(to_json, cases)) + "\n]\n")


if __name__ == "__main__":
    made = {
        "tall": sample(90, 12, 1),
        "wide": sample(24, 40, 2),
        "deficient": sample(50, 12, 3, deficient=True),
    }
    Path("samples.json").write_text(to_json(made) + "\n")
