"""Writes adelie_public.json: the group lasso on the birth weight data."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import adelie
import numpy as np
from samples import write_cases

FOLDER = Path(os.environ["RIATA_DATA"])


def case(family: str, target: str, other: str) -> dict[str, Any]:
    table = np.loadtxt(FOLDER / "birthwt.csv", delimiter=",", skiprows=1)
    groups = np.loadtxt(
        FOLDER / "birthwt_groups.csv", delimiter=",", skiprows=1, usecols=2, dtype=int
    )
    x, y = table[:, 2:], table[:, ["bwt", "low"].index(target)].copy()
    z = np.asfortranarray((x - x.mean(axis=0)) / x.std(axis=0))
    _, starts, sizes = np.unique(groups, return_index=True, return_counts=True)
    tight = {
        "tol": 1e-20,
        "irls_tol": 1e-20,
        "newton_tol": 1e-14,
        "early_exit": False,
        "progress_bar": False,
    }
    fit = adelie.grpnet(
        z, getattr(adelie.glm, family)(y), groups=starts, lmda_path_size=20, **tight
    )
    b = fit.betas.toarray()
    eta = b @ z.T + fit.intercepts[:, None]
    loss = (y - eta) ** 2 / 2 if family == "gaussian" else np.logaddexp(0, eta) - y * eta
    norms = np.sqrt(np.add.reduceat(b**2, starts, axis=1))
    return {
        "name": f"birthwt {family}",
        "file": "birthwt.csv",
        "target": [target],
        "drop": [other],
        "options": {"family": family, "penalty": "group", "groups": groups, "lambdas": fit.lmdas},
        "objectives": loss.mean(axis=1) + fit.lmdas * (norms @ np.sqrt(sizes)),
        "losses": loss.mean(axis=1),
        "lambda_max": fit.lmda_max,
    }


write_cases("adelie_public.json", [case("gaussian", "bwt", "low"), case("binomial", "low", "bwt")])
